"""The register machine. It runs a program on many cases in lockstep, one in each lane.

An instruction is decoded once for all of them, and computed once if its operands are uniform.
"""

from libc.stdlib cimport free
from libc.string cimport memset

from g3p.sandbox.native.runtime cimport bytecode as code
from g3p.sandbox.native.runtime.lists cimport take_item
from g3p.sandbox.native.runtime.program cimport Memoized, Subroutine
from g3p.sandbox.native.runtime.sequences cimport is_indexable
from g3p.sandbox.native.runtime.values cimport (
    UNSET, VARYING, Operand, as_operand, is_true, release, set_int, used,
)
from g3p.sandbox.native.vm.branching cimport fail_changed_dicts, split_on_items, split_on_truth
from g3p.sandbox.native.vm.frames cimport pop_frame, push_frame
from g3p.sandbox.native.vm.lanes cimport (
    NO_INSTRUCTION, are_converged, fail_running, reset_lanes, schedule,
)
from g3p.sandbox.native.vm.loader cimport load_registers
from g3p.sandbox.native.vm.lockstep cimport compute_inline
from g3p.sandbox.native.vm.loop_limit cimport (
    charge_items, charge_iterations, fail_infinite_loops, fail_long_loops, start_counting,
)
from g3p.sandbox.native.vm.memoize cimport (
    load_results, load_state, open_cache, prepare_cache, store_results, store_state,
)
from g3p.sandbox.native.vm.registers cimport broadcast, collect_garbage, column_for, write

from g3p.sandbox.python.limits import MAX_NESTING

cdef int max_nesting = MAX_NESTING

cdef enum:
    MIN_MEMOIZED_TICKS = 8
    FIRST_COLLECTION = 1 << 19
    MAX_WIDE_HEAP = 1 << 19  # Beyond the processor's cache, narrower batches are quicker.
    MAX_NARROW_LANES = 4
    MAX_HEAP = 1 << 25  # A case that holds more than this at once goes to the Python engine.
    # These three count iterations. Most infinite loops repeat a state within the first few.
    CYCLE_INTERVAL = 1 << 2
    LATE_CYCLE_INTERVAL = 1 << 5
    SIGNAL_INTERVAL = 1 << 18


