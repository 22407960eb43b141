"""The register machine. It runs a program on many cases in lockstep, one in each lane.

An instruction is decoded once for all of them, and computed once if its operands are uniform.
"""

from libc.stdlib cimport free

from g3p.sandbox.native.runtime cimport bytecode as code
from g3p.sandbox.native.runtime.bytecode cimport INLINE_OPERANDS
from g3p.sandbox.native.runtime.float_ops cimport float_op_loop, float_operands
from g3p.sandbox.native.runtime.int_ops cimport int_op_loop, is_int_op
from g3p.sandbox.native.runtime.lists cimport take_item
from g3p.sandbox.native.runtime.operations cimport apply_inline, only_reads, stores_operand
from g3p.sandbox.native.runtime.program cimport Memo
from g3p.sandbox.native.runtime.values cimport (
    DONE, FAILED, UNCOVERED, UNHANDLED, UNSET, VARYING, as_operand, assign, is_mutable, is_true,
    release, set_int, used,
)
from g3p.sandbox.native.vm.branching cimport fail_changed_dicts, split_on_items, split_on_truth
from g3p.sandbox.native.vm.lanes cimport (
    NO_INSTRUCTION, Lane, are_converged, drop_failed, fail_running, reset_lanes, schedule,
)
from g3p.sandbox.native.vm.loader cimport load_registers
from g3p.sandbox.native.vm.loop_limit cimport (
    charge_items, charge_iterations, fail_infinite_loops, fail_long_loops, start_counting,
)
from g3p.sandbox.native.vm.memoize cimport (
    clear_cache, forget_addresses, load_results, store_results,
)
from g3p.sandbox.native.vm.registers cimport (
    broadcast, collect_garbage, in_lane, is_shareable, make_varying, scatter,
)

cdef enum:
    FIRST_COLLECTION = 1 << 19
    MAX_WIDE_HEAP = 1 << 19  # Beyond the processor's cache, narrower batches are quicker.
    MAX_NARROW_LANES = 4
    MAX_HEAP = 1 << 25  # A case that holds more than this at once goes to the Python engine.
    CYCLE_INTERVAL = 1 << 2  # Between checks for an infinite loop. These two count TICKs.
    SIGNAL_INTERVAL = 1 << 18

cdef uint8_t[256] ONLY_READS, IS_INT_OP, FLOAT_OPERANDS
for each_op in range(256):
    ONLY_READS[each_op] = only_reads(each_op)
    IS_INT_OP[each_op] = is_int_op(each_op, 2)
    FLOAT_OPERANDS[each_op] = float_operands(each_op)


