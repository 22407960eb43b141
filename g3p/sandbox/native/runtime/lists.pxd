from libc.stdint cimport int64_t, uint64_t

from g3p.sandbox.native.runtime.bytecode cimport Op
from g3p.sandbox.native.runtime.values cimport (
    DICT, DONE, FAILED, RANGE, STR, UNCOVERED, UNHANDLED, Heap, List, Range, Status, Value, as_dict,
    as_list, as_range, assign, both_int, is_int, is_tuple_or_list, list_view, set_bool, set_int,
    set_str,
)

# A position in a dict has three fields, from the lowest: the next entry's number plus one, and the
# dict's size and removals when the loop began. A dict that would overflow one is not covered.
cdef enum:
    FIELD_BITS = 21
    FIELD_MASK = (1 << FIELD_BITS) - 1

# Do an op whose first operand is a list or a tuple. What `apply_inline` handles is not repeated
# here. The caller checks nested values against the limits, before and after.
cdef Status apply(Op op, Value* operands, int count, Value* out, Heap* heap) noexcept nogil
# Do INSERT, SET_ITEM or SET_WRAPPED.
cdef Status store(Op op, List* items, int64_t index, Value* item, Heap* heap) noexcept nogil
cdef Status remove_wrapped(List* items, int64_t index, Heap* heap) noexcept nogil
cdef Status sum_items(List* items, Value* out) noexcept nogil
cdef Status list_of(Value* items, int count, Value* out, Heap* heap) noexcept nogil
cdef Status tuple_of(Value* items, int count, Value* out, Heap* heap) noexcept nogil
cdef Status list_of_range(Range* numbers, Value* out, Heap* heap) noexcept nogil


cdef inline int64_t range_item(Range* numbers, uint64_t at) noexcept nogil:
    return <int64_t>(<uint64_t>numbers.start + at * <uint64_t>numbers.step)


cdef inline uint64_t count_items(Value* iterable) noexcept nogil:
    """Return the length of a string, a container or a range."""
    if iterable.tag == STR:
        return iterable.length
    if iterable.tag == RANGE:
        return as_range(iterable).length
    return as_list(iterable).length >> (iterable.tag == DICT)


cdef inline int64_t entry_at(Value* position) noexcept nogil:
    return (position.integer & FIELD_MASK) - 1


cdef inline int64_t dict_stamp(Value* source) noexcept nogil:
    return as_dict(source).removals << FIELD_BITS | count_items(source)


cdef inline Status first_position(Value* source, bint backwards, Value* out) noexcept nogil:
    """Do the op START_POSITION."""
    if source.tag < STR:
        return FAILED
    if source.tag == DICT:
        set_int(out, count_items(source) if backwards else 1)
        out.integer |= dict_stamp(source) << FIELD_BITS
        return DONE
    return set_int(out, count_items(source) - 1 if backwards else 0)


cdef inline Status check_position(Value* source, Value* position) noexcept nogil:
    """Return whether a loop may take its next item. It may not if its dict has changed size.

    If keys came and went in equal numbers, what follows depends on the layout of CPython's table.
    """
    if source.tag != DICT or position.integer >> FIELD_BITS == dict_stamp(source):
        return DONE
    cdef int64_t size = position.integer >> FIELD_BITS & FIELD_MASK
    return UNCOVERED if 2 * size == as_list(source).length else FAILED


cdef inline bint take_item(
    Value* source, Value* position, int64_t stride, Value* out
) noexcept nogil:
    """Put a loop's next item in `out`, or return False. A list may have been resized meanwhile."""
    cdef uint64_t at = position.integer
    if is_tuple_or_list(source) and at < <uint64_t>as_list(source).length:
        assign(out, &as_list(source).items[at])
    elif source.tag == STR and at < <uint64_t>source.length:
        set_str(out, source.chars + at, 1)
    elif source.tag == RANGE and at < as_range(source).length:
        set_int(out, range_item(as_range(source), at))
    elif source.tag == DICT and 0 <= 2 * entry_at(position) < as_list(source).length:
        assign(out, &as_list(source).items[2 * entry_at(position)])
    else:
        return False
    position.integer += stride
    return True


cdef inline Status shared_slice(
    List* items, int64_t start, int64_t length, Value* out, Heap* heap
) noexcept nogil:
    """Make a copy-on-write slice, which costs nothing until one of the two lists changes."""
    items.shared |= length != 0
    cdef List* view = list_view(heap, items.items + start, length, out)
    if view == NULL:
        return heap.error
    view.nested = items.nested
    return DONE


cdef inline Status compare_ints(List* a, List* b, bint if_equal, Value* out) noexcept nogil:
    """Do `a == b` or `a != b`, unless items that are no ints must be compared."""
    cdef int64_t at
    if a.length != b.length:
        return set_bool(out, not if_equal)
    for at in range(a.length):
        if not both_int(&a.items[at], &b.items[at]):
            return UNHANDLED
        if a.items[at].integer != b.items[at].integer:
            return set_bool(out, not if_equal)
    return set_bool(out, if_equal)


cdef inline Status contains_int(List* items, int64_t number, Value* out) noexcept nogil:
    """Do `number in items`, unless an item that is no int comes first."""
    cdef Value* item = items.items
    cdef Value* end = item + items.length
    while item < end and is_int(item) and item.integer != number:
        item += 1
    return set_bool(out, item < end) if item == end or is_int(item) else UNHANDLED
