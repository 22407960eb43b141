"""Dispatching an op by the type of its first operand, with the Python engine as the fallback."""

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport INT64_MAX, uint64_t

from g3p.sandbox.native.runtime cimport arithmetic, dicts, lists, strings
from g3p.sandbox.native.runtime.bridge cimport bridge_to
from g3p.sandbox.native.runtime.bytecode cimport (
    FIRST_IS_ITEMS, SECOND_IS_ITEMS, UNUSED, takes_all_items,
)
from g3p.sandbox.native.runtime.comparison cimport compare, min_or_max
from g3p.sandbox.native.runtime.formatting cimport format_field, represent
from g3p.sandbox.native.runtime.int_ops cimport int_op_loop
from g3p.sandbox.native.runtime.lists cimport count_items, entry_at, first_position
from g3p.sandbox.native.runtime.values cimport (
    DICT, FLOAT, INT, LIST, RANGE, TUPLE, UNCOVERED, as_range, assign, holds_mutable, is_nested,
    is_tuple_or_list, is_within_limits, new_list, set_head, subtract_items,
)

from g3p.sandbox.native.runtime.bridge import UncoveredValueError


cdef class Operations:
    cdef Status apply(self, Instruction* instr, Value* operands, Value* out) noexcept nogil:
        cdef Op op = <Op>code.SLICE if instr.op == code.PEEK else <Op>instr.op
        cdef int at, count = instr.count
        cdef bint has_nested = False
        for at in range(count):
            if operands[at].tag == UNSET:
                return FAILED
            has_nested |= is_nested(&operands[at])
        if op == code.VECTOR:
            return self.map_items(instr, operands, out)
        if op <= code.NOT:
            return apply_primitive(instr, operands, operands + 1, out, self.heap)
        # Not every op checks its operands, so Python decides about those beyond the limits.
        for at in range(count if has_nested and measures_operands(op) else 0):
            if not is_within_limits(&operands[at], self.heap):
                if instr.inner == code.COLLECT:
                    return apply_to_collected(self, instr, operands, out)
                return self.call_python(instr, operands, out)
        cdef Status status = apply_by_type(op, operands, count, out, self.heap)
        return self.call_python(instr, operands, out) if status == UNHANDLED else status

    cdef Status map_items(self, Instruction* instr, Value* operands, Value* out) noexcept nogil:
        """Do the op VECTOR."""
        cdef Operand a = Operand(operands, 0), b = Operand(operands + 1, 0)
        cdef Op op = <Op>instr.inner
        cdef int64_t length = as_list(&operands[2]).length, done = 0
        if op == code.MOVE and instr.flag and is_flat_list(operands):
            return shared_slice(as_list(operands), 0, length, out, self.heap)
        cdef List* results = new_list(self.heap, length, out)
        if results == NULL:
            return self.heap.error
        if instr.flag & FIRST_IS_ITEMS:
            a = Operand(as_list(operands).items, -1)
        if instr.flag & SECOND_IS_ITEMS:
            b = Operand(as_list(&operands[1]).items, -1)
        if is_int_op(op, 1 + (instr.b != UNUSED)):
            done = int_op_loop(op, a, b, results.items, length)
        # The commonest of the other ops each get a loop of their own from the C compiler.
        if op == code.MOVE:
            return self.each_item(code.MOVE, instr, a, b, results, 0)
        if op == code.SAFE_ORD:
            return self.each_item(code.SAFE_ORD, instr, a, b, results, 0)
        return DONE if done == length else self.each_item(op, instr, a, b, results, done)

    cdef inline Status each_item(
        self, Op op, Instruction* instr, Operand a, Operand b, List* results, int64_t start
    ) noexcept nogil:
        cdef int count = 1 + (instr.b != UNUSED)
        cdef Instruction inner = Instruction(
            op, False, op, False, count, instr.function, 0, 0, 0, 0
        )
        cdef Value[2] operands
        cdef Value* out = results.items
        cdef Heap* heap = self.heap
        cdef Status status
        cdef int64_t at
        for at in range(start, results.length):
            status = apply_inline(
                op, count, &a.values[at & a.mask], &b.values[at & b.mask], NULL, &out[at], heap
            )
            if status == UNHANDLED:
                assign(&operands[0], &a.values[at & a.mask])
                assign(&operands[1], &b.values[at & b.mask])
                status = self.apply(&inner, operands, &out[at])
            if status != DONE or not is_scalar(&out[at]):
                return status if status != DONE else UNCOVERED
        return DONE

    cdef Status call_python(
        self, Instruction* instr, Value* operands, Value* out
    ) noexcept with gil:
        function = self.functions[instr.function]
        self.heap.has_changed = True
        self.python_calls += 1
        try:
            return bridge_to(self.heap).call(function, operands, instr.count, instr.flag, out)
        except UncoveredValueError as error:
            self.refusal = str(error)
        except BaseException as error:
            self.interruption = error
        return UNCOVERED

    cdef bint is_interrupted(self) noexcept with gil:
        try:
            PyErr_CheckSignals()
        except BaseException as error:
            self.interruption = error
        return self.interruption is not None


