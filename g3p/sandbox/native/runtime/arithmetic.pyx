"""Fast paths for integers and floats, with Python's rounding and the sandbox's 64-bit limit."""

from libc cimport math
from libc.float cimport DBL_MIN
from libc.stdint cimport INT64_MAX, uint64_t

from g3p.sandbox.native.runtime cimport bytecode as code
from g3p.sandbox.native.runtime.float_ops cimport arithmetic_op, float_op, float_operands
from g3p.sandbox.native.runtime.values cimport (
    BOOL, DONE, FAILED, INT, RANGE, UNHANDLED, Char, Range, allocate, as_float, both_int,
    is_exact_as_float, is_int, is_number, new_str, set_bool, set_float, set_int, set_value,
)

cdef double MIN_DENOMINATOR = 0.00001
cdef double MAX_EXACT_HALF = 2.0**51  # Below this, floats are exact at every half.
cdef double MIN_PLAIN_FLOAT = 1e-4  # `str` gives a smaller one an exponent.
cdef double MAX_SHORT_DECIMAL = 1e15  # No two decimals of up to 15 digits are the same float.
cdef enum:
    MAX_EXACT_POWER_OF_TEN = 22
    BITS = 64
    MAX_CODE_POINT = 0x10FFFF
    MAX_SAFE_RANGE = 10000


cdef Status apply(Op op, Value* operands, int count, Value* out, Heap* heap) noexcept nogil:
    cdef Value* a = operands
    cdef Value* b = operands + 1
    cdef Status status
    if op == code.TO_RANGE or op == code.SAFE_RANGE:
        return make_range(op, operands, count, out, heap)
    if float_operands(op) == count:
        status = float_op(op, a, operands + count - 1, out)
        if status != UNHANDLED:
            return status
    if count == 1:
        if is_int(a):
            return int_function(op, a, out, heap)
        if op == code.TO_STR:
            return float_to_str(a.real, out, heap)
        return float_function(op, a.real, out)
    if count != 2 or not is_number(b):
        return UNHANDLED
    if op == code.ROUND:
        return round_to_digits(a, b.integer, out) if is_int(b) else FAILED
    if op == code.SAFE_DIVIDE or op == code.SAFE_FLOOR_DIVIDE or op == code.SAFE_MODULO:
        if as_float(b) <= MIN_DENOMINATOR:
            return set_value(out, a)
    if both_int(a, b):
        return int_operator(op, a, b, out)
    return float_operator(op, as_float(a), as_float(b), out)


cdef Status int_operator(Op op, Value* left, Value* right, Value* out) noexcept nogil:
    cdef int64_t a = left.integer, b = right.integer
    cdef int64_t bits
    if op == code.DIVIDE or op == code.SAFE_DIVIDE:
        if is_exact_as_float(a) and is_exact_as_float(b):
            return float_operator(op, <double>a, <double>b, out)
    elif op == code.FLOOR_DIVIDE or op == code.MODULO:
        if b == 0:
            return FAILED
        if b < 0 and a != INT64_MIN and b != INT64_MIN:
            return set_int(out, -modulo(-a, -b) if op == code.MODULO else floor_divide(-a, -b))
    elif op == code.POWER:
        return int_power(a, b, out) if b >= 0 else float_power(<double>a, <double>b, out)
    elif op == code.SHIFT_LEFT:
        if 0 <= b < BITS - 1:
            return FAILED if multiply_overflows(a, <int64_t>1 << b, &bits) else set_int(out, bits)
    elif op == code.SHIFT_RIGHT:
        return FAILED if b < 0 else set_int(out, a >> min(b, <int64_t>BITS - 1))
    elif op == code.BIT_AND or op == code.BIT_OR or op == code.BIT_XOR:
        bits = a & b if op == code.BIT_AND else a | b if op == code.BIT_OR else a ^ b
        return set_bool(out, bits) if left.tag == right.tag == BOOL else set_int(out, bits)
    return UNHANDLED


cdef Status round_to_digits(Value* number, int64_t digits, Value* out) noexcept nogil:
    """Round by scaling, which agrees with Python's exact rounding unless it lands on a tie."""
    cdef double scale = 1
    if not 0 <= digits <= MAX_EXACT_POWER_OF_TEN:
        return UNHANDLED
    if is_int(number):
        return set_int(out, number.integer)
    for _ in range(digits):
        scale *= 10
    cdef double scaled = number.real * scale
    if not math.fabs(scaled) < MAX_EXACT_HALF or math.fabs(math.rint(scaled) - scaled) == 0.5:
        return UNHANDLED
    return set_float(out, math.rint(scaled) / scale)


cdef Status int_power(int64_t base, int64_t exponent, Value* out) noexcept nogil:
    cdef int64_t power = 1
    while True:
        if exponent & 1 and multiply_overflows(power, base, &power):
            return FAILED
        exponent >>= 1
        if exponent == 0:
            return set_int(out, power)
        if multiply_overflows(base, base, &base):
            return FAILED


cdef Status float_operator(Op op, double a, double b, Value* out) noexcept nogil:
    if op == code.FLOOR_DIVIDE or op == code.SAFE_FLOOR_DIVIDE:
        return FAILED if b == 0 else set_float(out, float_floor_divide(a, b))
    if op == code.MODULO or op == code.SAFE_MODULO:
        return FAILED if b == 0 else set_float(out, float_modulo(a, b))
    if op == code.POWER:
        return float_power(a, b, out)
    return arithmetic_op(op, a, b, out)


