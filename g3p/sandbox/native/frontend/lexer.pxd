cimport cython
from libc.stdint cimport int16_t, int32_t, int64_t, uint8_t, uint64_t

from g3p.sandbox.native.frontend.symbol_table cimport SymbolTable, TokenKind
from g3p.sandbox.native.runtime.bytecode cimport MAX_VARIABLES
from g3p.sandbox.native.runtime.program cimport Initializer
from g3p.sandbox.native.runtime.values cimport Char, Heap, Value

cdef struct Token:
    int16_t kind
    int16_t number  # An operator's op, a variable's number or a function's index.
    int32_t position  # Its offset in the text.
    Value value  # Only for a literal.

cdef enum:
    MAX_BRACKETS = 150  # Beyond this the Python engine decides, as CPython's own limit is near.
    MAX_TEXT = 1 << 20


@cython.final
cdef class Lexer:
    cdef SymbolTable symbols
    cdef int64_t capacity  # The longest text that the next three have room for.
    cdef uint8_t* text  # A copy of the program, ended by a zero.
    cdef int64_t length
    cdef Token* tokens  # The tokens of the line last scanned.
    cdef Char* chars  # Scratch space for one string literal.
    cdef int64_t token_count

    # Variables keep their numbers from one program to the next, until `start_epoch`.
    cdef uint64_t epoch
    cdef Heap memory  # Holds this epoch's names, literals, compiled lines and memos.
    cdef int32_t variable_count, initializer_count
    cdef Initializer[MAX_VARIABLES] initializers

    cdef void start_epoch(self) noexcept nogil
    cdef bint load(self, const uint8_t* source, int64_t length) noexcept nogil
    # Fill `tokens` from the logical line at `start`. Return the offset of its end, or -1 if it is
    # not covered, as invalid Python never is.
    cdef int64_t scan(self, int64_t start) noexcept nogil
    cdef bint name_to_string(self, Token* name) noexcept nogil

    cdef inline Token* add(self, TokenKind kind, const uint8_t* at) noexcept nogil
    cdef const uint8_t* read_tokens(self, const uint8_t* at, bint in_field) noexcept nogil
    cdef const uint8_t* fstring(self, const uint8_t* at) noexcept nogil
    cdef const uint8_t* pieces(self, const uint8_t* at, uint8_t quote, int depth) noexcept nogil
    cdef const uint8_t* field(self, const uint8_t* at, uint8_t quote, int depth) noexcept nogil
    cdef inline const uint8_t* identifier(self, const uint8_t* at, Token* token) noexcept nogil
    cdef inline bint is_module(self, const uint8_t* name, int64_t length) noexcept nogil
    cdef const uint8_t* column(self, const uint8_t* at, Token* token) noexcept nogil
    cdef bint store_string(self, Token* string) noexcept nogil
