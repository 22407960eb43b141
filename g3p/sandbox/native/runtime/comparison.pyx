"""Fast paths for comparing values."""

from g3p.sandbox.native.runtime cimport bytecode as code
from g3p.sandbox.native.runtime.arithmetic cimport is_exact_as_real
from g3p.sandbox.native.runtime.values cimport (
    FAILED, FLOAT, NONE, UNHANDLED, List, as_list, as_real, both_whole, is_flat_list, is_number,
    is_scalar, set_bool, set_value,
)


cdef inline Order whole_order(int64_t a, int64_t b) noexcept nogil:
    return LESS if a < b else GREATER if a > b else SAME


cdef Order order(Value* a, Value* b) noexcept nogil:
    """None is SAME as None, although Python cannot order the two."""
    if both_whole(a, b):
        return whole_order(a.integer, b.integer)
    if is_number(a) and is_number(b):
        return real_order(a, b)
    if both_str(a, b):
        return str_order(a, b)
    if is_flat_list(a) and is_flat_list(b):
        return list_order(as_list(a), as_list(b))
    if a.tag == NONE and b.tag == NONE:
        return SAME
    if (is_scalar(a) or is_flat_list(a)) and (is_scalar(b) or is_flat_list(b)):
        return UNLIKE
    return UNKNOWN


cdef Order real_order(Value* a, Value* b) noexcept nogil:
    cdef double x = as_real(a), y = as_real(b)
    if x != y:
        return LESS if x < y else GREATER if x > y else UNORDERED
    # Python compares exactly, and a large integer may only have been rounded to the float.
    if (a.tag == FLOAT or is_exact_as_real(a.integer)) and (
        b.tag == FLOAT or is_exact_as_real(b.integer)
    ):
        return SAME
    return UNKNOWN


cdef Order str_order(Value* a, Value* b) noexcept nogil:
    cdef int64_t at
    for at in range(min(a.length, b.length)):
        if a.chars[at] != b.chars[at]:
            return whole_order(a.chars[at], b.chars[at])
    return whole_order(a.length, b.length)


cdef Order list_order(List* a, List* b) noexcept nogil:
    cdef int64_t at
    cdef Order found
    for at in range(min(a.length, b.length)):
        found = order(&a.items[at], &b.items[at])
        if found != SAME:
            return UNKNOWN if found == UNORDERED else found  # In a list, a NaN equals itself.
    return whole_order(a.length, b.length)


cdef Status compare(Op op, Value* a, Value* b, Value* out) noexcept nogil:
    cdef Order found = order(a, b)
    if found == UNKNOWN:
        return UNHANDLED
    if op == code.EQ or op == code.NE:
        return set_bool(out, (found == SAME) == (op == code.EQ))
    if found == UNLIKE or a.tag == NONE:
        return FAILED
    if found == SAME:
        return set_bool(out, op == code.LE or op == code.GE)
    return set_bool(out, found == (LESS if op == code.LT or op == code.LE else GREATER))


cdef Status extreme(Op op, Value* values, int64_t count, Value* out) noexcept nogil:
    if count == 0:
        return FAILED
    cdef Value* best = values
    cdef Order better = LESS if op == code.MIN else GREATER
    cdef Order found
    cdef int64_t at
    for at in range(1, count):
        found = order(&values[at], best)
        if found == UNLIKE or found == UNKNOWN or best.tag == NONE:
            return UNHANDLED
        if found == better:
            best = &values[at]
    return set_value(out, best)
