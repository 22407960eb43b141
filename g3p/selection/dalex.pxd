cimport cython
from libc.stdint cimport int64_t

from g3p._core cimport intrinsics
from g3p.selection.lexicase cimport LexicaseLoop
from g3p.selection.pools.scored cimport ScoredPool

cdef double PRUNING_WEIGHT
cdef int64_t NO_GROUP


cdef class DalexLoop(LexicaseLoop):
    cdef ScoredPool scored  # `pool`, by its own type; its errors are never negative
    cdef object rng
    cdef double pressure
    cdef object block  # Owns the memory of `decays`.
    cdef const double* decays  # [row, rank]: the weight of rank + 1 over that of rank
    cdef int64_t rows, start  # Each selection uses the row that begins at `start`
    cdef int64_t leading_group
    cdef double* remaining_errors  # [rank]: the leading group's; the last is 0

    @cython.locals(_=int64_t, rank=int64_t, weight=double, next_weight=double)
    cdef filter_pool(self)

    @cython.locals(leader=int64_t, next_weight=double)
    cdef void prune(self, int64_t rank, double weight) noexcept

    @cython.locals(remaining=double, rank=int64_t)
    cdef void find_remaining_errors(self, int64_t group, int64_t first_rank) noexcept
