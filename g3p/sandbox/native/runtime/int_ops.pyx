"""Arithmetic on many whole numbers, which is most of what evolved programs do.

The C compiler makes a loop of its own for each op and each shape of the operands.
"""

from g3p.sandbox.native.runtime.values cimport DONE, assign, both_whole

cdef struct Task:
    Operand a, b
    Value* out
    const uint8_t* order
    int64_t start, stop


cdef int64_t on_many_wholes(
    int op, Operand a, Operand b, Value* out, const uint8_t* order, int64_t start, int64_t stop
) noexcept nogil:
    cdef Task task = Task(a, b, out, order, start, stop)
    if op == code.LT:
        return by_shape(code.LT, task)
    elif op == code.LE:
        return by_shape(code.LE, task)
    elif op == code.GT:
        return by_shape(code.GT, task)
    elif op == code.GE:
        return by_shape(code.GE, task)
    elif op == code.EQ:
        return by_shape(code.EQ, task)
    elif op == code.NE:
        return by_shape(code.NE, task)
    elif op == code.ADD or op == code.ADD_TO:
        return by_shape(code.ADD, task)
    elif op == code.SUBTRACT:
        return by_shape(code.SUBTRACT, task)
    elif op == code.MULTIPLY or op == code.MULTIPLY_BY:
        return by_shape(code.MULTIPLY, task)
    elif op == code.SAFE_FLOOR_DIVIDE:
        return by_shape(code.SAFE_FLOOR_DIVIDE, task)
    elif op == code.SAFE_MODULO:
        return by_shape(code.SAFE_MODULO, task)
    elif op == code.FLOOR_DIVIDE:
        return by_shape(code.FLOOR_DIVIDE, task)
    elif op == code.MODULO:
        return by_shape(code.MODULO, task)
    elif op == code.MIN:
        return by_shape(code.MIN, task)
    elif op == code.MAX:
        return by_shape(code.MAX, task)
    return start


cdef inline int64_t by_shape(Op op, Task task) noexcept nogil:
    cdef Value single
    if task.a.mask and task.b.mask:
        return by_order(op, task, Operand(task.a.values, -1), Operand(task.b.values, -1))
    if task.a.mask:
        assign(&single, task.b.values)
        return by_order(op, task, Operand(task.a.values, -1), Operand(&single, 0))
    assign(&single, task.a.values)
    return by_order(op, task, Operand(&single, 0), Operand(task.b.values, -1))


cdef inline int64_t by_order(Op op, Task task, Operand a, Operand b) noexcept nogil:
    cdef int64_t at = task.start
    if task.order == NULL:
        while at < task.stop and does(op, a, b, task.out, at):
            at += 1
    else:
        while at < task.stop and does(op, a, b, task.out, task.order[at]):
            at += 1
    return at


cdef inline bint does(Op op, Operand a, Operand b, Value* out, int64_t at) noexcept nogil:
    cdef Value* left = &a.values[at & a.mask]
    cdef Value* right = &b.values[at & b.mask]
    return both_whole(left, right) and on_wholes(op, left, right, &out[at]) == DONE
