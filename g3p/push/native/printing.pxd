# Items as text, and the instructions that print.

from libc.stdint cimport int32_t, int64_t

from g3p.push.native.distance cimport extend
from g3p.push.native.opcodes cimport Op
from g3p.push.native.state cimport (
    STACKS, Item, State, block_items_of, elements_of, has, is_block, length_of, op_of, pop, scalar,
    value_of,
)

cdef enum:
    MAX_SCALAR_TEXT = 11  # -2147483648


cdef inline int format_integer(int64_t value, int32_t* text) noexcept nogil:
    cdef int64_t size = -value if value < 0 else value, power = 10
    cdef int at, length = 1 + (value < 0)
    while power <= size:
        length, power = length + 1, power * 10
    text[0] = c"-"
    for at in reversed(range(value < 0, length)):
        text[at], size = c"0" + size % 10, size // 10
    return length


cdef inline int format_scalar(Item item, int32_t* text) noexcept nogil:
    """Write an integer, a char or a boolean to `text`, and return its length."""
    cdef const char* word = "false"
    cdef int length = 0
    if op_of(item) == Op.INTEGER:
        return format_integer(value_of(item), text)
    if op_of(item) == Op.CHAR:
        text[0] = value_of(item)
        return 1
    if value_of(item):
        word = "true"
    while word[length]:
        text[length] = word[length]
        length += 1
    return length


cdef inline void emit(State* m, int32_t code) noexcept nogil:
    if m.printer.text != NULL:
        m.printer.text[m.printer.length] = code
    if m.printer.distance.row != NULL:
        extend(&m.printer.distance, code)
    m.printer.length += 1


cdef inline void emit_all(State* m, const int32_t* text, int length) noexcept nogil:
    cdef int at
    for at in range(length):
        emit(m, text[at])


cdef inline void emit_scalar(State* m, Item item) noexcept nogil:
    cdef int32_t[MAX_SCALAR_TEXT] text
    emit_all(m, text, format_scalar(item, text))


cdef inline void emit_vector(State* m, Item vector) noexcept nogil:
    cdef int at
    emit(m, c"[")
    for at in range(length_of(vector)):
        if at:
            emit(m, c" ")
        emit_scalar(m, scalar(Op.INTEGER, elements_of(m, vector)[at]))
    emit(m, c"]")


cdef inline void emit_instruction(State* m, Item instruction) noexcept nogil:
    cdef bint numbered = op_of(instruction) == Op.INPUT
    cdef int operand = 0 if numbered else value_of(instruction)
    cdef Item name = m.printer.names[op_of(instruction) * STACKS + operand]
    emit(m, c":")
    emit_all(m, elements_of(m, name), length_of(name))
    if numbered:
        emit_scalar(m, scalar(Op.INTEGER, value_of(instruction) + 1))


cdef inline void emit_atom(State* m, Item item, bint quoted) noexcept nogil:
    if op_of(item) == Op.STRING:
        if quoted:
            emit(m, c'"')
        emit_all(m, elements_of(m, item), length_of(item))
        if quoted:
            emit(m, c'"')
    elif op_of(item) == Op.VECTOR_INTEGER:
        emit_vector(m, item)
    elif op_of(item) < STACKS:
        emit_scalar(m, item)
    else:
        emit_instruction(m, item)


cdef inline void emit_block(State* m, Item block) noexcept nogil:
    """Blocks nest without limit, so items wait above exec's top, where the block has just been."""
    cdef Item* waiting = m.stacks[<int>Op.EXEC].items + m.stacks[<int>Op.EXEC].depth
    cdef Item item
    cdef int at, count = 1
    cdef bint first = True
    waiting[0] = block
    while count:
        count -= 1
        item = waiting[count]
        if not first and op_of(item) != Op.CLOSE:
            emit(m, c" ")
        first = is_block(item)
        if is_block(item):
            emit(m, c"(")
            waiting[count] = scalar(Op.CLOSE, 0)
            for at in range(length_of(item)):
                waiting[count + 1 + at] = block_items_of(m, item)[at]
            count += 1 + length_of(item)
        elif op_of(item) == Op.CLOSE:
            emit(m, c")")
        else:
            emit_atom(m, item, True)


cdef inline void print_top(State* m, int t) noexcept nogil:
    if not has(m, t, 1):
        return
    cdef Item item = pop(m, t)
    if not m.printer.on:
        return
    if is_block(item):
        emit_block(m, item)
    else:
        emit_atom(m, item, False)


cdef inline void print_newline(State* m) noexcept nogil:
    if m.printer.on:
        emit(m, c"\n")
