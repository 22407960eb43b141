# The instructions on integers, booleans and chars.
#
# The switch passes each function a constant opcode, so the compiler keeps just that row.

from libc.stdint cimport INT32_MAX, int32_t, int64_t

from g3p.push.native.opcodes cimport Op
from g3p.push.native.state cimport (
    State, elements_of, has, length_of, pop, pop_value, push, push_boolean, push_integer, scalar,
    top,
)

cdef enum:
    CHAR_CODES = 128


cdef inline int32_t modulo(int32_t a, int32_t b) noexcept nogil:
    """Python's: the result has the sign of b."""
    cdef int32_t rest = a % b
    return rest + (b if (rest != 0) & ((rest ^ b) < 0) else 0)


cdef inline void two_integers(State* m, Op op) noexcept nogil:
    if not has(m, Op.INTEGER, 2):
        return
    cdef int32_t b = pop_value(m, Op.INTEGER)
    cdef int32_t a = pop_value(m, Op.INTEGER)
    if op == Op.INTEGER_ADD: push_integer(m, a + b)
    elif op == Op.INTEGER_SUBTRACT: push_integer(m, a - b)
    elif op == Op.INTEGER_MULT: push_integer(m, <int64_t>a * b)
    elif op == Op.INTEGER_MAX: push_integer(m, max(a, b))
    elif op == Op.INTEGER_MIN: push_integer(m, min(a, b))
    elif op == Op.INTEGER_QUOT: push_integer(m, a // b if b else 1)  # C's, which truncates.
    elif op == Op.INTEGER_MOD: push_integer(m, modulo(a, b) if b else 1)
    elif op == Op.INTEGER_GT: push_boolean(m, a > b)
    elif op == Op.INTEGER_GTE: push_boolean(m, a >= b)
    elif op == Op.INTEGER_LT: push_boolean(m, a < b)
    elif op == Op.INTEGER_LTE: push_boolean(m, a <= b)


cdef inline void two_booleans(State* m, Op op) noexcept nogil:
    if not has(m, Op.BOOLEAN, 2):
        return
    cdef int b = pop_value(m, Op.BOOLEAN)
    cdef int a = pop_value(m, Op.BOOLEAN)
    if op == Op.BOOLEAN_AND: push_boolean(m, a & b)
    elif op == Op.BOOLEAN_OR: push_boolean(m, a | b)
    elif op == Op.BOOLEAN_XOR: push_boolean(m, a ^ b)
    elif op == Op.BOOLEAN_INVERT_FIRST_THEN_AND: push_boolean(m, (not a) & b)
    elif op == Op.BOOLEAN_INVERT_SECOND_THEN_AND: push_boolean(m, a & (not b))


cdef inline void unary(State* m, int stack, Op op) noexcept nogil:
    if not has(m, stack, 1):
        return
    cdef int32_t a = pop_value(m, stack)
    if op == Op.INTEGER_INC: push_integer(m, a + 1)
    elif op == Op.INTEGER_DEC: push_integer(m, a - 1)
    elif op == Op.INTEGER_FROM_BOOLEAN or op == Op.INTEGER_FROM_CHAR: push_integer(m, a)
    elif op == Op.BOOLEAN_NOT: push_boolean(m, not a)
    elif op == Op.BOOLEAN_FROM_INTEGER: push_boolean(m, a != 0)
    elif op == Op.CHAR_FROM_INTEGER: push(m, Op.CHAR, scalar(Op.CHAR, modulo(a, CHAR_CODES)))
    elif op == Op.CHAR_IS_LETTER: push_boolean(m, c"A" <= a <= c"z")  # With the six between.
    elif op == Op.CHAR_IS_DIGIT: push_boolean(m, c"0" <= a <= c"9")
    elif op == Op.CHAR_IS_WHITESPACE: push_boolean(m, a == c"\t" or a == c"\n" or a == c" ")


cdef inline void integer_from_string(State* m) noexcept nogil:
    """Skipped unless the string is a sign and digits, of a number that fits 32 bits."""
    if not has(m, Op.STRING, 1) or length_of(top(m, Op.STRING)) == 0:
        return
    cdef const int32_t* text = elements_of(m, top(m, Op.STRING))
    cdef int at, length = length_of(top(m, Op.STRING))
    cdef int negative = text[0] == c"-", first_digit = negative or text[0] == c"+"
    cdef int64_t size = 0
    for at in range(first_digit, length):
        size = 10 * size + text[at] - c"0"
        if not c"0" <= text[at] <= c"9" or size - negative > INT32_MAX:
            return
    if length > first_digit:
        pop(m, Op.STRING)
        push_integer(m, -size if negative else size)


cdef inline void output(State* m, int register) noexcept nogil:
    if has(m, Op.INTEGER, 1):
        m.registers[register] = top(m, Op.INTEGER)
