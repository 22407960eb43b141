cimport cython
from libc.stdint cimport int64_t, uint8_t

from g3p.sandbox.native.bit_parallel cimport Pattern
from g3p.sandbox.native.runtime.values cimport Heap, Operand, Value


@cython.final
cdef class CaseTable:
    """Cases as native values. It is only read, so threads can share it."""

    cdef Heap heap
    cdef Value* values  # [case, width]: the inputs, then the expected outputs.
    cdef Pattern** patterns  # Parallel to `values`: an output prepared for edit distance, or NULL.
    cdef uint8_t* uncovered  # [case]: whether it has a value that the native engine cannot hold.
    cdef int64_t count, inputs, width
    cdef readonly object cases, measure
    cdef bint by_distance, squares, bools_are_numbers
    cdef double tolerance, cap, worst

    cdef void prepare_patterns(self, int64_t case) noexcept
    # Return `Measure.error` of one lane's outputs, or a negative number if there is no fast path.
    cdef double error(self, Value* outputs, int64_t case, Heap* scratch) noexcept nogil
    # Add one output's errors to `errors[lane]`, or make that negative where `error` is needed.
    cdef void add_errors(
        self, int output, Operand values, int64_t* cases, int64_t count, const uint8_t* failed,
        double* errors,
    ) noexcept nogil
    cdef inline double loss(self, double distance) noexcept nogil
    cdef inline bint both_numbers(self, Value* a, Value* b) noexcept nogil
    cdef inline double number_distance(self, Value* value, Value* expected) noexcept nogil
    cdef inline bint items_match(
        self, Value* value, int64_t at, Value* expected, int64_t expected_at
    ) noexcept nogil
    cdef bint matches(self, Value* value, Value* expected) noexcept nogil
    # For these two, `expected` points into `values`.
    cdef double distance(self, Value* value, Value* expected, Heap* scratch) noexcept nogil
    cdef double edit_distance(self, Value* value, Value* expected, Heap* scratch) noexcept nogil