cdef class Machine:
    def __cinit__(self, list functions, int64_t max_loops, int64_t max_length):
        self.max_loops = max_loops
        self.heap = &self.registers.heap
        self.heap.max_length = self.registers.to_space.max_length = max_length
        self.heap.max_size = self.registers.to_space.max_size = MAX_HEAP
        self.operations = Operations()
        self.operations.functions, self.operations.heap = functions, self.heap
        self.lockstep = Lockstep()
        self.lockstep.operations = self.operations
        self.lockstep.lanes, self.lockstep.registers = &self.lanes, &self.registers
        if not open_cache(&self.memo_cache, &self.registers, &self.lanes, &self.counters):
            raise MemoryError

    def __dealloc__(self):
        release(&self.registers.heap)
        release(&self.registers.to_space)
        free(self.memo_cache.pool.start)
        free(self.registers.columns)
        free(self.counters.seen)

    cdef bint execute(self, Program* program, Value** inputs, int count) noexcept nogil:
        cdef int lane
        self.program, self.collect_at, self.ticks = program, FIRST_COLLECTION, 0
        self.calls, self.most_nested = 0, 2 * program.iterators
        memset(self.doubtful, False, count if program.locals else 0)
        reset_lanes(&self.lanes, count)
        prepare_cache(&self.memo_cache, program.epoch)
        start_counting(&self.counters, count, self.max_loops)
        self.registers.covered = load_registers(&self.registers, program, inputs, count)
        self.run(program.code)
        for lane in range(count if program.locals else 0):
            if self.doubtful[lane] and not self.lanes.failed[lane]:
                self.registers.covered = False
        return self.registers.covered

    cdef void run(self, Instruction* instructions) noexcept nogil:
        cdef int32_t at = 0
        while self.registers.covered:
            if at >= self.lanes.next_resume:
                at = schedule(&self.lanes, at)
                if at == NO_INSTRUCTION:
                    break
            at = self.step(&instructions[at], at)

    cdef inline int32_t step(self, Instruction* instr, int32_t at) noexcept nogil:
        """Do the instruction at that index, and return the index of the one to do next.

        The C compiler turns these tests into one jump. The commonest ops go on as constants.
        """
        cdef Op op = <Op>instr.op
        if op == code.HALT:
            return NO_INSTRUCTION
        elif op == code.JUMP:
            return at + instr.target
        elif op == code.BRANCH:
            return self.branch(instr, at)
        elif op == code.NEXT or op == code.PREVIOUS:
            return self.next_items(instr, at)
        elif op == code.EVALUATE:
            self.evaluate(instr)
        elif op == code.INVOKE:
            self.invoke(instr)
        elif op == code.RECALL:
            return at + (instr.target if self.recall(instr) else 1)
        elif op == code.REMEMBER:
            self.remember(instr)
        elif op == code.START_POSITION:
            self.start_position(instr)
        elif op == code.TICK:
            self.tick(instr)
        elif op == code.READ_COUNTER:
            self.read_counter(instr)
        elif op == code.CHARGE_ITEMS:
            charge_items(&self.counters, &self.lanes, &self.registers, instr)
        elif op == code.CHECK_LOOP:
            fail_long_loops(&self.counters, &self.lanes, &self.registers, instr)
        elif op == code.MOVE:
            self.compute(code.MOVE, instr)
        elif op == code.NOT:
            self.compute(code.NOT, instr)
        elif op == code.LT:
            self.compute(code.LT, instr)
        elif op == code.LE:
            self.compute(code.LE, instr)
        elif op == code.GT:
            self.compute(code.GT, instr)
        elif op == code.GE:
            self.compute(code.GE, instr)
        elif op == code.EQ:
            self.compute(code.EQ, instr)
        elif op == code.NE:
            self.compute(code.NE, instr)
        elif op == code.ADD:
            self.compute(code.ADD, instr)
        elif op == code.ADD_TO:
            self.compute(code.ADD_TO, instr)
        elif op == code.SUBTRACT:
            self.compute(code.SUBTRACT, instr)
        elif op == code.MULTIPLY:
            self.compute(code.MULTIPLY, instr)
        elif op == code.MULTIPLY_BY:
            self.compute(code.MULTIPLY_BY, instr)
        elif op == code.FLOOR_DIVIDE:
            self.compute(code.FLOOR_DIVIDE, instr)
        elif op == code.MODULO:
            self.compute(code.MODULO, instr)
        elif op == code.SAFE_FLOOR_DIVIDE:
            self.compute(code.SAFE_FLOOR_DIVIDE, instr)
        elif op == code.SAFE_MODULO:
            self.compute(code.SAFE_MODULO, instr)
        elif op == code.MIN:
            self.compute(code.MIN, instr)
        elif op == code.MAX:
            self.compute(code.MAX, instr)
        elif op == code.NEGATE:
            self.compute(code.NEGATE, instr)
        elif op == code.PLUS:
            self.compute(code.PLUS, instr)
        elif op == code.ABS:
            self.compute(code.ABS, instr)
        elif op == code.LEN:
            self.compute(code.LEN, instr)
        elif op == code.INDEX:
            self.compute(code.INDEX, instr)
        elif op == code.GET_INT:
            self.compute(code.GET_INT, instr)
        elif op == code.GET_STR:
            self.compute(code.GET_STR, instr)
        elif op == code.SLICE:
            self.compute(code.SLICE, instr)
        elif op == code.PEEK:
            self.compute(code.PEEK, instr)
        elif op == code.CONTAINS:
            self.compute(code.CONTAINS, instr)
        elif op == code.SUM:
            self.compute(code.SUM, instr)
        elif op == code.TO_LIST:
            self.compute(code.TO_LIST, instr)
        elif op == code.SAFE_ORD:
            self.compute(code.SAFE_ORD, instr)
        elif op == code.SAFE_CHR:
            self.compute(code.SAFE_CHR, instr)
        elif op == code.STRIP:
            self.compute(code.STRIP, instr)
        elif op == code.STRIP_LEFT:
            self.compute(code.STRIP_LEFT, instr)
        elif op == code.STRIP_RIGHT:
            self.compute(code.STRIP_RIGHT, instr)
        elif op == code.CAPITALIZE:
            self.compute(code.CAPITALIZE, instr)
        elif op == code.CHECK_VALUES:
            self.compute(code.CHECK_VALUES, instr)
        elif op == code.COLLECT:
            self.compute(code.COLLECT, instr)
        elif op == code.INSERT:
            self.compute(code.INSERT, instr)
        elif op == code.SET_WRAPPED:
            self.compute(code.SET_WRAPPED, instr)
        elif op == code.DELETE_WRAPPED:
            self.compute(code.DELETE_WRAPPED, instr)
        elif op == code.APPEND:
            self.compute(code.APPEND, instr)
        else:
            self.lockstep.compute(instr)
        return at + 1

    cdef inline void compute(self, Op op, Instruction* instr) noexcept nogil:
        compute_inline(op, instr, self.lockstep, &self.registers, &self.lanes)

    cdef inline void run_within(self, Instruction* instructions) noexcept nogil:
        """Run a subroutine or a function in the running lanes. The waiting ones stay out of it."""
        cdef int32_t outer = self.lanes.outer, next_resume = self.lanes.next_resume
        self.lanes.outer, self.lanes.next_resume = self.lanes.groups, NO_INSTRUCTION
        self.run(instructions)
        self.lanes.outer = outer
        self.lanes.next_resume = next_resume if self.lanes.start < self.lanes.stop else 0

    cdef void evaluate(self, Instruction* instr) noexcept nogil:
        cdef Subroutine* subroutine = <Subroutine*>self.registers.values[instr.a].pointer
        cdef Memo memo
        if load_results(&self.memo_cache, subroutine, instr, &memo):
            return
        subroutine.last.target, subroutine.last.is_private = instr.target, instr.is_private
        self.run_within(subroutine.code)
        if memo.results != NULL and self.registers.covered:
            store_results(&self.memo_cache, subroutine, instr, &memo)

    cdef void invoke(self, Instruction* instr) noexcept nogil:
        cdef int32_t at, stop = self.registers.stop
        cdef int nested = 1 + 2 * instr.flag
        self.tick(instr)
        if self.calls == max_nesting or self.lanes.start == self.lanes.stop:
            fail_running(&self.lanes)
            return
        self.registers.covered &= push_frame(&self.registers, self.program, instr)
        if not self.registers.covered:
            return
        self.calls, self.most_nested = self.calls + 1, self.most_nested + nested
        for at in range(self.lanes.start, self.lanes.stop if self.most_nested > max_nesting else 0):
            self.doubtful[self.lanes.order[at]] = True
        self.run_within(self.program.code + instr.c)
        self.calls, self.most_nested = self.calls - 1, self.most_nested - nested
        if not self.registers.covered:
            return
        cdef Instruction move = Instruction(
            code.MOVE, 0, code.MOVE, instr.is_private, 1, code.MOVE, instr.target,
            pop_frame(&self.registers, self.program), code.UNUSED, code.UNUSED,
        )
        if self.lanes.start < self.lanes.stop:
            self.lockstep.compute(&move)
        self.registers.stop = stop

    cdef bint recall(self, Instruction* instr) noexcept nogil:
        self.ticks_before, self.python_calls_before = self.ticks, self.operations.python_calls
        return load_state(
            &self.memo_cache, <Memoized*>self.registers.values[instr.a].pointer, &self.loop_memo
        )

    cdef void remember(self, Instruction* instr) noexcept nogil:
        """Store a loop's results, unless it was quick, or called what may be a user's helper."""
        cdef Memoized* loop = <Memoized*>self.registers.values[instr.a].pointer
        if self.loop_memo.results == NULL or self.ticks - self.ticks_before < MIN_MEMOIZED_TICKS:
            return
        if self.operations.python_calls == self.python_calls_before:
            store_state(&self.memo_cache, loop, &self.loop_memo)

    cdef inline void start_position(self, Instruction* instr) noexcept nogil:
        """A forward loop over any sequence starts at 0, so that position can be uniform."""
        cdef Operand source = as_operand(&self.registers.values[instr.a])
        cdef Value zero
        cdef int32_t at
        cdef bint are_sequences = not instr.flag
        for at in range(self.lanes.start, self.lanes.stop):
            are_sequences &= is_indexable(&source.values[self.lanes.order[at] & source.mask])
        if are_sequences:
            set_int(&zero, 0)
            write(&self.registers, &self.lanes, instr.target, &zero, instr.is_private)
        else:
            self.lockstep.compute(instr)

    cdef inline int32_t branch(self, Instruction* instr, int32_t at) noexcept nogil:
        cdef Value* test = &self.registers.values[instr.a]
        if test.tag == UNSET:
            fail_running(&self.lanes)
            return at
        if test.tag != VARYING:
            return at + (instr.target if is_true(test) == instr.flag else 1)
        return split_on_truth(&self.lanes, self.jumps, <Value*>test.pointer, instr, at)

    cdef inline int32_t next_items(self, Instruction* instr, int32_t at) noexcept nogil:
        """Do a NEXT or PREVIOUS, and return the index of the instruction to run next."""
        cdef Registers* registers = &self.registers
        cdef Value* source = &registers.values[instr.a]
        cdef Value* position = source + 1
        cdef bint item_is_private = instr.is_private and instr.b >= 0
        cdef int32_t following = at + 1
        cdef Value item
        cdef Value* items
        if self.heap.has_dicts and not fail_changed_dicts(&self.lanes, registers, instr):
            return at
        if source.tag != VARYING and position.tag != VARYING and (
            instr.is_private or are_converged(&self.lanes)
        ):
            if not take_item(source, position, 1 if instr.op == code.NEXT else -1, &item):
                return at + instr.target
            write(registers, &self.lanes, instr.b, &item, item_is_private)
        else:
            if position.tag != VARYING:
                broadcast(registers, &self.lanes, instr.a + 1)
            if not item_is_private and registers.values[instr.b].tag != VARYING:
                broadcast(registers, &self.lanes, instr.b)  # A lane that ends keeps its value.
            items = column_for(registers, &self.lanes, instr.b, True)
            if registers.covered:
                following = split_on_items(
                    &self.lanes, self.jumps, as_operand(source), <Value*>position.pointer, items,
                    instr, at,
                )
        if instr.flag and following == at + 1:
            self.tick(instr)
        return following

    cdef void read_counter(self, Instruction* instr) noexcept nogil:
        cdef Value* column = column_for(
            &self.registers, &self.lanes, instr.target, instr.is_private
        )
        cdef int32_t at
        for at in range(self.lanes.start, self.lanes.stop):
            set_int(&column[self.lanes.order[at]], self.counters.left[self.lanes.order[at]])

    cdef inline void tick(self, Instruction* instr) noexcept nogil:
        """Count an iteration. Here every live value is in a register, so the heap can be moved."""
        cdef int64_t one = 1
        charge_iterations(&self.counters, &self.lanes, &one, 0)
        self.ticks += 1
        if used(self.heap) > self.collect_at and self.registers.covered:
            self.registers.covered = collect_garbage(&self.registers, &self.lanes) and (
                used(self.heap) < MAX_WIDE_HEAP or self.registers.width <= MAX_NARROW_LANES
            )
            self.collect_at = FIRST_COLLECTION + 3 * used(self.heap)
        if self.ticks % CYCLE_INTERVAL:
            return
        if instr.op == code.TICK and instr.flag and (
            self.ticks < 2 * LATE_CYCLE_INTERVAL or self.ticks % LATE_CYCLE_INTERVAL == 0
        ):
            fail_infinite_loops(&self.counters, &self.lanes, &self.registers, instr)
        # Let Ctrl-C through when the loop limit has been raised very high.
        if self.ticks % SIGNAL_INTERVAL == 0 and self.operations.is_interrupted():
            self.registers.covered = False
