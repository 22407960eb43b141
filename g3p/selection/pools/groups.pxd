cimport cython
from libc.stdint cimport int64_t, uint64_t

from g3p._core cimport intrinsics
from g3p._core.streams cimport Streams

cdef uint64_t MASK
cdef int HASH_BITS, EMPTY_SLOT


@cython.final
cdef class ErrorGroups:
    cdef int64_t individuals, cases
    cdef list arrays  # Owns the memory.
    cdef const double* errors  # [individual, case]
    cdef const uint64_t* error_bits  # The same memory
    cdef uint64_t* salts  # [case]: its random multiplier in the hash

    cdef readonly int64_t count  # The number of groups
    cdef readonly object groups  # [individual]: its group
    cdef int64_t* group_of  # The same memory
    cdef int64_t* first_rows  # [group]: its first member
    cdef int64_t* sizes  # [group]
    cdef int64_t* starts  # [group], into `members`
    cdef int64_t* members  # Individuals, group by group

    cdef int64_t* table(self, int64_t length, int64_t value) except? NULL

    @cython.locals(group=int64_t)
    cpdef representatives(self)

    @cython.locals(slots=int64_t, row=int64_t, slot=int64_t)
    cdef find_groups(self, int64_t table_bits)

    @cython.locals(total=uint64_t, case=int64_t, bits=uint64_t)
    cdef uint64_t hash_of(self, int64_t row) noexcept

    @cython.locals(cases=int64_t, case=int64_t)
    cdef bint are_equal(self, int64_t row, int64_t other) noexcept

    @cython.locals(end=int64_t, group=int64_t, row=int64_t)
    cdef void list_members(self) noexcept
