cimport cython
from libc.stdint cimport int64_t, uint64_t

from g3p.streams cimport Streams

cdef uint64_t MASK
cdef int HASH_BITS, VACANT


@cython.final
cdef class Clones:
    cdef int64_t individuals, cases
    cdef const double[:, ::1] errors  # [individual, case]
    cdef const uint64_t[:, ::1] error_bits  # The same memory
    cdef uint64_t[::1] salts  # [case]

    cdef readonly int64_t count  # Of groups
    cdef readonly int64_t[::1] group_of  # [individual]
    cdef readonly int64_t[::1] leaders, sizes  # [group]: its first member; how many it has
    cdef int64_t[::1] starts  # [group], into `members`
    cdef int64_t[::1] members  # Individuals, group by group

    @cython.locals(slots=int64_t, table=int64_t[::1], row=int64_t, slot=int64_t)
    cdef find_groups(self, int64_t table_bits)

    @cython.locals(total=uint64_t, case=int64_t, bits=uint64_t)
    cdef uint64_t hash_of(self, int64_t row) noexcept

    @cython.locals(case=int64_t)
    cdef bint are_equal(self, int64_t row, int64_t other) noexcept

    @cython.locals(end=int64_t, group=int64_t, row=int64_t)
    cdef void list_members(self) noexcept
