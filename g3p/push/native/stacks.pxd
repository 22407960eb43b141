# The instructions that every stack has. `t` is that stack.

from g3p.push.native.equality cimport equal
from g3p.push.native.opcodes cimport Op
from g3p.push.native.state cimport (
    MAX_STACK_DEPTH, Item, State, clip, has, limited, pop, pop_value, push, push_all, push_boolean,
    push_integer, top,
)


cdef inline void discard(State* m, int t) noexcept nogil:
    m.stacks[t].depth -= has(m, t, 1)


cdef inline void flush(State* m, int t) noexcept nogil:
    m.stacks[t].depth = 0


cdef inline void dup(State* m, int t) noexcept nogil:
    if has(m, t, 1):
        push(m, t, top(m, t))


cdef inline void empty(State* m, int t) noexcept nogil:
    push_boolean(m, m.stacks[t].depth == 0)


cdef inline void stack_depth(State* m, int t) noexcept nogil:
    push_integer(m, m.stacks[t].depth)


cdef inline void eq(State* m, int t) noexcept nogil:
    cdef Item a, b
    if has(m, t, 2):
        b = pop(m, t)
        a = pop(m, t)
        push_boolean(m, a == b if t == Op.INTEGER or t == Op.BOOLEAN else equal(m, a, b))


cdef inline void swap(State* m, int t) noexcept nogil:
    cdef Item[2] items
    if has(m, t, 2):
        items[1] = pop(m, t)
        items[0] = pop(m, t)
        push_all(m, t, items, 2)


cdef inline void rot(State* m, int t) noexcept nogil:
    cdef Item[3] items
    if has(m, t, 3):
        items[1] = pop(m, t)
        items[2] = pop(m, t)
        items[0] = pop(m, t)
        push_all(m, t, items, 3)


cdef inline bint has_number_and_item(State* m, int t) noexcept nogil:
    return has(m, Op.INTEGER, 1) and has(m, t, 1 + (t == Op.INTEGER))


cdef inline void dup_times(State* m, int t) noexcept nogil:
    cdef int at, total, room = MAX_STACK_DEPTH + 1 - m.stacks[t].depth
    cdef Item copy
    cdef Item* above
    if has_number_and_item(m, t):
        total = clip(pop_value(m, Op.INTEGER), room)
        copy, above = limited(top(m, t)), m.stacks[t].items + m.stacks[t].depth
        for at in range(total - 1):
            above[at] = copy
        m.stacks[t].depth += total - 1


cdef inline void dup_items(State* m, int t) noexcept nogil:
    cdef int at, count, room = MAX_STACK_DEPTH - m.stacks[t].depth
    cdef Item* above
    if has(m, Op.INTEGER, 1):
        count = clip(pop_value(m, Op.INTEGER), room)
        count = min(count, m.stacks[t].depth)
        above = m.stacks[t].items + m.stacks[t].depth
        for at in range(count):
            above[at] = limited(above[at - count])
        m.stacks[t].depth += count


cdef inline int pop_index(State* m, int t, int spare) noexcept nogil:
    """Pop an integer, and clip it to 0..(t's remaining depth - `spare`)."""
    cdef int n = pop_value(m, Op.INTEGER)
    return clip(n, m.stacks[t].depth - spare)


cdef inline void yank(State* m, int t) noexcept nogil:
    cdef int at, index
    cdef Item* last
    cdef Item moved
    if has_number_and_item(m, t):
        index = pop_index(m, t, 1)
        last = m.stacks[t].items + m.stacks[t].depth - 1
        moved = last[-index]
        for at in range(-index, 0):
            last[at] = last[at + 1]
        last[0] = moved


cdef inline void yank_dup(State* m, int t) noexcept nogil:
    cdef int index
    if has_number_and_item(m, t):
        index = pop_index(m, t, 1)
        push(m, t, m.stacks[t].items[m.stacks[t].depth - 1 - index])


cdef inline void deep_dup(State* m, int t) noexcept nogil:
    if has_number_and_item(m, t):
        push(m, t, m.stacks[t].items[pop_index(m, t, 1)])


cdef inline void shove(State* m, int t) noexcept nogil:
    cdef int at, index
    cdef Item* last
    cdef Item moved
    if has_number_and_item(m, t):
        index = pop_index(m, t, 2)
        last = m.stacks[t].items + m.stacks[t].depth - 1
        moved = last[0]
        for at in range(index):
            last[-at] = last[-at - 1]
        last[-index] = moved
