cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t

from g3p cimport intrinsics
from g3p.trees.layout cimport Layout

cdef int64_t NOTHING, NO_CHILD


@cython.final
cdef class Renderer:
    cdef tuple tables  # Owns the memory of the next four.
    cdef int64_t* first_piece  # [production + 1]
    cdef int64_t* piece_starts  # [piece + 1], into `terminals`
    cdef int64_t* sequel  # [piece]: the one to go on with after its child
    cdef uint8_t* terminals  # UTF-8
    cdef int64_t longest  # The most bytes that one node adds
    cdef bint marked
    cdef Layout layout

    cdef tuple scratch  # Owns the memory of the next two, enough for a tree of `most_nodes`.
    cdef uint8_t* raw
    cdef int64_t* unfinished
    cdef int64_t most_nodes

    @cython.locals(count=int64_t, tree=int64_t)
    cpdef render(self, nodes, offsets)

    cdef void reserve(self, int64_t nodes)

    cdef bint write(self, int32_t* productions, int64_t root) noexcept nogil

    @cython.locals(length=int64_t, waiting=int64_t, piece=int64_t, size=int64_t)
    cdef int64_t join_terminals(self, int32_t* productions, int64_t node) noexcept nogil
