from libc.stdint cimport INT64_MIN, int64_t

from g3p.sandbox.native.runtime.bytecode cimport Op
from g3p.sandbox.native.runtime.values cimport Heap, Status, Value

cdef extern from * nogil:
    """
    #include <stdint.h>
    #if defined(__GNUC__) || defined(__clang__)
    #define g3p_add_overflows __builtin_add_overflow
    #define g3p_subtract_overflows __builtin_sub_overflow
    #define g3p_multiply_overflows __builtin_mul_overflow
    #else
    static int g3p_add_overflows(int64_t a, int64_t b, int64_t *out) {
        *out = (int64_t)((uint64_t)a + (uint64_t)b);
        return ((a ^ *out) & (b ^ *out)) < 0;
    }
    static int g3p_subtract_overflows(int64_t a, int64_t b, int64_t *out) {
        *out = (int64_t)((uint64_t)a - (uint64_t)b);
        return ((a ^ b) & (a ^ *out)) < 0;
    }
    static int g3p_multiply_overflows(int64_t a, int64_t b, int64_t *out) {
        *out = (int64_t)((uint64_t)a * (uint64_t)b);
        return a == -1 ? b == INT64_MIN : a != 0 && *out / a != b;
    }
    #endif
    """
    bint add_overflows "g3p_add_overflows"(int64_t a, int64_t b, int64_t* out)
    bint subtract_overflows "g3p_subtract_overflows"(int64_t a, int64_t b, int64_t* out)
    bint multiply_overflows "g3p_multiply_overflows"(int64_t a, int64_t b, int64_t* out)

# Do an op whose first operand is a number. What `apply_inline` handles is not repeated here.
cdef Status apply(Op op, Value* operands, int count, Value* out, Heap* heap) noexcept nogil


cdef inline int64_t floor_divide(int64_t a, int64_t b) noexcept nogil:
    """Return Python's a // b, for b > 0."""
    return a // b - (a % b < 0)


cdef inline int64_t modulo(int64_t a, int64_t b) noexcept nogil:
    """Return Python's a % b, for b > 0."""
    cdef int64_t remainder = a % b
    return remainder + (b & remainder >> 63)


cdef inline bint fits_integer(double number) noexcept nogil:
    return <double>INT64_MIN <= number < -<double>INT64_MIN
