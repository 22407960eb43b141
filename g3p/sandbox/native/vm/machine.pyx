"""The register machine. It runs a program on many cases in lockstep, one in each lane.

An instruction is decoded once for all of them, and computed once if its operands do not vary.
"""

from libc.stdlib cimport free

from g3p.sandbox.native.runtime cimport bytecode as code
from g3p.sandbox.native.runtime.bytecode cimport INLINE_OPERANDS
from g3p.sandbox.native.runtime.int_ops cimport is_arithmetic, on_many_wholes
from g3p.sandbox.native.runtime.lists cimport take_item
from g3p.sandbox.native.runtime.operations cimport only_reads, quickly
from g3p.sandbox.native.runtime.program cimport Memo
from g3p.sandbox.native.runtime.values cimport (
    DONE, FAILED, LIST, UNCOVERED, UNHANDLED, UNSET, VARYING, as_operand, assign, is_true, release,
    set_int, used,
)
from g3p.sandbox.native.vm.branching cimport split_on_items, split_on_truth
from g3p.sandbox.native.vm.lanes cimport (
    NOWHERE, Lane, are_together, drop_failed, fail_all, line_up, regroup,
)
from g3p.sandbox.native.vm.loader cimport load_registers
from g3p.sandbox.native.vm.loop_limit cimport charge, fail_repeaters, spend, start_counting
from g3p.sandbox.native.vm.memoize cimport forget, recall, remember, restamp
from g3p.sandbox.native.vm.registers cimport collect, in_lane, is_shareable, scatter, spread, vary

cdef enum:
    FIRST_COLLECTION = 1 << 19
    MAX_WIDE_HEAP = 1 << 19  # Beyond the processor's cache, narrower batches are quicker.
    NARROW = 4
    MAX_HEAP = 1 << 25  # A case that holds more than this at once goes to the Python engine.
    LOOK_INTERVAL = 1 << 2  # For a repeated state. These two are in loop iterations.
    SIGNAL_INTERVAL = 1 << 18

cdef uint8_t[256] ONLY_READS, IS_ARITHMETIC
for each_op in range(256):
    ONLY_READS[each_op] = only_reads(each_op)
    IS_ARITHMETIC[each_op] = is_arithmetic(each_op, 2)


