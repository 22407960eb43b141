"""The native engine's Python interface, whose methods `engine.pyi` documents."""

cimport cython
from libc.math cimport NAN
from libc.stdint cimport INT64_MAX, int64_t, uint8_t
from libc.string cimport memcmp, memcpy, memset

from g3p._core cimport intrinsics
from g3p.sandbox.native.answers cimport AnswerTable
from g3p.sandbox.native.compiler.compiler cimport Compiler
from g3p.sandbox.native.frontend.symbol_table cimport SymbolTable
from g3p.sandbox.native.runtime.bridge cimport bridge_to
from g3p.sandbox.native.runtime.byte_ops cimport WORD_BYTES, hash_bytes
from g3p.sandbox.native.runtime.bytecode cimport MAX_VARIABLES, variable_register
from g3p.sandbox.native.runtime.sequences cimport is_sequence, length_of
from g3p.sandbox.native.runtime.values cimport (
    UNSET, Heap, Operand, Value, allocate, as_float, as_operand, assign, clear, is_number,
    is_within_limits, release,
)
from g3p.sandbox.native.scoring cimport CaseTable
from g3p.sandbox.native.vm.interning cimport clear_pool
from g3p.sandbox.native.vm.lanes cimport MAX_LANES
from g3p.sandbox.native.vm.machine cimport Machine

from g3p.problems.outputs import key_of
from g3p.sandbox.native.runtime.bridge import UncoveredValueError
from g3p.sandbox.python.limits import LimitError

cdef enum:
    EXCERPT_BYTES = 30
    FIRST_BATCH_SIZE = 1  # For `count_passes`. Most programs fail their first case.
    BATCH_GROWTH = 8
    BATCH_DIVISOR = 10
    ROWS_PER_CLAIM = 8  # How many rows a thread takes at a time.
    MAX_TWIN_LENGTH = 256  # Bytes. A longer program seldom comes twice in a generation.
    TWIN_SLOTS = 1 << 10
    CELLS_PER_SIGNAL_CHECK = 1 << 25  # Of the tables of edit distances.

cdef int64_t STOPPED = <int64_t>1 << 48  # Added to the threads' shared counter by an interruption.

cdef extern from * nogil:
    """
    #ifdef _MSC_VER
    #define g3p_fetch_and_add _InterlockedExchangeAdd64
    #else
    #define g3p_fetch_and_add __sync_fetch_and_add
    #endif
    """
    int64_t fetch_and_add "g3p_fetch_and_add"(int64_t* counter, int64_t amount)

# Where one program's results go, from the present column on. A pointer is NULL if not wanted.
cdef struct Row:
    double* errors
    int64_t* labels
    double* numbers  # [output, column]
    int64_t columns

cdef struct Scored:  # A program that is covered, and its row.
    const uint8_t* text
    int64_t length, row


cdef inline Row from_column(Row row, int64_t column) noexcept nogil:
    if row.errors:
        row.errors += column
    if row.labels:
        row.labels += column
    if row.numbers:
        row.numbers += column
    return row


cdef bint are_below(int64_t* numbers, int64_t count, int64_t limit) noexcept:
    cdef int64_t at
    for at in range(count):
        if not 0 <= numbers[at] < limit:
            return False
    return True


