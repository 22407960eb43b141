cimport cython
from libc.stdint cimport int16_t, int32_t, int64_t, uint8_t, uint64_t

from g3p.sandbox.native.values cimport Char, Value
from g3p.sandbox.native.vocabulary cimport MAX_VARIABLES, Kind, Vocabulary

cdef struct Token:
    int16_t kind
    int16_t number  # An operator's op, a variable's register or a function's place.
    int32_t position  # In the text.
    Value value  # Of a literal.

# A constant that the program mentions, and the register that gets a fresh copy of it.
cdef struct Preset:
    int32_t variable
    Value* value

cdef enum:
    # Beyond these the Python engine decides, as they are near to CPython's own limits.
    MAX_INDENTS = 90
    MAX_BRACKETS = 150
    MAX_TEXT = 1 << 20


@cython.final
cdef class Lexer:
    cdef Vocabulary vocabulary
    cdef uint64_t program  # Counts calls of `scan`.
    cdef int64_t capacity  # The longest text that the next three have room for.
    cdef uint8_t* text  # A copy, ended by a zero.
    cdef Token* tokens
    cdef Char* chars  # Of the string literals.

    # The results of `scan`.
    cdef int64_t token_count, char_count
    cdef int32_t variable_count, preset_count
    cdef Preset[MAX_VARIABLES] presets
    cdef int32_t stopped_at

    cdef int32_t[MAX_INDENTS + 1] indents
    cdef int32_t depth

    # False if the text is not covered. That includes all that is not Python.
    cdef bint scan(self, const uint8_t* source, int64_t length) noexcept nogil
    cdef bint make_room(self, int64_t length) noexcept nogil
    cdef const uint8_t* line(self, const uint8_t* at) noexcept nogil
    cdef bint indent(self, const uint8_t* at, int32_t width) noexcept nogil
    cdef inline Token* add(self, Kind kind, const uint8_t* at) noexcept nogil
    cdef inline const uint8_t* word(self, const uint8_t* at, Token* token) noexcept nogil
    cdef void spell(self, Token* name, Value* out) noexcept nogil
