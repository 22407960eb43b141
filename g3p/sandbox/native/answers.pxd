cimport cython
from libc.stdint cimport int64_t, uint8_t, uint64_t

from g3p.sandbox.native.runtime.values cimport Value

cdef struct Entry:
    uint64_t digest
    int64_t start, stop  # Its key's bytes.


@cython.final
cdef class AnswerTable:
    """One thread's distinct answers, as the keys that `g3p.problems.outputs` defines.

    A key is written after the others, and is dropped again if the table already has it.
    """

    cdef uint8_t* buffer
    cdef int64_t start, stop, capacity  # The key being written is `buffer[start:stop]`.
    cdef Entry* entries
    cdef int64_t* slots  # Open addressing: an entry's number plus one, or 0.
    cdef int64_t count, slot_count
    cdef readonly int64_t first_label
    cdef bint is_out_of_memory

    # Return the answer's label, or -1 if it holds a range. No outputs mean a failed execution.
    cdef int64_t label(self, int64_t case, Value* outputs, int count) noexcept nogil
    cdef int64_t label_of_key(self, bytes key) noexcept
    cdef inline bint reserve(self, int64_t size) noexcept nogil
    cdef inline void put(self, uint64_t number, int size) noexcept nogil
    cdef inline void put_head(self, uint8_t code, int64_t number) noexcept nogil
    cdef void put_int(self, int64_t number) noexcept nogil
    cdef void put_str(self, Value* value) noexcept nogil
    cdef bint put_value(self, Value* value) noexcept nogil
    cdef int64_t intern(self) noexcept nogil
    cdef bint enlarge(self) noexcept nogil
