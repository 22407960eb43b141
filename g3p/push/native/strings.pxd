# The instructions that only strings have.

from libc.stdint cimport int32_t
from libc.string cimport memcpy

from g3p.push.native.equality cimport same_elements
from g3p.push.native.opcodes cimport Op
from g3p.push.native.printing cimport format_scalar
from g3p.push.native.state cimport (
    MAX_LENGTH, MAX_STACK_DEPTH, Item, State, elements_of, has, keep_elements, length_of, pop, push,
    push_all, push_boolean, push_raw, room_for, subsequence, unused_elements,
)

cdef enum:
    FIRST_SEPARATOR = 28  # ASCII's four separators come just before the space.


cdef inline int search(State* m, Item s, Item wanted, int start) noexcept nogil:
    cdef int at
    for at in range(start, length_of(s) - length_of(wanted) + 1):
        if same_elements(elements_of(m, s) + at, elements_of(m, wanted), length_of(wanted)):
            return at
    return -1


cdef inline void contains(State* m) noexcept nogil:
    cdef Item t
    if has(m, Op.STRING, 2):
        t = pop(m, Op.STRING)
        push_boolean(m, search(m, t, pop(m, Op.STRING), 0) >= 0)


cdef inline int append(State* m, int length, Item s) noexcept nogil:
    """Add what fits of s to a string of that length in the unused elements. Returns its length."""
    cdef int count = min(length_of(s), MAX_LENGTH - length)
    memcpy(unused_elements(m) + length, elements_of(m, s), count * sizeof(int32_t))
    return length + count


cdef inline void replace(State* m, bint every) noexcept nogil:
    """As Python's s.replace(t, u), where an empty t occurs before each char and at the end."""
    if not has(m, Op.STRING, 3):
        return
    cdef Item u = pop(m, Op.STRING)
    cdef Item t = pop(m, Op.STRING)
    cdef Item s = pop(m, Op.STRING)
    cdef int found = search(m, s, t, 0), done = 0, length = 0
    if found < 0:
        push(m, Op.STRING, s)
        return
    while found >= 0 and length < MAX_LENGTH:
        length = append(m, append(m, length, subsequence(s, done, found)), u)
        done = found + length_of(t)
        found = search(m, s, t, max(done, found + 1)) if every else -1
    length = append(m, length, subsequence(s, done, length_of(s)))
    push(m, Op.STRING, keep_elements(m, Op.STRING, length))


cdef inline void text_of(State* m, int stack) noexcept nogil:
    cdef int length
    if has(m, stack, 1):
        length = format_scalar(pop(m, stack), unused_elements(m))
        push(m, Op.STRING, keep_elements(m, Op.STRING, length))


cdef inline void parse_to_chars(State* m) noexcept nogil:
    if not has(m, Op.STRING, 1):
        return
    cdef Item s = pop(m, Op.STRING)
    cdef int at
    if length_of(s) == 0:
        push(m, Op.STRING, s)
    for at in reversed(range(room_for(m, Op.STRING, length_of(s)))):
        push_raw(m, Op.STRING, subsequence(s, at, at + 1))


cdef inline bint splits(int32_t code) noexcept nogil:
    return c"\t" <= code <= c"\r" or code == c" "


cdef inline bint is_stripped(int32_t code) noexcept nogil:
    return splits(code) or FIRST_SEPARATOR <= code < c" "


cdef inline void split(State* m) noexcept nogil:
    if not has(m, Op.STRING, 1):
        return
    cdef Item s = pop(m, Op.STRING)
    cdef const int32_t* text = elements_of(m, s)
    cdef Item[MAX_STACK_DEPTH] words
    cdef int start, at = 0, stop = length_of(s), count = 0
    while at < stop and is_stripped(text[at]):
        at += 1
    while at < stop and is_stripped(text[stop - 1]):
        stop -= 1
    while count == 0 or (at < stop and count < MAX_STACK_DEPTH):
        start = at
        while at < stop and not splits(text[at]):
            at += 1
        words[count] = subsequence(s, start, at)
        count += 1
        while at < stop and splits(text[at]):
            at += 1
    push_all(m, Op.STRING, words, count)
