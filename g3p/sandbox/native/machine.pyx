"""The register machine. It does control and whole-number arithmetic itself."""

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport INT64_MAX, INT64_MIN, uint64_t

from g3p.sandbox.native cimport arithmetic, lists, strings
from g3p.sandbox.native cimport bytecode as code
from g3p.sandbox.native.arithmetic cimport (
    add_overflows, floor_divide, modulo, multiply_overflows, subtract_overflows,
)
from g3p.sandbox.native.assembler cimport Assembly
from g3p.sandbox.native.bridge cimport bridge_to
from g3p.sandbox.native.bytecode cimport INLINE_OPERANDS, Op
from g3p.sandbox.native.comparison cimport both_str, compare, extreme, same_str
from g3p.sandbox.native.lexer cimport Preset
from g3p.sandbox.native.lists cimport range_item
from g3p.sandbox.native.values cimport (
    DONE, FAILED, LIST, NONE, RANGE, STR, UNCOVERED, UNHANDLED, UNSET, append, as_list, as_range,
    assign, both_whole, clear, collect, fresh_copy, is_flat_list, is_number, is_scalar, is_true,
    is_whole, release, set_bool, set_int, set_str, set_value,
)

from g3p.sandbox.native.bridge import ForeignValueError

cdef enum:
    FIRST_COLLECTION = 1 << 20
    MAX_HEAP = 1 << 26  # A program that holds more than this at once goes to the Python engine.
    TIDY_INTERVAL = 1 << 3  # In loop iterations.
    SIGNAL_INTERVAL = 1 << 22


