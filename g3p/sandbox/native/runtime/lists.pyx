"""Fast paths for flat lists, which hold only scalars."""

from cpython.version cimport PY_VERSION_HEX
from libc.stdlib cimport qsort
from libc.string cimport memcpy, memmove

from g3p.sandbox.native.runtime cimport bytecode as code
from g3p.sandbox.native.runtime.arithmetic cimport add_overflows, modulo
from g3p.sandbox.native.runtime.comparison cimport (
    EQUAL, UNKNOWN, UNORDERED, Order, min_or_max, order,
)
from g3p.sandbox.native.runtime.sequences cimport (
    Slice, clamp_bound, repeated_length, resolve_index, resolve_slice,
)
from g3p.sandbox.native.runtime.values cimport (
    FAILED, INT, UNHANDLED, append, as_float, both_int, ensure_capacity, is_flat_list, is_int,
    is_number, is_scalar, is_true, new_list, set_bool, set_float, set_list, set_none, set_value,
)

cdef enum:
    COMPENSATED_SUM_VERSION = 0x030C0000  # From Python 3.12, `sum` corrects its rounding errors.


cdef Status apply(Op op, Value* operands, int count, Value* out, Heap* heap) noexcept nogil:
    cdef List* items = as_list(operands)
    cdef Value* other = operands + 1
    if op == code.SLICE:
        return take_slice(items, other, count - 1, out, heap)
    if count == 1:
        return apply_unary(op, items, out, heap)
    if count == 2 and is_scalar(other):
        return apply_with_scalar(op, items, other, out, heap)
    if count == 2 and is_flat_list(other):
        return apply_with_list(op, items, as_list(other), out, heap)
    if count == 3 and is_int(other) and is_scalar(&operands[2]):
        set_none(out)
        return store(op, items, other.integer, &operands[2], heap)
    return UNHANDLED


cdef Status apply_unary(Op op, List* items, Value* out, Heap* heap) noexcept nogil:
    cdef int64_t at
    if op == code.MIN or op == code.MAX:
        return min_or_max(op, items.items, items.length, out)
    if op == code.POP:
        return remove(items, items.length - 1, out, heap)
    if op == code.SORTED:
        if shared_slice(items, 0, items.length, out, heap) != DONE:
            return heap.error
        return sort(as_list(out), heap)
    if op == code.SORT or op == code.REVERSE:
        set_none(out)
        return sort(items, heap) if op == code.SORT else reverse(items, heap)
    if op == code.ANY or op == code.ALL:
        for at in range(items.length):
            if is_true(&items.items[at]) == (op == code.ANY):
                return set_bool(out, op == code.ANY)
        return set_bool(out, op == code.ALL)
    return UNHANDLED


cdef Status apply_with_scalar(
    Op op, List* items, Value* other, Value* out, Heap* heap
) noexcept nogil:
    cdef int64_t at
    cdef Value removed
    if op == code.CONTAINS or op == code.COUNT or op == code.INDEX_OF:
        return search(op, items, other, out)
    if not is_int(other):
        return UNHANDLED
    if op == code.DELETE_WRAPPED:
        set_none(out)
        if items.length == 0:
            return DONE
        return remove(items, modulo(other.integer, items.length), &removed, heap)
    at = resolve_index(other.integer, items.length)
    if op == code.INDEX:
        return set_value(out, &items.items[at]) if at >= 0 else FAILED
    if op == code.POP:
        return remove(items, at, out, heap)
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
    cdef Status status = ensure_capacity(heap, items, items.length + (op == code.INSERT))
    if status != DONE:
        return status
    if op == code.INSERT:
        memmove(items.items + at + 1, items.items + at, (items.length - at) * sizeof(Value))
        items.length += 1
    return set_value(&items.items[at], item)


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
    for at in range(span.length):
        assign(&as_list(out).items[at], &items.items[span.start + at * span.step])
    return DONE


cdef Status repeat(List* items, int64_t times, Value* out, Heap* heap) noexcept nogil:
    cdef List* result = new_list(heap, repeated_length(items.length, times, heap.max_length), out)
    cdef int64_t at
    if result == NULL:
        return heap.error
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


cdef int integer_order(const void* a, const void* b) noexcept nogil:
    cdef int64_t x = (<const Value*>a).integer, y = (<const Value*>b).integer
    return (x > y) - (x < y)


cdef Status sort(List* items, Heap* heap) noexcept nogil:
    """Sort in place, but only plain ints, on which qsort's instability cannot show."""
    cdef int64_t at
    for at in range(items.length):
        if items.items[at].tag != INT:
            return UNHANDLED
    if ensure_capacity(heap, items, items.length) != DONE:
        return heap.error
    qsort(items.items, items.length, sizeof(Value), integer_order)
    return DONE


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
        if not is_scalar(&items[at]):
            return UNHANDLED
        assign(&result.items[at], &items[at])
    return DONE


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
