cimport cython
from libc.stdint cimport int64_t, uint8_t

from g3p._core cimport intrinsics

cdef int INDENT
cdef uint8_t NEWLINE, SPACE, QUOTE, DOUBLE_QUOTE, BACKSLASH, HASH, PERCENT, COLON, OPEN, CLOSE, ZERO


@cython.final
cdef class Indenter:
    cdef tuple tables  # Owns the memory of the next two.
    cdef uint8_t* special  # The bytes that may mean a break, a literal or a comment, then a zero
    cdef uint8_t* counter
    cdef int64_t counter_length

    cdef object buffer  # Owns the memory of `text`.
    cdef uint8_t* text
    cdef int64_t length, capacity
    cdef int64_t depth, counters

    cdef void enlarge(self)

    @cython.locals(start=int64_t, count=int64_t)
    cpdef tuple write_all(self, buffer, starts, stops)

    @cython.locals(start=int64_t, at=int64_t)
    cdef bint write(self, uint8_t* raw, int64_t count) noexcept nogil

    cdef inline int64_t skip_breaks(self, uint8_t* raw, int64_t at, int64_t count) noexcept nogil
    cdef inline bint is_break(self, uint8_t* raw, int64_t at) noexcept nogil

    @cython.locals(at=int64_t, commented=bint, numbered=bint, byte=uint8_t)
    cdef int64_t line(self, uint8_t* raw, int64_t start, int64_t count) noexcept nogil

    @cython.locals(quote=uint8_t, triple=bint)
    cdef int64_t literal_end(self, uint8_t* raw, int64_t at, int64_t count) noexcept nogil

    @cython.locals(start=int64_t, same=int64_t)
    cdef bint follows_counter(self, uint8_t* raw, int64_t at) noexcept nogil

    cdef inline void put(self, uint8_t* raw, int64_t start, int64_t stop) noexcept nogil

    @cython.locals(length=int64_t, at=int64_t)
    cdef inline void repeat(self, uint8_t byte, int64_t times) noexcept nogil

    cdef void put_number(self, int64_t number) noexcept nogil
