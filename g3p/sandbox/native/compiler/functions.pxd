# Resolving the program's own functions, once its lines are linked.
#
# A line does not know whether it is in a function, so its code names variables as the program's
# own. Here those that a function assigns become its locals, and each call gets its destination.
# A function is no value: it is defined once, outside all blocks, before anything can call it.

from libc.stdint cimport int32_t
from libc.string cimport memset

from g3p.sandbox.native.runtime.bytecode cimport (
    FAIL, INVOKE, MAX_VARIABLES, MOVE, UNUSED, Instruction, is_jump, is_variable, variable_register,
    written_register,
)

cdef enum:
    MAX_FUNCTIONS = 64

cdef struct Function:
    int32_t name  # Its variable's register.
    int32_t parameters
    int32_t start, stop  # Its instructions.

cdef struct Functions:
    bint are_used  # Whether the program defines or calls any.
    int32_t count
    Function[MAX_FUNCTIONS] defined  # In the program's order.


cdef inline int32_t count_locals(
    Instruction* code, Function* function, int32_t* numbers
) noexcept nogil:
    """Set `numbers[variable]` to 0, or for a local to its number. The result is local 0."""
    cdef int32_t at, register, count = 1
    memset(numbers, 0, MAX_VARIABLES * sizeof(int32_t))
    for at in range(function.start, function.stop):
        register = written_register(&code[at])
        if is_variable(register) and not numbers[variable_register(register)]:
            numbers[variable_register(register)], count = count, count + 1
    return count


cdef inline void localize(int32_t* register, int32_t* numbers, int32_t first) noexcept nogil:
    if is_variable(register[0]) and numbers[variable_register(register[0])]:
        register[0] = first + numbers[variable_register(register[0])]


cdef inline int32_t place_locals(
    Instruction* code, Functions* functions, int32_t variables
) noexcept nogil:
    """Give the locals the registers below the variables'. Return how many, or 0 if too many."""
    cdef int32_t[MAX_VARIABLES] numbers
    cdef int32_t number, at, first, most = 1
    cdef Instruction* instr
    for number in range(functions.count):
        most = max(most, count_locals(code, &functions.defined[number], numbers))
    if variables + most > MAX_VARIABLES:
        return 0
    first = -variables - most
    for number in range(functions.count):
        count_locals(code, &functions.defined[number], numbers)
        for at in range(functions.defined[number].start, functions.defined[number].stop):
            instr = &code[at]
            if instr.op == MOVE and instr.target == UNUSED:  # What `return` compiles to.
                instr.target = first
            elif not is_jump(instr.op):
                localize(&instr.target, numbers, first)
            localize(&instr.a, numbers, first)
            localize(&instr.b, numbers, first)
            localize(&instr.c, numbers, first)
    return most


cdef inline Function* function_named(Functions* functions, int32_t register) noexcept nogil:
    cdef int32_t number
    for number in range(functions.count if is_variable(register) else 0):
        if functions.defined[number].name == register:
            return &functions.defined[number]
    return NULL


cdef inline bint resolve_calls(
    Instruction* code, int32_t length, Functions* functions
) noexcept nogil:
    """Point each INVOKE at its function. Return False if a function is used in any other way."""
    cdef int32_t at, needed = 0, following = 0
    cdef Instruction* instr
    cdef Function* callee
    cdef bint is_outside
    for at in range(length):
        instr = &code[at]
        following += following < functions.count and at == functions.defined[following].stop
        if function_named(functions, written_register(instr)) or function_named(functions, instr.a):
            return False
        callee = function_named(functions, instr.b)
        if function_named(functions, instr.c) or (callee != NULL) != (instr.op == INVOKE):
            return False
        if callee == NULL:
            continue
        needed = max(needed, callee.stop)
        is_outside = following == functions.count or at < functions.defined[following].start
        if is_outside and needed > at:
            return False  # It may reach a function that is not yet defined.
        instr.b, instr.c = UNUSED, callee.start
        if instr.count != callee.parameters:
            instr.op, instr.count, instr.a, instr.c = FAIL, 0, UNUSED, UNUSED
    return True
