"""Fast paths for comparing values."""

from g3p.sandbox.native.runtime cimport bytecode as code
from g3p.sandbox.native.runtime.values cimport (
    FAILED, FLOAT, LIST, NONE, RANGE, UNHANDLED, List, as_float, as_list, both_int,
    is_exact_as_float, is_number, set_bool, set_value,
)


cdef inline Order int_order(int64_t a, int64_t b) noexcept nogil:
    return LESS if a < b else GREATER if a > b else EQUAL


cdef Order order(Value* a, Value* b) noexcept nogil:
    """Return how a compares to b. Two Nones are EQUAL, although Python cannot order them."""
    if both_int(a, b):
        return int_order(a.integer, b.integer)
    if is_number(a) and is_number(b):
        return float_order(a, b)
    if both_str(a, b):
        return str_order(a, b)
    if a.tag == LIST and b.tag == LIST:
        return list_order(as_list(a), as_list(b))
    if a.tag == NONE and b.tag == NONE:
        return EQUAL
    return UNKNOWN if a.tag == RANGE or b.tag == RANGE else INCOMPARABLE


cdef inline Order float_order(Value* a, Value* b) noexcept nogil:
    cdef double x = as_float(a), y = as_float(b)
    if x != y:
        return LESS if x < y else GREATER if x > y else UNORDERED
    # Python compares exactly, and a large integer may only have been rounded to the float.
    if (a.tag == FLOAT or is_exact_as_float(a.integer)) and (
        b.tag == FLOAT or is_exact_as_float(b.integer)
    ):
        return EQUAL
    return UNKNOWN


cdef Order str_order(Value* a, Value* b) noexcept nogil:
    cdef int64_t at
    for at in range(min(a.length, b.length)):
        if a.chars[at] != b.chars[at]:
            return int_order(a.chars[at], b.chars[at])
    return int_order(a.length, b.length)


cdef Order list_order(List* a, List* b) noexcept nogil:
    cdef int64_t at
    cdef Order found
    for at in range(min(a.length, b.length)):
        found = order(&a.items[at], &b.items[at])
        if found != EQUAL:
            return UNKNOWN if found == UNORDERED else found  # In a list, a NaN equals itself.
    return int_order(a.length, b.length)


cdef Status compare(Op op, Value* a, Value* b, Value* out) noexcept nogil:
    cdef Order found = order(a, b)
    if found == UNKNOWN:
        return UNHANDLED
    if op == code.EQ or op == code.NE:
        return set_bool(out, (found == EQUAL) == (op == code.EQ))
    if found == INCOMPARABLE or a.tag == NONE:
        return FAILED
    if found == EQUAL:
        return set_bool(out, op == code.LE or op == code.GE)
    return set_bool(out, found == (LESS if op == code.LT or op == code.LE else GREATER))


cdef Status min_or_max(Op op, Value* values, int64_t count, Value* out) noexcept nogil:
    if count == 0:
        return FAILED
    cdef Value* best = values
    cdef Order better = LESS if op == code.MIN else GREATER
    cdef Order found
    cdef int64_t at
    for at in range(1, count):
        if both_int(&values[at], best):
            found = int_order(values[at].integer, best.integer)
        elif values[at].tag == FLOAT and best.tag == FLOAT:
            found = float_order(&values[at], best)
        else:
            found = order(&values[at], best)
        if found == INCOMPARABLE or found == UNKNOWN or best.tag == NONE:
            return UNHANDLED
        if found == better:
            best = &values[at]
    return set_value(out, best)
