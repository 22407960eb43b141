cimport cython
from libc.stdint cimport int64_t

from g3p.selection.pools.pool cimport Pool


cdef class ScoredPool(Pool):
    cdef double* scores  # [position], beside `survivors`

    @cython.locals(group=int64_t)
    cdef void reset(self) noexcept

    @cython.locals(row=int64_t, position=int64_t)
    cdef void add_errors(self, int64_t case, double weight) noexcept

    @cython.locals(leader=int64_t, lowest=double, position=int64_t)
    cdef int64_t leader(self) noexcept

    @cython.locals(lowest=double, kept=int64_t, position=int64_t, lag=double)
    cdef void keep_near_leader(self, int64_t leader, double margin, double scale) noexcept
