from libc cimport math
from libc.stdint cimport int64_t, uint8_t

from g3p.sandbox.native.runtime cimport bytecode as code
from g3p.sandbox.native.runtime.bytecode cimport Op
from g3p.sandbox.native.runtime.values cimport (
    FAILED, FLOAT, UNHANDLED, Operand, Status, Value, as_float, is_exact_as_float, is_int,
    is_number, set_bool, set_float,
)

# Do `float_op` in each lane of `order[start:stop]`. Return `stop`, or the first position that it
# could not do. An op with one operand gets it as both a and b.
cdef int64_t float_op_loop(
    int op, Operand a, Operand b, Value* out, const uint8_t* order, int64_t start, int64_t stop
) noexcept nogil


cdef inline int float_operands(int op) noexcept nogil:
    """Return how many operands `float_op` takes for the op, or 0 if it cannot do it."""
    if code.COS <= op <= code.SIGNED_SQRT or op in (code.NEGATE, code.ABS, code.TO_FLOAT):
        return 1
    if code.ATAN2 <= op <= code.SIGNED_POWER or code.LT <= op <= code.DIVIDE:
        return 2
    return 2 if op in (code.MIN, code.MAX) else 0


cdef inline Status float_op(Op op, Value* a, Value* b, Value* out) noexcept nogil:
    """Do an op on floats, and on integers where Python would turn them into floats."""
    if a.tag != FLOAT or b.tag != FLOAT:
        if not converts(op, a, b):
            return UNHANDLED
    if float_operands(op) == 1:
        return unary(op, as_float(a), out)
    return binary(op, as_float(a), as_float(b), out)


cdef inline bint converts(Op op, Value* a, Value* b) noexcept nogil:
    if op in (code.NEGATE, code.ABS, code.MIN, code.MAX) or not (is_number(a) and is_number(b)):
        return False
    if float_operands(op) == 1:
        return True
    if op < code.DIVIDE and is_int(a) and is_int(b):
        return False
    return (a.tag == FLOAT or is_exact_as_float(a.integer)) and (
        b.tag == FLOAT or is_exact_as_float(b.integer)
    )


cdef inline Status unary(Op op, double x, Value* out) noexcept nogil:
    if op == code.TO_FLOAT:
        return set_float(out, x)
    if op == code.NEGATE:
        return set_float(out, -x)
    if op == code.ABS or op == code.FLOAT_ABS:
        return set_float(out, math.fabs(x))
    if op == code.ABS_SQRT:
        return set_float(out, math.sqrt(math.fabs(x)))
    if op == code.SIGNED_SQRT:
        return set_float(out, math.copysign(math.sqrt(math.fabs(x)), x))
    if op == code.ABS_LOG1P:
        return set_float(out, math.log(1 + math.fabs(x)))
    if op == code.ABS_LOG:
        return set_float(out, 1 if x == 0 else math.log(math.fabs(x)))
    cdef double y = math_function(op, x)
    if (math.isnan(y) and not math.isnan(x)) or (math.isinf(y) and math.isfinite(x)):
        return FAILED
    return set_float(out, y)


cdef inline double math_function(Op op, double x) noexcept nogil:
    if op == code.ACOS:
        return math.acos(x)
    elif op == code.ASIN:
        return math.asin(x)
    elif op == code.ATAN:
        return math.atan(x)
    elif op == code.COS:
        return math.cos(x)
    elif op == code.COSH:
        return math.cosh(x)
    elif op == code.EXP:
        return math.exp(x)
    elif op == code.EXPM1:
        return math.expm1(x)
    elif op == code.LOG:
        return math.log(x)
    elif op == code.LOG10:
        return math.log10(x)
    elif op == code.LOG1P:
        return math.log1p(x)
    elif op == code.LOG2:
        return math.log2(x)
    elif op == code.SIN:
        return math.sin(x)
    elif op == code.SINH:
        return math.sinh(x)
    elif op == code.TAN:
        return math.tan(x)
    elif op == code.TANH:
        return math.tanh(x)
    return math.sqrt(x)


cdef inline Status arithmetic_op(Op op, double a, double b, Value* out) noexcept nogil:
    """Do +, -, * or /."""
    if op == code.ADD or op == code.ADD_TO:
        return set_float(out, a + b)
    if op == code.SUBTRACT:
        return set_float(out, a - b)
    if op == code.MULTIPLY or op == code.MULTIPLY_BY:
        return set_float(out, a * b)
    if op == code.DIVIDE or op == code.SAFE_DIVIDE:
        return FAILED if b == 0 else set_float(out, a / b)
    return UNHANDLED


cdef inline Status binary(Op op, double a, double b, Value* out) noexcept nogil:
    if code.ADD <= op <= code.DIVIDE:
        return arithmetic_op(op, a, b, out)
    if op == code.PROTECTED_DIVIDE:
        return set_float(out, 1 if b == 0 else a / b)
    if op == code.ANALYTIC_QUOTIENT:
        return set_float(out, a / math.sqrt(1 + b * b))
    if op == code.MIN or op == code.MAX:
        return set_float(out, b if (b < a if op == code.MIN else b > a) else a)
    if op == code.LT or op == code.GT:
        return set_bool(out, a < b if op == code.LT else a > b)
    if op == code.LE or op == code.GE:
        return set_bool(out, a <= b if op == code.LE else a >= b)
    if op == code.EQ or op == code.NE:
        return set_bool(out, (a == b) == (op == code.EQ))
    if not (math.isfinite(a) and math.isfinite(b)):
        return UNHANDLED  # CPython has its own rules for these, which vary with its version.
    if op == code.ATAN2:
        return set_float(out, math.atan2(a, b))
    cdef double power = math.pow(a if op == code.FLOAT_POWER else math.fabs(a), b)
    if not math.isfinite(power):
        return FAILED
    return set_float(out, ((a > 0) - (a < 0)) * power if op == code.SIGNED_POWER else power)
