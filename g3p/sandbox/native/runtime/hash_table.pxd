# An open-addressed hash table whose keys are pieces of text. Keys are compared in full.

from libc.stdint cimport int32_t, int64_t, uint8_t, uint16_t, uint64_t
from libc.string cimport memcmp, memset

cdef enum:
    SLOTS = 1 << 15

# The first field of each such thing.
cdef struct Known:
    const uint8_t* text
    int32_t length

cdef struct Table:
    int64_t count
    # A few bits of each digest, or 0 for an empty slot. These alone fit the processor's cache.
    uint16_t[SLOTS] marks
    Known* slots[SLOTS]


cdef inline uint16_t mark_of(uint64_t digest) noexcept nogil:
    return digest >> 48 | 1


cdef inline int64_t slot_for(
    Table* table, const uint8_t* text, int64_t length, uint64_t digest
) noexcept nogil:
    """The text's slot, or else an empty one for `enter`."""
    cdef uint64_t slot = digest % SLOTS
    while table.marks[slot]:
        if table.marks[slot] == mark_of(digest) and table.slots[slot].length == length:
            if memcmp(table.slots[slot].text, text, length) == 0:
                break
        slot = (slot + 1) % SLOTS
    return slot


cdef inline Known* known_at(Table* table, int64_t slot) noexcept nogil:
    return table.slots[slot] if table.marks[slot] else NULL


cdef inline bint is_crowded(Table* table) noexcept nogil:
    return table.count >= SLOTS // 2


cdef inline void enter(Table* table, int64_t slot, uint64_t digest, Known* known) noexcept nogil:
    if not is_crowded(table):
        table.marks[slot], table.slots[slot] = mark_of(digest), known
        table.count += 1


cdef inline void empty(Table* table) noexcept nogil:
    memset(table.marks, 0, sizeof(table.marks))
    table.count = 0
