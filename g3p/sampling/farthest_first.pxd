cimport cython
from libc.stdint cimport int64_t, uint64_t

from g3p._core cimport intrinsics
from g3p._core.streams cimport Streams

cdef uint64_t MASK, EVERY_OTHER_BIT, EVERY_OTHER_PAIR, EVERY_OTHER_NIBBLE, ONE_IN_EACH_BYTE


@cython.locals(cases=RemainingCases, sample=list)
cpdef farthest_first(solves, int64_t size, rng, stop_distance=*)

cdef int64_t count_bits(uint64_t word) noexcept


@cython.final
cdef class RemainingCases:
    cdef object arrays  # Owns the memory.
    cdef const uint64_t* solves  # [case, word]
    cdef int64_t words
    cdef int64_t count
    cdef int64_t* cases  # [position]; the first `count` are in use
    cdef int64_t* min_distances  # [position]: the paper's MinDist
    cdef int64_t max_min_distance
    cdef int64_t* ties  # Scratch space for positions
    cdef Streams streams

    @cython.locals(words=int64_t, differences=int64_t, word=int64_t)
    cpdef int64_t distance(self, int64_t one, int64_t other) noexcept

    @cython.locals(farthest=int64_t, position=int64_t, distance=int64_t)
    cdef void update_min_distances(self, int64_t newest) noexcept

    @cython.locals(tied=int64_t, position=int64_t)
    cdef int64_t pop_farthest(self) noexcept

    cdef int64_t pop_random(self) noexcept

    @cython.locals(case=int64_t)
    cdef int64_t pop(self, int64_t position) noexcept
