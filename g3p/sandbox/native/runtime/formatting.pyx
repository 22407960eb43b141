"""Fast paths for the text of values: `repr`, and the common format specs of f-strings."""

from libc.math cimport fabs, signbit
from libc.stdint cimport int64_t, uint64_t
from libc.stdio cimport snprintf
from libc.string cimport memcpy

from g3p.sandbox.native.runtime cimport arithmetic
from g3p.sandbox.native.runtime.bytecode cimport TO_STR
from g3p.sandbox.native.runtime.values cimport (
    ASCII, BOOL, DICT, DONE, FAILED, FLOAT, INT, LIST, NONE, STR, TUPLE, UNHANDLED, Char, List,
    as_float, as_list, is_container, is_int, is_number, new_str, set_float, set_value,
)

cdef double MAX_FIXED = 1e19
cdef enum:
    CAPACITY = 2048
    MAX_DIGITS = 64
    MAX_DECIMALS = 30
    DEFAULT_DECIMALS = 6
    MAX_SPEC_LENGTH = 16
    OMITTED = -1

cdef struct Text:
    int64_t length
    bint is_unhandled  # Set if it would pass the capacity, or needs what only Python can write.
    Char[CAPACITY] chars

# `[[fill]align][sign][0][width][,][.precision][kind]`. A character that is left out is 0.
cdef struct Spec:
    Char fill, align, sign, comma, kind
    bint zero  # Whether a number is padded with zeros after its sign.
    int64_t width, precision


cdef Status represent(Value* value, Value* out, Heap* heap) noexcept nogil:
    cdef Text text
    text.length = text.is_unhandled = 0
    put_repr(&text, value, heap)
    return UNHANDLED if text.is_unhandled else pad(text.chars, text.length, 0, 0, 0, out, heap)


cdef Status format_field(
    Value* value, Value* written, int conversion, Value* out, Heap* heap
) noexcept nogil:
    cdef bint is_text = value.tag == STR and conversion in (0, c"s")
    cdef Spec spec
    cdef Text text
    if written.length == 0:
        return set_value(out, value) if is_text else represent(value, out, heap)
    if not read_spec(written, &spec):
        return UNHANDLED
    if max(spec.width, spec.precision) > heap.max_length:
        return FAILED
    text.length = text.is_unhandled = 0
    if is_text:
        return format_str(value.chars, value.length, &spec, out, heap)
    if conversion:
        put_repr(&text, value, heap)
        if text.is_unhandled:
            return UNHANDLED
        return format_str(text.chars, text.length, &spec, out, heap)
    return format_number(&text, value, &spec, out, heap) if is_number(value) else UNHANDLED


cdef inline bint is_digit(Char ch) noexcept nogil:
    return c"0" <= ch <= c"9"


cdef inline bint is_align(Char ch) noexcept nogil:
    return ch in (c"<", c">", c"^")


cdef bint read_spec(Value* written, Spec* spec) noexcept nogil:
    """Return False for a rare spec. The limits count a digit as a number even if it is the fill."""
    cdef Char[MAX_SPEC_LENGTH + 2] chars
    cdef Char* at = chars
    if written.length > MAX_SPEC_LENGTH:
        return False
    memcpy(chars, written.chars, written.length * sizeof(Char))
    chars[written.length] = chars[written.length + 1] = 0
    spec[0] = Spec(0, 0, 0, 0, 0, 0, 0, OMITTED)
    if is_align(at[1]):
        spec.fill, at = at[0], at + 1
        if not 0 < spec.fill < ASCII or (is_digit(spec.fill) and spec.fill != c"0"):
            return False
    if is_align(at[0]):
        spec.align, at = at[0], at + 1
    if at[0] in (c"+", c"-", c" "):
        spec.sign, at = at[0], at + 1
    if at[0] == c"0" and not spec.fill:
        spec.fill, spec.zero = c"0", not spec.align
    while is_digit(at[0]):
        spec.width, at = spec.width * 10 + (at[0] - c"0"), at + 1
    if at[0] == c",":
        spec.comma, at = at[0], at + 1
    if at[0] == c"." and is_digit(at[1]):
        spec.precision, at = 0, at + 1
        while is_digit(at[0]):
            spec.precision, at = spec.precision * 10 + (at[0] - c"0"), at + 1
    spec.kind = at[0]
    return at + (at[0] != 0) == chars + written.length


cdef Status format_str(
    Char* chars, int64_t length, Spec* spec, Value* out, Heap* heap
) noexcept nogil:
    if spec.sign or spec.comma or spec.kind not in (0, c"s"):
        return UNHANDLED
    if spec.precision != OMITTED:
        length = min(length, spec.precision)
    return pad(chars, length, spec.width, spec.fill, spec.align or c"<", out, heap)


