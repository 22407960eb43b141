# A cache of tokens, by their text. Which token comes next in an evolved line cannot be predicted,
# so this finds and looks up the usual ones with no branch on what they are.
#
# A lexeme is a guess at one token's text: a run of letters, digits, quotes and a few rare marks, or
# any other single character. The lexer caches a token only where the guess was right.

from libc.stdint cimport int16_t, int32_t, int64_t, uint8_t, uint64_t

from g3p.sandbox.native.runtime.byte_ops cimport VECTOR_BYTES, WORD_BYTES, bytes_between, word_at
from g3p.sandbox.native.runtime.values cimport Value

cdef struct Token:
    int16_t kind
    int16_t number  # An operator's op, a variable's number or a function's index.
    int32_t position  # Its offset in the text.
    Value value  # Only for a literal.

cdef enum:
    KEY_WORDS = 3
    KEY_BYTES = KEY_WORDS * WORD_BYTES  # A lexeme is cached if it is shorter.
    CACHE_BITS = 9
    WINDOW = 64  # Bytes scanned at a time, one for each bit of a mask.

cdef struct Lexemes:  # A bit for the first and for the last byte of each that ends in a window.
    uint64_t firsts, lasts

cdef struct TokenKey:  # A lexeme's bytes, and then zeros.
    uint64_t low, middle, high

cdef struct CachedToken:
    TokenKey key
    Token token


cdef inline Lexemes find_lexemes(const uint8_t* text) noexcept nogil:
    cdef uint64_t words = 0, digits = 0, dots = 0, spaces = 0
    cdef int block, at
    for block in range(WINDOW // VECTOR_BYTES):
        at = block * VECTOR_BYTES
        words |= (
            bytes_between(text + at, c"A", c"Z") | bytes_between(text + at, c"_", c"z")
            | bytes_between(text + at, c'"', c"'")
        ) << at
        digits |= bytes_between(text + at, c"0", c"9") << at
        dots |= bytes_between(text + at, c".", c".") << at
        spaces |= bytes_between(text + at, c" ", c" ") << at
    cdef uint64_t inner = words | digits | dots & digits >> 1  # A method's dot starts a lexeme.
    cdef uint64_t going_on = inner & (inner | dots) << 1
    # Whether one of the last two bytes ends a lexeme depends on the next window.
    return Lexemes(~spaces & ~going_on, ~spaces & ~(going_on >> 1) & ~<uint64_t>0 >> 2)


cdef inline TokenKey key_of(const uint8_t* text, const uint64_t* masks) noexcept nogil:
    return TokenKey(
        word_at(text) & masks[0],
        word_at(text + WORD_BYTES) & masks[1],
        word_at(text + 2 * WORD_BYTES) & masks[2],
    )


cdef inline int64_t slot_of(TokenKey key) noexcept nogil:
    return (key.low + key.middle) * 0x9E3779B97F4A7C15ULL >> 64 - CACHE_BITS


cdef inline bint are_same(TokenKey a, TokenKey b) noexcept nogil:
    return not (a.low ^ b.low | a.middle ^ b.middle | a.high ^ b.high)
