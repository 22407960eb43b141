cimport cython
from libc.stdint cimport int64_t, uint64_t

from g3p._core cimport intrinsics
from g3p.selection.pools.groups cimport ErrorGroups

cdef int64_t WORD_BITS
cdef uint64_t ALL_BITS, BIT_MODULUS


cdef class Pool:
    cdef readonly ErrorGroups grouping
    cdef readonly int64_t cases
    cdef int64_t groups, words
    cdef list arrays  # Owns the memory.
    cdef const double* epsilons  # [case]; less than the gap where a case has two values
    cdef double* lowest  # [case]: the population's lowest error
    cdef double* highest
    cdef int64_t* is_two_valued  # [case]: 1 if it has at most two different errors
    cdef uint64_t* best  # [case, word]: the bit set of the groups with the lowest error
    cdef uint64_t* near_best  # [case, word]: the same, within epsilon of it
    cdef double* errors  # [case, group]; unset if the bit sets decide every case
    cdef const int64_t* bit_positions

    cdef bint is_packed
    cdef int64_t size  # The positions in use below; never 0
    cdef uint64_t* bits  # [position] while packed: the words that are not 0 ...
    cdef int64_t* word_numbers  # ... and which words they are
    cdef int64_t* survivors  # [position] once unpacked: groups, ascending

    cdef double* floats(self, values) except? NULL
    cdef int64_t* integers(self, values) except? NULL
    cdef uint64_t* bit_sets(self, int64_t count) except? NULL
    cdef own(self, values, dtype)

    @cython.locals(case=int64_t, group=int64_t, row=int64_t, error=double)
    cdef void find_extremes(self) noexcept

    @cython.locals(
        all_two_valued=bint, case=int64_t, lowest=double, highest=double, epsilon=double,
        between=int64_t, word=int64_t, best=uint64_t, near_best=uint64_t, first=int64_t,
        group=int64_t, error=double,
    )
    cdef bint find_best(self) noexcept

    @cython.locals(case=int64_t, group=int64_t, error=double)
    cdef copy_errors(self)

    @cython.locals(word=int64_t)
    cdef void reset(self) noexcept

    @cython.locals(bits=uint64_t)
    cdef bint has_several_groups(self) noexcept

    cdef void keep_best(self, int64_t case) noexcept

    @cython.locals(
        size=int64_t, best_survivors=uint64_t, position=int64_t, kept=int64_t, word=int64_t,
        bits=uint64_t, keep_all=uint64_t, row=int64_t,
    )
    cdef bint keep_best_bits(self, int64_t case) noexcept

    @cython.locals(row=int64_t, lowest=double, position=int64_t)
    cdef double lowest_error(self, int64_t case) noexcept

    @cython.locals(row=int64_t, kept=int64_t, position=int64_t, group=int64_t)
    cdef void keep_within(self, int64_t case, double error, double epsilon) noexcept

    @cython.locals(word=int64_t, bit=int64_t, case=int64_t)
    cpdef bint is_dominated(self, int64_t group) noexcept

    @cython.locals(listed=int64_t, position=int64_t, bits=uint64_t, first=int64_t, others=uint64_t)
    cdef void unpack(self) noexcept

    @cython.locals(individuals=int64_t, position=int64_t)
    cdef int64_t count_individuals(self) noexcept

    @cython.locals(skip=int64_t, position=int64_t)
    cdef int64_t draw(self, uint64_t tie_breaker) noexcept
