# What an instruction does to one lane's values. `apply_inline` is tried first, then `apply`.

cimport cython
from libc.stdint cimport INT64_MIN, int64_t

from g3p.sandbox.native.runtime cimport bytecode as code
from g3p.sandbox.native.runtime.arithmetic cimport modulo
from g3p.sandbox.native.runtime.bytecode cimport Instruction, Op
from g3p.sandbox.native.runtime.comparison cimport both_str, same_str
from g3p.sandbox.native.runtime.float_ops cimport arithmetic_op
from g3p.sandbox.native.runtime.int_ops cimport int_op, is_int_op
from g3p.sandbox.native.runtime.lists cimport (
    compare_ints, contains_int, remove_wrapped, shared_slice, store, sum_items,
)
from g3p.sandbox.native.runtime.sequences cimport (
    clamp_bound, is_indexable, is_sequence, length_of, resolve_index, set_zero,
)
from g3p.sandbox.native.runtime.strings cimport change_case, concatenate, list_of_chars, strip
from g3p.sandbox.native.runtime.values cimport (
    ASCII, ASCII_CHARS, DONE, FAILED, NONE, STR, UNHANDLED, UNSET, Heap, List, Operand, Status,
    Value, append, as_float, as_list, both_int, is_flat_list, is_int, is_number, is_scalar, is_true,
    new_list, set_bool, set_int, set_none, set_str, set_value,
)


@cython.final
cdef class Operations:
    cdef list functions  # The Python engine's functions, indexed by `Instruction.function`.
    cdef Heap* heap
    cdef int64_t python_calls
    cdef str refusal  # After UNCOVERED: the value that the bridge could not convert.
    cdef object interruption  # An exception such as KeyboardInterrupt, for the caller to raise.

    # Do any op after HALT. It never returns UNHANDLED. `out` must not be one of the operands.
    cdef Status apply(self, Instruction* instr, Value* operands, Value* out) noexcept nogil
    cdef Status map_items(self, Instruction* instr, Value* operands, Value* out) noexcept nogil
    cdef inline Status each_item(
        self, Op op, Instruction* instr, Operand a, Operand b, List* results, int64_t start
    ) noexcept nogil
    cdef Status call_python(self, Instruction* instr, Value* operands, Value* out) noexcept with gil
    cdef bint is_interrupted(self) noexcept with gil


cdef inline bint only_reads(int op) noexcept nogil:
    """Return whether the op never changes, returns or stores a list or a dict that it is given."""
    return code.LT <= op <= code.ADD or op in (
        code.START_POSITION, code.CHECK_VALUES, code.CHECK_FLAT, code.IS, code.NOT, code.CONTAINS,
        code.INDEX, code.SLICE, code.PEEK, code.CHECK_ITERABLE, code.LEN, code.SUM, code.PROD,
        code.TO_BOOL, code.TO_LIST, code.GET_BOOL, code.GET_FLOAT, code.GET_INT, code.GET_STR,
        code.VECTOR, code.COUNT, code.INDEX_OF, code.JOIN, code.ALL, code.ANY, code.SORTED,
        code.SORTED_BY_LEN, code.SORTED_DESCENDING, code.SORTED_BY, code.UNPACK, code.CHECK_METHOD,
        code.LAST_ENTRY, code.FORMAT, code.TO_TUPLE, code.TO_DICT, code.DICT_KEYS, code.DICT_VALUES,
        code.DICT_ITEMS, code.CHECK_VIEW,
    )


cdef inline bint stores_operand(int op, int at) noexcept nogil:
    """Return whether the op makes its operand number `at` an item of a container."""
    return code.LIST_OF <= op <= code.DICT_OF or at > 0 and op in (
        code.COLLECT, code.APPEND, code.INSERT, code.SET_ITEM, code.SET_WRAPPED, code.SET_DEFAULT,
    )


cdef inline Status get_item(Value* sequence, int64_t index, Value* out) noexcept nogil:
    index = resolve_index(index, length_of(sequence))
    if index < 0:
        return FAILED
    if sequence.tag == STR:
        return set_str(out, sequence.chars + index, 1)
    return set_value(out, &as_list(sequence).items[index])


cdef inline Status get_wrapped(Op op, Value* sequence, int64_t index, Value* out) noexcept nogil:
    cdef int64_t length = length_of(sequence)
    if length == 0:
        return set_zero(op, out)
    if sequence.tag == STR:
        return set_str(out, sequence.chars + modulo(index, length), 1)
    return set_value(out, &as_list(sequence).items[modulo(index, length)])


cdef inline Status simple_slice(
    Op op, Value* sequence, Value* low, Value* high, Value* out, Heap* heap
) noexcept nogil:
    """Take a slice that has no step."""
    if not (is_int(low) or low.tag == NONE) or not (is_int(high) or high.tag == NONE):
        return UNHANDLED
    cdef int64_t length = length_of(sequence)
    cdef int64_t start = 0 if low.tag == NONE else clamp_bound(low.integer, length, 0)
    cdef int64_t stop = length if high.tag == NONE else clamp_bound(high.integer, length, 0)
    if sequence.tag == STR:
        return set_str(out, sequence.chars + start, max(stop - start, 0))
    cdef List* items = as_list(sequence)
    cdef bint was_shared = items.shared
    cdef Status status = shared_slice(items, start, max(stop - start, 0), out, heap)
    if op == code.PEEK:
        items.shared = was_shared
    return status


