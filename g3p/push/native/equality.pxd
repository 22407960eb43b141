# Structural equality.

from libc.stdint cimport int32_t
from libc.string cimport memcmp

from g3p.push.native.opcodes cimport Op
from g3p.push.native.state cimport (
    Item, State, block_items_of, elements_of, is_block, length_of, op_of, scalar,
)


cdef inline bint same_elements(const int32_t* a, const int32_t* b, int count) noexcept nogil:
    return count == 0 or (a[0] == b[0] and memcmp(a, b, count * sizeof(int32_t)) == 0)


cdef inline bint block_is_vector(State* m, Item block, Item vector) noexcept nogil:
    cdef int at, last = length_of(block) - 1
    for at in range(last + 1):
        if block_items_of(m, block)[last - at] != scalar(Op.INTEGER, elements_of(m, vector)[at]):
            return False
    return True


cdef inline bint same_sequence(State* m, Item a, Item b) noexcept nogil:
    """Compare two items of equal length that are not both blocks."""
    if op_of(a) == op_of(b) and (op_of(a) == Op.STRING or op_of(a) == Op.VECTOR_INTEGER):
        return same_elements(elements_of(m, a), elements_of(m, b), length_of(a))
    if is_block(b):
        a, b = b, a
    return is_block(a) and op_of(b) == Op.VECTOR_INTEGER and block_is_vector(m, a, b)


cdef inline bint equal(State* m, Item a, Item b) noexcept nogil:
    """Blocks nest without limit, so pairs wait above exec's top, where both have just been."""
    cdef Item* waiting = m.stacks[<int>Op.EXEC].items + m.stacks[<int>Op.EXEC].depth
    cdef int at, count = 0
    while True:
        if length_of(a) != length_of(b):
            return False
        if a != b and is_block(a) and is_block(b):
            for at in range(length_of(a)):
                waiting[count] = block_items_of(m, a)[at]
                waiting[count + 1] = block_items_of(m, b)[at]
                count += 2
        elif a != b and not same_sequence(m, a, b):
            return False
        if count == 0:
            return True
        count -= 2
        a, b = waiting[count], waiting[count + 1]
