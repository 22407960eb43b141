"""Integer arithmetic over many lanes or items, which is most of what evolved programs do.

The C compiler specializes the loop for each op, and for which of the operands vary.
"""

from g3p.sandbox.native.runtime.values cimport DONE, assign, both_int

cdef struct Loop:
    Operand a, b
    Value* out
    const uint8_t* order
    int64_t start, stop


cdef int64_t int_op_loop(
    int op, Operand a, Operand b, Value* out, const uint8_t* order, int64_t start, int64_t stop
) noexcept nogil:
    cdef Loop loop = Loop(a, b, out, order, start, stop)
    if op == code.LT:
        return specialize(code.LT, loop)
    elif op == code.LE:
        return specialize(code.LE, loop)
    elif op == code.GT:
        return specialize(code.GT, loop)
    elif op == code.GE:
        return specialize(code.GE, loop)
    elif op == code.EQ:
        return specialize(code.EQ, loop)
    elif op == code.NE:
        return specialize(code.NE, loop)
    elif op == code.ADD or op == code.ADD_TO:
        return specialize(code.ADD, loop)
    elif op == code.SUBTRACT:
        return specialize(code.SUBTRACT, loop)
    elif op == code.MULTIPLY or op == code.MULTIPLY_BY:
        return specialize(code.MULTIPLY, loop)
    elif op == code.SAFE_FLOOR_DIVIDE:
        return specialize(code.SAFE_FLOOR_DIVIDE, loop)
    elif op == code.SAFE_MODULO:
        return specialize(code.SAFE_MODULO, loop)
    elif op == code.FLOOR_DIVIDE:
        return specialize(code.FLOOR_DIVIDE, loop)
    elif op == code.MODULO:
        return specialize(code.MODULO, loop)
    elif op == code.MIN:
        return specialize(code.MIN, loop)
    elif op == code.MAX:
        return specialize(code.MAX, loop)
    return start


cdef inline int64_t specialize(Op op, Loop loop) noexcept nogil:
    cdef Value single
    if loop.a.mask and loop.b.mask:
        return run_loop(op, loop, Operand(loop.a.values, -1), Operand(loop.b.values, -1))
    if loop.a.mask:
        assign(&single, loop.b.values)
        return run_loop(op, loop, Operand(loop.a.values, -1), Operand(&single, 0))
    assign(&single, loop.a.values)
    return run_loop(op, loop, Operand(&single, 0), Operand(loop.b.values, -1))


cdef inline int64_t run_loop(Op op, Loop loop, Operand a, Operand b) noexcept nogil:
    cdef int64_t at = loop.start
    if loop.order == NULL:
        while at < loop.stop and try_op(op, a, b, loop.out, at):
            at += 1
    else:
        while at < loop.stop and try_op(op, a, b, loop.out, loop.order[at]):
            at += 1
    return at


cdef inline bint try_op(Op op, Operand a, Operand b, Value* out, int64_t at) noexcept nogil:
    cdef Value* left = &a.values[at & a.mask]
    cdef Value* right = &b.values[at & b.mask]
    return both_int(left, right) and int_op(op, left, right, &out[at]) == DONE
