cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t

from g3p.sandbox.native.runtime.values cimport Heap, Value

cdef enum TokenKind:  # Also the kind of a symbol.
    END
    LITERAL
    OVERSIZED  # A literal beyond the limits. An integer's value is its magnitude, if that fits.
    VARIABLE
    COLUMN  # The NumPy dialect's `x`. Its token includes the subscript.
    FUNCTION
    METHOD  # Its name includes the dot.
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
    LBRACE
    RBRACE
    # An f-string's tokens lie between these two: LITERALs, and fields in braces.
    FSTRING_START
    FSTRING_END
    CONVERSION  # `!r` or the like. Its number is the letter.
    AND
    BREAK
    CONTINUE
    DEF_KEYWORD
    DEL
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
    RETURN
    WHILE

cdef struct Symbol:
    const uint8_t* text
    int32_t length
    TokenKind kind
    int32_t number  # A variable's number, or a function's index in `functions`.
    bint permanent  # Any other symbol is a variable, whose slot is free after its epoch.
    uint64_t epoch  # The last epoch in which it was given a `number`.
    Value value  # A literal's value, or a constant's; UNSET for other variables.

# The op that a call compiles to, if its number of operands is in this range.
cdef struct FastPath:
    uint8_t op
    int32_t min_operands, max_operands  # A method's receiver counts.


@cython.final
cdef class SymbolTable:
    cdef Symbol* slots  # An open-addressed hash table.
    cdef uint32_t mask
    cdef list names  # Owns the text of the permanent symbols.
    cdef Heap heap  # Owns the constants.
    cdef int64_t max_loops

    cdef list functions  # The Python engine's functions: operators at their Op, then the rest.
    cdef FastPath* fast_paths  # Parallel to `functions`.
    cdef int32_t inputs, outputs  # How many there are. They are the first variables, in that order.

    cdef object dialect  # A NumpyDialect, or None.
    cdef bint has_numpy
    cdef int32_t columns  # How many `x` has.
    cdef int32_t first_template  # NumPy's functions are numbered from here, after all others.
    cdef int32_t to_float  # The number of the function `float`, or -1 if the user's hides it.

    cdef int add_dialect(self, python) except -1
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
    """Return the name's slot, or else the free one that it would take, with length 0."""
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
