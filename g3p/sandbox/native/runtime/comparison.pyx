"""Fast paths for comparing values, and for finding and sorting them by that."""

from libc.string cimport memcpy

from g3p.sandbox.native.runtime cimport bytecode as code
from g3p.sandbox.native.runtime.arithmetic cimport fits_integer
from g3p.sandbox.native.runtime.sequences cimport is_indexable, length_of
from g3p.sandbox.native.runtime.values cimport (
    DICT, DONE, FAILED, FLOAT, NONE, RANGE, UNHANDLED, allocate, as_float, as_list, assign,
    both_int, is_container, is_number, set_bool, set_int, set_value,
)

cdef enum:
    MAX_INSERTION_SORT = 12

cdef struct Sorter:
    Op op
    bint is_doubtful  # Whether two items could not be ordered, which is left to Python.
    Value* keys  # If not NULL, the items being sorted are indices into these.
    Value* spare  # Room for half of the items.


cdef inline bint has_order(Value* value) noexcept nogil:
    return value.tag != NONE and value.tag != DICT


cdef inline Order int_order(int64_t a, int64_t b) noexcept nogil:
    return LESS if a < b else GREATER if a > b else EQUAL


cdef Order order(Value* a, Value* b) noexcept nogil:
    """Return how a compares to b. Two that lack `has_order` can still be EQUAL."""
    if both_int(a, b):
        return int_order(a.integer, b.integer)
    if is_number(a) and is_number(b):
        return float_order(a, b)
    if both_str(a, b):
        return str_order(a, b)
    if a.tag == b.tag and is_container(a):
        if a.tag == DICT:
            return dict_order(as_list(a), as_list(b))
        return list_order(as_list(a), as_list(b))
    if a.tag == NONE and b.tag == NONE:
        return EQUAL
    return UNKNOWN if a.tag == RANGE or b.tag == RANGE else INCOMPARABLE


cdef inline Order float_order(Value* a, Value* b) noexcept nogil:
    cdef double x = as_float(a), y = as_float(b)
    if x != y:
        return LESS if x < y else GREATER if x > y else UNORDERED
    # Python compares exactly, and a large integer may only have been rounded to the float.
    if a.tag == b.tag:
        return EQUAL
    if not fits_integer(x):
        return GREATER if a.tag == FLOAT else LESS
    return int_order(<int64_t>x, b.integer) if a.tag == FLOAT else int_order(a.integer, <int64_t>y)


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
        if both_int(&a.items[at], &b.items[at]):
            found = int_order(a.items[at].integer, b.items[at].integer)
        else:
            found = order(&a.items[at], &b.items[at])
        if found != EQUAL:
            return UNKNOWN if found == UNORDERED else found  # In a list, a NaN equals itself.
    return int_order(a.length, b.length)


cdef Order dict_order(List* a, List* b) noexcept nogil:
    cdef int64_t at
    cdef Value* key
    cdef Order found
    if a.length != b.length:
        return INCOMPARABLE
    for at in range(0, a.length, 2):
        if find_key(b, &a.items[at], &key) != DONE:
            return UNKNOWN
        found = INCOMPARABLE if key == NULL else order(&a.items[at + 1], key + 1)
        if found != EQUAL:
            return UNKNOWN if found == UNORDERED or found == UNKNOWN else INCOMPARABLE
    return EQUAL


cdef Status find_key(List* entries, Value* key, Value** found) noexcept nogil:
    cdef Value* each = entries.items
    cdef Value* end = each + entries.length
    cdef Value wanted = key[0]
    cdef Order result
    while each < end:
        if both_int(each, &wanted):
            if each.integer == wanted.integer:
                break
        elif wanted.tag == STR:
            if each.tag == STR and same_str(each, &wanted):
                break
        else:
            result = order(each, key)
            if result == EQUAL:
                break
            if result == UNKNOWN or result == UNORDERED:
                return UNHANDLED
        each += 2
    found[0] = each if each < end else NULL
    return DONE