cdef double float_modulo(double a, double b) noexcept nogil:
    """Python's remainder has the divisor's sign, where C's has the dividend's."""
    cdef double remainder = math.fmod(a, b)
    if remainder == 0:
        return math.copysign(0, b)
    return remainder + b if (remainder < 0) != (b < 0) else remainder


cdef double float_floor_divide(double a, double b) noexcept nogil:
    """Return the quotient that goes with `float_modulo`; `floor(a / b)` can be one too large."""
    cdef double remainder = math.fmod(a, b)
    cdef double quotient = (a - remainder) / b
    if remainder != 0 and (remainder < 0) != (b < 0):
        quotient -= 1
    if quotient == 0:
        return math.copysign(0, a / b)
    cdef double floored = math.floor(quotient)
    return floored + 1 if quotient - floored > 0.5 else floored


cdef Status float_power(double base, double exponent, Value* out) noexcept nogil:
    if math.isnan(base) or not math.isfinite(exponent):
        return UNHANDLED
    cdef double power = math.pow(base, exponent)
    if math.isfinite(base) and not math.isfinite(power):
        return FAILED  # Too large, a division by zero, or complex.
    # Whether Python raises on a subnormal result depends on the C library.
    return set_float(out, power) if power == 0 or math.fabs(power) >= DBL_MIN else UNHANDLED


cdef Status int_function(Op op, Value* value, Value* out, Heap* heap) noexcept nogil:
    cdef int64_t number = value.integer
    cdef Char* chars
    if op in (code.PLUS, code.TO_INT, code.ROUND, code.FLOOR, code.CEIL):
        return set_int(out, number)
    if op == code.NEGATE or op == code.ABS:
        return FAILED  # `apply_inline` leaves only the most negative number.
    if op == code.INVERT and value.tag == INT:
        return set_int(out, ~number)
    if op == code.TO_STR and value.tag == INT:
        return int_to_str(number, out, heap)
    if op == code.CHR:
        if not 0 <= number <= MAX_CODE_POINT:
            return FAILED
        chars = new_str(heap, 1, out)
        if chars == NULL:
            return heap.error
        chars[0] = <Char>number
        return DONE
    return UNHANDLED


cdef Status float_function(Op op, double number, Value* out) noexcept nogil:
    if op == code.PLUS:
        return set_float(out, number)
    if op == code.ROUND:
        number = math.rint(number)
    elif op == code.FLOOR:
        number = math.floor(number)
    elif op == code.CEIL:
        number = math.ceil(number)
    elif op != code.TO_INT:
        return UNHANDLED
    return set_int(out, <int64_t>number) if fits_integer(number) else FAILED


cdef inline int count_digits(uint64_t number) noexcept nogil:
    cdef int count = 1
    while number >= 10:
        number, count = number // 10, count + 1
    return count


cdef Status int_to_str(int64_t number, Value* out, Heap* heap) noexcept nogil:
    cdef uint64_t magnitude = -<uint64_t>number if number < 0 else <uint64_t>number
    cdef int length = (number < 0) + count_digits(magnitude)
    cdef Char* chars = new_str(heap, length, out)
    if chars == NULL:
        return heap.error
    chars[0] = c"-"
    while length > (number < 0):
        length -= 1
        chars[length] = c"0" + magnitude % 10
        magnitude //= 10
    return DONE


cdef Status float_to_str(double number, Value* out, Heap* heap) noexcept nogil:
    """Do `str(number)`, if that has no exponent and at most 15 digits."""
    cdef double size = math.fabs(number), scale = 10
    cdef int at, decimals = 1, negative = math.signbit(number) != 0
    if 0 < size < MIN_PLAIN_FLOAT:
        return UNHANDLED
    while size * scale < MAX_SHORT_DECIMAL and math.rint(size * scale) / scale != size:
        scale, decimals = scale * 10, decimals + 1
    if not size * scale < MAX_SHORT_DECIMAL:
        return UNHANDLED
    cdef uint64_t digits = <uint64_t>math.rint(size * scale)
    cdef int point = negative + count_digits(<uint64_t>size)
    cdef Char* chars = new_str(heap, point + 1 + decimals, out)
    if chars == NULL:
        return heap.error
    chars[0], chars[point] = c"-", c"."
    for at in range(point + decimals, negative - 1, -1):
        if at != point:
            chars[at] = c"0" + digits % 10
            digits //= 10
    return DONE


cdef Status make_range(Op op, Value* bounds, int count, Value* out, Heap* heap) noexcept nogil:
    cdef int at
    for at in range(count):
        if not is_int(&bounds[at]):
            return UNHANDLED
    cdef int64_t start = bounds[0].integer if count > 1 else 0
    cdef int64_t stop = bounds[count > 1].integer
    cdef int64_t step = bounds[2].integer if count > 2 else 1
    if step == 0:
        return FAILED
    if op == code.SAFE_RANGE and start <= INT64_MAX - MAX_SAFE_RANGE:
        stop = min(stop, start + MAX_SAFE_RANGE)
    cdef Range* result = <Range*>allocate(heap, sizeof(Range))
    if result == NULL:
        return heap.error
    result[0] = Range(start, stop, step, 0)
    if step > 0 and start < stop:
        result.length = (<uint64_t>stop - <uint64_t>start - 1) // <uint64_t>step + 1
    elif step < 0 and stop < start:
        result.length = (<uint64_t>start - <uint64_t>stop - 1) // -<uint64_t>step + 1
    out.tag, out.pointer = RANGE, result
    return DONE
