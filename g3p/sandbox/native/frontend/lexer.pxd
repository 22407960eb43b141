cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

from g3p.sandbox.native.frontend cimport symbol_table as kinds
from g3p.sandbox.native.frontend.lexemes cimport CACHE_BITS, CachedToken, Token
from g3p.sandbox.native.frontend.symbol_table cimport SymbolTable, TokenKind
from g3p.sandbox.native.runtime.bytecode cimport MAX_VARIABLES
from g3p.sandbox.native.runtime.program cimport Initializer
from g3p.sandbox.native.runtime.values cimport Char, Heap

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
    cdef Heap memory  # Holds this epoch's names, literals, compiled lines and subroutines.
    cdef CachedToken[1 << CACHE_BITS] cache
    cdef int32_t variable_count, initializer_count
    cdef Initializer[MAX_VARIABLES] initializers

    cdef void start_epoch(self) noexcept nogil
    cdef bint load(self, const uint8_t* source, int64_t length) noexcept nogil
    # Fill `tokens` from the logical line at `start`. Return the offset of its end, or -1 if it is
    # not covered, as invalid Python never is.
    cdef int64_t scan(self, int64_t start) noexcept nogil
    cdef bint name_to_string(self, Token* name) noexcept nogil

    cdef inline Token* add(self, TokenKind kind, const uint8_t* at) noexcept nogil
    cdef inline const uint8_t* read_line(self, const uint8_t* at) noexcept nogil
    cdef const uint8_t* read_field(self, const uint8_t* at) noexcept nogil
    cdef const uint8_t* read_token(self, const uint8_t* at) noexcept nogil
    cdef const uint8_t* fstring(self, const uint8_t* at) noexcept nogil
    cdef const uint8_t* pieces(self, const uint8_t* at, uint8_t quote, int depth) noexcept nogil
    cdef const uint8_t* field(self, const uint8_t* at, uint8_t quote, int depth) noexcept nogil
    cdef inline const uint8_t* identifier(self, const uint8_t* at, Token* token) noexcept nogil
    cdef inline bint is_module(self, const uint8_t* name, int64_t length) noexcept nogil
    cdef const uint8_t* column(self, const uint8_t* at, Token* token) noexcept nogil
    cdef bint store_string(self, Token* string) noexcept nogil


cdef inline bint starts_comparison(Token* token) noexcept nogil:
    return token.kind in (kinds.COMPARISON, kinds.IN, kinds.NOT, kinds.IS)


cdef inline bint is_leaf(Token* token) noexcept nogil:
    return (token.kind == kinds.VARIABLE) | (token.kind == kinds.LITERAL)


cdef inline bint is_invoked(Token* token) noexcept nogil:
    return token[1].kind == kinds.LPAREN and token.kind == kinds.VARIABLE


cdef inline bint ends_argument(Token* token) noexcept nogil:
    return (token.kind == kinds.COMMA) | (token.kind == kinds.RPAREN)


cdef inline bint ends_tuple(Token* token) noexcept nogil:
    return token.kind in (
        kinds.END, kinds.EQUALS, kinds.IN, kinds.SEMICOLON, kinds.COLON, kinds.RBRACKET
    )
