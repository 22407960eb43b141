from libc.stdint cimport int64_t, uint8_t

from g3p.sandbox.native.runtime cimport bytecode as code
from g3p.sandbox.native.runtime.arithmetic cimport (
    add_overflows, floor_divide, modulo, multiply_overflows, subtract_overflows,
)
from g3p.sandbox.native.runtime.bytecode cimport Op
from g3p.sandbox.native.runtime.values cimport (
    FAILED, UNHANDLED, Operand, Status, Value, set_bool, set_int, set_value,
)

cdef extern from *:
    """
    /* A loop that calls an inline function with a fixed op must become a tight loop for that op.
       Before Cython 3.3 its own inline functions recurse, so forcing them inline is an error. */
    #if defined(__GNUC__) && !defined(G3P_SANITIZE) && CYTHON_HEX_VERSION >= 0x03030000
    #undef CYTHON_INLINE
    #define CYTHON_INLINE __inline__ __attribute__((always_inline))
    #endif
    """

# Do `int_op` at each index in `order[start:stop]`, or in `range(start, stop)` if `order` is NULL.
# At least one operand varies. Return `stop`, or the first position that `int_op` could not do.
cdef int64_t int_op_loop(
    int op, Operand a, Operand b, Value* out, const uint8_t* order, int64_t start, int64_t stop
) noexcept nogil


cdef inline Status int_op(Op op, Value* left, Value* right, Value* out) noexcept nogil:
    """Do a binary op on two ints or bools. An overflow fails."""
    cdef int64_t a = left.integer, b = right.integer, number
    if op == code.ADD or op == code.ADD_TO:
        return FAILED if add_overflows(a, b, &number) else set_int(out, number)
    if op == code.SUBTRACT:
        return FAILED if subtract_overflows(a, b, &number) else set_int(out, number)
    if op == code.MULTIPLY or op == code.MULTIPLY_BY:
        return FAILED if multiply_overflows(a, b, &number) else set_int(out, number)
    if op == code.SAFE_FLOOR_DIVIDE:
        return set_int(out, floor_divide(a, b)) if b > 0 else set_value(out, left)
    if op == code.SAFE_MODULO:
        return set_int(out, modulo(a, b)) if b > 0 else set_value(out, left)
    if op == code.FLOOR_DIVIDE:
        return set_int(out, floor_divide(a, b)) if b > 0 else UNHANDLED
    if op == code.MODULO:
        return set_int(out, modulo(a, b)) if b > 0 else UNHANDLED
    if op == code.MIN or op == code.MAX:
        return set_value(out, right if (b < a if op == code.MIN else b > a) else left)
    if op == code.LT or op == code.GE:
        return set_bool(out, (a < b) == (op == code.LT))
    if op == code.GT or op == code.LE:
        return set_bool(out, (a > b) == (op == code.GT))
    return set_bool(out, (a == b) == (op == code.EQ))


cdef inline bint is_int_op(int op, int count) noexcept nogil:
    """Return whether `int_op` can do the op on that many operands."""
    return op in (
        code.ADD, code.ADD_TO, code.SUBTRACT, code.MULTIPLY, code.MULTIPLY_BY, code.FLOOR_DIVIDE,
        code.MODULO, code.SAFE_FLOOR_DIVIDE, code.SAFE_MODULO,
        code.LT, code.LE, code.GT, code.GE, code.EQ, code.NE,
    ) or (op in (code.MIN, code.MAX) and count == 2)
