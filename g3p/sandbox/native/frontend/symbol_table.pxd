cimport cython
from libc.stdint cimport int32_t, uint8_t, uint32_t, uint64_t

from g3p.sandbox.native.runtime.values cimport Heap, Value

cdef enum Kind:  # Of a token.
    END
    LITERAL
    TOO_LARGE  # A literal beyond the limits. An integer's value is its magnitude, if that fits.
    VARIABLE
    FUNCTION
    METHOD  # With its dot.
    UNCOVERED_WORD
    OPERATOR
    COMPARISON
    AUGMENT
    EQUALS
    TILDE
    COMMA
    COLON
    SEMICOLON
    OPEN_ROUND
    CLOSE_ROUND
    OPEN_SQUARE
    CLOSE_SQUARE
    AND
    BREAK
    CONTINUE
    ELIF_WORD
    ELSE_WORD
    FOR
    IF_WORD
    IN
    IS
    LAMBDA
    NOT
    OR
    PASS
    WHILE

cdef struct Word:
    const uint8_t* text
    int32_t length
    Kind kind
    int32_t number  # A variable's number, or a function's place in `functions`.
    bint permanent  # Any other word is a variable, and its slot is free after its era.
    uint64_t era  # The last in which `number` was given to it.
    Value value  # A literal's value, or a constant's; UNSET for other variables.

# How a call of a function with a fast path is compiled.
cdef struct FastPath:
    uint8_t op
    int32_t fewest, most  # Operands


@cython.final
cdef class Vocabulary:
    cdef Word* words  # An open-addressed hash table.
    cdef uint32_t mask
    cdef list spellings  # Owns the permanent words' text.
    cdef Heap heap  # Owns the constants.

    cdef list functions  # The Python engine's: operators at their Op, then the rest.
    cdef FastPath* fast_paths  # Beside `functions`.
    cdef int32_t inputs, outputs  # The first variables, in that order.

    cdef Word* add(self, str name, Kind kind, int32_t number) except NULL
    cdef int add_function(self, str name, Kind kind, function, fast_path) except -1
    cdef int add_value(self, str name, Kind kind, value) except -1


cdef enum:
    EVERY_ERA = -1  # As `Word.era`: the number is fixed.


cdef inline uint32_t hash_on(uint32_t digest, uint8_t byte) noexcept nogil:
    return digest * 37 + byte


cdef inline Word* look_up(
    Word* words, uint32_t mask, const uint8_t* text, int32_t length, uint32_t digest,
    uint64_t era,
) noexcept nogil:
    """The word's slot, or else the free one that it would take, with length 0."""
    cdef Word* word
    cdef int32_t same
    while True:
        word = &words[digest & mask]
        if not word.permanent and word.era != era:
            word.length = 0
            return word
        if word.length == length:
            same = 0
            while same < length and word.text[same] == text[same]:
                same += 1
            if same == length:
                return word
        digest += 1
