"""Reading numbers, strings and comments."""

from libc.stdint cimport INT64_MIN, int64_t, uint64_t

from g3p.sandbox.native.runtime.values cimport set_float, set_int, set_str

cdef enum:
    LONGEST_NUMBER = 400  # CPython refuses integers of some thousands of digits.
    EXACT_DIGITS = 15  # Fewer make an exact double, and so does that power of ten.
    WHOLE_DIGITS = 19  # These always fit 64 unsigned bits.
    LAST_CODE_POINT = 0x10FFFF


cdef const uint8_t* read_number(const uint8_t* at, Value* out) noexcept nogil:
    cdef const uint8_t* start = at
    cdef uint64_t digits = 0
    cdef double scale = 1
    cdef bint whole = True, scientific = False
    while is_digit(at[0]) or (at[0] == c"." and whole):
        if at[0] == c".":
            whole = False
        else:
            digits = digits * 10 + (at[0] - c"0")
            if not whole:
                scale *= 10
        at += 1
    if at[0] | 0x20 == c"e":
        at += 2 if at[1] == c"+" or at[1] == c"-" else 1
        if not is_digit(at[0]):
            return NULL
        while is_digit(at[0]):
            at += 1
        scientific = True
    if is_letter(at[0]) or at - start > LONGEST_NUMBER:
        return NULL
    if whole and not scientific:
        if start[0] == c"0" and (digits != 0 or at - start > WHOLE_DIGITS):
            return NULL
        set_int(out, -1 if at - start > WHOLE_DIGITS or digits > <uint64_t>INT64_MIN else digits)
    elif scientific or at - start > EXACT_DIGITS:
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
        at = read_escape(at + 1, &chars[length]) if at[0] == c"\\" else read(at, &chars[length])
        if at == NULL:
            return NULL
        length += 1
    set_str(out, chars, length)
    return at + 1


cdef const uint8_t* skip_comment(const uint8_t* at) noexcept nogil:
    cdef Char ignored
    while at != NULL and at[0] != c"\n" and at[0] != 0:
        at = read(at, &ignored)
    return at


cdef inline const uint8_t* read(const uint8_t* at, Char* letter) noexcept nogil:
    """One character of a line, from well-formed UTF-8 that may hold surrogates."""
    cdef int extra
    letter[0] = at[0]
    if at[0] == 0 or at[0] == c"\n" or at[0] == c"\r":
        return NULL
    if at[0] < 0x80:
        return at + 1
    extra = 1 if at[0] < 0xE0 else 2 if at[0] < 0xF0 else 3
    letter[0] &= 0x3F >> extra
    for _ in range(extra):
        at += 1
        letter[0] = letter[0] << 6 | at[0] & 0x3F
    if 0xD800 <= letter[0] <= 0xDFFF:
        return NULL
    return at + 1


cdef const uint8_t* read_escape(const uint8_t* at, Char* letter) noexcept nogil:
    """What follows a backslash."""
    cdef const char* names = "abfnrtv\\'\""
    cdef const char* meanings = "\a\b\f\n\r\t\v\\'\""
    cdef int place = 0
    if at[0] == c"x" or at[0] == c"u" or at[0] == c"U":
        return read_digits(at + 1, 16, 2 if at[0] == c"x" else 4 if at[0] == c"u" else 8, letter)
    if c"0" <= at[0] <= c"7":
        return read_digits(at, 8, 3, letter)
    while names[place]:
        if names[place] == at[0]:
            letter[0] = meanings[place]
            return at + 1
        place += 1
    letter[0] = c"\\"
    return at if at[0] != c"N" else NULL


cdef const uint8_t* read_digits(const uint8_t* at, int base, int most, Char* letter) noexcept nogil:
    """A character's code. An octal one may be shorter than `most`."""
    cdef int digit
    letter[0] = 0
    for _ in range(most):
        digit = at[0] - c"0" if is_digit(at[0]) else (at[0] | 0x20) - c"a" + 10
        if digit >= base or (digit < 10 and not is_digit(at[0])):
            return at if base == 8 else NULL
        letter[0] = letter[0] * base + digit
        at += 1
    return at if letter[0] <= LAST_CODE_POINT else NULL
