"""Fast paths for dicts. Those of evolved programs are small, so keys are searched in order."""

from libc.math cimport isnan
from libc.string cimport memmove

from g3p.sandbox.native.runtime cimport bytecode as code
from g3p.sandbox.native.runtime.comparison cimport find_key
from g3p.sandbox.native.runtime.lists cimport FIELD_MASK, count_items, tuple_of
from g3p.sandbox.native.runtime.values cimport (
    DICT, DONE, FAILED, FLOAT, RANGE, TUPLE, UNCOVERED, UNHANDLED, List, as_dict, as_list, assign,
    copy_on_write, extent_of, is_mutable, is_tuple_or_list, new_dict, new_list, reallocate,
    set_bool, set_int, set_none, set_value,
)

cdef enum:
    SPARE_ENTRIES = 4


cdef Status apply(Op op, Value* operands, int count, Value* out, Heap* heap) noexcept nogil:
    if op == code.LEN:
        return set_int(out, count_items(operands))
    if op == code.CHECK_ITERABLE:
        return set_none(out)
    if code.DICT_KEYS <= op <= code.DICT_ITEMS:
        return list_of_view(op, operands, out, heap)
    if op == code.SET_ITEM:
        set_none(out)
        return store(operands, &operands[1], &operands[2], heap)
    if count > 1 and operands[count - 1].tag != RANGE and op in (
        code.INDEX, code.CONTAINS, code.GET, code.SET_DEFAULT, code.POP, code.DELETE_ITEM
    ):
        return apply_with_key(op, operands, count, out, heap)
    return UNHANDLED


cdef inline Status apply_with_key(
    Op op, Value* operands, int count, Value* out, Heap* heap
) noexcept nogil:
    cdef Value* found
    if op == code.POP and as_list(operands).length == 0:  # Python does not even hash the key.
        return set_value(out, &operands[2]) if count == 3 else FAILED
    cdef Status status = look_up(operands, &operands[1], &found)
    if status != DONE:
        return status
    if op == code.CONTAINS:
        return set_bool(out, found != NULL)
    if found != NULL:
        assign(out, found + 1)
        return remove(operands, found, heap) if op == code.POP or op == code.DELETE_ITEM else DONE
    if count == 3:
        assign(out, &operands[2])
    elif op == code.GET or op == code.SET_DEFAULT:
        set_none(out)
    else:
        return FAILED
    return store(operands, &operands[1], out, heap) if op == code.SET_DEFAULT else DONE


cdef Status check_hashable(Value* key) noexcept nogil:
    cdef Status status = DONE
    cdef int64_t at = 0
    if is_mutable(key):
        return FAILED
    if key.tag == FLOAT and isnan(key.real):
        return UNCOVERED  # Python finds it by its identity, which a native one lacks.
    while key.tag == TUPLE and status == DONE and at < as_list(key).length:
        status, at = check_hashable(&as_list(key).items[at]), at + 1
    return status


cdef inline Status look_up(Value* owner, Value* key, Value** found) noexcept nogil:
    cdef Status status = check_hashable(key)
    return find_key(as_list(owner), key, found) if status == DONE else status


cdef Status make_room(Value* owner, int64_t size, Heap* heap) noexcept nogil:
    cdef List* entries = as_list(owner)
    if size >= FIELD_MASK or as_dict(owner).removals >= FIELD_MASK:
        return UNCOVERED
    # An assignment may take a dict beyond the limit. The next op that measures it then fails.
    entries.nested |= size > heap.max_length
    heap.has_changed = True
    if 2 * size <= entries.capacity and not entries.shared:
        return DONE
    return reallocate(heap, entries, 2 * (size + size // 2 + SPARE_ENTRIES))


cdef Status store(Value* owner, Value* key, Value* value, Heap* heap) noexcept nogil:
    cdef List* entries = as_list(owner)
    cdef Value* found
    cdef Status status = look_up(owner, key, &found)
    if status != DONE:
        return status
    cdef int64_t at = entries.length if found == NULL else found - entries.items
    status = make_room(owner, count_items(owner) + (found == NULL), heap)
    if status != DONE:
        return status
    if found == NULL:
        assign(&entries.items[at], key)
        entries.length += 2
    entries.nested |= extent_of(key) | extent_of(value)
    return set_value(&entries.items[at + 1], value)


cdef Status remove(Value* owner, Value* key, Heap* heap) noexcept nogil:
    cdef List* entries = as_list(owner)
    cdef int64_t at = key - entries.items
    cdef Status status = make_room(owner, count_items(owner), heap)
    if status == DONE:
        entries.length -= 2
        memmove(entries.items + at, entries.items + at + 2, (entries.length - at) * sizeof(Value))
        as_dict(owner).removals += 1
    return status


cdef Status dict_of(Value* keys_and_values, int count, Value* out, Heap* heap) noexcept nogil:
    cdef Status status = DONE if new_dict(heap, out) else heap.error
    cdef int at = 0
    while status == DONE and at < count:
        status, at = store(out, &keys_and_values[at], &keys_and_values[at + 1], heap), at + 2
    return status


cdef Status convert(Value* source, Value* out, Heap* heap) noexcept nogil:
    if source.tag == DICT:
        as_list(source).shared = True
        return DONE if copy_on_write(heap, source, out) else heap.error
    if not is_tuple_or_list(source):
        return UNHANDLED
    cdef Status status = dict_of(NULL, 0, out, heap)
    cdef Value* pair = as_list(source).items
    cdef Value* end = pair + as_list(source).length
    while status == DONE and pair < end:
        if not is_tuple_or_list(pair) or as_list(pair).length != 2:
            return UNHANDLED
        status, pair = store(out, as_list(pair).items, as_list(pair).items + 1, heap), pair + 1
    return status


cdef Status view_item(Op view, Value* owner, int64_t at, Value* out, Heap* heap) noexcept nogil:
    cdef Value* key = &as_list(owner).items[2 * at]
    if view == code.DICT_ITEMS:
        return tuple_of(key, 2, out, heap)
    return set_value(out, key + (view == code.DICT_VALUES))


cdef Status list_of_view(Op view, Value* owner, Value* out, Heap* heap) noexcept nogil:
    cdef List* result = new_list(heap, count_items(owner), out)
    cdef int64_t at
    if result == NULL:
        return heap.error
    for at in range(result.length):
        if view_item(view, owner, at, &result.items[at], heap) != DONE:
            return heap.error
        result.nested |= extent_of(&result.items[at])
    return DONE
