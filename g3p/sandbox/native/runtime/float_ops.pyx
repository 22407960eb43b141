"""Float arithmetic over many lanes, which is all that a formula does.

The C compiler specializes the loop for each cheap op. The others spend their time in the C library.
"""

from g3p.sandbox.native.runtime cimport int_ops  # no-cython-lint: its header forces inlining.
from g3p.sandbox.native.runtime.values cimport DONE

cdef struct Loop:
    Operand a, b
    Value* out
    const uint8_t* order
    int64_t start, stop


cdef int64_t float_op_loop(
    int op, Operand a, Operand b, Value* out, const uint8_t* order, int64_t start, int64_t stop
) noexcept nogil:
    cdef Loop loop = Loop(a, b, out, order, start, stop)
    if op == code.ADD or op == code.ADD_TO:
        return run_loop(code.ADD, loop)
    elif op == code.SUBTRACT:
        return run_loop(code.SUBTRACT, loop)
    elif op == code.MULTIPLY or op == code.MULTIPLY_BY:
        return run_loop(code.MULTIPLY, loop)
    elif op == code.DIVIDE:
        return run_loop(code.DIVIDE, loop)
    elif op == code.PROTECTED_DIVIDE:
        return run_loop(code.PROTECTED_DIVIDE, loop)
    elif op == code.ANALYTIC_QUOTIENT:
        return run_loop(code.ANALYTIC_QUOTIENT, loop)
    elif op == code.ABS_SQRT:
        return run_loop(code.ABS_SQRT, loop)
    elif op == code.ABS_LOG1P:
        return run_loop(code.ABS_LOG1P, loop)
    elif op == code.NEGATE:
        return run_loop(code.NEGATE, loop)
    elif op == code.ABS:
        return run_loop(code.ABS, loop)
    elif op == code.TO_FLOAT:
        return run_loop(code.TO_FLOAT, loop)
    elif op == code.MIN:
        return run_loop(code.MIN, loop)
    elif op == code.MAX:
        return run_loop(code.MAX, loop)
    elif op == code.LT:
        return run_loop(code.LT, loop)
    elif op == code.GT:
        return run_loop(code.GT, loop)
    return run_loop(<Op>op, loop)


cdef inline int64_t run_loop(Op op, Loop loop) noexcept nogil:
    cdef Operand a = loop.a, b = loop.b
    cdef int64_t at, lane
    cdef Value* left
    for at in range(loop.start, loop.stop):
        lane = loop.order[at]
        left = &a.values[lane & a.mask]
        if float_op(op, left, &b.values[lane & b.mask], &loop.out[lane]) != DONE:
            return at
    return loop.stop
