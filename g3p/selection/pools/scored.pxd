cimport cython
from libc.stdint cimport int64_t

from g3p.selection.pools.pool cimport Pool


cdef class ScoredPool(Pool):
    cdef double* scores  # [place]

    @cython.locals(group=int64_t)
    cdef void fill(self) noexcept

    @cython.locals(row=int64_t, place=int64_t)
    cdef void add_errors(self, int64_t case, double weight) noexcept

    @cython.locals(leader=int64_t, lowest=double, place=int64_t)
    cdef int64_t leader(self) noexcept

    @cython.locals(lowest=double, kept=int64_t, place=int64_t, lag=double)
    cdef void keep_close(self, int64_t leader, double margin, double scale) noexcept