cdef class Machine:
    def __cinit__(self, Vocabulary vocabulary, int64_t max_loops):
        self.vocabulary = vocabulary
        self.compiler = Compiler(vocabulary)
        self.max_loops = max_loops
        self.heap.max_length, self.heap.max_size = vocabulary.heap.max_length, MAX_HEAP
        self.spare = self.heap

    def __dealloc__(self):
        release(&self.heap)
        release(&self.spare)

    cdef Status execute(self, Value* inputs) noexcept nogil:
        cdef Assembly* program = &self.compiler.assembly
        cdef Value* registers = program.registers
        cdef Preset* preset
        cdef int at
        clear(&self.heap)
        self.collect_at = FIRST_COLLECTION
        for at in range(self.vocabulary.inputs, program.register_count):
            registers[at].tag = UNSET
        for at in range(self.vocabulary.inputs):
            if inputs[at].tag != LIST:
                assign(&registers[at], &inputs[at])
            elif fresh_copy(&self.heap, &inputs[at], &registers[at]) != DONE:
                return UNCOVERED
        for at in range(self.compiler.lexer.preset_count):
            preset = &self.compiler.lexer.presets[at]
            if fresh_copy(&self.heap, preset.value, &registers[preset.variable]) != DONE:
                return UNCOVERED
        return self.interpret()

    cdef inline Status interpret(self) noexcept nogil:
        """Each op takes its fast path and goes on, or falls through to `operate`."""
        cdef Instruction* start = self.compiler.assembly.code
        cdef Value* registers = self.compiler.assembly.registers
        cdef Instruction* following = start
        cdef Instruction* step
        cdef Value* a
        cdef Value* b
        cdef Value* out
        cdef Value truth
        cdef int64_t number, loops_left = self.max_loops
        cdef Status status
        cdef Op op
        while True:
            step = following
            following += 1
            op = <Op>step.op
            a, b, out = &registers[step.a], &registers[step.b], &registers[step.target]
            if op == code.MOVE:
                if a.tag == UNSET:
                    return FAILED
                assign(out, a)
                continue
            elif op == code.JUMP:
                following = start + step.target
                continue
            elif op == code.BRANCH:
                if a.tag == UNSET:
                    return FAILED
                if is_true(a) == step.c:
                    following = start + step.target
                continue
            elif op in (
                code.BRANCH_LT, code.BRANCH_LE, code.BRANCH_GT,
                code.BRANCH_GE, code.BRANCH_EQ, code.BRANCH_NE,
            ):
                if not quick_comparison(op - code.BRANCH_LT, a, b, &truth):
                    status = self.operate(step, &truth)
                    if status != DONE:
                        return status
                if truth.integer == step.c:
                    following = start + step.target
                continue
            elif op in (code.LT, code.LE, code.GT, code.GE, code.EQ, code.NE):
                if quick_comparison(op - code.LT, a, b, out):
                    continue
            elif op == code.NEXT or op == code.PREVIOUS or op == code.TICK:
                if op != code.TICK and not take_item(a, 1 if op == code.NEXT else -1, b):
                    following = start + step.target
                elif op == code.TICK or step.c:
                    loops_left -= 1
                    if loops_left < 0:
                        return FAILED
                    if (loops_left & (TIDY_INTERVAL - 1)) == 0 and self.tidy(loops_left) != DONE:
                        return UNCOVERED
                continue
            elif op == code.ADD or op == code.ADD_TO:
                if both_whole(a, b):
                    if add_overflows(a.integer, b.integer, &number):
                        return FAILED
                    set_int(out, number)
                    continue
            elif op == code.SUBTRACT:
                if both_whole(a, b):
                    if subtract_overflows(a.integer, b.integer, &number):
                        return FAILED
                    set_int(out, number)
                    continue
            elif op == code.MULTIPLY or op == code.MULTIPLY_BY:
                if both_whole(a, b):
                    if multiply_overflows(a.integer, b.integer, &number):
                        return FAILED
                    set_int(out, number)
                    continue
            elif op == code.FLOOR_DIVIDE or op == code.SAFE_FLOOR_DIVIDE:
                if both_whole(a, b) and b.integer > 0:
                    set_int(out, floor_divide(a.integer, b.integer))
                    continue
                if both_whole(a, b) and op == code.SAFE_FLOOR_DIVIDE:
                    assign(out, a)
                    continue
            elif op == code.MODULO or op == code.SAFE_MODULO:
                if both_whole(a, b) and b.integer > 0:
                    set_int(out, modulo(a.integer, b.integer))
                    continue
                if both_whole(a, b) and op == code.SAFE_MODULO:
                    assign(out, a)
                    continue
            elif op == code.NEGATE or op == code.ABS:
                if is_whole(a):
                    if a.integer == INT64_MIN:
                        return FAILED
                    set_int(out, -a.integer if op == code.NEGATE or a.integer < 0 else a.integer)
                    continue
            elif op == code.PLUS:
                if is_whole(a):
                    set_int(out, a.integer)
                    continue
            elif op == code.MIN:
                if step.count == 2 and both_whole(a, b):
                    assign(out, b if b.integer < a.integer else a)
                    continue
            elif op == code.MAX:
                if step.count == 2 and both_whole(a, b):
                    assign(out, b if b.integer > a.integer else a)
                    continue
            elif op == code.LEN:
                if a.tag == STR or a.tag == LIST:
                    set_int(out, a.length if a.tag == STR else as_list(a).length)
                    continue
            elif op == code.NOT or op == code.TO_BOOL:
                if a.tag == UNSET:
                    return FAILED
                set_bool(out, is_true(a) == (op == code.TO_BOOL))
                continue
            elif op == code.WALK:
                if is_scalar(a) or is_flat_list(a):
                    continue
            elif op == code.HALT:
                return DONE
            elif op in (code.FAIL, code.START, code.SCALAR, code.SHORT, code.COLLECT, code.IS):
                status = control(step, a, b, out, &self.heap)
                if status != DONE:
                    return status
                continue
            status = self.operate(step, out)
            if status != DONE:
                return status

    cdef Status tidy(self, int64_t loops_left) noexcept nogil:
        """Between iterations, when every live value is in a register."""
        cdef Assembly* program = &self.compiler.assembly
        if loops_left and (loops_left & (SIGNAL_INTERVAL - 1)) == 0 and self.check_signals():
            return UNCOVERED
        if used(&self.heap) > self.collect_at:
            if collect(&self.heap, &self.spare, program.registers, program.register_count) != DONE:
                return UNCOVERED
            self.collect_at = FIRST_COLLECTION + 2 * used(&self.heap)
        return DONE

    cdef Status operate(self, Instruction* step, Value* out) noexcept nogil:
        """An op by the type of its first operand, or else by the Python engine's function."""
        cdef Value* registers = self.compiler.assembly.registers
        cdef Value[INLINE_OPERANDS] gathered  # Copies, as `out` may be one of them.
        cdef Value* operands = gathered
        cdef Instruction comparison
        cdef Value result
        cdef int at
        if code.BRANCH_LT <= step.op <= code.BRANCH_NE:
            comparison = step[0]
            comparison.op = comparison.function = step.op - code.BRANCH_LT + code.LT
            comparison.count, step = 2, &comparison
        if step.count > INLINE_OPERANDS:
            operands = &registers[step.a]
        elif step.count:
            assign(&gathered[0], &registers[step.a])
            assign(&gathered[1], &registers[step.b])
            assign(&gathered[2], &registers[step.c])
        for at in range(step.count):
            if operands[at].tag == UNSET:
                return FAILED
        cdef Status status = fast_path(<Op>step.op, operands, step.count, &result, &self.heap)
        if status == UNHANDLED:
            status = self.ask_python(step, operands, &result)
        return set_value(out, &result) if status == DONE else status

    cdef Status ask_python(self, Instruction* step, Value* operands, Value* out) noexcept with gil:
        function = self.vocabulary.functions[step.function]
        try:
            return bridge_to(&self.heap).call(function, operands, step.count, step.keyword, out)
        except ForeignValueError as error:
            self.obstacle = str(error)
        except BaseException as error:
            self.interruption = error
        return UNCOVERED

    cdef Status check_signals(self) noexcept with gil:
        """Let Ctrl-C through when the loop limit has been raised very high."""
        try:
            PyErr_CheckSignals()
        except BaseException as error:
            self.interruption = error
            return UNCOVERED
        return DONE


