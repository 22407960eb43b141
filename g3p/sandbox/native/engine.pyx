"""The native engine as Python sees it."""

cimport cython
from libc.stdint cimport INT64_MAX, int64_t, uint8_t

from g3p cimport intrinsics
from g3p.sandbox.native.bridge cimport bridge_to
from g3p.sandbox.native.machine cimport Machine
from g3p.sandbox.native.scoring cimport CaseTable
from g3p.sandbox.native.values cimport (
    DONE, FAILED, UNCOVERED, UNSET, Heap, Status, Value, allocate, clear, release,
)
from g3p.sandbox.native.vocabulary cimport Vocabulary

from g3p.sandbox.limits import LimitError
from g3p.sandbox.native.bridge import ForeignValueError

cdef double NOT_COVERED = -1
cdef enum:
    EXCERPT = 30


@cython.final
cdef class NativeEngine:
    """One thread's compiler and machine. `python` lends its limits, constants and functions."""

    cdef Vocabulary vocabulary
    cdef Machine machine
    cdef CaseTable table
    cdef Heap given  # The inputs of `run`.
    cdef object guards
    cdef readonly str refusal

    def __cinit__(self, python, int inputs, int outputs):
        self.guards = python.guards
        self.vocabulary = Vocabulary(python, inputs, outputs)
        self.machine = Machine(self.vocabulary, self.guards.limits.max_loops)
        self.given.max_size, self.given.max_length = INT64_MAX, self.guards.limits.max_length
        self.refusal = ""

    def __dealloc__(self):
        release(&self.given)

    def run(self, str program, inputs):
        cdef bytes text = program.encode("utf-8", "surrogatepass")
        cdef Status status = UNCOVERED
        cdef int at
        self.refusal = ""
        if not self.machine.compiler.compile(text, len(text)):
            at = self.machine.compiler.stopped_at
            line = text.count(b"\n", 0, at) + 1
            excerpt = text[at : at + EXCERPT].decode("utf-8", "ignore").partition("\n")[0]
            self.refusal = f"line {line}, at {excerpt!r}" if excerpt else f"line {line}"
            return None
        clear(&self.given)
        cdef Value* values = <Value*>allocate(&self.given, self.vocabulary.inputs * sizeof(Value))
        if values == NULL:
            raise MemoryError
        self.machine.obstacle = "lists in an iterator, or very large values"
        try:
            for at in range(self.vocabulary.inputs):
                bridge_to(&self.given).from_python(inputs[at], &values[at], 0)
            status = self.execute(values)
            if status == DONE:
                return self.checked_outputs()
        except ForeignValueError as error:
            status, self.machine.obstacle = UNCOVERED, str(error)
        self.raise_interruption()
        if status == UNCOVERED:
            self.refusal = f"it needs {self.machine.obstacle}"
        return None

    def load(self, cases, measure, NativeEngine leader):
        if leader is self:
            self.table = CaseTable(cases, measure, self.guards.limits.max_length)
        self.table = leader.table

    def score(self, texts, programs, cases, results, covered):
        cdef int64_t rows = len(programs), columns = len(cases), row
        if rows == 0:
            return
        if programs.min() < 0 or programs.max() >= len(texts):
            raise IndexError("there is no such program")
        if columns and (cases.min() < 0 or cases.max() >= self.table.count):
            raise IndexError("there is no such case")
        cdef const uint8_t* buffer = intrinsics.uint8s(texts.buffer)
        cdef int64_t* offsets = intrinsics.int64s(texts.offsets)
        cdef int64_t* numbers = intrinsics.int64s(programs)
        cdef int64_t* chosen = intrinsics.int64s(cases)
        cdef uint8_t* done = intrinsics.uint8s(covered)
        cdef void* out = intrinsics.address(results, sizeof(double))
        cdef bint counting = results.ndim == 1
        cdef int64_t* span
        with nogil:
            for row in range(rows):
                span = offsets + numbers[row]
                if self.machine.interruption is not None:
                    break
                if not self.machine.compiler.compile(buffer + span[0], span[1] - span[0]):
                    continue
                if counting:
                    done[row] = self.count_passes(chosen, columns, <int64_t*>out + row)
                else:
                    done[row] = self.fill_errors(chosen, columns, <double*>out + row * columns)
        self.raise_interruption()

    cdef bint fill_errors(self, int64_t* cases, int64_t count, double* errors) noexcept nogil:
        cdef int64_t at
        for at in range(count):
            errors[at] = self.error(cases[at])
            if errors[at] == NOT_COVERED:
                return False
        return True

    cdef bint count_passes(self, int64_t* cases, int64_t count, int64_t* passes) noexcept nogil:
        cdef double error = 0
        passes[0] = 0
        while passes[0] < count:
            error = self.error(cases[passes[0]])
            if error != 0:
                break
            passes[0] += 1
        return error != NOT_COVERED

    cdef inline double error(self, int64_t case) noexcept nogil:
        if self.table.foreign[case]:
            return NOT_COVERED
        cdef Status status = self.execute(self.table.values + case * self.table.width)
        if status != DONE:
            return self.table.worst if status == FAILED else NOT_COVERED
        cdef double error = self.table.error(self.outputs(), case, &self.machine.heap)
        return error if error >= 0 else self.error_by_python(case)

    cdef double error_by_python(self, int64_t case) noexcept with gil:
        try:
            return self.table.measure.error(self.checked_outputs(), self.table.cases.outputs[case])
        except ForeignValueError:
            pass
        except BaseException as error:
            self.machine.interruption = error
        return NOT_COVERED

    cdef inline Status execute(self, Value* inputs) noexcept nogil:
        cdef Status status = self.machine.execute(inputs)
        cdef int at
        for at in range(self.vocabulary.outputs):
            if status == DONE and self.outputs()[at].tag == UNSET:
                return FAILED
        return status

    cdef inline Value* outputs(self) noexcept nogil:
        return self.machine.compiler.assembly.registers + self.vocabulary.inputs

    cdef tuple checked_outputs(self):
        """None if a nested one is beyond the limits."""
        bridge = bridge_to(&self.machine.heap)
        values = [bridge.to_python(&self.outputs()[at], 0) for at in range(self.vocabulary.outputs)]
        try:
            return tuple([self.guards.data(value) for value in values])
        except LimitError:
            return None

    cdef raise_interruption(self):
        interruption, self.machine.interruption = self.machine.interruption, None
        if interruption is not None:
            raise interruption
