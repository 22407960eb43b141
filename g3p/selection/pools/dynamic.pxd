cimport cython
from libc.stdint cimport int64_t

from g3p.selection.pools.pool cimport Pool

cdef double UNBOUNDED


cdef class DynamicPool(Pool):
    cdef bint is_full  # Whether no case has filtered it yet
    cdef double* values  # [position]: what `median` works on
    cdef int64_t* counts  # [position]: how many individuals have that value

    cdef void reset(self) noexcept

    @cython.locals(lowest=double)
    cdef void keep_best(self, int64_t case) noexcept

    @cython.locals(individuals=int64_t, median=double, position=int64_t)
    cdef double median_absolute_deviation(self, int64_t case) noexcept

    @cython.locals(position=int64_t)
    cdef void gather(self, int64_t case) noexcept

    @cython.locals(
        size=int64_t, rank=int64_t, ceiling=double, pivot=double, below=int64_t, up_to=int64_t,
        position=int64_t,
    )
    cdef double median(self, int64_t individuals) noexcept

    @cython.locals(kept=int64_t, position=int64_t, value=double)
    cdef int64_t keep_side(self, int64_t size, double pivot, double sign) noexcept
