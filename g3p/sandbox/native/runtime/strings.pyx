"""Fast paths for strings, which are arrays of code points."""

from libc.string cimport memcpy

from g3p.sandbox.native.runtime cimport bytecode as code
from g3p.sandbox.native.runtime.arithmetic cimport add_overflows, multiply_overflows
from g3p.sandbox.native.runtime.comparison cimport same_chars
from g3p.sandbox.native.runtime.sequences cimport Slice, repeated_length, resolve_slice
from g3p.sandbox.native.runtime.values cimport (
    ASCII, DONE, FAILED, STR, UNHANDLED, List, append, as_list, is_int, is_tuple_or_list, new_list,
    new_str, set_bool, set_int, set_value,
)

# CPython's own character tables. They need no GIL.
cdef extern from "Python.h" nogil:
    bint is_alpha "Py_UNICODE_ISALPHA"(Char)
    bint is_alnum "Py_UNICODE_ISALNUM"(Char)
    bint is_digit "Py_UNICODE_ISDIGIT"(Char)
    bint is_lower "Py_UNICODE_ISLOWER"(Char)
    bint is_upper "Py_UNICODE_ISUPPER"(Char)
    bint is_title "Py_UNICODE_ISTITLE"(Char)
    Char to_lower "Py_UNICODE_TOLOWER"(Char)
    Char to_upper "Py_UNICODE_TOUPPER"(Char)

cdef enum:
    LETTERS = 26
    MAX_NUMERAL_LENGTH = 640  # `int` may refuse a longer string, whatever its value.
    CASE_BIT = 0x20
    SHARP_S = 0xDF  # Its capital is two letters.
    DOTTED_CAPITAL_I = 0x130  # The next character whose other case is not a single one.


cdef Status apply(Op op, Value* operands, int count, Value* out, Heap* heap) noexcept nogil:
    cdef Value* text = operands
    cdef Value* other = operands + 1
    cdef Value nothing
    cdef List pieces
    if op == code.SLICE:
        return take_slice(text, other, count - 1, out, heap)
    if op == code.CONCATENATE:
        set_str(&nothing, text.chars, 0)
        pieces.items, pieces.length = operands, count
        return join(&nothing, &pieces, out, heap)
    if count == 1:
        return apply_unary(op, text, out, heap)
    if count == 2 and other.tag == STR:
        return apply_with_str(op, text, other, out, heap)
    if count == 2 and is_int(other):
        return apply_with_int(op, text, other.integer, out, heap)
    if op == code.JOIN and is_tuple_or_list(other):
        return join(text, as_list(other), out, heap)
    if op == code.REPLACE and other.tag == STR and operands[2].tag == STR:
        return replace(text, other, &operands[2], out, heap)
    return UNHANDLED


cdef Status apply_unary(Op op, Value* text, Value* out, Heap* heap) noexcept nogil:
    if op == code.TO_INT:
        return parse_int(text, out)
    if op == code.SWAP_CASE:
        return swap_case(text, out, heap)
    if op == code.TO_STR:
        return set_value(out, text)
    if op == code.SPLIT:
        return split_on_whitespace(text, out, heap)
    if op == code.IS_LOWER or op == code.IS_UPPER:
        return set_bool(out, has_one_case(text, op == code.IS_UPPER))
    if op == code.IS_ALPHA or op == code.IS_ALNUM or op == code.IS_DIGIT or op == code.IS_SPACE:
        return set_bool(out, is_all(op, text))
    return UNHANDLED


cdef Status apply_with_str(Op op, Value* text, Value* other, Value* out, Heap* heap) noexcept nogil:
    cdef int64_t at, spare = text.length - other.length
    cdef Value chars
    if op == code.CONTAINS:
        return set_bool(out, find(text, other, 0) >= 0)
    if op == code.STARTS_WITH:
        return set_bool(out, spare >= 0 and same_chars(text.chars, other.chars, other.length))
    if op == code.ENDS_WITH:
        return set_bool(
            out, spare >= 0 and same_chars(text.chars + spare, other.chars, other.length)
        )
    if op == code.FIND:
        return set_int(out, find(text, other, 0))
    if op == code.INDEX_OF:
        at = find(text, other, 0)
        return set_int(out, at) if at >= 0 else FAILED
    if op == code.JOIN:
        if list_of_chars(other, &chars, heap) != DONE:
            return heap.error
        return join(text, as_list(&chars), out, heap)
    if op == code.COUNT:
        return set_int(out, occurrences(text, other))
    if op == code.SPLIT and other.length == 0:
        return FAILED
    if op == code.SPLIT or op == code.SAFE_SPLIT:
        return split(text, other, out, heap)
    return UNHANDLED


