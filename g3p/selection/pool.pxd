cimport cython
from libc.stdint cimport int64_t, uint8_t, uint64_t

from g3p.selection.clones cimport Clones

cdef uint64_t BIT_MODULUS


cdef class Pool:
    cdef readonly Clones clones
    cdef readonly int64_t groups, cases
    cdef readonly const double[:, ::1] errors  # [case, group]
    cdef const double[::1] epsilons  # [case]; less than the gap where a case has two values
    cdef const uint8_t[::1] is_two_valued  # [case]; or one-valued
    cdef const uint64_t[:, ::1] best, near_best  # [case, word]: sets of groups
    cdef const uint64_t[::1] everyone  # [word]
    cdef int64_t words, word_bits
    cdef const int64_t[::1] bit_places

    cdef bint is_packed
    cdef int64_t size  # The places in use below; never 0
    cdef uint64_t[::1] bits  # [place] while packed: the words that are not 0 ...
    cdef int64_t[::1] word_numbers  # ... and which words they are
    cdef int64_t[::1] survivors  # [place] once unpacked: groups, ascending

    @cython.locals(word=int64_t)
    cdef void fill(self) noexcept

    @cython.locals(group=int64_t)
    cdef void fill_list(self) noexcept

    cdef bint has_rivals(self) noexcept

    @cython.locals(lowest=double, place=int64_t)
    cdef void keep_best(self, int64_t case) noexcept

    @cython.locals(
        size=int64_t, best_survivors=uint64_t, place=int64_t, kept=int64_t, word=int64_t,
        bits=uint64_t,
    )
    cdef bint keep_best_bits(self, int64_t case) noexcept

    @cython.locals(kept=int64_t, place=int64_t, group=int64_t)
    cdef void keep_up_to(self, int64_t case, double limit) noexcept

    @cython.locals(listed=int64_t, place=int64_t, bits=uint64_t, first=int64_t, others=uint64_t)
    cdef void unpack(self) noexcept

    @cython.locals(individuals=int64_t, place=int64_t)
    cdef int64_t head_count(self) noexcept

    @cython.locals(skip=int64_t, place=int64_t)
    cdef int64_t draw(self, uint64_t ticket) noexcept
