"""Fast paths for lists and tuples."""

from cpython.version cimport PY_VERSION_HEX
from libc.stdint cimport INT16_MAX
from libc.string cimport memcpy, memmove

from g3p.sandbox.native.runtime cimport bytecode as code
from g3p.sandbox.native.runtime.arithmetic cimport add_overflows, modulo, multiply_overflows
from g3p.sandbox.native.runtime.comparison cimport (
    EQUAL, UNKNOWN, UNORDERED, Order, min_or_max, order, sort,
)
from g3p.sandbox.native.runtime.sequences cimport (
    Slice, clamp_bound, is_indexable, length_of, repeated_length, resolve_index, resolve_slice,
    set_zero,
)
from g3p.sandbox.native.runtime.values cimport (
    TUPLE, allocate, append, as_float, both_int, ensure_capacity, extent_of, is_number, is_true,
    new_list, set_float, set_head, set_list, set_none, set_value,
)

cdef enum:
    MIN_TWO_ENDED = 32  # Items.
    COMPENSATED_SUM_VERSION = 0x030C0000  # From Python 3.12, `sum` corrects its rounding errors.


cdef Status apply(Op op, Value* operands, int count, Value* out, Heap* heap) noexcept nogil:
    if op == code.ADD and operands[0].tag != operands[1].tag:
        return FAILED
    if operands.tag != TUPLE:
        return apply_to_list(op, operands, count, out, heap)
    if code.may_change_a_list(op) or op == code.SET_ITEM or op == code.DELETE_ITEM:
        return UNHANDLED
    if op == code.ADD_TO or op == code.MULTIPLY_BY:
        return apply(code.ADD if op == code.ADD_TO else code.MULTIPLY, operands, count, out, heap)
    cdef Status status = apply_to_list(op, operands, count, out, heap)
    return as_tuple(status, out) if op in (code.ADD, code.MULTIPLY, code.SLICE) else status


cdef inline Status as_tuple(Status status, Value* made) noexcept nogil:
    """Turn a list that was just made, with that status, into a tuple."""
    if status == DONE:
        set_head(made, TUPLE, 0)
    return status


cdef Status apply_to_list(Op op, Value* operands, int count, Value* out, Heap* heap) noexcept nogil:
    cdef List* items = as_list(operands)
    cdef Value* other = operands + 1
    if op == code.SLICE:
        return take_slice(items, other, count - 1, out, heap)
    if code.MAX_BY <= op <= code.SORTED_BY:
        return apply_by_keys(op, operands, count, out, heap)
    if count == 1:
        return apply_unary(op, items, out, heap)
    if count == 2 and other.tag != RANGE:
        return apply_binary(op, items, other, out, heap)
    if count == 3 and is_int(other) and operands[2].tag != RANGE:
        set_none(out)
        return store(op, items, other.integer, &operands[2], heap)
    return UNHANDLED


cdef Status apply_by_keys(Op op, Value* operands, int count, Value* out, Heap* heap) noexcept nogil:
    cdef List* items = as_list(operands)
    cdef Value* keys = as_list(&operands[1]).items
    cdef Value* last = &operands[count - 1]
    if op != code.SORTED_BY:
        if count == 3 and items.length == 0:
            return set_value(out, last)
        op = code.MIN if op == code.MIN_BY else code.MAX
        return min_or_max(op, items.items, keys, items.length, out)
    if not is_int(last) or not 0 <= last.integer <= 1:
        return UNHANDLED
    if shared_slice(items, 0, items.length, out, heap) != DONE:
        return heap.error
    return sort(code.SORTED_DESCENDING if last.integer else code.SORTED, as_list(out), keys, heap)


cdef Status apply_unary(Op op, List* items, Value* out, Heap* heap) noexcept nogil:
    cdef int64_t at
    if op == code.MIN or op == code.MAX:
        return min_or_max(op, items.items, items.items, items.length, out)
    if op == code.POP:
        return remove(items, items.length - 1, out, heap)
    if op == code.MIN_BY_LEN or op == code.MAX_BY_LEN:
        return shortest_or_longest(op, items, out)
    if op == code.PROD:
        return multiply_items(items, out)
    if op in (code.SORTED, code.SORTED_BY_LEN, code.SORTED_DESCENDING):
        if shared_slice(items, 0, items.length, out, heap) != DONE:
            return heap.error
        return sort(op, as_list(out), NULL, heap)
    if op == code.SORT or op == code.REVERSE:
        set_none(out)
        return sort(op, items, NULL, heap) if op == code.SORT else reverse(items, heap)
    if op == code.SUM:
        return sum_items(items, out)
    if op == code.TO_LIST:
        return shared_slice(items, 0, items.length, out, heap)
    if op == code.TO_TUPLE:
        return as_tuple(shared_slice(items, 0, items.length, out, heap), out)
    if op == code.CHECK_ITERABLE:
        return set_none(out)
    if op == code.ANY or op == code.ALL:
        for at in range(items.length):
            if is_true(&items.items[at]) == (op == code.ANY):
                return set_bool(out, op == code.ANY)
        return set_bool(out, op == code.ALL)
    return UNHANDLED


