cimport cython
from libc.stdint cimport int32_t, uint8_t, uint32_t, uint64_t

from g3p.sandbox.native.runtime.values cimport Heap, Value

cdef enum TokenKind:  # Of a token.
    END
    LITERAL
    OVERSIZED  # A literal beyond the limits. An integer's value is its magnitude, if that fits.
    VARIABLE
    FUNCTION
    METHOD  # With its dot.
    UNCOVERED_TOKEN
    OPERATOR
    COMPARISON
    AUG_ASSIGN
    EQUALS
    TILDE
    COMMA
    COLON
    SEMICOLON
    LPAREN
    RPAREN
    LBRACKET
    RBRACKET
    AND
    BREAK
    CONTINUE
    ELIF_KEYWORD
    ELSE_KEYWORD
    FOR
    IF_KEYWORD
    IN
    IS
    LAMBDA
    NOT
    OR
    PASS
    WHILE

cdef struct Symbol:
    const uint8_t* text
    int32_t length
    TokenKind kind
    int32_t number  # A variable's number, or a function's place in `functions`.
    bint permanent  # Any other word is a variable, and its slot is free after its era.
    uint64_t epoch  # The last in which `number` was given to it.
    Value value  # A literal's value, or a constant's; UNSET for other variables.

# How a call of a function with a fast path is compiled.
cdef struct FastPath:
    uint8_t op
    int32_t min_operands, max_operands  # Operands


@cython.final
cdef class SymbolTable:
    cdef Symbol* slots  # An open-addressed hash table.
    cdef uint32_t mask
    cdef list names  # Owns the permanent words' text.
    cdef Heap heap  # Owns the constants.

    cdef list functions  # The Python engine's: operators at their Op, then the rest.
    cdef FastPath* fast_paths  # Beside `functions`.
    cdef int32_t inputs, outputs  # The first variables, in that order.

    cdef Symbol* add(self, str name, TokenKind kind, int32_t number) except NULL
    cdef int add_function(self, str name, TokenKind kind, function, fast_path) except -1
    cdef int add_value(self, str name, TokenKind kind, value) except -1


cdef enum:
    ALL_EPOCHS = -1  # As `Symbol.epoch`: the number is fixed.


cdef inline uint32_t hash_step(uint32_t digest, uint8_t byte) noexcept nogil:
    return digest * 37 + byte


cdef inline Symbol* look_up(
    Symbol* slots, uint32_t mask, const uint8_t* text, int32_t length, uint32_t digest,
    uint64_t epoch,
) noexcept nogil:
    """The word's slot, or else the free one that it would take, with length 0."""
    cdef Symbol* symbol
    cdef int32_t same
    while True:
        symbol = &slots[digest & mask]
        if not symbol.permanent and symbol.epoch != epoch:
            symbol.length = 0
            return symbol
        if symbol.length == length:
            same = 0
            while same < length and symbol.text[same] == text[same]:
                same += 1
            if same == length:
                return symbol
        digest += 1
