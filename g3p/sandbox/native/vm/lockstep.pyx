"""The general form of an op in lockstep: any operands, lists that lanes share, and failures."""

from libc.stdint cimport uint8_t

from g3p.sandbox.native.runtime.float_ops cimport float_op_loop, float_operands
from g3p.sandbox.native.runtime.operations cimport stores_operand
from g3p.sandbox.native.runtime.values cimport FAILED, UNCOVERED, UNHANDLED, assign
from g3p.sandbox.native.vm.lanes cimport are_converged, drop_failed, fail_running
from g3p.sandbox.native.vm.registers cimport broadcast, in_lane, is_shareable

cdef uint8_t[256] ONLY_READS, FLOAT_OPERANDS
for each_op in range(256):
    ONLY_READS[each_op], FLOAT_OPERANDS[each_op] = only_reads(each_op), float_operands(each_op)


cdef class Lockstep:
    cdef void compute(self, Instruction* instr) noexcept nogil:
        if self.is_uniform(instr):
            self.compute_once(instr)
            return
        cdef Value* out = prepare_column(self.registers, self.lanes, instr.target, instr.is_private)
        if self.registers.covered:
            self.compute_from(instr, out, self.lanes.start)
            mark_varying(self.registers, instr.target, out)

    cdef inline bint is_uniform(self, Instruction* instr) noexcept nogil:
        """Return whether the instruction can be computed once for all the running lanes.

        If not, first give each lane its own copy of any list that it may change or store.
        """
        cdef Value* values = self.registers.values
        cdef int32_t at, register
        cdef Value* a = &values[instr.a]
        cdef Value* b = &values[instr.b]
        cdef Value* c = &values[instr.c]
        cdef bint varies = (a.tag | b.tag | c.tag) & VARYING
        cdef bint has_list = is_mutable(a) | is_mutable(b) | is_mutable(c)
        if instr.count <= INLINE_OPERANDS and (ONLY_READS[instr.op] or not has_list):
            return not varies
        for at in range(instr.count):
            register = operand_register(instr, at)
            varies |= values[register].tag == VARYING
            if is_mutable(&values[register]):
                has_list = True
                # Lanes cannot share a nested list, so each makes its own.
                varies |= stores_operand(instr.op, at) and self.registers.width > 1
        if not has_list or ONLY_READS[instr.op]:
            return not varies
        if not varies and (
            are_converged(self.lanes)
            or (instr.is_private and instr.op in (code.MOVE, code.COLLECT))
        ):
            return True
        for at in range(instr.count):
            register = operand_register(instr, at)
            if is_mutable(&values[register]):
                broadcast(self.registers, self.lanes, register)
        return False

    cdef inline void compute_once(self, Instruction* instr) noexcept nogil:
        cdef Registers* registers = self.registers
        cdef Value* values = registers.values
        cdef Value result
        cdef Status status = UNHANDLED
        cdef int32_t at
        set_int(&result, 0)
        if instr.count <= INLINE_OPERANDS:
            status = apply_inline(
                <Op>instr.op, instr.count, &values[instr.a], &values[instr.b], &values[instr.c],
                &result, &registers.heap,
            )
        if status == UNHANDLED:
            status = self.apply_in_lane(instr, 0, &result)
            for at in range(instr.count):
                registers.covered &= is_shareable(registers, &self.operands[at])
            registers.covered &= status != DONE or is_shareable(registers, &result)
        if status == DONE:
            write(registers, self.lanes, instr.target, &result, instr.is_private)
        else:
            registers.covered &= status != UNCOVERED
            fail_running(self.lanes)

    cdef void compute_from(self, Instruction* instr, Value* out, int64_t start) noexcept nogil:
        cdef Value* values = self.registers.values
        cdef Op op = <Op>instr.op
        if instr.count and instr.count == FLOAT_OPERANDS[instr.op]:
            start = float_op_loop(
                op, as_operand(&values[instr.a]),
                as_operand(&values[instr.b if instr.count == 2 else instr.a]),
                out, self.lanes.order, start, self.lanes.stop,
            )
        # These are common on strings and lists too, so the C compiler makes a loop for each.
        if op == code.ADD or op == code.ADD_TO:
            self.each_lane(code.ADD_TO, instr, out, start)
        elif op == code.EQ:
            self.each_lane(code.EQ, instr, out, start)
        elif op == code.NE:
            self.each_lane(code.NE, instr, out, start)
        elif op == code.VECTOR:
            self.each_lane(code.VECTOR, instr, out, start)
        elif op == code.CALL or instr.count > INLINE_OPERANDS:
            self.each_lane(code.CALL, instr, out, start)
        else:
            self.each_lane(op, instr, out, start)

    cdef void compute_rest(self, Instruction* instr, Value* out, int64_t first) noexcept nogil:
        cdef int lane
        for lane in range(self.registers.width):
            self.lanes.order[lane] = lane
        self.compute_from(instr, out, first)

    cdef inline void each_lane(
        self, Op op, Instruction* instr, Value* out, int64_t start
    ) noexcept nogil:
        """Try `apply_inline` with that op in each lane, and then the instruction's own op."""
        cdef Value* values = self.registers.values
        cdef Operand a = as_operand(&values[instr.a]), b = as_operand(&values[instr.b])
        cdef Operand c = as_operand(&values[instr.c])
        cdef Lanes* lanes = self.lanes
        cdef Heap* heap = &self.registers.heap
        cdef int64_t at, lane
        cdef Value* operands = self.operands
        cdef Status status
        cdef bint any_failed = False
        for at in range(start, lanes.stop):
            lane = lanes.order[at]
            status = apply_inline(
                op, instr.count, &a.values[lane & a.mask], &b.values[lane & b.mask],
                &c.values[lane & c.mask], &out[lane], heap,
            )
            if status == UNHANDLED and not self.registers.covered:
                status = FAILED
            elif status == UNHANDLED and instr.count > INLINE_OPERANDS:
                status = self.apply_in_lane(instr, lane, &out[lane])
            elif status == UNHANDLED:
                assign(&operands[0], &a.values[lane & a.mask])
                assign(&operands[1], &b.values[lane & b.mask])
                assign(&operands[2], &c.values[lane & c.mask])
                if op == code.VECTOR:
                    status = self.operations.map_items(instr, operands, &out[lane])
                else:
                    status = self.operations.apply(instr, operands, &out[lane])
            if status != DONE:
                self.registers.covered &= status != UNCOVERED
                any_failed = lanes.failed[lane] = True
        if any_failed:
            drop_failed(lanes)

    cdef Status apply_in_lane(self, Instruction* instr, int lane, Value* out) noexcept nogil:
        cdef Registers* registers = self.registers
        cdef int32_t at
        for at in range(max(instr.count, <int>INLINE_OPERANDS)):
            assign(&self.operands[at], in_lane(registers, operand_register(instr, at), lane))
        return self.operations.apply(instr, self.operands, out)