cdef class Machine:
    def __cinit__(self, list functions, int64_t max_loops, int64_t max_length):
        self.max_loops = max_loops
        self.heap = &self.registers.heap
        self.heap.max_length = self.registers.spare.max_length = max_length
        self.heap.max_size = self.registers.spare.max_size = MAX_HEAP
        self.operations = Operations()
        self.operations.functions = functions
        self.operations.heap = self.memory.heap = self.heap
        self.memory.shelves.max_size = MAX_HEAP
        forget(&self.memory)

    def __dealloc__(self):
        release(&self.registers.heap)
        release(&self.registers.spare)
        release(&self.memory.shelves)
        free(self.registers.columns)
        free(self.loops.seen)

    cdef bint execute(self, Program* program, Value** inputs, int count) noexcept nogil:
        cdef Instruction* instructions = program.code
        cdef Instruction* step
        cdef int32_t at = 0
        self.program = program
        self.covered = self.load(inputs, count)
        while self.covered:
            if at >= self.lanes.next_stop:
                at = regroup(&self.lanes, at)
                if at == NOWHERE:
                    break
            step = &instructions[at]
            if step.op > code.HALT:
                self.compute(step)
                at += 1
            elif step.op == code.BRANCH:
                at = self.branch(step, at)
            elif step.op == code.JUMP:
                at += step.target
            elif step.op == code.RECALL:
                at = self.skip_known(step, at)
            elif step.op == code.REMEMBER:
                self.keep_result(step)
                at += 1
            elif step.op == code.TICK:
                self.tick(step)
                at += 1
            elif step.op == code.MARK:
                self.mark(step)
                at += 1
            elif step.op == code.CHARGE:
                charge(&self.loops, &self.lanes, &self.registers, step)
                at += 1
            elif step.op == code.HALT:
                break
            else:
                at = self.take_items(step, at)
        return self.covered

    cdef bint load(self, Value** inputs, int count) noexcept nogil:
        line_up(&self.lanes, count)
        restamp(&self.memory)
        self.collect_at, self.ticks = FIRST_COLLECTION, 0
        start_counting(&self.loops, count, self.max_loops)
        return load_registers(&self.registers, self.program, inputs, count)

    cdef inline void note(self, Status status) noexcept nogil:
        """What went wrong in every running lane."""
        self.covered &= status != UNCOVERED
        fail_all(&self.lanes)

    cdef inline void require_flat(self, Value* common) noexcept nogil:
        if not is_shareable(&self.registers, common):
            self.covered = False

    cdef inline void write(self, int32_t register, Value* value, bint is_private) noexcept nogil:
        """The same value in every running lane."""
        if is_private or are_together(&self.lanes):
            assign(&self.registers.values[register], value)
        elif not scatter(&self.registers, &self.lanes, register, value):
            self.covered = False

    cdef inline Value* column_for(self, int32_t register, bint is_private) noexcept nogil:
        """Where each running lane can write its own value."""
        cdef Value* value = &self.registers.values[register]
        if value.tag == VARYING:
            return <Value*>value.pointer
        if not (is_private or are_together(&self.lanes)):
            self.covered &= spread(&self.registers, &self.lanes, register)
        return vary(&self.registers, register)

    cdef inline Operand operand(self, int32_t register, Value* copy) noexcept nogil:
        assign(copy, &self.registers.values[register])
        return as_operand(copy)

    # Operations

    cdef inline void compute(self, Instruction* step) noexcept nogil:
        cdef Value* values = self.registers.values
        cdef Value* a = &values[step.a]
        cdef Value* b = &values[step.b]
        cdef Value* c = &values[step.c]
        cdef Value result
        cdef Status status = UNHANDLED
        cdef bint has_list = (a.tag == LIST) | (b.tag == LIST) | (c.tag == LIST)
        cdef bint varies = (a.tag | b.tag | c.tag) & VARYING
        if step.count > INLINE_OPERANDS or (has_list & (not ONLY_READS[step.op])):
            varies = not self.is_same_in_all_lanes(step)
        if varies:
            self.compute_in_lanes(step)
            return
        set_int(&result, 0)
        if step.count <= INLINE_OPERANDS:
            status = quickly(<Op>step.op, step.count, a, b, c, &result, self.heap)
        if status == UNHANDLED:
            status = self.compute_slowly(step, &result)
        if status == DONE:
            self.write(step.target, &result, step.is_private)
        else:
            self.note(status)

    cdef Status compute_slowly(self, Instruction* step, Value* out) noexcept nogil:
        cdef int32_t at
        for at in range(step.count):
            assign(&self.operands[at], &self.registers.values[operand_register(step, at)])
        cdef Status status = self.operations.apply(step, self.operands, out)
        for at in range(step.count):
            self.require_flat(&self.operands[at])
        if status == DONE:
            self.require_flat(out)
        return status

    cdef bint is_same_in_all_lanes(self, Instruction* step) noexcept nogil:
        """If not, each lane first gets its own copy of any list that may change or be kept."""
        cdef Value* values = self.registers.values
        cdef bint varies = False, has_list = False
        cdef int32_t at, register
        for at in range(step.count):
            register = operand_register(step, at)
            varies |= values[register].tag == VARYING
            has_list |= values[register].tag == LIST
        if not has_list or ONLY_READS[step.op]:
            return not varies
        if not varies and (
            are_together(&self.lanes) or (step.is_private and step.op in (code.MOVE, code.COLLECT))
        ):
            return True
        for at in range(step.count):
            register = operand_register(step, at)
            if values[register].tag == LIST:
                self.covered &= spread(&self.registers, &self.lanes, register)
        return False

    cdef inline void compute_in_lanes(self, Instruction* step) noexcept nogil:
        cdef Value[INLINE_OPERANDS] copies
        cdef Operand[INLINE_OPERANDS] operands
        cdef int64_t start = self.lanes.start
        if step.count > INLINE_OPERANDS and step.target >= step.a:
            self.covered &= spread(&self.registers, &self.lanes, step.target)
        operands[0] = self.operand(step.a, &copies[0])
        operands[1] = self.operand(step.b, &copies[1])
        operands[2] = self.operand(step.c, &copies[2])
        cdef Value* out = self.column_for(step.target, step.is_private)
        if not self.covered:
            return
        if step.count == 2 and IS_ARITHMETIC[step.op]:
            start = on_many_wholes(
                step.op, operands[0], operands[1], out, self.lanes.order, start, self.lanes.stop
            )
        if start < self.lanes.stop:
            self.by_op(step, operands, out, start)

    cdef void by_op(
        self, Instruction* step, Operand* operands, Value* out, int64_t start
    ) noexcept nogil:
        """The commonest ops each get a loop of their own from the C compiler."""
        cdef Op op = <Op>step.op
        if step.count > INLINE_OPERANDS:
            self.each_slowly(step, operands, out)
            return
        if op == code.MOVE:
            self.each(code.MOVE, step, operands, out, start)
        elif op == code.NOT:
            self.each(code.NOT, step, operands, out, start)
        elif op == code.EQ:
            self.each(code.EQ, step, operands, out, start)
        elif op == code.NE:
            self.each(code.NE, step, operands, out, start)
        elif op == code.ADD or op == code.ADD_TO:
            self.each(code.ADD, step, operands, out, start)
        elif op == code.LEN:
            self.each(code.LEN, step, operands, out, start)
        elif op == code.GET_INT:
            self.each(code.GET_INT, step, operands, out, start)
        elif op == code.GET_STR:
            self.each(code.GET_STR, step, operands, out, start)
        elif op == code.SLICE:
            self.each(code.SLICE, step, operands, out, start)
        elif op == code.CONTAINS:
            self.each(code.CONTAINS, step, operands, out, start)
        elif op == code.SUM:
            self.each(code.SUM, step, operands, out, start)
        elif op == code.TO_LIST:
            self.each(code.TO_LIST, step, operands, out, start)
        elif op == code.SAFE_ORD:
            self.each(code.SAFE_ORD, step, operands, out, start)
        elif op == code.SAFE_CHR:
            self.each(code.SAFE_CHR, step, operands, out, start)
        elif op == code.STRIP:
            self.each(code.STRIP, step, operands, out, start)
        elif op == code.STRIP_LEFT:
            self.each(code.STRIP_LEFT, step, operands, out, start)
        elif op == code.STRIP_RIGHT:
            self.each(code.STRIP_RIGHT, step, operands, out, start)
        elif op == code.NEGATE:
            self.each(code.NEGATE, step, operands, out, start)
        elif op == code.ABS:
            self.each(code.ABS, step, operands, out, start)
        elif op == code.APPEND or op == code.COLLECT:
            self.each(code.APPEND, step, operands, out, start)
        elif op == code.EACH or op == code.CALL:
            self.each_slowly(step, operands, out)
        else:
            self.each(op, step, operands, out, start)

    cdef inline void each(
        self, Op op, Instruction* step, Operand* operands, Value* out, int64_t start
    ) noexcept nogil:
        cdef Operand a = operands[0], b = operands[1], c = operands[2]
        cdef int count = step.count
        cdef Lane* order = self.lanes.order
        cdef Heap* heap = self.heap
        cdef int64_t at, lane
        cdef Status status
        cdef bint any_failed = False
        for at in range(start, self.lanes.stop):
            lane = order[at]
            status = quickly(
                op, count, &a.values[lane & a.mask], &b.values[lane & b.mask],
                &c.values[lane & c.mask], &out[lane], heap,
            )
            if status != DONE:
                any_failed |= not self.rarely(status, step, operands, lane, out)
        if any_failed:
            drop_failed(&self.lanes)

    cdef bint rarely(
        self, Status status, Instruction* step, Operand* operands, int lane, Value* out
    ) noexcept nogil:
        if status == UNHANDLED:
            return self.slowly(step, operands, lane, out)
        self.covered &= status != UNCOVERED
        self.lanes.failed[lane] = True
        return False

    cdef void each_slowly(self, Instruction* step, Operand* operands, Value* out) noexcept nogil:
        cdef int32_t at
        cdef bint any_failed = False
        for at in range(self.lanes.start, self.lanes.stop):
            any_failed |= not self.slowly(step, operands, self.lanes.order[at], out)
        if any_failed:
            drop_failed(&self.lanes)

    cdef inline bint slowly(
        self, Instruction* step, Operand* operands, int lane, Value* out
    ) noexcept nogil:
        """False if the lane failed."""
        cdef int32_t at
        if step.count > INLINE_OPERANDS:
            for at in range(step.count):
                assign(&self.operands[at], in_lane(&self.registers, step.a + at, lane))
        else:
            for at in range(INLINE_OPERANDS):
                assign(&self.operands[at], &operands[at].values[lane & operands[at].mask])
        cdef Status status = FAILED
        if self.covered:
            status = self.operations.apply(step, self.operands, &out[lane])
        return status == DONE or self.rarely(status, step, operands, lane, out)

    # Control

    cdef int32_t branch(self, Instruction* step, int32_t at) noexcept nogil:
        cdef Value* test = &self.registers.values[step.a]
        if test.tag == UNSET:
            self.note(FAILED)
            return at
        if test.tag != VARYING:
            return at + (step.target if is_true(test) == step.sense else 1)
        return split_on_truth(&self.lanes, self.jumps, <Value*>test.pointer, step, at)

    cdef int32_t take_items(self, Instruction* step, int32_t at) noexcept nogil:
        cdef Value* source = &self.registers.values[step.a]
        cdef Value* position = source + 1
        cdef int64_t stride = 1 if step.op == code.NEXT else -1
        cdef bint item_is_private = step.is_private and step.b >= 0
        cdef int32_t following = at + 1
        cdef Value item
        cdef Operand sources
        cdef Value* items
        if source.tag != VARYING and position.tag != VARYING and (
            step.is_private or are_together(&self.lanes)
        ):
            if not take_item(source, position, stride, &item):
                return at + step.target
            self.write(step.b, &item, item_is_private)
        else:
            self.covered &= spread(&self.registers, &self.lanes, step.a + 1)
            items = self.column_for(step.b, True) if item_is_private else self.kept_column(step.b)
            sources, position = self.operand(step.a, &item), <Value*>position.pointer
            if self.covered:
                following = split_on_items(
                    &self.lanes, self.jumps, sources, position, stride, items, step, at
                )
        if step.sense and following == at + 1:
            self.tick(step)
        return following

    cdef inline Value* kept_column(self, int32_t register) noexcept nogil:
        """Where only some of the running lanes will write."""
        self.covered &= spread(&self.registers, &self.lanes, register)
        return <Value*>self.registers.values[register].pointer

    cdef int32_t skip_known(self, Instruction* step, int32_t at) noexcept nogil:
        cdef Memo* memo = <Memo*>self.registers.values[step.a].pointer
        cdef Operand known = recall(&self.memory, memo, &self.lanes, &self.registers, &self.loops)
        cdef Value* out
        cdef int64_t place, lane
        if known.values == NULL:
            return at + 1
        if known.mask == 0:
            self.write(step.b, known.values, step.is_private)
            return at + step.target
        out = self.column_for(step.b, step.is_private)
        for place in range(self.lanes.start, self.lanes.stop):
            lane = self.lanes.order[place]
            assign(&out[lane], &known.values[lane])
        return at + step.target

    cdef inline void keep_result(self, Instruction* step) noexcept nogil:
        cdef Memo* memo = <Memo*>self.registers.values[step.a].pointer
        cdef Operand results = as_operand(&self.registers.values[step.b])
        remember(&self.memory, memo, &self.lanes, results, &self.loops)

    cdef void mark(self, Instruction* step) noexcept nogil:
        cdef Value* marks = self.column_for(step.target, step.is_private)
        cdef int32_t at
        for at in range(self.lanes.start, self.lanes.stop):
            set_int(&marks[self.lanes.order[at]], self.loops.left[self.lanes.order[at]])

    cdef void tick(self, Instruction* step) noexcept nogil:
        """Count an iteration. Here every live value is in a register, so the heap can be moved."""
        cdef int64_t one = 1
        spend(&self.loops, &self.lanes, &one, 0)
        self.ticks += 1
        if used(self.heap) > self.collect_at and self.covered:
            self.covered = collect(&self.registers, &self.lanes)
            restamp(&self.memory)
            self.covered &= used(self.heap) < MAX_WIDE_HEAP or self.registers.width <= NARROW
            self.collect_at = FIRST_COLLECTION + 3 * used(self.heap)
        if self.ticks % LOOK_INTERVAL == 0 and step.op == code.TICK and self.program.has_while:
            fail_repeaters(&self.loops, &self.lanes, &self.registers, step)
        # Let Ctrl-C through when the loop limit has been raised very high.
        if self.ticks % SIGNAL_INTERVAL == 0 and self.operations.is_interrupted():
            self.covered = False


cdef inline int32_t operand_register(Instruction* step, int32_t at) noexcept nogil:
    if step.count > INLINE_OPERANDS:
        return step.a + at
    return step.a if at == 0 else step.b if at == 1 else step.c