cdef Status apply_binary(Op op, List* items, Value* other, Value* out, Heap* heap) noexcept nogil:
    cdef Value removed
    if op == code.CONTAINS or op == code.COUNT or op == code.INDEX_OF:
        return search(op, items, other, out)
    if op == code.APPEND:
        set_none(out)
        return append(heap, items, other)
    if op == code.MIN_OR_DEFAULT or op == code.MAX_OR_DEFAULT:
        op = code.MIN if op == code.MIN_OR_DEFAULT else code.MAX
        return apply_unary(op, items, out, heap) if items.length else set_value(out, other)
    if is_tuple_or_list(other):
        return apply_with_list(op, items, as_list(other), out, heap)
    if not is_int(other):
        return UNHANDLED
    if op == code.DELETE_WRAPPED:
        set_none(out)
        return remove_wrapped(items, other.integer, heap)
    if op == code.POP:
        return remove(items, resolve_index(other.integer, items.length), out, heap)
    if op == code.DELETE_ITEM:
        set_none(out)
        return remove(items, resolve_index(other.integer, items.length), &removed, heap)
    if code.GET_BOOL <= op <= code.GET_STR:
        if items.length == 0:
            return set_zero(op, out)
        return set_value(out, &items.items[modulo(other.integer, items.length)])
    if op == code.MULTIPLY:
        return repeat(items, other.integer, out, heap)
    return UNHANDLED


cdef Status apply_with_list(Op op, List* items, List* more, Value* out, Heap* heap) noexcept nogil:
    cdef int64_t length = items.length + more.length
    if op == code.ADD:
        if shared_slice(items, 0, items.length, out, heap) != DONE:
            return heap.error
        items = as_list(out)
    elif op == code.ADD_TO:
        set_list(out, items)
    elif op == code.EXTEND:
        set_none(out)
    else:
        return UNHANDLED
    cdef Status status = ensure_capacity(heap, items, length)
    if status == DONE:
        memcpy(items.items + items.length, more.items, more.length * sizeof(Value))
        items.length = length
        items.nested |= more.nested
    return status


cdef Status store(Op op, List* items, int64_t index, Value* item, Heap* heap) noexcept nogil:
    cdef int64_t at
    if op == code.INSERT:
        at = clamp_bound(index, items.length, 0)
    elif op == code.SET_ITEM:
        at = resolve_index(index, items.length)
    elif op != code.SET_WRAPPED:
        return UNHANDLED
    elif items.length == 0:
        return DONE
    else:
        at = modulo(index, items.length)
    if at < 0:
        return FAILED
    if at == items.length:
        return append(heap, items, item)
    cdef Status status
    if op == code.INSERT:
        status = open_gap(items, at, heap)
    else:
        status = ensure_capacity(heap, items, items.length)
    if status != DONE:
        return status
    items.nested |= extent_of(item)
    return set_value(&items.items[at], item)


