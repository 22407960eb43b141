from libc.stdint cimport int64_t

from g3p.sandbox.native.runtime cimport bytecode as code
from g3p.sandbox.native.runtime.arithmetic cimport (
    add_overflows, floor_divide, modulo, multiply_overflows, subtract_overflows,
)
from g3p.sandbox.native.runtime.bytecode cimport Op
from g3p.sandbox.native.runtime.values cimport (
    DONE, FAILED, UNHANDLED, Operand, Status, Value, both_int, set_bool, set_int, set_value,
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

# Do `int_op_span` for an op that is not known until the program runs.
cdef int64_t int_op_loop(int op, Operand a, Operand b, Value* out, int64_t count) noexcept nogil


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
        # Either is as likely as the other, so choose by a mask and not by a branch.
        number = -<int64_t>(b < a if op == code.MIN else b > a)
        out.head = left.head ^ (left.head ^ right.head) & number
        out.integer = a ^ (a ^ b) & number
        return DONE
    if op == code.LT or op == code.GE:
        return set_bool(out, (a < b) == (op == code.LT))
    if op == code.GT or op == code.LE:
        return set_bool(out, (a > b) == (op == code.GT))
    return set_bool(out, (a == b) == (op == code.EQ))


cdef inline int64_t int_op_span(
    Op op, Operand a, Operand b, Value* out, int64_t count
) noexcept nogil:
    """Do `int_op` at each index below `count`. Return `count`, or the first that it cannot do."""
    cdef Value* left = a.values
    cdef Value* right = b.values
    cdef int64_t at
    for at in range(count):
        if not both_int(left, right) or int_op(op, left, right, &out[at]) != DONE:
            return at
        left, right = left - a.mask, right - b.mask
    return count


cdef inline bint is_int_op(int op, int count) noexcept nogil:
    """Return whether `int_op` can do the op on that many operands."""
    return op in (
        code.ADD, code.ADD_TO, code.SUBTRACT, code.MULTIPLY, code.MULTIPLY_BY, code.FLOOR_DIVIDE,
        code.MODULO, code.SAFE_FLOOR_DIVIDE, code.SAFE_MODULO,
        code.LT, code.LE, code.GT, code.GE, code.EQ, code.NE,
    ) or (op in (code.MIN, code.MAX) and count == 2)
