# The instructions that strings and vectors share. `t` is the stack of s, the sequence.

from libc.stdint cimport int32_t
from libc.string cimport memcpy

from g3p.push.native.opcodes cimport Op
from g3p.push.native.scalars cimport modulo
from g3p.push.native.state cimport (
    MAX_LENGTH, Item, State, clamp, clip, elements_of, has, keep_elements, length_of, op_of, pop,
    pop_value, push, push_boolean, push_integer, push_raw, room_for, scalar, span, subsequence, top,
    unused_elements, value_of,
)


cdef inline int element_stack(int t) noexcept nogil:
    return Op.CHAR if t == Op.STRING else Op.INTEGER


cdef inline void push_element(State* m, Item s, int index) noexcept nogil:
    cdef int stack = element_stack(op_of(s))
    push(m, stack, scalar(stack, elements_of(m, s)[index]))


cdef inline Item fresh_copy(State* m, Item s) noexcept nogil:
    memcpy(unused_elements(m), elements_of(m, s), length_of(s) * sizeof(int32_t))
    return keep_elements(m, op_of(s), length_of(s))


cdef inline Item joined(State* m, Item s, const int32_t* more, int count) noexcept nogil:
    """The newest sequence grows in place, so a loop that appends does not copy."""
    count = min(count, MAX_LENGTH - length_of(s))
    if count == 0:
        return s
    if value_of(s) + length_of(s) != m.elements_used:
        s = fresh_copy(m, s)
    memcpy(unused_elements(m), more, count * sizeof(int32_t))
    m.elements_used += count
    return span(op_of(s), value_of(s), length_of(s) + count)


cdef inline int find(State* m, Item s, int32_t e) noexcept nogil:
    cdef const int32_t* elements = elements_of(m, s)
    cdef int at
    for at in range(length_of(s)):
        if elements[at] == e:
            return at
    return -1


cdef inline void literal(State* m, Item s) noexcept nogil:
    cdef int at, t = op_of(s)
    s = subsequence(s, 0, min(length_of(s), MAX_LENGTH))
    if m.wide_literals and t == Op.VECTOR_INTEGER:
        s = fresh_copy(m, s)
        for at in range(length_of(s)):
            elements_of(m, s)[at] = clamp(elements_of(m, s)[at])
    if t == Op.VECTOR_INTEGER and length_of(s) == 0:
        push_raw(m, t, s)
    else:
        push(m, t, s)


cdef inline Item reversed_copy(State* m, Item s) noexcept nogil:
    cdef const int32_t* source = elements_of(m, s)
    cdef int32_t* target = unused_elements(m)
    cdef Py_ssize_t at, length = length_of(s)
    for at in range(length):
        target[at] = source[length - 1 - at]
    return keep_elements(m, op_of(s), length)


cdef inline void unary(State* m, int t, Op op) noexcept nogil:
    if not has(m, t, 1):
        return
    cdef Item s = pop(m, t)
    cdef int length = length_of(s)
    if op == Op.LENGTH: push_integer(m, length)
    elif op == Op.IS_EMPTY: push_boolean(m, length == 0)
    elif op == Op.REVERSE: push(m, t, reversed_copy(m, s))
    elif op == Op.REST: push(m, t, subsequence(s, length > 0, length))
    elif op == Op.BUTLAST: push(m, t, subsequence(s, 0, length - (length > 0)))


cdef inline bint has_elements(State* m, int t) noexcept nogil:
    return has(m, t, 1) and length_of(top(m, t)) > 0


cdef inline void element(State* m, int t, Op op) noexcept nogil:
    if not has_elements(m, t) or (op == Op.NTH and not has(m, Op.INTEGER, 1)):
        return
    cdef Item s = pop(m, t)
    if op == Op.FIRST: push_element(m, s, 0)
    elif op == Op.LAST: push_element(m, s, length_of(s) - 1)
    elif op == Op.NTH: push_element(m, s, modulo(pop_value(m, Op.INTEGER), length_of(s)))


cdef inline void cut(State* m, int t, Op op) noexcept nogil:
    if not (has(m, t, 1) and has(m, Op.INTEGER, 2 if op == Op.SLICE else 1)):
        return
    cdef Item s = pop(m, t)
    cdef int start, n = clip(pop_value(m, Op.INTEGER), length_of(s))
    if op == Op.TAKE: push(m, t, subsequence(s, 0, n))
    elif op == Op.STRING_DROP: push(m, t, subsequence(s, n, length_of(s)))
    elif op == Op.SLICE:
        start = clip(pop_value(m, Op.INTEGER), length_of(s))
        push(m, t, subsequence(s, start, max(start, n)))


