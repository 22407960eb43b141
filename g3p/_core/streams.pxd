cimport cython
from libc.stdint cimport int64_t, uint64_t

from g3p._core cimport intrinsics

cdef uint64_t MASK, INCREMENT, FIRST_MULTIPLIER, SECOND_MULTIPLIER
cdef double UNIT

cdef uint64_t scramble(uint64_t bits) noexcept nogil


@cython.final
cdef class Streams:
    cdef uint64_t key, state
    cdef intrinsics.Apart apart

    cpdef void open(self, uint64_t number) noexcept nogil
    cpdef uint64_t bits(self) noexcept nogil
    cpdef int64_t below(self, uint64_t count) noexcept nogil
    cpdef bint chance(self, double probability) noexcept nogil
