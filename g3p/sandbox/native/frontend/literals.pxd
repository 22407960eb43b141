from libc.stdint cimport uint8_t

from g3p.sandbox.native.runtime.values cimport Char, Value

# Each reads zero-terminated text, and returns where it stopped, or NULL if that is not covered.

# An integer that needs more than 63 bits is negative: INT64_MIN for 2**63, and otherwise -1.
cdef const uint8_t* read_number(const uint8_t* at, Value* out) noexcept nogil
cdef const uint8_t* read_string(const uint8_t* at, Char* chars, Value* out) noexcept nogil
# Read one character of a string literal, which may be an escape sequence.
cdef const uint8_t* read_literal_char(const uint8_t* at, Char* ch) noexcept nogil
cdef const uint8_t* skip_comment(const uint8_t* at) noexcept nogil


cdef inline bint is_digit(uint8_t byte) noexcept nogil:
    return <uint8_t>(byte - c"0") < 10


cdef inline bint is_letter(uint8_t byte) noexcept nogil:
    return <uint8_t>((byte | 0x20) - c"a") < 26 or byte == c"_"