cdef inline int occurrences(State* m, Item s, int32_t e) noexcept nogil:
    cdef const int32_t* elements = elements_of(m, s)
    cdef Py_ssize_t at
    cdef int count = 0
    for at in range(length_of(s)):
        count += elements[at] == e
    return count


cdef inline Item without(State* m, Item s, int32_t e) noexcept nogil:
    cdef const int32_t* source = elements_of(m, s)
    cdef int32_t* target = unused_elements(m)
    cdef Py_ssize_t at, kept = 0
    if occurrences(m, s, e) == 0:
        return s
    for at in range(length_of(s)):
        target[kept] = source[at]
        kept += source[at] != e
    return keep_elements(m, op_of(s), kept)


cdef inline void with_element(State* m, int t, Op op) noexcept nogil:
    if not (has(m, t, 1) and has(m, element_stack(t), 1)):
        return
    if op == Op.INDEX and t == Op.STRING and find(m, top(m, t), value_of(top(m, Op.CHAR))) < 0:
        return
    cdef Item s = pop(m, t)
    cdef int32_t e = pop_value(m, element_stack(t))
    if op == Op.CONJ: push(m, t, joined(m, s, &e, 1))
    elif op == Op.CONTAINS: push_boolean(m, occurrences(m, s, e) > 0)
    elif op == Op.OCCURRENCES: push_integer(m, occurrences(m, s, e))
    elif op == Op.INDEX: push_integer(m, find(m, s, e))
    elif op == Op.REMOVE: push(m, t, without(m, s, e))


cdef inline void replace(State* m, int t, bint every) noexcept nogil:
    if not (has(m, t, 1) and has(m, element_stack(t), 2)):
        return
    cdef Item s = pop(m, t)
    cdef int32_t f = pop_value(m, element_stack(t))
    cdef int32_t e = pop_value(m, element_stack(t))
    cdef int32_t* elements
    cdef Py_ssize_t at, first
    if e != f and occurrences(m, s, e) > 0:
        first, s = find(m, s, e), fresh_copy(m, s)
        elements = elements_of(m, s)
        for at in range(first, length_of(s) if every else first + 1):
            elements[at] = f if elements[at] == e else elements[at]
    push(m, t, s)


cdef inline void set_element(State* m, int t) noexcept nogil:
    cdef int stack = element_stack(t)
    if not (has_elements(m, t) and has(m, stack, 1) and has(m, Op.INTEGER, 1 + (t != Op.STRING))):
        return
    cdef Item s = fresh_copy(m, pop(m, t))
    cdef int index = modulo(pop_value(m, Op.INTEGER), length_of(s))
    elements_of(m, s)[index] = pop_value(m, stack)
    push(m, t, s)


cdef inline void concat(State* m, int t) noexcept nogil:
    """The top string goes last, but the top vector first."""
    if not has(m, t, 2):
        return
    cdef Item last = pop(m, t)
    cdef Item first = pop(m, t)
    if t == Op.VECTOR_INTEGER:
        first, last = last, first
    push(m, t, joined(m, first, elements_of(m, last), length_of(last)))


cdef inline void iterate(State* m, int t) noexcept nogil:
    if not (has(m, t, 1) and has(m, Op.EXEC, 1)):
        return
    cdef Item s = pop(m, t), x = top(m, Op.EXEC)
    if length_of(s) == 0:
        pop(m, Op.EXEC)
        return
    if length_of(s) > 1:
        push(m, Op.EXEC, scalar(Op.ITERATE, t))
        push(m, Op.EXEC, subsequence(s, 1, length_of(s)))
        push(m, Op.EXEC, x)
    push_element(m, s, 0)


cdef inline void push_elements(State* m, int t) noexcept nogil:
    if not has(m, t, 1):
        return
    cdef Item s = pop(m, t)
    cdef int stack = element_stack(t)
    cdef const int32_t* elements = elements_of(m, s)
    cdef Item* above = m.stacks[stack].items + m.stacks[stack].depth
    cdef Py_ssize_t at, count = room_for(m, stack, length_of(s))
    for at in range(count):
        above[at] = scalar(stack, elements[count - 1 - at])
    m.stacks[stack].depth += count
