cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t

from g3p._core cimport intrinsics

cdef int64_t EMPTY_TAIL, NO_CHILD


@cython.final
cdef class Renderer:
    cdef tuple tables  # Owns the memory of the next four.
    cdef int64_t* first_piece  # [production + 1], into the next two
    cdef int64_t* piece_starts  # [piece + 1], into `terminals`
    cdef int64_t* next_piece  # [piece]: the piece that follows its child
    cdef uint8_t* terminals  # UTF-8
    cdef readonly object text_lengths  # [production]: the bytes of its own terminals
    cdef bint marked

    cdef fill(self, text_offsets, nodes, roots, stops)

    @cython.locals(length=int64_t, top=int64_t, piece=int64_t, size=int64_t)
    cdef void write(
        self, int32_t* productions, int64_t node, uint8_t* text, int64_t start,
        int32_t* text_offsets, int64_t* stack,
    ) noexcept nogil
