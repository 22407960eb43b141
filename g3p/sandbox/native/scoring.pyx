"""The error measures on native values. `g3p.problems.measures` defines them."""

from libc.float cimport DBL_MIN
from libc.math cimport NAN, fabs, isnan
from libc.stdint cimport INT64_MAX, uint64_t
from libc.stdlib cimport calloc, free

from g3p._core.edit_distance cimport Sweep, compare, first_row, next_row
from g3p.sandbox.native.bit_parallel cimport (
    Deltas, has_integer_items, new_pattern, pattern_distance,
)
from g3p.sandbox.native.runtime.bridge cimport bridge_to
from g3p.sandbox.native.runtime.comparison cimport EQUAL, order, same_str
from g3p.sandbox.native.runtime.sequences cimport length_of
from g3p.sandbox.native.runtime.values cimport (
    FLOAT, INT, LIST, RANGE, STR, allocate, as_float, as_list, both_int, is_number,
    is_within_limits, release,
)

from g3p.sandbox.native.runtime.bridge import UncoveredValueError

cdef double NO_FAST_PATH = -1


cdef class CaseTable:
    def __cinit__(self, cases, measure, int64_t max_length):
        cdef int64_t case, column
        self.cases, self.measure = cases, measure
        self.by_distance, self.squares = measure.kind != "pass-fail", measure.kind == "squared"
        self.tolerance, self.cap, self.worst = measure.tolerance, measure.cap, measure.worst
        self.bools_are_numbers = measure.bools_are_numbers
        self.count, self.inputs = len(cases), len(cases.input_types)
        self.width = self.inputs + len(cases.output_types)
        self.heap.max_size, self.heap.max_length = INT64_MAX, max_length
        self.values = <Value*>calloc(self.count * self.width + 1, sizeof(Value))
        self.patterns = <Pattern**>calloc(self.count * self.width + 1, sizeof(Pattern*))
        self.uncovered = <uint8_t*>calloc(self.count + 1, 1)
        if self.values == NULL or self.patterns == NULL or self.uncovered == NULL:
            raise MemoryError
        bridge = bridge_to(&self.heap)
        for case in range(self.count):
            row = (*cases.inputs[case], *cases.outputs[case])
            try:
                for column in range(self.width):
                    bridge.from_python(row[column], &self.values[case * self.width + column], 0)
            except UncoveredValueError:
                self.uncovered[case] = True
            if self.by_distance and not self.uncovered[case]:
                self.prepare_patterns(case)

    def __dealloc__(self):
        free(self.values)
        free(self.patterns)
        free(self.uncovered)
        release(&self.heap)

    cdef void prepare_patterns(self, int64_t case) noexcept:
        cdef int64_t at
        for at in range(case * self.width + self.inputs, (case + 1) * self.width):
            if self.values[at].tag in (STR, LIST) and has_integer_items(&self.values[at]):
                self.patterns[at] = new_pattern(&self.values[at], &self.heap)

    cdef double error(self, Value* outputs, int64_t case, Heap* scratch) noexcept nogil:
        cdef Value* expected = self.values + case * self.width + self.inputs
        cdef int64_t at, count = self.width - self.inputs
        cdef double distance, total = 0
        for at in range(count):
            if outputs[at].tag == RANGE or not is_within_limits(&outputs[at], scratch):
                return NO_FAST_PATH
        for at in range(count):
            if not self.by_distance:
                if not self.matches(&outputs[at], &expected[at]):
                    return self.worst
                continue
            distance = self.distance(&outputs[at], &expected[at], scratch)
            if isnan(distance):
                return self.worst
            if distance < 0:
                return NO_FAST_PATH
            total += self.loss(distance)
        return min(total, self.cap)

    cdef void add_errors(
        self, int output, Operand values, int64_t* cases, int64_t count, const uint8_t* failed,
        double* errors,
    ) noexcept nogil:
        cdef Value* first = self.values + self.inputs + output
        cdef Value* value
        cdef Value* expected
        cdef int64_t lane, width = self.width
        cdef double error, cap = self.cap if self.by_distance else self.worst
        cdef bint by_distance = self.by_distance
        for lane in range(count):
            value, expected = &values.values[lane & values.mask], first + cases[lane] * width
            error = errors[lane] if output else 0
            if failed[lane]:
                error = self.worst
            elif error < 0 or value.tag != expected.tag:
                error = NO_FAST_PATH
            elif value.tag == INT:
                error = min(error + self.loss(self.number_distance(value, expected)), cap)
            elif value.tag == FLOAT and by_distance:
                error += self.loss(self.number_distance(value, expected))
                error = NO_FAST_PATH if isnan(error) else min(error, cap)
            elif value.tag == STR and not by_distance:
                error = min(error + (not same_str(value, expected)), cap)
            else:
                error = NO_FAST_PATH
            errors[lane] = error

    cdef inline double loss(self, double distance) noexcept nogil:
        if self.squares and distance > 0:
            return max(distance * distance, DBL_MIN)
        return distance

    cdef inline bint both_numbers(self, Value* a, Value* b) noexcept nogil:
        if self.bools_are_numbers:
            return is_number(a) and is_number(b)
        return a.tag in (INT, FLOAT) and b.tag in (INT, FLOAT)

    cdef inline double number_distance(self, Value* value, Value* expected) noexcept nogil:
        cdef uint64_t gap = <uint64_t>value.integer - <uint64_t>expected.integer
        if both_int(value, expected):
            return <double>(gap if value.integer > expected.integer else -gap)
        if as_float(value) == as_float(expected):
            return 0
        cdef double difference = fabs(as_float(value) - as_float(expected))
        return 0 if difference <= self.tolerance else difference

    cdef inline bint items_match(
        self, Value* value, int64_t at, Value* expected, int64_t expected_at
    ) noexcept nogil:
        if value.tag == STR:
            return value.chars[at] == expected.chars[expected_at]
        return self.matches(&as_list(value).items[at], &as_list(expected).items[expected_at])

    cdef bint matches(self, Value* value, Value* expected) noexcept nogil:
        cdef int64_t at
        if self.both_numbers(value, expected):
            return self.number_distance(value, expected) == 0
        if value.tag != expected.tag:
            return False
        if value.tag == STR:
            return same_str(value, expected)
        if value.tag != LIST:
            return order(value, expected) == EQUAL
        if as_list(value).length != as_list(expected).length:
            return False
        for at in range(as_list(value).length):
            if not self.matches(&as_list(value).items[at], &as_list(expected).items[at]):
                return False
        return True

    cdef double distance(self, Value* value, Value* expected, Heap* scratch) noexcept nogil:
        if self.both_numbers(value, expected):
            return self.number_distance(value, expected)
        if value.tag != expected.tag:
            return NAN
        if value.tag != STR and value.tag != LIST:
            return not self.matches(value, expected)
        return self.edit_distance(value, expected, scratch)

    cdef double edit_distance(self, Value* value, Value* expected, Heap* scratch) noexcept nogil:
        cdef int64_t length = length_of(value), wanted = length_of(expected), common = 0
        while length and wanted and self.items_match(value, length - 1, expected, wanted - 1):
            length, wanted = length - 1, wanted - 1
        while common < min(length, wanted) and self.items_match(value, common, expected, common):
            common += 1
        if common == min(length, wanted):
            return max(length, wanted) - common
        cdef Pattern* pattern = self.patterns[expected - self.values]
        cdef Deltas* deltas
        if pattern != NULL and has_integer_items(value):
            deltas = <Deltas*>allocate(scratch, pattern.words * sizeof(Deltas))
            if deltas == NULL:
                return NO_FAST_PATH
            return pattern_distance(pattern, wanted, value, length, common, deltas)
        cdef int64_t* row = <int64_t*>allocate(scratch, (wanted - common + 1) * sizeof(int64_t))
        cdef int64_t at, column
        cdef Sweep sweep
        if row == NULL:
            return NO_FAST_PATH
        first_row(row, wanted - common)
        for at in range(common, length):
            sweep = next_row(row)
            for column in range(common, wanted):
                compare(&sweep, self.items_match(value, at, expected, column))
        return row[wanted - common]
