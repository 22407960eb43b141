"""Dispatching an op by the type of its first operand, with the Python engine as the fallback."""

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport INT64_MAX, uint64_t

from g3p.sandbox.native.runtime cimport arithmetic, lists, strings
from g3p.sandbox.native.runtime.bridge cimport bridge_to
from g3p.sandbox.native.runtime.bytecode cimport FIRST_IS_ITEMS, SECOND_IS_ITEMS, UNUSED
from g3p.sandbox.native.runtime.comparison cimport compare, min_or_max
from g3p.sandbox.native.runtime.int_ops cimport int_op_loop
from g3p.sandbox.native.runtime.values cimport (
    RANGE, UNCOVERED, as_range, assign, is_number, new_list,
)

from g3p.sandbox.native.runtime.bridge import UncoveredValueError


cdef class Operations:
    cdef Status apply(self, Instruction* instr, Value* operands, Value* out) noexcept nogil:
        cdef Op op = <Op>instr.op
        cdef int at, count = instr.count
        for at in range(count):
            if operands[at].tag == UNSET:
                return FAILED
        cdef Status status = UNHANDLED
        if op == code.VECTOR:
            return self.map_items(instr, operands, out)
        if op <= code.NOT:
            return apply_primitive(instr, operands, operands + 1, out, self.heap)
        if op == code.LIST_OF:
            status = lists.list_of(operands, count, out, self.heap)
        elif op <= code.NE:
            status = compare(op, operands, operands + 1, out)
        elif (op == code.MIN or op == code.MAX) and count > 1:
            status = min_or_max(op, operands, count, out)
        elif op == code.TO_BOOL:
            status = set_bool(out, is_true(operands))
        elif op == code.CALL:
            pass
        elif operands.tag == STR:
            status = strings.apply(op, operands, count, out, self.heap)
        elif is_flat_list(operands):
            self.heap.has_changed = True
            status = lists.apply(op, operands, count, out, self.heap)
        elif is_number(operands):
            status = arithmetic.apply(op, operands, count, out, self.heap)
        elif operands.tag == RANGE:
            status = apply_to_range(op, operands, out, self.heap)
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
    if instr.op == code.START_POSITION and a.tag >= STR:
        length = as_range(a).length if a.tag == RANGE else <uint64_t>length_of(a)
        return set_int(out, length - 1 if instr.flag else 0)
    if instr.op == code.CHECK_SCALAR:
        return set_value(out, a) if is_scalar(a) else UNCOVERED
    if instr.op == code.CHECK_RANGE:
        if a.tag == RANGE and as_range(a).length > <uint64_t>heap.max_length:
            return UNCOVERED
        return set_int(out, 0)
    if instr.op == code.IS:
        return set_bool(out, a.tag == b.tag and (a.tag == NONE or a.integer == b.integer))
    return UNCOVERED if instr.op == code.COLLECT else FAILED


cdef Status apply_to_range(Op op, Value* numbers, Value* out, Heap* heap) noexcept nogil:
    if op == code.TO_LIST:
        return lists.list_of_range(as_range(numbers), out, heap)
    if op == code.LEN and as_range(numbers).length <= <uint64_t>INT64_MAX:
        return set_int(out, as_range(numbers).length)
    if op == code.CHECK_ITERABLE:
        return set_int(out, 0) if as_range(numbers).length <= <uint64_t>heap.max_length else FAILED
    return UNHANDLED
