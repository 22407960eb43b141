cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t

from g3p._core cimport intrinsics

cdef int64_t NOTHING, NO_CHILD


@cython.final
cdef class Renderer:
    cdef tuple tables  # Owns the memory of the next four.
    cdef int64_t* first_piece  # [production + 1]
    cdef int64_t* piece_starts  # [piece + 1], into `terminals`
    cdef int64_t* sequel  # [piece]: the one to go on with after its child
    cdef uint8_t* terminals  # UTF-8
    cdef readonly object widths  # [production]: the bytes of its own terminals
    cdef bint marked

    cdef fill(self, places, nodes, roots, stops)

    @cython.locals(length=int64_t, waiting=int64_t, piece=int64_t, size=int64_t)
    cdef void write(
        self, int32_t* productions, int64_t node, uint8_t* text, int64_t start, int32_t* places,
        int64_t* unfinished,
    ) noexcept nogil
