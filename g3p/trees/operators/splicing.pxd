cimport cython
from libc.stdint cimport int16_t, int32_t, int64_t, uint8_t

from g3p._core cimport intrinsics

cdef int STRIDE
cdef int64_t MAX_TEXT_LENGTH

cdef class Subtree


@cython.final
cdef class TreeBuffer:
    cdef readonly object rendering  # Owns the memory.
    cdef int32_t* productions
    cdef int16_t* levels
    cdef int32_t* text_offsets
    cdef uint8_t* text
    cdef int64_t* starts
    cdef int64_t* stops
    cdef int64_t* text_starts
    cdef int64_t* text_stops
    cdef int64_t count, nodes, length
    cdef int64_t node_limit, byte_limit
    cdef bint is_full
    cdef intrinsics.Apart apart

    cdef void open(
        self, int64_t first, int64_t nodes, int64_t length, int64_t node_limit, int64_t byte_limit
    ) noexcept nogil
    cdef bint has_capacity(self, int64_t nodes, int64_t length) noexcept nogil
    cdef void commit(self, int64_t nodes, int64_t length) noexcept nogil
    cdef void truncate(self, int64_t first) noexcept nogil

    @cython.locals(size=int64_t, fits=bint)
    cdef void compact(self, Subtree last, int64_t first) noexcept nogil

    @cython.locals(
        nodes=int64_t, head=int64_t, middle=int64_t, tail=int64_t, level_shift=int, at=int64_t,
        offset=int64_t, tail_start=int64_t,
    )
    cdef bint splice(self, Subtree target, Subtree donor) noexcept nogil

    @cython.locals(count=int64_t)
    cdef int64_t copy(
        self, int64_t at, Subtree source, int64_t start, int64_t stop, int level_shift,
        int text_shift,
    ) noexcept nogil


@cython.final
cdef class Subtree:
    cdef object table  # Owns the memory of `text_lengths`.
    cdef int64_t* text_lengths  # The renderer's
    cdef int32_t* productions
    cdef int16_t* levels
    cdef int32_t* text_offsets
    cdef uint8_t* text
    cdef int64_t tree_start, tree_stop, tree_text_start, tree_text_length
    cdef int64_t root, end, text_length
    cdef intrinsics.Apart apart

    cdef void prefetch(self) noexcept nogil
    cdef void point_at(self, TreeBuffer trees, int64_t tree) noexcept nogil
    cdef void point_into(self, Subtree other) noexcept nogil

    @cython.locals(same=int64_t, size=int64_t)
    cdef bint has_nodes_of(self, Subtree other) noexcept nogil

    @cython.locals(end=int64_t, text_length=int64_t)
    cdef void move_to(self, int64_t root) noexcept nogil

    cdef int64_t size_with(self, Subtree donor) noexcept nogil

    @cython.locals(deepest=int16_t, node=int64_t)
    cdef int max_level_with(self, Subtree donor) noexcept nogil

    @cython.locals(count=int32_t, node=int64_t)
    cdef int32_t count_nodes(
        self, int64_t start, int64_t stop, int32_t low, int32_t high
    ) noexcept nogil

    @cython.locals(node=int64_t, found=int32_t)
    cdef int64_t find_node(self, int64_t skip, int32_t low, int32_t high) noexcept nogil
