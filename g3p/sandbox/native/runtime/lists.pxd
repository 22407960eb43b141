from libc.stdint cimport int64_t, uint64_t

from g3p.sandbox.native.runtime.bytecode cimport Op
from g3p.sandbox.native.runtime.values cimport (
    DONE, LIST, RANGE, STR, UNHANDLED, Heap, List, Range, Status, Value, as_list, as_range, assign,
    is_int, list_view, set_bool, set_int, set_str,
)

# Do an op whose first operand is a list. What `apply_inline` handles is not repeated here. The
# caller checks nested lists against the limits, before and after.
cdef Status apply(Op op, Value* operands, int count, Value* out, Heap* heap) noexcept nogil
cdef Status sum_items(List* items, Value* out) noexcept nogil
cdef Status list_of(Value* items, int count, Value* out, Heap* heap) noexcept nogil
cdef Status list_of_range(Range* numbers, Value* out, Heap* heap) noexcept nogil


cdef inline int64_t range_item(Range* numbers, uint64_t at) noexcept nogil:
    return <int64_t>(<uint64_t>numbers.start + at * <uint64_t>numbers.step)


cdef inline bint take_item(
    Value* source, Value* position, int64_t stride, Value* out
) noexcept nogil:
    """Put a loop's next item in `out`, or return False. A list may have been resized meanwhile."""
    cdef uint64_t at = position.integer
    if source.tag == LIST and at < <uint64_t>as_list(source).length:
        assign(out, &as_list(source).items[at])
    elif source.tag == STR and at < <uint64_t>source.length:
        set_str(out, source.chars + at, 1)
    elif source.tag == RANGE and at < as_range(source).length:
        set_int(out, range_item(as_range(source), at))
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


cdef inline Status contains_int(List* items, int64_t number, Value* out) noexcept nogil:
    """Do `number in items`, unless an item that is no int comes first."""
    cdef Value* item = items.items
    cdef Value* end = item + items.length
    while item < end and is_int(item) and item.integer != number:
        item += 1
    return set_bool(out, item < end) if item == end or is_int(item) else UNHANDLED
