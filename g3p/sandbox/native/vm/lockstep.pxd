# Doing an op in the running lanes: once if its operands are uniform, or else in each lane.

cimport cython
from libc.stdint cimport int32_t, int64_t

from g3p.sandbox.native.runtime cimport bytecode as code
from g3p.sandbox.native.runtime.bytecode cimport INLINE_OPERANDS, MAX_TEMPORARIES, Instruction, Op
from g3p.sandbox.native.runtime.int_ops cimport int_op, int_op_span, is_int_op
from g3p.sandbox.native.runtime.operations cimport Operations, apply_inline, only_reads
from g3p.sandbox.native.runtime.values cimport (
    DONE, VARYING, Heap, Operand, Status, Value, as_operand, both_int, is_mutable, set_int,
)
from g3p.sandbox.native.vm.lanes cimport Lanes
from g3p.sandbox.native.vm.registers cimport Registers, mark_varying, prepare_column, write


@cython.final
cdef class Lockstep:
    cdef Operations operations
    cdef Lanes* lanes
    cdef Registers* registers
    cdef Value[MAX_TEMPORARIES] operands  # One lane's operands, for `Operations.apply`.

    # Do any op after HALT, on any operands.
    cdef void compute(self, Instruction* instr) noexcept nogil
    # Fill in the target's column `out`, for the running lanes from the place `start` on.
    cdef void compute_from(self, Instruction* instr, Value* out, int64_t start) noexcept nogil
    # The same from the lane number `first` on, if all lanes are running.
    cdef void compute_rest(self, Instruction* instr, Value* out, int64_t first) noexcept nogil

    cdef inline void compute_once(self, Instruction* instr) noexcept nogil
    cdef inline bint is_uniform(self, Instruction* instr) noexcept nogil
    cdef inline void each_lane(
        self, Op op, Instruction* instr, Value* out, int64_t start
    ) noexcept nogil
    cdef Status apply_in_lane(self, Instruction* instr, int lane, Value* out) noexcept nogil


cdef inline int max_operands(Op op) noexcept nogil:
    if op in (code.SLICE, code.PEEK, code.INSERT, code.SET_WRAPPED):
        return 3
    if op in (
        code.MOVE, code.NOT, code.NEGATE, code.PLUS, code.ABS, code.LEN, code.SUM, code.TO_LIST,
        code.SAFE_ORD, code.SAFE_CHR, code.CHECK_ITERABLE, code.UPPER, code.LOWER, code.CAPITALIZE,
    ):
        return 1
    return 2


cdef inline void compute_inline(
    Op op, Instruction* instr, Lockstep lockstep, Registers* registers, Lanes* lanes
) noexcept nogil:
    """Do what `Lockstep.compute` does. The op is a constant, so each gets its own tight code."""
    cdef Value* a = &registers.values[instr.a]
    cdef Value* b = &registers.values[instr.b] if max_operands(op) > 1 else a
    cdef Value* c = &registers.values[instr.c] if max_operands(op) > 2 else a
    cdef Value result
    cdef bint has_list = is_mutable(a) | is_mutable(b) | is_mutable(c)
    if op in (code.MIN, code.MAX, code.SLICE) and instr.count != max_operands(op):
        lockstep.compute(instr)
    elif has_list and not only_reads(op):
        lockstep.compute(instr)
    elif (a.tag | b.tag | c.tag) & VARYING:
        inline_in_lanes(op, instr, lockstep, registers, lanes)
    else:
        set_int(&result, 0)
        if apply_inline(op, instr.count, a, b, c, &result, &registers.heap) == DONE:
            write(registers, lanes, instr.target, &result, instr.is_private)
        else:
            lockstep.compute(instr)


cdef inline void inline_in_lanes(
    Op op, Instruction* instr, Lockstep lockstep, Registers* registers, Lanes* lanes
) noexcept nogil:
    cdef Value* out = prepare_column(registers, lanes, instr.target, instr.is_private)
    cdef Operand a = as_operand(&registers.values[instr.a]), b, c
    cdef int64_t lane, at = lanes.start, stop = lanes.stop
    cdef int count = instr.count
    cdef Heap* heap = &registers.heap
    cdef Value* left
    cdef Value* right
    if max_operands(op) == 1:
        b = c = a = Operand(a.values, -1)
    else:
        b = as_operand(&registers.values[instr.b])
        c = as_operand(&registers.values[instr.c]) if max_operands(op) > 2 else a
    if not registers.covered:
        return
    if is_int_op(op, 2) and stop - at == registers.width:  # All lanes run, so any order will do.
        at = int_op_span(op, a, b, out, stop)
        if at < stop:
            lockstep.compute_rest(instr, out, at)
        at = stop
    while at < stop:
        lane = lanes.order[at]
        left, right = &a.values[lane & a.mask], &b.values[lane & b.mask]
        if is_int_op(op, 2):  # With no call in this loop, its state stays in the processor.
            if not both_int(left, right) or int_op(op, left, right, &out[lane]) != DONE:
                break
        elif apply_inline(
            op, count, left, right, &c.values[lane & c.mask], &out[lane], heap
        ) != DONE:
            break
        at += 1
    if at < stop:
        lockstep.compute_from(instr, out, at)
    mark_varying(registers, instr.target, out)


cdef inline int32_t operand_register(Instruction* instr, int32_t at) noexcept nogil:
    if instr.count > INLINE_OPERANDS:
        return instr.a + at
    return instr.a if at == 0 else instr.b if at == 1 else instr.c