cdef inline Status give_none(Status status, Value* out) noexcept nogil:
    return set_none(out) if status == DONE else status


cdef inline Status apply_inline(
    Op op, int count, Value* a, Value* b, Value* c, Value* out, Heap* heap
) noexcept nogil:
    """Do the commonest ops on the commonest types. `out` may be one of the operands."""
    if is_int_op(op, count):
        if both_int(a, b):
            return int_op(op, a, b, out)
        if (op == code.EQ or op == code.NE) and both_str(a, b):
            return set_bool(out, same_str(a, b) == (op == code.EQ))
        if (op == code.EQ or op == code.NE) and is_flat_list(a) and is_flat_list(b):
            return compare_ints(as_list(a), as_list(b), op == code.EQ, out)
        if (op == code.ADD or op == code.ADD_TO) and both_str(a, b):
            return concatenate(a, b, out, heap)
        if is_number(a) and is_number(b):
            return arithmetic_op(op, as_float(a), as_float(b), out)
    elif op == code.DIVIDE:
        if is_number(a) and is_number(b) and not both_int(a, b):
            return arithmetic_op(op, as_float(a), as_float(b), out)
    elif op == code.MOVE:
        return FAILED if a.tag == UNSET else set_value(out, a)
    elif op == code.NOT:
        return FAILED if a.tag == UNSET else set_bool(out, not is_true(a))
    elif op == code.NEGATE or op == code.ABS or op == code.PLUS:
        if is_int(a) and a.integer != INT64_MIN:
            if op == code.NEGATE or (op == code.ABS and a.integer < 0):
                return set_int(out, -a.integer)
            return set_int(out, a.integer)
    elif op == code.LEN:
        if is_indexable(a):
            return set_int(out, length_of(a))
    elif op == code.INDEX:
        if is_indexable(a) and is_int(b):
            return get_item(a, b.integer, out)
    elif op in (code.GET_INT, code.GET_STR, code.GET_FLOAT, code.GET_BOOL):
        if (a.tag == STR or is_flat_list(a)) and is_int(b):
            return get_wrapped(op, a, b.integer, out)
    elif op == code.SLICE or op == code.PEEK:
        if is_sequence(a):
            return simple_slice(op, a, b, c, out, heap)
    elif op == code.ORD:
        if a.tag == STR:
            return set_int(out, a.chars[0]) if a.length == 1 else FAILED
    elif op == code.SAFE_ORD:
        if a.tag == STR:
            return set_int(out, a.chars[0] if a.length else c" ")
    elif op == code.SAFE_CHR:
        if is_int(a):
            return set_str(out, &ASCII_CHARS[a.integer & (ASCII - 1)], 1)
    elif op == code.STRIP or op == code.STRIP_LEFT or op == code.STRIP_RIGHT:
        if a.tag == STR and count == 1:
            return strip(op, a, NULL, out)
        if both_str(a, b):
            return strip(op, a, b, out)
    elif op in (code.UPPER, code.LOWER, code.CAPITALIZE, code.TITLE):
        if a.tag == STR:
            return change_case(op, a, out, heap)
    elif op == code.SUM:
        if is_flat_list(a):
            return sum_items(as_list(a), out)
    elif op == code.TO_LIST:
        if is_flat_list(a):
            return shared_slice(as_list(a), 0, as_list(a).length, out, heap)
        if a.tag == STR:
            return list_of_chars(a, out, heap)
    elif op == code.CONTAINS:
        if is_flat_list(a) and is_int(b):
            return contains_int(as_list(a), b.integer, out)
    elif op == code.COLLECT or op == code.APPEND:
        if is_flat_list(a) and is_scalar(b):
            heap.has_changed = True
            return give_none(append(heap, as_list(a), b), out)
    elif op == code.INSERT or op == code.SET_WRAPPED:
        if is_flat_list(a) and is_int(b) and is_scalar(c):
            heap.has_changed = True
            return give_none(store(op, as_list(a), b.integer, c, heap), out)
    elif op == code.DELETE_WRAPPED:
        if is_flat_list(a) and is_int(b):
            heap.has_changed = True
            return give_none(remove_wrapped(as_list(a), b.integer, heap), out)
    elif op == code.LIST_OF:
        if count == 0:
            return DONE if new_list(heap, 0, out) else heap.error
    elif op == code.CHECK_VALUES:
        if is_scalar(a) and is_scalar(b):
            return DONE
    elif op == code.CHECK_ITERABLE:
        if is_scalar(a) or is_flat_list(a):
            return DONE
    return UNHANDLED
