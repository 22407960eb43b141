"""The lexer's readers for number literals, string literals and comments."""

from libc.stdint cimport INT64_MIN, int64_t, uint64_t

from g3p.sandbox.native.runtime.values cimport set_float, set_int, set_str

cdef enum:
    MAX_NUMBER_LENGTH = 400  # CPython refuses integers of some thousands of digits.
    MAX_EXACT_DIGITS = 15  # These make an exact double, and so does that power of ten.
    MAX_INT_DIGITS = 19  # These always fit 64 unsigned bits.
    MAX_CODE_POINT = 0x10FFFF


cdef const uint8_t* read_number(const uint8_t* at, Value* out) noexcept nogil:
    cdef const uint8_t* start = at
    cdef uint64_t digits = 0
    cdef double scale = 1
    cdef bint is_integer = True, scientific = False
    while is_digit(at[0]) or (at[0] == c"." and is_integer):
        if at[0] == c".":
            is_integer = False
        else:
            digits = digits * 10 + (at[0] - c"0")
            if not is_integer:
                scale *= 10
        at += 1
    if at[0] | 0x20 == c"e":
        at += 2 if at[1] == c"+" or at[1] == c"-" else 1
        if not is_digit(at[0]):
            return NULL
        while is_digit(at[0]):
            at += 1
        scientific = True
    if is_letter(at[0]) or at - start > MAX_NUMBER_LENGTH:
        return NULL
    if is_integer and not scientific:
        if start[0] == c"0" and (digits != 0 or at - start > MAX_INT_DIGITS):
            return NULL
        set_int(out, -1 if at - start > MAX_INT_DIGITS or digits > <uint64_t>INT64_MIN else digits)
    elif scientific or at - start > MAX_EXACT_DIGITS:
        set_float(out, rounded_by_python(start, at - start))
    else:
        set_float(out, digits / scale)
    return at


cdef double rounded_by_python(const uint8_t* text, int64_t length) noexcept with gil:
    return float(text[:length])


cdef const uint8_t* read_string(const uint8_t* at, Char* chars, Value* out) noexcept nogil:
    cdef uint8_t quote = at[0]
    cdef int64_t length = 0
    at += 1
    if at[0] == quote and at[1] == quote:
        return NULL
    while at[0] != quote:
        if at[0] == c"\\" and at[1] == c"\n":
            at += 2
            continue
        at = read_literal_char(at, &chars[length])
        if at == NULL:
            return NULL
        length += 1
    set_str(out, chars, length)
    return at + 1


cdef const uint8_t* read_literal_char(const uint8_t* at, Char* ch) noexcept nogil:
    return read_escape(at + 1, ch) if at[0] == c"\\" else read_char(at, ch)


cdef const uint8_t* skip_comment(const uint8_t* at) noexcept nogil:
    cdef Char ignored
    while at != NULL and at[0] != c"\n" and at[0] != 0:
        at = read_char(at, &ignored)
    return at


cdef inline const uint8_t* read_char(const uint8_t* at, Char* ch) noexcept nogil:
    """Read one character of a line, from well-formed UTF-8 that may hold surrogates."""
    cdef int extra
    ch[0] = at[0]
    if at[0] == 0 or at[0] == c"\n" or at[0] == c"\r":
        return NULL
    if at[0] < 0x80:
        return at + 1
    extra = 1 if at[0] < 0xE0 else 2 if at[0] < 0xF0 else 3
    ch[0] &= 0x3F >> extra
    for _ in range(extra):
        at += 1
        ch[0] = ch[0] << 6 | at[0] & 0x3F
    if 0xD800 <= ch[0] <= 0xDFFF:
        return NULL
    return at + 1


cdef const uint8_t* read_escape(const uint8_t* at, Char* ch) noexcept nogil:
    """Read the escape sequence that follows a backslash."""
    cdef const char* names = "abfnrtv\\'\""
    cdef const char* meanings = "\a\b\f\n\r\t\v\\'\""
    cdef int place = 0
    if at[0] == c"x" or at[0] == c"u" or at[0] == c"U":
        return read_digits(at + 1, 16, 2 if at[0] == c"x" else 4 if at[0] == c"u" else 8, ch)
    if c"0" <= at[0] <= c"7":
        return read_digits(at, 8, 3, ch)
    while names[place]:
        if names[place] == at[0]:
            ch[0] = meanings[place]
            return at + 1
        place += 1
    ch[0] = c"\\"
    return at if at[0] != c"N" else NULL


cdef const uint8_t* read_digits(
    const uint8_t* at, int base, int max_digits, Char* ch
) noexcept nogil:
    """Read a character's code. An octal one may be shorter than `max_digits`."""
    cdef int digit
    ch[0] = 0
    for _ in range(max_digits):
        digit = at[0] - c"0" if is_digit(at[0]) else (at[0] | 0x20) - c"a" + 10
        if digit >= base or (digit < 10 and not is_digit(at[0])):
            return at if base == 8 else NULL
        ch[0] = ch[0] * base + digit
        at += 1
    return at if ch[0] <= MAX_CODE_POINT else NULL
