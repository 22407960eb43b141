# The instructions of the exec stack. x, y and z are its top, second and third items.

from libc.string cimport memcpy

from g3p.push.native.opcodes cimport Op
from g3p.push.native.state cimport (
    MAX_POINTS, Item, State, block_items_of, has, length_of, new_block, op_of, pop, pop_value, push,
    push_all, push_integer, scalar, top, value_of,
)

cdef enum:
    SHORT_BLOCK = 8  # This many items may be read beyond a block, and written beyond exec's top.


cdef inline void push_block_items(State* m, Item block) noexcept nogil:
    """Most blocks are short, and a copy of fixed size has no branch to mispredict."""
    cdef Item* above = m.stacks[<int>Op.EXEC].items + m.stacks[<int>Op.EXEC].depth
    if length_of(block) <= SHORT_BLOCK:
        memcpy(above, block_items_of(m, block), SHORT_BLOCK * sizeof(Item))
    else:
        memcpy(above, block_items_of(m, block), length_of(block) * sizeof(Item))
    m.stacks[<int>Op.EXEC].depth += length_of(block)


cdef inline void exec_if(State* m) noexcept nogil:
    cdef Item x, y
    if has(m, Op.BOOLEAN, 1) and has(m, Op.EXEC, 2):
        x = pop(m, Op.EXEC)
        y = pop(m, Op.EXEC)
        push(m, Op.EXEC, x if pop_value(m, Op.BOOLEAN) else y)


cdef inline void exec_when(State* m) noexcept nogil:
    cdef Item x
    if has(m, Op.BOOLEAN, 1) and has(m, Op.EXEC, 1):
        x = pop(m, Op.EXEC)
        if pop_value(m, Op.BOOLEAN):
            push(m, Op.EXEC, x)


cdef inline void exec_k(State* m) noexcept nogil:
    cdef Item x
    if has(m, Op.EXEC, 2):
        x = pop(m, Op.EXEC)
        pop(m, Op.EXEC)
        push(m, Op.EXEC, x)


cdef inline void exec_s(State* m) noexcept nogil:
    """Push-all [x, z, (y z)]."""
    cdef Item[3] items
    cdef Item[2] pair
    if has(m, Op.EXEC, 3):
        items[0] = pop(m, Op.EXEC)
        pair[0] = pop(m, Op.EXEC)
        pair[1] = items[1] = pop(m, Op.EXEC)
        items[2] = new_block(m, pair, 2)
        push_all(m, Op.EXEC, items, 3)


cdef inline void exec_y(State* m) noexcept nogil:
    """Push-all [x, (exec_y x)]."""
    cdef Item[2] items
    cdef Item[2] again
    if has(m, Op.EXEC, 1):
        again[0] = scalar(Op.EXEC_Y, 0)
        again[1] = items[0] = pop(m, Op.EXEC)
        items[1] = new_block(m, again, 2)
        push_all(m, Op.EXEC, items, 2)


cdef inline void exec_do_while(State* m) noexcept nogil:
    cdef Item x
    if has(m, Op.EXEC, 1):
        x = top(m, Op.EXEC)
        push(m, Op.EXEC, scalar(Op.EXEC_WHILE, 0))
        push(m, Op.EXEC, x)


cdef inline void exec_while(State* m) noexcept nogil:
    if not has(m, Op.EXEC, 1):
        return
    if has(m, Op.BOOLEAN, 1) and pop_value(m, Op.BOOLEAN):
        exec_do_while(m)
    else:
        pop(m, Op.EXEC)


cdef inline void push_range(State* m, int i, int j, Item x) noexcept nogil:
    """Push (i j exec_do_range x)."""
    cdef Item[4] items
    items[0], items[1] = scalar(Op.INTEGER, i), scalar(Op.INTEGER, j)
    items[2], items[3] = scalar(Op.EXEC_DO_RANGE, 0), x
    push(m, Op.EXEC, new_block(m, items, 4))


cdef inline void exec_do_range(State* m) noexcept nogil:
    if not (has(m, Op.INTEGER, 2) and has(m, Op.EXEC, 1)):
        return
    cdef int j = pop_value(m, Op.INTEGER)
    cdef int i = pop_value(m, Op.INTEGER)
    cdef Item x = pop(m, Op.EXEC)
    if i != j:
        push_range(m, i + 1 if i < j else i - 1, j, x)
    push_integer(m, i)
    push(m, Op.EXEC, x)


cdef inline bint can_count(State* m) noexcept nogil:
    return has(m, Op.INTEGER, 1) and has(m, Op.EXEC, 1) and value_of(top(m, Op.INTEGER)) >= 1


cdef inline void exec_do_count(State* m) noexcept nogil:
    if can_count(m):
        push_range(m, 0, pop_value(m, Op.INTEGER) - 1, pop(m, Op.EXEC))


cdef inline Item without_counter(State* m, Item x) noexcept nogil:
    """Return a block of integer_pop and x's items. A large x is too large even if spliced."""
    cdef Item[MAX_POINTS] items
    cdef int at, count = 1
    items[0], items[1] = scalar(Op.POP, Op.INTEGER), x
    if op_of(x) == Op.BLOCK:
        count = length_of(x)
        for at in range(count):
            items[count - at] = block_items_of(m, x)[at]
    return new_block(m, items, 1 + count)


cdef inline void exec_do_times(State* m) noexcept nogil:
    if can_count(m):
        push_range(m, 0, pop_value(m, Op.INTEGER) - 1, without_counter(m, pop(m, Op.EXEC)))