cdef Status apply_with_int(
    Op op, Value* text, int64_t number, Value* out, Heap* heap
) noexcept nogil:
    cdef int64_t at
    if op == code.MULTIPLY or op == code.MULTIPLY_BY:
        if new_str(heap, repeated_length(text.length, number, heap.max_length), out) == NULL:
            return heap.error
        for at in range(out.length):
            out.chars[at] = text.chars[at] if at < text.length else out.chars[at - text.length]
        return DONE
    return UNHANDLED


cdef inline Char* copy_chars(Char* target, const Char* chars, int64_t length) noexcept nogil:
    if length == 1:
        target[0] = chars[0]
    else:
        memcpy(target, chars, length * sizeof(Char))
    return target + length


cdef Status concatenate(Value* a, Value* b, Value* out, Heap* heap) noexcept nogil:
    if a.length == 0 or b.length == 0:
        return set_value(out, a if a.length else b)
    cdef Value both
    if new_str(heap, a.length + b.length, &both) == NULL:
        return heap.error
    copy_chars(copy_chars(both.chars, a.chars, a.length), b.chars, b.length)
    return set_value(out, &both)


cdef Status take_slice(
    Value* text, Value* bounds, int count, Value* out, Heap* heap
) noexcept nogil:
    cdef Slice span
    cdef int64_t at
    if not resolve_slice(bounds, count, text.length, &span):
        return UNHANDLED
    if new_str(heap, span.length, out) == NULL:
        return heap.error
    for at in range(span.length):
        out.chars[at] = text.chars[span.start + at * span.step]
    return DONE


cdef inline Char ascii_case(Char ch, bint capital) noexcept nogil:
    return ch ^ CASE_BIT * (<Char>(ch - (c"a" if capital else c"A")) < LETTERS)


cdef inline bint change_ascii_case(Value* text, Char* changed, bint capital) noexcept nogil:
    """Return whether the text is all ASCII. With no branch, the C compiler vectorizes the loop."""
    cdef Char* chars = text.chars
    cdef Char bits = 0
    cdef int64_t at
    for at in range(text.length):
        bits |= chars[at]
        changed[at] = ascii_case(chars[at], capital)
    return bits < ASCII


cdef Status change_case(Op op, Value* text, Value* out, Heap* heap) noexcept nogil:
    cdef int64_t at
    cdef Char ch
    cdef bint capital
    cdef Value changed
    if new_str(heap, text.length, &changed) == NULL:
        return heap.error
    if op != code.TITLE and change_ascii_case(text, changed.chars, op == code.UPPER):
        if op == code.CAPITALIZE and text.length:
            changed.chars[0] = ascii_case(text.chars[0], True)
        return set_value(out, &changed)
    for at in range(text.length):
        ch = text.chars[at]
        capital = op == code.UPPER or (op == code.CAPITALIZE and at == 0)
        if op == code.TITLE:
            capital = at == 0 or <Char>((text.chars[at - 1] | CASE_BIT) - c"a") >= LETTERS
        if ch < ASCII:
            ch = ascii_case(ch, capital)
        elif op == code.TITLE or ch == SHARP_S or ch >= DOTTED_CAPITAL_I:
            return UNHANDLED
        else:
            ch = to_upper(ch) if capital else to_lower(ch)
        changed.chars[at] = ch
    return set_value(out, &changed)


cdef Status swap_case(Value* text, Value* out, Heap* heap) noexcept nogil:
    cdef int64_t at
    cdef Char ch
    if new_str(heap, text.length, out) == NULL:
        return heap.error
    for at in range(text.length):
        ch = text.chars[at]
        if ch >= ASCII:
            return UNHANDLED
        out.chars[at] = ch ^ CASE_BIT * (<Char>((ch | CASE_BIT) - c"a") < LETTERS)
    return DONE


cdef Status parse_int(Value* text, Value* out) noexcept nogil:
    """Do `int(text)`. Digits with spaces or underscores are left to Python, as is all non-ASCII."""
    cdef int64_t at, number = 0, sign = 1, digits = 0
    cdef bint is_plain = text.length <= MAX_NUMERAL_LENGTH
    cdef Char ch
    for at in range(text.length):
        ch = text.chars[at]
        if c"0" <= ch <= c"9":
            digits += 1
            if multiply_overflows(number, 10, &number):
                return FAILED
            if add_overflows(number, sign * <int64_t>(ch - c"0"), &number):
                return FAILED
        elif ch >= ASCII:
            return UNHANDLED
        elif digits == 0 and (ch == c"-" or ch == c"+"):
            sign = -1 if ch == c"-" else 1
            is_plain &= at == 0
        elif ch == c"_" or is_space(ch):
            is_plain = False
        else:
            return FAILED
    if digits == 0:
        return FAILED
    return set_int(out, number) if is_plain else UNHANDLED