cdef Status open_gap(List* items, int64_t at, Heap* heap) noexcept nogil:
    """Make room for an item. In a long list, move the shorter of the two parts."""
    cdef int64_t length = items.length
    cdef Value* larger
    if length < MIN_TWO_ENDED or 2 * at >= length or length >= heap.max_length:
        if ensure_capacity(heap, items, length + 1) != DONE:
            return heap.error
        memmove(items.items + at + 1, items.items + at, (length - at) * sizeof(Value))
    else:
        if items.front == 0 or items.shared or items.capacity == 0:
            larger = <Value*>allocate(heap, 2 * length * sizeof(Value))
            if larger == NULL:
                return heap.error
            items.front = min(length // 2, <int64_t>INT16_MAX)
            items.items = <Value*>memcpy(larger + items.front, items.items, length * sizeof(Value))
            items.capacity, items.shared = 2 * length - items.front, False
        memmove(items.items - 1, items.items, at * sizeof(Value))
        items.items, items.front = items.items - 1, items.front - 1
        items.capacity = min(items.capacity + 1, heap.max_length)
    items.length += 1
    return DONE


cdef Status remove_wrapped(List* items, int64_t index, Heap* heap) noexcept nogil:
    cdef Value removed
    return remove(items, modulo(index, items.length), &removed, heap) if items.length else DONE


cdef Status remove(List* items, int64_t at, Value* removed, Heap* heap) noexcept nogil:
    if at < 0:
        return FAILED
    assign(removed, &items.items[at])
    if at == 0 or (at == items.length - 1 and items.shared):
        items.items += at == 0
        items.length -= 1
        items.capacity = max(items.capacity - 1, 0) if at == 0 else 0
        return DONE
    if ensure_capacity(heap, items, items.length) != DONE:
        return heap.error
    items.length -= 1
    memmove(items.items + at, items.items + at + 1, (items.length - at) * sizeof(Value))
    return DONE


cdef Status take_slice(
    List* items, Value* bounds, int count, Value* out, Heap* heap
) noexcept nogil:
    cdef Slice span
    cdef int64_t at
    if not resolve_slice(bounds, count, items.length, &span):
        return UNHANDLED
    if new_list(heap, span.length, out) == NULL:
        return heap.error
    as_list(out).nested = items.nested
    for at in range(span.length):
        assign(&as_list(out).items[at], &items.items[span.start + at * span.step])
    return DONE


cdef Status repeat(List* items, int64_t times, Value* out, Heap* heap) noexcept nogil:
    cdef List* result = new_list(heap, repeated_length(items.length, times, heap.max_length), out)
    cdef int64_t at
    if result == NULL:
        return heap.error
    result.nested = items.nested
    for at in range(result.length):
        result.items[at] = items.items[at] if at < items.length else result.items[at - items.length]
    return DONE


cdef Status search(Op op, List* items, Value* wanted, Value* out) noexcept nogil:
    cdef int64_t at, count = 0
    cdef Order found
    cdef Value* each = items.items
    cdef Value target = wanted[0]
    for at in range(items.length):
        if both_int(&each[at], &target):
            if each[at].integer != target.integer:
                continue
        else:
            found = order(&each[at], wanted)
            if found == UNKNOWN or found == UNORDERED:
                return UNHANDLED
            if found != EQUAL:
                continue
        if op != code.COUNT:
            return set_bool(out, True) if op == code.CONTAINS else set_int(out, at)
        count += 1
    if op == code.INDEX_OF:
        return FAILED
    return set_bool(out, False) if op == code.CONTAINS else set_int(out, count)


cdef Status sum_items(List* items, Value* out) noexcept nogil:
    cdef int64_t at = 0, int_sum = 0
    while at < items.length and is_int(&items.items[at]):
        if add_overflows(int_sum, items.items[at].integer, &int_sum):
            return UNHANDLED  # Only the final sum has to fit.
        at += 1
    if at == items.length:
        return set_int(out, int_sum)
    if PY_VERSION_HEX >= COMPENSATED_SUM_VERSION:
        return UNHANDLED
    cdef double float_sum = <double>int_sum
    for at in range(at, items.length):
        if not is_number(&items.items[at]):
            return FAILED
        float_sum += as_float(&items.items[at])
    return set_float(out, float_sum)


cdef Status multiply_items(List* items, Value* out) noexcept nogil:
    cdef int64_t at = 0, int_product = 1
    while at < items.length and is_int(&items.items[at]):
        if multiply_overflows(int_product, items.items[at].integer, &int_product):
            return FAILED
        at += 1
    if at == items.length:
        return set_int(out, int_product)
    cdef double float_product = <double>int_product
    for at in range(at, items.length):
        if not is_number(&items.items[at]):
            return UNHANDLED
        float_product *= as_float(&items.items[at])
    return set_float(out, float_product)


cdef Status shortest_or_longest(Op op, List* items, Value* out) noexcept nogil:
    cdef int64_t at, sign = 1 if op == code.MAX_BY_LEN else -1
    cdef Value* best = items.items
    for at in range(items.length):
        if not is_indexable(&items.items[at]):
            return UNHANDLED
        if sign * length_of(&items.items[at]) > sign * length_of(best):
            best = &items.items[at]
    return set_value(out, best) if items.length else FAILED


cdef Status reverse(List* items, Heap* heap) noexcept nogil:
    cdef int64_t at, last = items.length - 1
    if ensure_capacity(heap, items, items.length) != DONE:
        return heap.error
    for at in range(items.length // 2):
        items.items[at], items.items[last - at] = items.items[last - at], items.items[at]
    return DONE


cdef Status list_of(Value* items, int count, Value* out, Heap* heap) noexcept nogil:
    cdef List* result = new_list(heap, count, out)
    cdef int at
    if result == NULL:
        return heap.error
    for at in range(count):
        result.nested |= extent_of(&items[at])
        assign(&result.items[at], &items[at])
    return DONE


cdef Status tuple_of(Value* items, int count, Value* out, Heap* heap) noexcept nogil:
    return as_tuple(list_of(items, count, out, heap), out)


cdef Status list_of_range(Range* numbers, Value* out, Heap* heap) noexcept nogil:
    if numbers.length > <uint64_t>heap.max_length:
        return FAILED
    cdef List* result = new_list(heap, numbers.length, out)
    cdef int64_t at
    if result == NULL:
        return heap.error
    for at in range(result.length):
        set_int(&result.items[at], range_item(numbers, at))
    return DONE