cdef inline bint measures_operands(Op op) noexcept nogil:
    """Return False if Python checks no operand of the op, or if checking its result covers them."""
    return not (is_unchecked(op) or code.LIST_OF <= op <= code.DICT_OF or op in (
        code.ADD, code.ADD_TO, code.APPEND, code.EXTEND, code.INSERT
    ))


cdef inline bint is_unchecked(Op op) noexcept nogil:
    return op in (code.INDEX, code.SLICE, code.SET_ITEM, code.DELETE_ITEM, code.LEN, code.TO_BOOL)


cdef Status apply_to_collected(
    Operations operations, Instruction* instr, Value* operands, Value* out
) noexcept nogil:
    """Do an op such as MAX on a list that Python never makes, so only its items have limits."""
    cdef bint has_keys = code.MAX_BY <= instr.op <= code.SORTED_BY
    cdef List* checked = as_list(&operands[has_keys])
    cdef Heap* heap = operations.heap
    cdef int64_t at
    for at in range(checked.length):
        if not is_within_limits(&checked.items[at], heap):
            return FAILED
    if not has_keys and instr.count > 1 and not is_within_limits(&operands[1], heap):
        return FAILED
    cdef Status status = apply_by_type(<Op>instr.op, operands, instr.count, out, heap)
    if status != UNHANDLED:
        return status
    return operations.call_python(instr, operands, out) if has_keys else UNCOVERED


cdef Status apply_primitive(
    Instruction* instr, Value* a, Value* b, Value* out, Heap* heap
) noexcept nogil:
    """Do what `apply_inline` left of an op that has no function in the Python engine."""
    cdef int64_t spare
    if instr.op == code.START_POSITION:
        return first_position(a, instr.flag, out)
    if instr.op == code.CHECK_VALUES:
        spare = subtract_items(heap.max_length - 2 * instr.flag, a, instr.flag)
        return set_none(out) if subtract_items(spare, b, instr.flag) >= 0 else FAILED
    if instr.op == code.CHECK_FLAT:
        return UNCOVERED if holds_mutable(a) else set_none(out)
    if instr.op == code.COUNT_ITEM:
        return set_int(out, a.integer + 1) if a.integer < heap.max_length else FAILED
    if instr.op == code.COLLECT:
        heap.has_changed = True
        set_none(out)
        return append(heap, as_list(a), b)
    if instr.op == code.IS:
        return set_bool(out, a.tag == b.tag and (a.tag == NONE or a.integer == b.integer))
    if instr.op == code.UNPACK and a.tag >= STR and count_items(a) == <uint64_t>b.integer:
        return set_value(out, a) if a.tag <= TUPLE else list_of_items(a, out, heap)
    if instr.op == code.LAST_ENTRY:
        return dicts.view_item(<Op>instr.inner, a, entry_at(b) + 2 * instr.flag - 1, out, heap)
    if instr.op == code.CHECK_METHOD and has_method(a, <Op>instr.inner, heap):
        return set_none(out)
    if instr.op == code.CHECK_VIEW:
        return check_growth(dicts.list_of_view(<Op>instr.inner, a, out, heap), out, heap)
    if instr.op == code.TAKE_ITEMS and a.tag == LIST and is_within_limits(a, heap):
        if list_of_items(a, out, heap) != DONE:
            return heap.error
        as_list(a).length = as_list(a).capacity = 0
        heap.has_changed = True
        return DONE
    if instr.op == code.UNBIND:
        set_none(out)
        set_head(out, UNSET, 0)
        return DONE
    return FAILED


cdef bint has_method(Value* owner, Op method, Heap* heap) noexcept nogil:
    """Return whether the value has the method. A view must also be within the limits."""
    if method == code.COUNT or method == code.INDEX_OF:
        return owner.tag >= STR and owner.tag != DICT
    if owner.tag != DICT or method == code.GET:
        return owner.tag == DICT
    cdef int64_t paired = as_list(owner).length if method == code.DICT_ITEMS else 0
    return subtract_items(heap.max_length - paired, owner, paired > 0) >= 0