cdef inline int64_t used(Heap* heap) noexcept nogil:
    return heap.size - (heap.end - heap.top)


cdef inline bint quick_comparison(int which, Value* a, Value* b, Value* out) noexcept nogil:
    """`which` counts from LT. False if the operands are not of the commonest kinds."""
    # For each of LT to NE, three bits: whether it holds for less, for equal and for greater.
    cdef int truths = 0b101_010_110_100_011_001 >> 3 * which
    if both_whole(a, b):
        set_bool(out, truths >> ((a.integer >= b.integer) + (a.integer > b.integer)) & 1)
    elif which >= code.EQ - code.LT and both_str(a, b):
        set_bool(out, truths >> same_str(a, b) & 1)
    else:
        return False
    return True


cdef inline bint take_item(Value* source, int64_t stride, Value* out) noexcept nogil:
    """The item at the position, which is in the next register. A list may have changed length."""
    cdef uint64_t at = source[1].integer
    if source.tag == LIST and at < <uint64_t>as_list(source).length:
        assign(out, &as_list(source).items[at])
    elif source.tag == STR and at < <uint64_t>source.length:
        set_str(out, source.chars + at, 1)
    elif source.tag == RANGE and at < as_range(source).length:
        set_int(out, range_item(as_range(source), at))
    else:
        return False
    source[1].integer += stride
    return True


cdef inline uint64_t length_of(Value* sequence) noexcept nogil:
    if sequence.tag == RANGE:
        return as_range(sequence).length
    return sequence.length if sequence.tag == STR else as_list(sequence).length


cdef inline Status control(
    Instruction* step, Value* a, Value* b, Value* out, Heap* heap
) noexcept nogil:
    """The ops that have no function in the Python engine, and are not worth a case in the loop."""
    if step.op == code.FAIL or a.tag == UNSET:
        return FAILED
    if step.op == code.SCALAR:
        return DONE if is_scalar(a) else UNCOVERED
    if step.op == code.COLLECT:
        return append(heap, as_list(a), b)
    if step.op == code.START:
        return set_int(a + 1, length_of(a) - 1 if step.c else 0) if a.tag >= STR else FAILED
    if step.op == code.SHORT:
        return DONE if length_of(a) <= <uint64_t>heap.max_length else UNCOVERED
    return set_bool(out, a.tag == b.tag and (a.tag == NONE or a.integer == b.integer))


cdef inline Status fast_path(
    Op op, Value* operands, int count, Value* out, Heap* heap
) noexcept nogil:
    if op == code.LIST_OF:
        return lists.list_of(operands, count, out, heap)
    if op == code.CALL or count == 0:
        return UNHANDLED
    if code.LT <= op <= code.NE:
        return compare(op, operands, operands + 1, out)
    if (op == code.MIN or op == code.MAX) and count > 1:
        return extreme(op, operands, count, out)
    if operands.tag == STR:
        return strings.apply(op, operands, count, out, heap)
    if is_flat_list(operands):
        return lists.apply(op, operands, count, out, heap)
    if is_number(operands):
        return arithmetic.apply(op, operands, count, out, heap)
    if operands.tag == RANGE and op == code.TO_LIST:
        return lists.list_of_range(as_range(operands), out, heap)
    if operands.tag == RANGE and op == code.LEN and length_of(operands) <= <uint64_t>INT64_MAX:
        return set_int(out, length_of(operands))
    if operands.tag == RANGE and op == code.WALK:
        return set_int(out, 0) if length_of(operands) <= <uint64_t>heap.max_length else FAILED
    return UNHANDLED