cdef Status compare(Op op, Value* a, Value* b, Value* out) noexcept nogil:
    cdef Order found = order(a, b)
    if found == UNKNOWN:
        return UNHANDLED
    if op == code.EQ or op == code.NE:
        return set_bool(out, (found == EQUAL) == (op == code.EQ))
    if found == INCOMPARABLE or not has_order(a):
        return FAILED
    if found == EQUAL:
        return set_bool(out, op == code.LE or op == code.GE)
    return set_bool(out, found == (LESS if op == code.LT or op == code.LE else GREATER))


cdef Status min_or_max(Op op, Value* values, Value* keys, int64_t count, Value* out) noexcept nogil:
    if count == 0:
        return FAILED
    cdef Value* best = keys
    cdef Order better = LESS if op == code.MIN else GREATER
    cdef Order found
    cdef int64_t at
    for at in range(1, count):
        if both_int(&keys[at], best):
            found = int_order(keys[at].integer, best.integer)
        elif keys[at].tag == FLOAT and best.tag == FLOAT:
            found = float_order(&keys[at], best)
        else:
            found = order(&keys[at], best)
            if found == INCOMPARABLE or not has_order(best):
                return FAILED
            if found == UNKNOWN:
                return UNHANDLED
        if found == better:
            best = &keys[at]
    return set_value(out, values + (best - keys))


# A merge sort. Any stable sort agrees with Python's, if all the items can be ordered.

cdef Status sort(Op op, List* items, Value* keys, Heap* heap) noexcept nogil:
    cdef int64_t at, length = items.length
    cdef bint by_len = op == code.SORTED_BY_LEN
    cdef Value* compared = items.items if keys == NULL else keys
    for at in range(length):
        if not (is_indexable(&compared[at]) if by_len else has_order(&compared[at])):
            return UNHANDLED
    cdef Value* copy = <Value*>allocate(heap, (length + length // 2) * sizeof(Value))
    if copy == NULL:
        return heap.error
    memcpy(copy, items.items, length * sizeof(Value))
    for at in range(length if keys else 0):
        set_int(&copy[at], at)
    cdef Sorter sorter = Sorter(op, False, keys, copy + length)
    merge_sort(&sorter, copy, length)
    if sorter.is_doubtful:
        return UNHANDLED
    for at in range(length if keys else 0):
        assign(&copy[at], &items.items[copy[at].integer])
    items.items, items.capacity, items.shared, items.front = copy, length, False, 0
    return DONE


cdef inline bint precedes(Sorter* sorter, Value* a, Value* b) noexcept nogil:
    if sorter.keys:
        a, b = &sorter.keys[a.integer], &sorter.keys[b.integer]
    if sorter.op == code.SORTED_DESCENDING:
        a, b = b, a
    if both_int(a, b):
        return a.integer < b.integer
    if sorter.op == code.SORTED_BY_LEN:
        return length_of(a) < length_of(b)
    cdef Order found = order(a, b)
    sorter.is_doubtful |= found > GREATER
    return found == LESS


cdef void insertion_sort(Sorter* sorter, Value* items, int64_t length) noexcept nogil:
    cdef int64_t done, at
    cdef Value item
    for done in range(1, length):
        assign(&item, &items[done])
        at = done
        while at and precedes(sorter, &item, &items[at - 1]):
            assign(&items[at], &items[at - 1])
            at -= 1
        assign(&items[at], &item)


cdef void merge_sort(Sorter* sorter, Value* items, int64_t length) noexcept nogil:
    if length <= MAX_INSERTION_SORT:
        insertion_sort(sorter, items, length)
        return
    cdef int64_t half = length // 2, left = 0, right = half
    cdef bint takes_right
    merge_sort(sorter, items, half)
    merge_sort(sorter, items + half, length - half)
    memcpy(sorter.spare, items, half * sizeof(Value))
    while left < half:
        takes_right = right < length and precedes(sorter, &items[right], &sorter.spare[left])
        assign(&items[left + right - half], &items[right] if takes_right else &sorter.spare[left])
        left, right = left + (not takes_right), right + takes_right