cdef Status apply_by_type(Op op, Value* operands, int count, Value* out, Heap* heap) noexcept nogil:
    if op <= code.NE:
        return compare(op, operands, operands + 1, out)
    if op == code.LIST_OF:
        return check_growth(lists.list_of(operands, count, out, heap), out, heap)
    if op == code.TUPLE_OF:
        return check_growth(lists.tuple_of(operands, count, out, heap), out, heap)
    if op == code.DICT_OF:
        return check_growth(dicts.dict_of(operands, count, out, heap), out, heap)
    if op == code.TO_DICT:
        return check_growth(dicts.convert(operands, out, heap), out, heap)
    if (op == code.MIN or op == code.MAX) and count > 1:
        return min_or_max(op, operands, operands, count, out)
    if op == code.TO_BOOL:
        return set_bool(out, is_true(operands))
    if op == code.FORMAT:
        return format_field(operands, &operands[1], operands[2].integer, out, heap)
    if op == code.TO_STR and operands.tag not in (INT, FLOAT, STR):
        return represent(operands, out, heap)
    if op == code.CALL:
        return UNHANDLED
    if is_number(operands):
        if op == code.DIVMOD:
            return divide_with_remainder(operands, out, heap)
        op = code.BIT_OR if op == code.OR_INTO else op
        return arithmetic.apply(op, operands, count, out, heap)
    cdef Status status
    if is_tuple_or_list(operands):
        heap.has_changed = True
        status = lists.apply(op, operands, count, out, heap)
    elif operands.tag != NONE and takes_all_items(op, count):
        status = apply_to_items(op, operands, count, out, heap)
    elif operands.tag == STR:
        return strings.apply(op, operands, count, out, heap)
    elif operands.tag != DICT:
        return apply_to_range(op, operands, out, heap) if operands.tag == RANGE else UNHANDLED
    elif op == code.TO_LIST or op == code.ANY or op == code.ALL:
        status = apply_to_items(op, operands, count, out, heap)
    else:
        status = dicts.apply(op, operands, count, out, heap)
    if op in (code.APPEND, code.EXTEND, code.INSERT, code.SET_DEFAULT):
        return check_growth(status, operands, heap)
    return status if is_unchecked(op) else check_growth(status, out, heap)


cdef inline Status check_growth(Status status, Value* grown, Heap* heap) noexcept nogil:
    return FAILED if status == DONE and not is_within_limits(grown, heap) else status


cdef Status divide_with_remainder(Value* operands, Value* out, Heap* heap) noexcept nogil:
    cdef Value[2] parts
    cdef Status status
    cdef Op op
    cdef int at
    for at in range(2):
        op = code.MODULO if at else code.FLOOR_DIVIDE
        if both_int(operands, operands + 1) and operands[1].integer > 0:
            status = int_op(op, operands, operands + 1, &parts[at])
        else:
            status = arithmetic.apply(op, operands, 2, &parts[at], heap)
        if status != DONE:
            return status
    return lists.tuple_of(parts, 2, out, heap)


cdef Status list_of_items(Value* iterable, Value* out, Heap* heap) noexcept nogil:
    if iterable.tag == STR:
        return list_of_chars(iterable, out, heap)
    if iterable.tag == RANGE:
        return lists.list_of_range(as_range(iterable), out, heap)
    if iterable.tag == DICT:
        return dicts.list_of_view(code.DICT_KEYS, iterable, out, heap)
    return shared_slice(as_list(iterable), 0, as_list(iterable).length, out, heap)


cdef Status apply_to_items(
    Op op, Value* operands, int count, Value* out, Heap* heap
) noexcept nogil:
    """Do an op such as SUM on a string, a range or a dict, by way of a list of its items."""
    cdef Value[2] listed
    cdef Status status = list_of_items(operands, listed, heap)
    assign(&listed[1], &operands[count - 1])
    return lists.apply(op, listed, count, out, heap) if status == DONE else status


cdef Status apply_to_range(Op op, Value* numbers, Value* out, Heap* heap) noexcept nogil:
    if op == code.TO_LIST:
        return lists.list_of_range(as_range(numbers), out, heap)
    if op == code.LEN and as_range(numbers).length <= <uint64_t>INT64_MAX:
        return set_int(out, as_range(numbers).length)
    if op == code.CHECK_ITERABLE:
        return set_int(out, 0) if as_range(numbers).length <= <uint64_t>heap.max_length else FAILED
    return UNHANDLED
