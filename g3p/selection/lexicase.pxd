cimport cython
from libc.stdint cimport int64_t, uint64_t

from g3p._core cimport intrinsics
from g3p.selection.pools.pool cimport Pool
from g3p._core.streams cimport Streams


cdef class LexicaseLoop:
    cdef Pool pool
    cdef Streams streams
    cdef int64_t* order  # [case count]: the `drawn` cases of this selection, then the others
    cdef int64_t drawn

    @cython.locals(selection=int64_t, tie_breaker=uint64_t)
    cpdef select(self, int64_t count)

    cdef filter_pool(self)

    cdef bint is_undecided(self) noexcept

    @cython.locals(position=int64_t, case=int64_t)
    cdef void reset_cases(self) noexcept

    @cython.locals(position=int64_t, case=int64_t)
    cdef int64_t next_case(self) noexcept
