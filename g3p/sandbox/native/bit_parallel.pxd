# Edit distance by Myers's bit-vector algorithm (1999), in Hyyrö's form for several words (2003).
#
# The table of distances has a row for each item of the pattern, which is an expected output, and a
# column for each item of the text. A column is kept as the differences between adjacent rows, one
# bit for each row, so a few operations on a word compute 64 cells.

from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.string cimport memset

from g3p.sandbox.native.runtime.sequences cimport length_of
from g3p.sandbox.native.runtime.values cimport INT, STR, Heap, Value, allocate, as_list

cdef enum:
    WORD_BITS = 64
    SLOTS = 256  # A pattern has fewer distinct items than this.

# The distinct items are numbered from 1. Number 0 stands for any item that the pattern lacks.
cdef struct Pattern:
    uint8_t[SLOTS] numbers  # An open-addressed hash table of the items' numbers.
    int64_t* items  # [number]
    uint64_t* masks  # [number, word]: a bit for each place at which the pattern has that item.
    int64_t words

cdef struct Deltas:  # A bit for each cell that is 1 more than its neighbor, or 1 less.
    uint64_t plus, minus


cdef inline bint has_integer_items(Value* sequence) noexcept nogil:
    """Return whether a string or list is all code points or plain ints, which match if equal."""
    cdef int64_t at
    for at in range(0 if sequence.tag == STR else as_list(sequence).length):
        if as_list(sequence).items[at].tag != INT:
            return False
    return True


cdef inline int64_t item_at(Value* sequence, int64_t at) noexcept nogil:
    return sequence.chars[at] if sequence.tag == STR else as_list(sequence).items[at].integer


cdef inline uint8_t* find_number(Pattern* pattern, int64_t item) noexcept nogil:
    """Return the slot that has the item's number, or else the free one that it would take."""
    cdef uint8_t slot = <uint8_t>item
    while (pattern.numbers[slot] != 0) & (pattern.items[pattern.numbers[slot]] != item):
        slot += 1
    return &pattern.numbers[slot]


cdef inline void* allocate_zeros(Heap* heap, int64_t size) noexcept nogil:
    cdef void* memory = allocate(heap, size)
    return memory if memory == NULL else memset(memory, 0, size)


cdef inline Pattern* new_pattern(Value* sequence, Heap* heap) noexcept nogil:
    """Prepare a sequence that `has_integer_items`. Return NULL if too many are distinct."""
    cdef int64_t at, count = 1, length = length_of(sequence)
    cdef uint8_t* number
    cdef Pattern* pattern = <Pattern*>allocate_zeros(
        heap, sizeof(Pattern) + min(length + 1, <int64_t>SLOTS) * sizeof(int64_t)
    )
    if pattern == NULL:
        return NULL
    pattern.items, pattern.words = <int64_t*>(pattern + 1), length // WORD_BITS + 1
    for at in range(length):
        number = find_number(pattern, item_at(sequence, at))
        if number[0] == 0:
            if count == SLOTS:
                return NULL
            number[0], pattern.items[count] = count, item_at(sequence, at)
            count += 1
    pattern.masks = <uint64_t*>allocate_zeros(heap, count * pattern.words * sizeof(uint64_t))
    if pattern.masks == NULL:
        return NULL
    for at in range(length):
        masks_of(pattern, item_at(sequence, at))[at // WORD_BITS] |= <uint64_t>1 << at % WORD_BITS
    return pattern


cdef inline uint64_t* masks_of(Pattern* pattern, int64_t item) noexcept nogil:
    return pattern.masks + find_number(pattern, item)[0] * pattern.words


cdef inline Deltas advance(Deltas* vertical, uint64_t matches, Deltas above) noexcept nogil:
    """Move one word of a column to the next column, and return its horizontal differences.

    `above` has those of the word above, of which only the last bit counts.
    """
    cdef uint64_t plus = vertical.plus, minus = vertical.minus
    cdef uint64_t carry_plus = above.plus >> (WORD_BITS - 1)
    cdef uint64_t carry_minus = above.minus >> (WORD_BITS - 1)
    matches |= carry_minus
    cdef uint64_t same_diagonal = (((matches & plus) + plus) ^ plus) | matches | minus
    cdef Deltas horizontal = Deltas(minus | ~(same_diagonal | plus), plus & same_diagonal)
    plus, minus = horizontal.plus << 1 | carry_plus, horizontal.minus << 1 | carry_minus
    vertical[0] = Deltas(minus | ~(same_diagonal | plus), plus & same_diagonal)
    return horizontal


cdef inline int64_t pattern_distance(
    Pattern* pattern, int64_t rows, Value* text, int64_t columns, int64_t common, Deltas* column
) noexcept nogil:
    """Return the distance from the pattern's first `rows` items to the text's first `columns`.

    Both start with the same `common` items, and have more. `column` is scratch space: [word].
    """
    cdef int64_t at, word, first = common // WORD_BITS, last = (rows - 1) // WORD_BITS
    cdef int64_t distance = rows - common, last_bit = (rows - 1) % WORD_BITS
    cdef uint64_t falling = (<uint64_t>1 << common % WORD_BITS) - 1
    cdef uint64_t* matches
    # In the column `common`, the distances fall to 0 in the row `common`, and then rise.
    cdef Deltas horizontal, top = Deltas(~falling, falling)
    for word in range(first + 1, last + 1):
        column[word] = Deltas(~<uint64_t>0, 0)
    for at in range(common, columns):
        matches = masks_of(pattern, item_at(text, at))
        horizontal = advance(&top, matches[first], Deltas(~<uint64_t>0, 0))
        for word in range(first + 1, last + 1):
            horizontal = advance(&column[word], matches[word], horizontal)
        distance += <int64_t>(horizontal.plus >> last_bit & 1)
        distance -= <int64_t>(horizontal.minus >> last_bit & 1)
    return distance