@cython.final
cdef class NativeEngine:
    """One thread's compiler and machine, with the limits and library of a Python engine."""

    cdef SymbolTable symbols
    cdef Compiler compiler
    cdef Machine machine
    cdef CaseTable table
    cdef AnswerTable answers  # Valid during `score`.
    cdef int64_t* next_row  # So is this counter.
    cdef int64_t cells  # Since signals were last checked.
    cdef Heap input_heap  # Holds the inputs of `run`.
    cdef Value[MAX_VARIABLES] outputs  # One lane's, set by `read_outputs`.
    cdef Scored[TWIN_SLOTS] scored  # By the hash of the text, during `score`.
    cdef object guards
    cdef readonly str refusal

    def __cinit__(self, python, int inputs, int outputs):
        self.guards = python.guards
        self.symbols = SymbolTable(python, inputs, outputs)
        self.compiler = Compiler(self.symbols)
        limits = self.guards.limits
        self.machine = Machine(self.symbols.functions, limits.max_loops, limits.max_length)
        self.input_heap.max_size, self.input_heap.max_length = INT64_MAX, limits.max_length
        self.machine.memo_cache.input_heap = &self.input_heap
        self.refusal = ""

    def __dealloc__(self):
        release(&self.input_heap)

    def run(self, str program, inputs):
        results = self.run_in_lockstep(program, [inputs])
        return None if results is None else results[0]

    def run_in_lockstep(self, str program, rows):
        cdef bytes text = program.encode("utf-8", "surrogatepass")
        cdef Value* inputs[MAX_LANES]
        cdef int at, lane, count = len(rows)
        if not 0 < count <= MAX_LANES:
            raise ValueError(f"there must be 1 to {MAX_LANES} rows")
        self.refusal = ""
        if not self.compiler.compile(text, len(text), False):
            at = self.compiler.lines.stopped_at
            line = text.count(b"\n", 0, at) + 1
            excerpt = text[at : at + EXCERPT_BYTES].decode("utf-8", "ignore").partition("\n")[0]
            self.refusal = f"line {line}, at {excerpt!r}" if excerpt else f"line {line}"
            return None
        clear(&self.input_heap)
        self.machine.operations.refusal = "very large values, or a rare use of a list or a dict"
        try:
            for lane in range(count):
                inputs[lane] = <Value*>allocate(
                    &self.input_heap, self.symbols.inputs * sizeof(Value)
                )
                if inputs[lane] == NULL:
                    raise MemoryError
                for at in range(self.symbols.inputs):
                    bridge_to(&self.input_heap).from_python(rows[lane][at], &inputs[lane][at], 0)
            if self.machine.execute(&self.compiler.program, inputs, count) or (
                self.machine.operations.interruption is None
                and self.compiler.compile_plainly(text, len(text), False)
                and self.machine.execute(&self.compiler.program, inputs, count)
            ):
                return [
                    self.checked_outputs() if self.read_outputs(lane) else None
                    for lane in range(count)
                ]
        except UncoveredValueError as error:
            self.machine.operations.refusal = str(error)
        self.raise_interruption()
        self.refusal = f"it needs {self.machine.operations.refusal}"
        return None

    def load(self, cases, measure, NativeEngine owner):
        if owner is self:
            self.table = CaseTable(cases, measure, self.guards.limits.max_length)
        self.table = owner.table
        clear_pool(&self.machine.memo_cache.pool)

    def score(
        self, texts, programs, cases, results, covered, next_row, labels=None, answers=None,
        order=None,
    ):
        cdef int64_t rows = len(programs), columns = len(cases), turn = 0, stop = 0, row, number
        cdef int64_t* turns = NULL if order is None else intrinsics.int64s(order)
        cdef const uint8_t* buffer = intrinsics.uint8s(texts.buffer)
        cdef int64_t* starts = intrinsics.int64s(texts.starts)
        cdef int64_t* stops = intrinsics.int64s(texts.stops)
        cdef int64_t* numbers = intrinsics.int64s(programs)
        cdef int64_t* chosen = intrinsics.int64s(cases)
        self.next_row = intrinsics.int64s(next_row)
        cdef uint8_t* done = intrinsics.uint8s(covered)
        cdef void* out = intrinsics.address(results, sizeof(double))
        cdef int64_t* passes = <int64_t*>out if results.ndim == 1 else NULL
        cdef Row first = Row(NULL, NULL, NULL, columns)
        cdef bint marked = texts.marked
        cdef const uint8_t* text
        cdef int64_t length, following
        cdef Scored* twin
        if not are_below(numbers, rows, len(texts)):
            raise IndexError("there is no such program")
        if turns and not (len(order) == rows and are_below(turns, rows, rows)):
            raise IndexError("there is no such row")
        if columns and not are_below(chosen, columns, self.table.count):
            raise IndexError("there is no such case")
        if results.ndim == 2:
            first.errors = <double*>out
        elif results.ndim == 3:
            first.numbers = <double*>out
        if labels is not None:
            first.labels, self.answers = intrinsics.int64s(labels), answers
        memset(self.scored, 0, min(4 * rows, <int64_t>TWIN_SLOTS) * sizeof(Scored))
        with nogil:
            while self.machine.operations.interruption is None:
                turn += 1
                if turn >= stop:
                    turn = fetch_and_add(self.next_row, ROWS_PER_CLAIM)
                    stop = turn + ROWS_PER_CLAIM
                if turn >= rows:
                    break
                row = turns[turn] if turns else turn
                number = numbers[row]
                if turns and turn + 1 < rows:
                    following = numbers[turns[turn + 1]]
                    intrinsics.fetch_bytes(buffer, starts[following], stops[following])
                text, length = buffer + starts[number], stops[number] - starts[number]
                twin = NULL
                if WORD_BYTES <= length <= MAX_TWIN_LENGTH and not passes:
                    twin = &self.scored[
                        hash_bytes(text, length) % min(4 * rows, <int64_t>TWIN_SLOTS)
                    ]
                    if twin.length == length and memcmp(twin.text, text, length) == 0:
                        done[row] = self.copy_row(first, twin.row, row)
                        continue
                if not self.compiler.compile(text, length, marked):
                    continue
                done[row] = self.fill_row(chosen, passes, first, row) or (
                    self.compiler.compile_plainly(text, length, marked)
                    and self.fill_row(chosen, passes, first, row)
                )
                if done[row] and twin != NULL:
                    twin[0] = Scored(text, length, row)
            if self.machine.operations.interruption is not None:
                fetch_and_add(self.next_row, STOPPED)
        self.answers = None
        self.raise_interruption()

    cdef bint fill_row(
        self, int64_t* cases, int64_t* passes, Row first, int64_t row
    ) noexcept nogil:
        if passes:
            return self.count_passes(cases, first.columns, passes + row)
        cdef int64_t width = first.columns * (self.symbols.outputs if first.numbers else 1)
        return self.run_batches(cases, first.columns, from_column(first, row * width), MAX_LANES)

    cdef bint copy_row(self, Row first, int64_t source, int64_t target) noexcept nogil:
        cdef int64_t width = first.columns * (self.symbols.outputs if first.numbers else 1)
        cdef double* results = first.numbers if first.numbers else first.errors
        memcpy(results + target * width, results + source * width, width * sizeof(double))
        if first.labels:
            memcpy(
                first.labels + target * width, first.labels + source * width,
                width * sizeof(int64_t),
            )
        return True

    cdef bint run_batches(
        self, int64_t* cases, int64_t count, Row row, int64_t width
    ) noexcept nogil:
        """Run the cases in batches of at most `width`. Return False if they are not covered."""
        cdef int64_t batches = (count + width - 1) // width
        cdef int64_t batch, start, size
        for batch in range(batches):
            start = count * batch // batches
            size = count * (batch + 1) // batches - start
            if self.run_batch(cases + start, size, from_column(row, start)):
                continue
            # A narrower batch needs less memory, and a single lane shares no nested list.
            width = (size + BATCH_DIVISOR - 1) // BATCH_DIVISOR
            return size > 1 and self.run_batches(
                cases + start, count - start, from_column(row, start), width
            )
        return True

    cdef bint count_passes(self, int64_t* cases, int64_t count, int64_t* passes) noexcept nogil:
        """Count the cases passed before the first failure. Return False if not covered."""
        cdef double[MAX_LANES] errors
        cdef int64_t at, size = FIRST_BATCH_SIZE
        cdef Row row = Row(&errors[0], NULL, NULL, 0)
        passes[0] = 0
        while passes[0] < count:
            size = min(size, count - passes[0], <int64_t>MAX_LANES)
            if not self.run_batches(cases + passes[0], size, row, MAX_LANES):
                return False
            for at in range(size):
                if errors[at] != 0:
                    return True
                passes[0] += 1
            size *= BATCH_GROWTH
        return True

    cdef bint run_batch(self, int64_t* cases, int64_t count, Row row) noexcept nogil:
        cdef Value* inputs[MAX_LANES]
        cdef int lane
        for lane in range(count):
            if self.table.uncovered[cases[lane]]:
                return False
            inputs[lane] = self.table.values + cases[lane] * self.table.width
        if self.machine.operations.interruption is not None:
            return False
        if not self.machine.execute(&self.compiler.program, inputs, count):
            return False
        if row.numbers:
            self.read_numbers(count, row)
            return True
        for lane in range(count if row.labels else 0):
            if not self.label(lane, cases[lane], &row.labels[lane]):
                return False
        return self.measure_batch(cases, count, row.errors)

    cdef void read_numbers(self, int64_t count, Row row) noexcept nogil:
        cdef int at, lane
        cdef Operand output
        cdef Value* value
        cdef double* numbers
        for at in range(self.symbols.outputs):
            output, numbers = self.output(at), row.numbers + at * row.columns
            for lane in range(count):
                value = &output.values[lane & output.mask]
                if self.machine.lanes.failed[lane] or not is_number(value):
                    numbers[lane] = NAN
                else:
                    numbers[lane] = as_float(value)
        if self.symbols.outputs > 1:  # One that is unset or too large fails the others.
            for lane in range(count):
                if not self.has_valid_outputs(lane):
                    for at in range(self.symbols.outputs):
                        row.numbers[at * row.columns + lane] = NAN

    cdef inline bint has_valid_outputs(self, int lane) noexcept nogil:
        cdef int at
        if not self.read_outputs(lane):
            return False
        for at in range(self.symbols.outputs):
            if not is_within_limits(&self.outputs[at], self.machine.heap):
                return False
        return True

    cdef bint label(self, int lane, int64_t case, int64_t* label) noexcept nogil:
        cdef int count = self.symbols.outputs if self.has_valid_outputs(lane) else 0
        label[0] = self.answers.label(case, self.outputs, count)
        return label[0] >= 0 or self.ask_python(case, NULL, label)

    cdef bint measure_batch(self, int64_t* cases, int64_t count, double* errors) noexcept nogil:
        cdef int at, lane
        for at in range(self.symbols.outputs):
            self.table.add_errors(
                at, self.output(at), cases, count, self.machine.lanes.failed, errors
            )
        for lane in range(count):
            if errors[lane] < 0 and not self.measure(lane, cases[lane], &errors[lane]):
                return False
        return True

    cdef bint measure(self, int lane, int64_t case, double* error) noexcept nogil:
        error[0] = self.table.worst
        if self.read_outputs(lane):
            if self.table.by_distance and self.must_stop(case):
                return False
            error[0] = self.table.error(self.outputs, case, self.machine.heap)
        return error[0] >= 0 or self.ask_python(case, error, NULL)

    cdef inline bint must_stop(self, int64_t case) noexcept nogil:
        """Let Ctrl-C through between long edit distances. Only the main thread gets signals."""
        cdef Value* expected = self.table.values + case * self.table.width + self.table.inputs
        cdef int at
        for at in range(self.symbols.outputs):
            if is_sequence(&expected[at]) and is_sequence(&self.outputs[at]):
                self.cells += length_of(&expected[at]) * length_of(&self.outputs[at])
        if self.cells < CELLS_PER_SIGNAL_CHECK:
            return False
        if fetch_and_add(self.next_row, 0) >= STOPPED or self.machine.operations.is_interrupted():
            return True
        self.cells = 0
        return False

    cdef inline Operand output(self, int number) noexcept nogil:
        cdef int register = variable_register(self.symbols.inputs + number)
        return as_operand(&self.machine.registers.values[register])

    cdef inline bint read_outputs(self, int lane) noexcept nogil:
        """Copy a lane's outputs to `outputs`. Return False if the lane failed."""
        cdef int at
        cdef Operand output
        if self.machine.lanes.failed[lane]:
            return False
        for at in range(self.symbols.outputs):
            output = self.output(at)
            assign(&self.outputs[at], &output.values[lane & output.mask])
            if self.outputs[at].tag == UNSET:
                return False
        return True

    cdef bint ask_python(self, int64_t case, double* error, int64_t* label) noexcept with gil:
        """Find the error or the label of `outputs`, where there is no fast path."""
        try:
            outputs = self.checked_outputs()
            if error:
                error[0] = self.table.measure.error(outputs, self.table.cases.outputs[case])
            else:
                label[0] = self.answers.label_of_key(key_of(case, outputs))
            return True
        except UncoveredValueError:
            pass
        except BaseException as interruption:
            self.machine.operations.interruption = interruption
        return False

    cdef tuple checked_outputs(self):
        """Return `outputs` as Python values, or None if a nested one is beyond the limits."""
        bridge = bridge_to(self.machine.heap)
        values = [bridge.to_python(&self.outputs[at], 0) for at in range(self.symbols.outputs)]
        try:
            return tuple([self.guards.check_data(value) for value in values])
        except LimitError:
            return None

    cdef raise_interruption(self):
        interruption = self.machine.operations.interruption
        self.machine.operations.interruption = None
        if interruption is not None:
            raise interruption
