"""The native engine's Python interface, whose methods `engine.pyi` documents."""

cimport cython
from libc.stdint cimport INT64_MAX, int64_t, uint8_t

from g3p._core cimport intrinsics
from g3p.sandbox.native.compiler.compiler cimport Compiler
from g3p.sandbox.native.frontend.symbol_table cimport SymbolTable
from g3p.sandbox.native.runtime.bridge cimport bridge_to
from g3p.sandbox.native.runtime.bytecode cimport MAX_VARIABLES, variable_register
from g3p.sandbox.native.runtime.values cimport (
    UNSET, Heap, Operand, Value, allocate, as_operand, assign, clear, release,
)
from g3p.sandbox.native.scoring cimport CaseTable
from g3p.sandbox.native.vm.lanes cimport MAX_LANES
from g3p.sandbox.native.vm.machine cimport Machine
from g3p.sandbox.native.vm.memoize cimport clear_cache

from g3p.sandbox.native.runtime.bridge import UncoveredValueError
from g3p.sandbox.python.limits import LimitError

cdef enum:
    EXCERPT_BYTES = 30
    FIRST_BATCH_SIZE = 1  # For `count_passes`. Most programs fail their first case.
    BATCH_GROWTH = 8
    BATCH_DIVISOR = 10
    ROWS_PER_CLAIM = 4  # How many rows a thread takes at a time.

cdef extern from * nogil:
    """
    #ifdef _MSC_VER
    #define g3p_fetch_and_add _InterlockedExchangeAdd64
    #else
    #define g3p_fetch_and_add __sync_fetch_and_add
    #endif
    """
    int64_t fetch_and_add "g3p_fetch_and_add"(int64_t* counter, int64_t amount)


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
    cdef Heap input_heap  # Holds the inputs of `run`.
    cdef Value[MAX_VARIABLES] outputs  # One lane's, set by `read_outputs`.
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
        self.machine.operations.refusal = "an iterator of lists in min or max, or very large values"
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
                and self.compiler.compile_without_vectors(text, len(text), False)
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
        clear_cache(&self.machine.memo_cache)

    def score(self, texts, programs, cases, results, covered, next_row):
        cdef int64_t rows = len(programs), columns = len(cases), row = 0, stop = 0, number
        cdef const uint8_t* buffer = intrinsics.uint8s(texts.buffer)
        cdef int64_t* starts = intrinsics.int64s(texts.starts)
        cdef int64_t* stops = intrinsics.int64s(texts.stops)
        cdef int64_t* numbers = intrinsics.int64s(programs)
        cdef int64_t* chosen = intrinsics.int64s(cases)
        cdef int64_t* counter = intrinsics.int64s(next_row)
        cdef uint8_t* done = intrinsics.uint8s(covered)
        cdef void* out = intrinsics.address(results, sizeof(double))
        cdef bint counting = results.ndim == 1, marked = texts.marked
        cdef const uint8_t* text
        cdef int64_t length
        if not are_below(numbers, rows, len(texts)):
            raise IndexError("there is no such program")
        if columns and not are_below(chosen, columns, self.table.count):
            raise IndexError("there is no such case")
        with nogil:
            while self.machine.operations.interruption is None:
                row += 1
                if row >= stop:
                    row = fetch_and_add(counter, ROWS_PER_CLAIM)
                    stop = row + ROWS_PER_CLAIM
                if row >= rows:
                    break
                number = numbers[row]
                text, length = buffer + starts[number], stops[number] - starts[number]
                if not self.compiler.compile(text, length, marked):
                    continue
                done[row] = self.fill_row(chosen, columns, counting, out, row) or (
                    self.compiler.compile_without_vectors(text, length, marked)
                    and self.fill_row(chosen, columns, counting, out, row)
                )
            fetch_and_add(counter, rows)  # After an interruption, the others stop too.
        self.raise_interruption()

    cdef bint fill_row(
        self, int64_t* cases, int64_t count, bint counting, void* results, int64_t row
    ) noexcept nogil:
        if counting:
            return self.count_passes(cases, count, <int64_t*>results + row)
        return self.fill_errors(cases, count, <double*>results + row * count, MAX_LANES)

    cdef bint fill_errors(
        self, int64_t* cases, int64_t count, double* errors, int64_t width
    ) noexcept nogil:
        """Run the cases in batches of at most `width`. Return False if they are not covered."""
        cdef int64_t batches = (count + width - 1) // width
        cdef int64_t batch, start, size
        for batch in range(batches):
            start = count * batch // batches
            size = count * (batch + 1) // batches - start
            if self.run_batch(cases + start, size, errors + start):
                continue
            # A narrower batch needs less memory, and a single lane shares no nested list.
            width = (size + BATCH_DIVISOR - 1) // BATCH_DIVISOR
            return size > 1 and self.fill_errors(
                cases + start, count - start, errors + start, width
            )
        return True

    cdef bint count_passes(self, int64_t* cases, int64_t count, int64_t* passes) noexcept nogil:
        """Count the cases passed before the first failure. Return False if not covered."""
        cdef double[MAX_LANES] errors
        cdef int64_t at, size = FIRST_BATCH_SIZE
        passes[0] = 0
        while passes[0] < count:
            size = min(size, count - passes[0], <int64_t>MAX_LANES)
            if not self.fill_errors(cases + passes[0], size, errors, MAX_LANES):
                return False
            for at in range(size):
                if errors[at] != 0:
                    return True
                passes[0] += 1
            size *= BATCH_GROWTH
        return True

    cdef bint run_batch(self, int64_t* cases, int64_t count, double* errors) noexcept nogil:
        cdef Value* inputs[MAX_LANES]
        cdef int at, lane
        for lane in range(count):
            if self.table.uncovered[cases[lane]]:
                return False
            inputs[lane] = self.table.values + cases[lane] * self.table.width
        if self.machine.operations.interruption is not None:
            return False
        if not self.machine.execute(&self.compiler.program, inputs, count):
            return False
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
            error[0] = self.table.error(self.outputs, case, self.machine.heap)
        return error[0] >= 0 or self.measure_by_python(case, error)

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

    cdef bint measure_by_python(self, int64_t case, double* error) noexcept with gil:
        try:
            expected = self.table.cases.outputs[case]
            error[0] = self.table.measure.error(self.checked_outputs(), expected)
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