cdef Status format_number(
    Text* text, Value* number, Spec* spec, Value* out, Heap* heap
) noexcept nogil:
    cdef bint negative = number.integer < 0 if is_int(number) else signbit(number.real)
    cdef Value size
    if negative or spec.sign in (c"+", c" "):
        put(text, c"-" if negative else spec.sign)
    cdef int64_t start = text.length
    if spec.kind == c"f" or spec.kind == c"%":
        put_fixed(text, fabs(as_float(number)), spec)
    elif spec.precision != OMITTED:
        return UNHANDLED
    elif number.tag == FLOAT and not spec.kind:
        set_float(&size, fabs(number.real))
        put_repr(text, &size, heap)
    elif is_int(number) and spec.kind in (0, c"d"):
        put_magnitude(text, number.integer, 10, b"0123456789")
    elif is_int(number) and spec.kind in (c"b", c"o", c"x", c"X") and not spec.comma:
        put_magnitude(
            text, number.integer, 2 if spec.kind == c"b" else 8 if spec.kind == c"o" else 16,
            <char*>b"0123456789ABCDEF" if spec.kind == c"X" else <char*>b"0123456789abcdef",
        )
    else:
        return UNHANDLED
    if text.is_unhandled or (spec.zero and (spec.comma or spec.width > CAPACITY)):
        return UNHANDLED
    cdef int64_t point = start
    while spec.comma and point < text.length and is_digit(text.chars[point]):
        point += 1
    while point - start > 3:
        point -= 3
        insert(text, point, c",", 1)
    if spec.zero:
        insert(text, start, c"0", max(spec.width - text.length, 0))
    return pad(text.chars, text.length, spec.width, spec.fill, spec.align or c">", out, heap)


cdef Status pad(
    Char* chars, int64_t length, int64_t width, Char fill, Char align, Value* out, Heap* heap
) noexcept nogil:
    cdef int64_t at, spare = max(width - length, 0)
    cdef int64_t before = spare if align == c">" else spare // 2 if align == c"^" else 0
    cdef Char* padded = new_str(heap, length + spare, out)
    if padded == NULL:
        return heap.error
    for at in range(length + spare):
        padded[at] = chars[at - before] if before <= at < before + length else fill or c" "
    return DONE


cdef inline void put(Text* text, Char ch) noexcept nogil:
    if text.length < CAPACITY:
        text.chars[text.length] = ch
        text.length += 1
    else:
        text.is_unhandled = True


cdef void put_word(Text* text, const char* word) noexcept nogil:
    while word[0]:
        put(text, word[0])
        word += 1


cdef void insert(Text* text, int64_t place, Char ch, int64_t times) noexcept nogil:
    """Insert copies of a character, for which the text must have room."""
    cdef int64_t at
    text.length += times
    for at in range(text.length - 1, place - 1, -1):
        text.chars[at] = text.chars[at - times] if at - times >= place else ch


cdef inline void put_magnitude(
    Text* text, int64_t number, uint64_t base, const char* digits
) noexcept nogil:
    cdef uint64_t left = -<uint64_t>number if number < 0 else <uint64_t>number
    cdef char[MAX_DIGITS + 1] word
    cdef int start = MAX_DIGITS
    word[start] = 0
    while left or start == MAX_DIGITS:
        start -= 1
        word[start], left = digits[left % base], left // base
    put_word(text, word + start)


cdef void put_fixed(Text* text, double size, Spec* spec) noexcept nogil:
    """Write the kind `f` or `%`. C rounds as Python does, but its point is the locale's."""
    cdef char[MAX_DIGITS] word
    cdef int length, decimals = DEFAULT_DECIMALS
    size *= 100 if spec.kind == c"%" else 1
    if not size < MAX_FIXED or spec.precision > MAX_DECIMALS:
        text.is_unhandled = True
        return
    if spec.precision != OMITTED:
        decimals = spec.precision
    length = snprintf(word, MAX_DIGITS, "%.*f", decimals, size)
    text.is_unhandled |= decimals > 0 and word[length - decimals - 1] != c"."
    put_word(text, word)
    if spec.kind == c"%":
        put(text, c"%")


cdef void put_repr(Text* text, Value* value, Heap* heap) noexcept nogil:
    cdef Value digits
    cdef int64_t at
    cdef Char ch
    if value.tag == INT:
        if value.integer < 0:
            put(text, c"-")
        put_magnitude(text, value.integer, 10, b"0123456789")
    elif value.tag == BOOL:
        put_word(text, <char*>b"True" if value.integer else <char*>b"False")
    elif value.tag == NONE:
        put_word(text, b"None")
    elif value.tag == FLOAT and arithmetic.apply(TO_STR, value, 1, &digits, heap) == DONE:
        for at in range(digits.length):
            put(text, digits.chars[at])
    elif value.tag == STR:
        put(text, c"'")
        for at in range(value.length):
            ch = value.chars[at]
            text.is_unhandled |= not c" " <= ch <= c"~" or ch == c"'" or ch == c"\\"
            put(text, ch)
        put(text, c"'")
    elif is_container(value):
        put_items(text, value, heap)
    else:
        text.is_unhandled = True


cdef void put_items(Text* text, Value* container, Heap* heap) noexcept nogil:
    cdef List* items = as_list(container)
    cdef int64_t at = 0
    cdef int tag = container.tag
    put(text, c"[" if tag == LIST else c"(" if tag == TUPLE else c"{")
    while at < items.length and not text.is_unhandled:
        if at:
            put(text, c":" if tag == DICT and at % 2 else c",")
            put(text, c" ")
        put_repr(text, &items.items[at], heap)
        at += 1
    if tag == TUPLE and items.length == 1:
        put(text, c",")
    put(text, c"]" if tag == LIST else c")" if tag == TUPLE else c"}")