cdef class Machine:
    def __cinit__(self, list functions, int64_t max_loops, int64_t max_length):
        self.max_loops = max_loops
        self.heap = &self.registers.heap
        self.heap.max_length = self.registers.to_space.max_length = max_length
        self.heap.max_size = self.registers.to_space.max_size = MAX_HEAP
        self.operations = Operations()
        self.operations.functions = functions
        self.operations.heap = self.memo_cache.heap = self.heap
        self.memo_cache.arena.max_size = MAX_HEAP
        clear_cache(&self.memo_cache)

    def __dealloc__(self):
        release(&self.registers.heap)
        release(&self.registers.to_space)
        release(&self.memo_cache.arena)
        free(self.registers.columns)
        free(self.counters.seen)

    cdef bint execute(self, Program* program, Value** inputs, int count) noexcept nogil:
        cdef Instruction* instructions = program.code
        cdef Instruction* instr
        cdef int32_t at = 0
        self.program = program
        self.covered = self.load(inputs, count)
        while self.covered:
            if at >= self.lanes.next_resume:
                at = schedule(&self.lanes, at)
                if at == NO_INSTRUCTION:
                    break
            instr = &instructions[at]
            if instr.op > code.HALT:
                self.compute(instr)
                at += 1
            elif instr.op == code.BRANCH:
                at = self.branch(instr, at)
            elif instr.op == code.JUMP:
                at += instr.target
            elif instr.op == code.MEMO_LOAD:
                at = self.load_memo(instr, at)
            elif instr.op == code.MEMO_STORE:
                self.store_memo(instr)
                at += 1
            elif instr.op == code.TICK:
                self.tick(instr)
                at += 1
            elif instr.op == code.READ_COUNTER:
                self.read_counter(instr)
                at += 1
            elif instr.op == code.CHARGE_ITEMS:
                charge_items(&self.counters, &self.lanes, &self.registers, instr)
                at += 1
            elif instr.op == code.CHECK_LOOP:
                fail_long_loops(&self.counters, &self.lanes, &self.registers, instr)
                at += 1
            elif instr.op == code.HALT:
                break
            else:
                at = self.next_items(instr, at)
        return self.covered

    cdef bint load(self, Value** inputs, int count) noexcept nogil:
        reset_lanes(&self.lanes, count)
        forget_addresses(&self.memo_cache)
        self.collect_at, self.ticks = FIRST_COLLECTION, 0
        start_counting(&self.counters, count, self.max_loops)
        return load_registers(&self.registers, self.program, inputs, count)

    cdef inline void fail(self, Status status) noexcept nogil:
        """Fail every running lane. UNCOVERED also gives up the program."""
        self.covered &= status != UNCOVERED
        fail_running(&self.lanes)

    cdef inline void require_shareable(self, Value* value) noexcept nogil:
        if not is_shareable(&self.registers, value):
            self.covered = False

    cdef inline void write(self, int32_t register, Value* value, bint is_private) noexcept nogil:
        """Write the same value in every running lane."""
        if is_private or are_converged(&self.lanes):
            assign(&self.registers.values[register], value)
        elif not scatter(&self.registers, &self.lanes, register, value):
            self.covered = False

    cdef inline Value* column_for(self, int32_t register, bint is_private) noexcept nogil:
        """Return the column in which each running lane can write its own value."""
        cdef Value* value = &self.registers.values[register]
        if value.tag == VARYING:
            return <Value*>value.pointer
        if not (is_private or are_converged(&self.lanes)):
            self.covered &= broadcast(&self.registers, &self.lanes, register)
        return make_varying(&self.registers, register)

    cdef inline Operand operand(self, int32_t register, Value* copy) noexcept nogil:
        assign(copy, &self.registers.values[register])
        return as_operand(copy)

    # Operations

    cdef inline void compute(self, Instruction* instr) noexcept nogil:
        """Do any op after HALT: once if its operands are uniform, or else in each lane."""
        cdef Value* values = self.registers.values
        cdef Value* a = &values[instr.a]
        cdef Value* b = &values[instr.b]
        cdef Value* c = &values[instr.c]
        cdef Value result
        cdef Status status = UNHANDLED
        cdef bint has_list = is_mutable(a) | is_mutable(b) | is_mutable(c)
        cdef bint varies = (a.tag | b.tag | c.tag) & VARYING
        if instr.count > INLINE_OPERANDS or (has_list & (not ONLY_READS[instr.op])):
            varies = not self.is_uniform(instr)
        if varies:
            self.compute_in_lanes(instr)
            return
        set_int(&result, 0)
        if instr.count <= INLINE_OPERANDS:
            status = apply_inline(<Op>instr.op, instr.count, a, b, c, &result, self.heap)
        if status == UNHANDLED:
            status = self.apply_uniform(instr, &result)
        if status == DONE:
            self.write(instr.target, &result, instr.is_private)
        else:
            self.fail(status)

    cdef Status apply_uniform(self, Instruction* instr, Value* out) noexcept nogil:
        cdef int32_t at
        for at in range(instr.count):
            assign(&self.operands[at], &self.registers.values[operand_register(instr, at)])
        cdef Status status = self.operations.apply(instr, self.operands, out)
        for at in range(instr.count):
            self.require_shareable(&self.operands[at])
        if status == DONE:
            self.require_shareable(out)
        return status

    cdef bint is_uniform(self, Instruction* instr) noexcept nogil:
        """Return whether the instruction can be computed once for all the running lanes.

        If not, first give each lane its own copy of any list that it may change or store.
        """
        cdef Value* values = self.registers.values
        cdef bint varies = False, has_list = False
        cdef int32_t at, register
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
            are_converged(&self.lanes)
            or (instr.is_private and instr.op in (code.MOVE, code.COLLECT))
        ):
            return True
        for at in range(instr.count):
            register = operand_register(instr, at)
            if is_mutable(&values[register]):
                self.covered &= broadcast(&self.registers, &self.lanes, register)
        return False

    cdef inline void compute_in_lanes(self, Instruction* instr) noexcept nogil:
        cdef Value[INLINE_OPERANDS] copies
        cdef Operand[INLINE_OPERANDS] operands
        cdef int64_t start = self.lanes.start, stop = self.lanes.stop
        cdef Lane* order = self.lanes.order
        if instr.count > INLINE_OPERANDS and instr.target >= instr.a:
            self.covered &= broadcast(&self.registers, &self.lanes, instr.target)
        operands[0] = self.operand(instr.a, &copies[0])
        operands[1] = self.operand(instr.b, &copies[1])
        operands[2] = self.operand(instr.c, &copies[2])
        cdef Value* out = self.column_for(instr.target, instr.is_private)
        if not self.covered:
            return
        if instr.count == 2 and IS_INT_OP[instr.op]:
            start = int_op_loop(instr.op, operands[0], operands[1], out, order, start, stop)
        if start < stop and instr.count == FLOAT_OPERANDS[instr.op]:
            start = float_op_loop(
                instr.op, operands[0], operands[instr.count == 2], out, order, start, stop
            )
        if start < stop:
            self.specialize(instr, operands, out, start)

    cdef void specialize(
        self, Instruction* instr, Operand* operands, Value* out, int64_t start
    ) noexcept nogil:
        """Pass the commonest ops as constants, so that the C compiler makes a loop for each."""
        cdef Op op = <Op>instr.op
        if instr.count > INLINE_OPERANDS:
            self.apply_in_lanes(instr, operands, out)
            return
        if op == code.MOVE:
            self.inline_in_lanes(code.MOVE, instr, operands, out, start)
        elif op == code.NOT:
            self.inline_in_lanes(code.NOT, instr, operands, out, start)
        elif op == code.EQ:
            self.inline_in_lanes(code.EQ, instr, operands, out, start)
        elif op == code.NE:
            self.inline_in_lanes(code.NE, instr, operands, out, start)
        elif op == code.ADD or op == code.ADD_TO:
            self.inline_in_lanes(code.ADD, instr, operands, out, start)
        elif op == code.LEN:
            self.inline_in_lanes(code.LEN, instr, operands, out, start)
        elif op == code.INDEX:
            self.inline_in_lanes(code.INDEX, instr, operands, out, start)
        elif op == code.CHECK_VALUES:
            self.inline_in_lanes(code.CHECK_VALUES, instr, operands, out, start)
        elif op == code.GET_INT:
            self.inline_in_lanes(code.GET_INT, instr, operands, out, start)
        elif op == code.GET_STR:
            self.inline_in_lanes(code.GET_STR, instr, operands, out, start)
        elif op == code.SLICE:
            self.inline_in_lanes(code.SLICE, instr, operands, out, start)
        elif op == code.CONTAINS:
            self.inline_in_lanes(code.CONTAINS, instr, operands, out, start)
        elif op == code.SUM:
            self.inline_in_lanes(code.SUM, instr, operands, out, start)
        elif op == code.TO_LIST:
            self.inline_in_lanes(code.TO_LIST, instr, operands, out, start)
        elif op == code.SAFE_ORD:
            self.inline_in_lanes(code.SAFE_ORD, instr, operands, out, start)
        elif op == code.SAFE_CHR:
            self.inline_in_lanes(code.SAFE_CHR, instr, operands, out, start)
        elif op == code.STRIP:
            self.inline_in_lanes(code.STRIP, instr, operands, out, start)
        elif op == code.STRIP_LEFT:
            self.inline_in_lanes(code.STRIP_LEFT, instr, operands, out, start)
        elif op == code.STRIP_RIGHT:
            self.inline_in_lanes(code.STRIP_RIGHT, instr, operands, out, start)
        elif op == code.NEGATE:
            self.inline_in_lanes(code.NEGATE, instr, operands, out, start)
        elif op == code.ABS:
            self.inline_in_lanes(code.ABS, instr, operands, out, start)
        elif op == code.APPEND or op == code.COLLECT:
            self.inline_in_lanes(code.APPEND, instr, operands, out, start)
        elif op == code.VECTOR or op == code.CALL:
            self.apply_in_lanes(instr, operands, out)
        else:
            self.inline_in_lanes(op, instr, operands, out, start)

    cdef inline void inline_in_lanes(
        self, Op op, Instruction* instr, Operand* operands, Value* out, int64_t start
    ) noexcept nogil:
        cdef Operand a = operands[0], b = operands[1], c = operands[2]
        cdef int count = instr.count
        cdef Lane* order = self.lanes.order
        cdef Heap* heap = self.heap
        cdef int64_t at, lane
        cdef Status status
        cdef bint any_failed = False
        for at in range(start, self.lanes.stop):
            lane = order[at]
            status = apply_inline(
                op, count, &a.values[lane & a.mask], &b.values[lane & b.mask],
                &c.values[lane & c.mask], &out[lane], heap,
            )
            if status != DONE:
                any_failed |= not self.recover(status, instr, operands, lane, out)
        if any_failed:
            drop_failed(&self.lanes)

    cdef bint recover(
        self, Status status, Instruction* instr, Operand* operands, int lane, Value* out
    ) noexcept nogil:
        """Handle a lane in which an op was not DONE. Return False if the lane failed."""
        if status == UNHANDLED:
            return self.apply_in_lane(instr, operands, lane, out)
        self.covered &= status != UNCOVERED
        self.lanes.failed[lane] = True
        return False

    cdef void apply_in_lanes(
        self, Instruction* instr, Operand* operands, Value* out
    ) noexcept nogil:
        cdef int32_t at
        cdef bint any_failed = False
        for at in range(self.lanes.start, self.lanes.stop):
            any_failed |= not self.apply_in_lane(instr, operands, self.lanes.order[at], out)
        if any_failed:
            drop_failed(&self.lanes)

    cdef inline bint apply_in_lane(
        self, Instruction* instr, Operand* operands, int lane, Value* out
    ) noexcept nogil:
        """Call `Operations.apply` for one lane. Return False if the lane failed."""
        cdef int32_t at
        if instr.count > INLINE_OPERANDS:
            for at in range(instr.count):
                assign(&self.operands[at], in_lane(&self.registers, instr.a + at, lane))
        else:
            for at in range(INLINE_OPERANDS):
                assign(&self.operands[at], &operands[at].values[lane & operands[at].mask])
        cdef Status status = FAILED
        if self.covered:
            status = self.operations.apply(instr, self.operands, &out[lane])
        return status == DONE or self.recover(status, instr, operands, lane, out)

    # Control

    cdef int32_t branch(self, Instruction* instr, int32_t at) noexcept nogil:
        cdef Value* test = &self.registers.values[instr.a]
        if test.tag == UNSET:
            self.fail(FAILED)
            return at
        if test.tag != VARYING:
            return at + (instr.target if is_true(test) == instr.flag else 1)
        return split_on_truth(&self.lanes, self.jumps, <Value*>test.pointer, instr, at)

    cdef int32_t next_items(self, Instruction* instr, int32_t at) noexcept nogil:
        """Do a NEXT or PREVIOUS, and return the index of the instruction to run next."""
        cdef Value* source = &self.registers.values[instr.a]
        cdef Value* position = source + 1
        cdef int64_t stride = 1 if instr.op == code.NEXT else -1
        cdef bint item_is_private = instr.is_private and instr.b >= 0
        cdef int32_t following = at + 1
        cdef Value item
        cdef Operand sources
        cdef Value* items
        if self.heap.has_dicts and not fail_changed_dicts(
            &self.lanes, &self.registers, instr, &self.covered
        ):
            return at
        if source.tag != VARYING and position.tag != VARYING and (
            instr.is_private or are_converged(&self.lanes)
        ):
            if not take_item(source, position, stride, &item):
                return at + instr.target
            self.write(instr.b, &item, item_is_private)
        else:
            self.covered &= broadcast(&self.registers, &self.lanes, instr.a + 1)
            if item_is_private:
                items = self.column_for(instr.b, True)
            else:
                items = self.partial_column(instr.b)
            sources, position = self.operand(instr.a, &item), <Value*>position.pointer
            if self.covered:
                following = split_on_items(
                    &self.lanes, self.jumps, sources, position, stride, items, instr, at
                )
        if instr.flag and following == at + 1:
            self.tick(instr)
        return following

    cdef inline Value* partial_column(self, int32_t register) noexcept nogil:
        """Return a column that keeps its values, as only some running lanes will write to it."""
        self.covered &= broadcast(&self.registers, &self.lanes, register)
        return <Value*>self.registers.values[register].pointer

    cdef int32_t load_memo(self, Instruction* instr, int32_t at) noexcept nogil:
        cdef Memo* memo = <Memo*>self.registers.values[instr.a].pointer
        cdef Operand results = load_results(
            &self.memo_cache, memo, &self.lanes, &self.registers, &self.counters
        )
        cdef Value* out
        cdef int64_t place, lane
        if results.values == NULL:
            return at + 1
        if results.mask == 0:
            self.write(instr.b, results.values, instr.is_private)
            return at + instr.target
        out = self.column_for(instr.b, instr.is_private)
        for place in range(self.lanes.start, self.lanes.stop):
            lane = self.lanes.order[place]
            assign(&out[lane], &results.values[lane])
        return at + instr.target

    cdef inline void store_memo(self, Instruction* instr) noexcept nogil:
        cdef Memo* memo = <Memo*>self.registers.values[instr.a].pointer
        cdef Operand results = as_operand(&self.registers.values[instr.b])
        store_results(&self.memo_cache, memo, &self.lanes, results, &self.counters)

    cdef void read_counter(self, Instruction* instr) noexcept nogil:
        cdef Value* column = self.column_for(instr.target, instr.is_private)
        cdef int32_t at
        for at in range(self.lanes.start, self.lanes.stop):
            set_int(&column[self.lanes.order[at]], self.counters.left[self.lanes.order[at]])

    cdef void tick(self, Instruction* instr) noexcept nogil:
        """Count an iteration. Here every live value is in a register, so the heap can be moved."""
        cdef int64_t one = 1
        charge_iterations(&self.counters, &self.lanes, &one, 0)
        self.ticks += 1
        if used(self.heap) > self.collect_at and self.covered:
            self.covered = collect_garbage(&self.registers, &self.lanes)
            forget_addresses(&self.memo_cache)
            self.covered &= (
                used(self.heap) < MAX_WIDE_HEAP or self.registers.width <= MAX_NARROW_LANES
            )
            self.collect_at = FIRST_COLLECTION + 3 * used(self.heap)
        if self.ticks % CYCLE_INTERVAL == 0 and instr.op == code.TICK and self.program.has_while:
            fail_infinite_loops(&self.counters, &self.lanes, &self.registers, instr)
        # Let Ctrl-C through when the loop limit has been raised very high.
        if self.ticks % SIGNAL_INTERVAL == 0 and self.operations.is_interrupted():
            self.covered = False


cdef inline int32_t operand_register(Instruction* instr, int32_t at) noexcept nogil:
    if instr.count > INLINE_OPERANDS:
        return instr.a + at
    return instr.a if at == 0 else instr.b if at == 1 else instr.c