cdef bint has_one_case(Value* text, bint upper) noexcept nogil:
    cdef bint found = False
    cdef int64_t at
    cdef Char ch
    for at in range(text.length):
        ch = text.chars[at]
        if is_title(ch) or (is_lower(ch) if upper else is_upper(ch)):
            return False
        found = found or (is_upper(ch) if upper else is_lower(ch))
    return found


cdef bint is_all(Op op, Value* text) noexcept nogil:
    cdef int64_t at
    cdef Char ch
    for at in range(text.length):
        ch = text.chars[at]
        if not (
            is_alpha(ch) if op == code.IS_ALPHA
            else is_alnum(ch) if op == code.IS_ALNUM
            else is_digit(ch) if op == code.IS_DIGIT
            else is_space(ch)
        ):
            return False
    return text.length > 0


cdef int64_t find(Value* text, Value* part, int64_t start) noexcept nogil:
    cdef int64_t at
    if part.length == 0:
        return start if start <= text.length else -1
    for at in range(start, text.length - part.length + 1):
        if text.chars[at] == part.chars[0] and same_chars(text.chars + at, part.chars, part.length):
            return at
    return -1


cdef int64_t occurrences(Value* text, Value* part) noexcept nogil:
    cdef int64_t at, count = 0
    if part.length == 1:
        for at in range(text.length):
            count += text.chars[at] == part.chars[0]
        return count
    at = find(text, part, 0)
    while at >= 0:
        count += 1
        at = find(text, part, at + max(part.length, 1))
    return count


cdef Status replace(Value* text, Value* old, Value* new, Value* out, Heap* heap) noexcept nogil:
    cdef int64_t growth = occurrences(text, old) * (new.length - old.length)
    cdef Char* chars = new_str(heap, text.length + growth, out)
    cdef int64_t start = 0, at = find(text, old, 0)
    if chars == NULL:
        return heap.error
    while at >= 0:
        chars = copy_chars(copy_chars(chars, text.chars + start, at - start), new.chars, new.length)
        start = at + old.length
        at = find(text, old, start + (old.length == 0))
    copy_chars(chars, text.chars + start, text.length - start)
    return DONE


cdef Status list_of_chars(Value* text, Value* out, Heap* heap) noexcept nogil:
    cdef Char* chars = text.chars
    cdef List* items = new_list(heap, text.length, out)
    cdef int64_t at
    if items == NULL:
        return heap.error
    for at in range(items.length):
        set_str(&items.items[at], chars + at, 1)
    return DONE


cdef Status split(Value* text, Value* separator, Value* out, Heap* heap) noexcept nogil:
    """Split at each separator. An empty one gives no parts, as `saveSplit` wants."""
    cdef int64_t count = occurrences(text, separator) + 1 if separator.length else 0
    cdef List* parts = new_list(heap, count, out)
    cdef int64_t part, stop, start = 0
    if parts == NULL:
        return heap.error
    for part in range(count):
        stop = find(text, separator, start) if part < count - 1 else text.length
        set_str(&parts.items[part], text.chars + start, stop - start)
        start = stop + separator.length
    return DONE


cdef Status split_on_whitespace(Value* text, Value* out, Heap* heap) noexcept nogil:
    cdef List* found = new_list(heap, 0, out)
    cdef Value word
    cdef int64_t at, start = 0
    if found == NULL:
        return heap.error
    for at in range(text.length + 1):
        if at == text.length or is_space(text.chars[at]):
            set_str(&word, text.chars + start, at - start)
            if word.length and append(heap, found, &word) != DONE:
                return heap.error
            start = at + 1
    return DONE


cdef Status join(Value* separator, List* parts, Value* out, Heap* heap) noexcept nogil:
    cdef int64_t at, length = separator.length * max(parts.length - 1, 0)
    for at in range(parts.length):
        if parts.items[at].tag != STR:
            return FAILED
        length += parts.items[at].length
    cdef Char* chars = new_str(heap, length, out)
    if chars == NULL:
        return heap.error
    for at in range(parts.length):
        if at:
            chars = copy_chars(chars, separator.chars, separator.length)
        chars = copy_chars(chars, parts.items[at].chars, parts.items[at].length)
    return DONE
