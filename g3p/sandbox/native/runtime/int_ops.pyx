"""Integer arithmetic over the items of a list. The C compiler makes a loop for each op."""


cdef int64_t int_op_loop(int op, Operand a, Operand b, Value* out, int64_t count) noexcept nogil:
    if op == code.LT:
        return int_op_span(code.LT, a, b, out, count)
    elif op == code.LE:
        return int_op_span(code.LE, a, b, out, count)
    elif op == code.GT:
        return int_op_span(code.GT, a, b, out, count)
    elif op == code.GE:
        return int_op_span(code.GE, a, b, out, count)
    elif op == code.EQ:
        return int_op_span(code.EQ, a, b, out, count)
    elif op == code.NE:
        return int_op_span(code.NE, a, b, out, count)
    elif op == code.ADD or op == code.ADD_TO:
        return int_op_span(code.ADD, a, b, out, count)
    elif op == code.SUBTRACT:
        return int_op_span(code.SUBTRACT, a, b, out, count)
    elif op == code.MULTIPLY or op == code.MULTIPLY_BY:
        return int_op_span(code.MULTIPLY, a, b, out, count)
    elif op == code.SAFE_FLOOR_DIVIDE:
        return int_op_span(code.SAFE_FLOOR_DIVIDE, a, b, out, count)
    elif op == code.SAFE_MODULO:
        return int_op_span(code.SAFE_MODULO, a, b, out, count)
    elif op == code.FLOOR_DIVIDE:
        return int_op_span(code.FLOOR_DIVIDE, a, b, out, count)
    elif op == code.MODULO:
        return int_op_span(code.MODULO, a, b, out, count)
    elif op == code.MIN:
        return int_op_span(code.MIN, a, b, out, count)
    elif op == code.MAX:
        return int_op_span(code.MAX, a, b, out, count)
    return 0
