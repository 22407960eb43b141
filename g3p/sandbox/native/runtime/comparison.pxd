from libc.stdint cimport int64_t

from g3p.sandbox.native.runtime.bytecode cimport Op
from g3p.sandbox.native.runtime.values cimport STR, Char, Heap, List, Status, Value

cdef enum Order:
    LESS
    EQUAL
    GREATER
    UNORDERED  # A NaN: every comparison but != is false.
    INCOMPARABLE  # Such as different types: unequal, and an error to order.
    UNKNOWN  # No fast path.

# These need values that are within the limits, which a list that holds itself is not.
cdef Order order(Value* a, Value* b) noexcept nogil
# Do one of the ops from LT to NE.
cdef Status compare(Op op, Value* a, Value* b, Value* out) noexcept nogil
# Do MIN or MAX over `count` values, each of which is judged by its key.
cdef Status min_or_max(Op op, Value* values, Value* keys, int64_t count, Value* out) noexcept nogil
# Sort in place, in the order of SORT, SORTED, SORTED_BY_LEN or SORTED_DESCENDING. `keys` has one
# for each item, or is NULL.
cdef Status sort(Op op, List* items, Value* keys, Heap* heap) noexcept nogil
# Point `found` at the dict's key that equals this one, or set it to NULL. Its value comes next.
cdef Status find_key(List* entries, Value* key, Value** found) noexcept nogil


cdef inline bint same_chars(const Char* a, const Char* b, int64_t length) noexcept nogil:
    # Strings are short and most differ at once, so calling memcmp would cost more.
    cdef int64_t at
    for at in range(length):
        if a[at] != b[at]:
            return False
    return True


cdef inline bint both_str(const Value* a, const Value* b) noexcept nogil:
    return a.tag == STR and b.tag == STR


cdef inline bint same_str(const Value* a, const Value* b) noexcept nogil:
    return a.length == b.length and same_chars(a.chars, b.chars, a.length)
