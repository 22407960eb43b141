# Items, the state of one execution, and pushing within the limits.
#
# An item is one word on any stack: 32 bits of value, 24 of length and 8 of opcode.
#
#   item              value                              length
#   integer, boolean  itself; a char's is its code
#   string, vector    where it starts in `elements`      its elements
#   block             where it starts in `block_items`   its items
#   instruction       its operand
#
# `elements` and `block_items` never change once written, so copies and slices share them.
# Throughout, `m` is the machine's State. An item's points are its size, counting nested items.

from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t

from g3p.push.native.opcodes cimport Op

ctypedef uint64_t Item

cdef enum:
    STACKS = 6
    REGISTERS = 2
    MAX_STACK_DEPTH = 100
    MAX_INTEGER = 1000000
    MAX_LENGTH = 1000
    MAX_POINTS = 100

    VALUE_SHIFT = 32
    LENGTH_SHIFT = 8
    OPCODES = 256
    NOTHING = 0  # No item is this: an unset register, or an output that is missing.
    EMPTY_BLOCK_START = 1

cdef struct Stack:
    Item* items  # The top is the last.
    int depth

cdef struct Distance:  # The edit distance from a sequence that grows to one that is fixed.
    const int32_t* target
    int length  # The target's.
    int64_t* row  # [length + 1]: the distance to each prefix of the target.

cdef struct Printer:  # The print buffer has no limit, so by default none of it is kept.
    bint on
    int64_t length
    int32_t* text  # [length] if not NULL.
    Distance distance  # Kept up to date if it has a row.
    const Item* names  # [opcode, operand]: an instruction's name, as a string.

cdef struct State:
    Stack stacks[STACKS]
    const Item* inputs
    Item registers[REGISTERS]
    # A block's items lie last first, ready to be copied to exec. The word before has its points.
    Item* block_items
    int block_items_used
    int32_t* elements
    int elements_used
    bint wide_literals  # Whether a vector among the genes has an integer beyond the limit.
    Printer printer


cdef inline Item scalar(int op, int32_t value) noexcept nogil:
    return <Item><uint32_t>value << VALUE_SHIFT | <Item>op


cdef inline Item span(int op, int start, int length) noexcept nogil:
    return scalar(op, start) | <Item>length << LENGTH_SHIFT


cdef inline int op_of(Item item) noexcept nogil:
    return item & (OPCODES - 1)


cdef inline int32_t value_of(Item item) noexcept nogil:
    return <int32_t>(item >> VALUE_SHIFT)


cdef inline int length_of(Item item) noexcept nogil:
    return <uint32_t>item >> LENGTH_SHIFT


cdef inline int32_t* elements_of(State* m, Item sequence) noexcept nogil:
    return m.elements + value_of(sequence)


cdef inline Item* block_items_of(State* m, Item block) noexcept nogil:
    return m.block_items + value_of(block)


cdef inline bint is_block(Item item) noexcept nogil:
    return op_of(item) == Op.BLOCK or op_of(item) == Op.LARGE_BLOCK


cdef inline int clip(int index, int highest) noexcept nogil:
    return max(0, min(index, highest))


cdef inline int32_t clamp(int64_t value) noexcept nogil:
    return max(-<int64_t>MAX_INTEGER, min(value, <int64_t>MAX_INTEGER))


cdef inline Item subsequence(Item sequence, int start, int stop) noexcept nogil:
    return span(op_of(sequence), value_of(sequence) + start, stop - start)


cdef inline int32_t* unused_elements(State* m) noexcept nogil:
    """Return room for one sequence. `keep_elements` then turns it into an item."""
    return m.elements + m.elements_used


cdef inline Item keep_elements(State* m, int op, int length) noexcept nogil:
    m.elements_used += length
    return span(op, m.elements_used - length, length)


cdef inline int64_t points_of(State* m, Item item) noexcept nogil:
    return m.block_items[value_of(item) - 1] if is_block(item) else 1


cdef inline Item new_block(State* m, const Item* items, int count) noexcept nogil:
    cdef int at, start = m.block_items_used + 1
    cdef int64_t points = 1
    for at in range(count):
        m.block_items[start + count - 1 - at] = items[at]
        points += points_of(m, items[at])
    m.block_items[start - 1] = points
    m.block_items_used = start + count
    return span(Op.BLOCK if points <= MAX_POINTS else Op.LARGE_BLOCK, start, count)


cdef inline bint has(State* m, int stack, int count) noexcept nogil:
    return m.stacks[stack].depth >= count


cdef inline Item top(State* m, int stack) noexcept nogil:
    return m.stacks[stack].items[m.stacks[stack].depth - 1]


cdef inline Item pop(State* m, int stack) noexcept nogil:
    m.stacks[stack].depth -= 1
    return m.stacks[stack].items[m.stacks[stack].depth]


cdef inline int32_t pop_value(State* m, int stack) noexcept nogil:
    return value_of(pop(m, stack))


cdef inline void push_raw(State* m, int stack, Item item) noexcept nogil:
    m.stacks[stack].items[m.stacks[stack].depth] = item
    m.stacks[stack].depth += 1


cdef inline Item limited(Item item) noexcept nogil:
    """Replace an oversized block by an empty one. Other values are limited as they are made."""
    return span(Op.BLOCK, EMPTY_BLOCK_START, 0) if op_of(item) == Op.LARGE_BLOCK else item


cdef inline void push(State* m, int stack, Item item) noexcept nogil:
    if m.stacks[stack].depth < MAX_STACK_DEPTH:
        push_raw(m, stack, limited(item))


cdef inline void push_integer(State* m, int64_t value) noexcept nogil:
    push(m, Op.INTEGER, scalar(Op.INTEGER, clamp(value)))


cdef inline void push_boolean(State* m, bint value) noexcept nogil:
    push(m, Op.BOOLEAN, scalar(Op.BOOLEAN, value != 0))


cdef inline int room_for(State* m, int stack, int count) noexcept nogil:
    """Return how many of `count` items fit on the stack."""
    return clip(MAX_STACK_DEPTH - m.stacks[stack].depth, count)


cdef inline void push_all(State* m, int stack, const Item* items, int count) noexcept nogil:
    cdef int at
    for at in reversed(range(room_for(m, stack, count))):
        push_raw(m, stack, limited(items[at]))
