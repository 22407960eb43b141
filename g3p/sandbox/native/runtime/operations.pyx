"""Dispatching an op by the type of its first operand, with the Python engine as the fallback."""

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport INT64_MAX, uint64_t

from g3p.sandbox.native.runtime cimport arithmetic, lists, strings
from g3p.sandbox.native.runtime.bridge cimport bridge_to
from g3p.sandbox.native.runtime.bytecode cimport (
    FIRST_IS_ITEMS, SECOND_IS_ITEMS, UNUSED, takes_all_items,
)
from g3p.sandbox.native.runtime.comparison cimport compare, min_or_max
from g3p.sandbox.native.runtime.int_ops cimport int_op_loop
from g3p.sandbox.native.runtime.values cimport (
    LIST, RANGE, UNCOVERED, as_range, assign, is_nested, is_within_limits, new_list,
    subtract_items,
)

from g3p.sandbox.native.runtime.bridge import UncoveredValueError


cdef class Operations:
    cdef Status apply(self, Instruction* instr, Value* operands, Value* out) noexcept nogil:
        cdef Op op = <Op>instr.op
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
        for at in range(count if has_nested else 0):
            if not is_within_limits(&operands[at], self.heap):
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
            done = int_op_loop(op, a, b, results.items, NULL, 0, length)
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


cdef Status apply_primitive(
    Instruction* instr, Value* a, Value* b, Value* out, Heap* heap
) noexcept nogil:
    """Do what `apply_inline` left of an op that has no function in the Python engine."""
    cdef uint64_t length
    cdef int64_t spare
    if instr.op == code.START_POSITION and a.tag >= STR:
        length = as_range(a).length if a.tag == RANGE else <uint64_t>length_of(a)
        return set_int(out, length - 1 if instr.flag else 0)
    if instr.op == code.CHECK_VALUES:
        spare = subtract_items(heap.max_length - 2 * instr.flag, a, instr.flag)
        return set_none(out) if subtract_items(spare, b, instr.flag) >= 0 else FAILED
    if instr.op == code.CHECK_FLAT:
        return set_none(out) if is_flat_list(a) else UNCOVERED
    if instr.op == code.COUNT_ITEM:
        return set_int(out, a.integer + 1) if a.integer < heap.max_length else FAILED
    if instr.op == code.COLLECT:
        heap.has_changed = True
        set_none(out)
        return append(heap, as_list(a), b)
    if instr.op == code.IS:
        return set_bool(out, a.tag == b.tag and (a.tag == NONE or a.integer == b.integer))
    return FAILED


cdef inline Status apply_by_type(
    Op op, Value* operands, int count, Value* out, Heap* heap
) noexcept nogil:
    if op == code.LIST_OF:
        return check_growth(lists.list_of(operands, count, out, heap), out, heap)
    if op <= code.NE:
        return compare(op, operands, operands + 1, out)
    if (op == code.MIN or op == code.MAX) and count > 1:
        return min_or_max(op, operands, count, out)
    if op == code.TO_BOOL:
        return set_bool(out, is_true(operands))
    if op == code.CALL:
        return UNHANDLED
    if is_number(operands):
        return arithmetic.apply(op, operands, count, out, heap)
    if operands.tag == LIST:
        heap.has_changed = True
        return check_growth(
            lists.apply(op, operands, count, out, heap),
            operands if op in (code.APPEND, code.EXTEND, code.INSERT) else out,
            heap,
        )
    if operands.tag != NONE and takes_all_items(op, count):
        return apply_to_items(op, operands, count, out, heap)
    if operands.tag == STR:
        return strings.apply(op, operands, count, out, heap)
    return apply_to_range(op, operands, out, heap) if operands.tag == RANGE else UNHANDLED


cdef inline Status check_growth(Status status, Value* grown, Heap* heap) noexcept nogil:
    return FAILED if status == DONE and not is_within_limits(grown, heap) else status


cdef Status apply_to_items(
    Op op, Value* operands, int count, Value* out, Heap* heap
) noexcept nogil:
    """Do an op such as SUM on a string or a range, by way of a list of its items."""
    cdef Value[2] listed
    cdef Status status
    if operands.tag == STR:
        status = list_of_chars(operands, listed, heap)
    else:
        status = lists.list_of_range(as_range(operands), listed, heap)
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
