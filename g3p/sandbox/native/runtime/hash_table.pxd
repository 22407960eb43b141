# An open-addressed hash table whose keys are pieces of text. Keys are compared in full.

from libc.stdint cimport int32_t, int64_t, uint8_t, uint16_t, uint64_t
from libc.string cimport memcmp, memset

cdef enum:
    SLOTS = 1 << 15

# The first field of whatever a table stores, so that a pointer to it can be cast.
cdef struct Key:
    const uint8_t* text
    int32_t length

cdef struct HashTable:
    int64_t count
    # A few bits of each digest, or 0 for an empty slot. These alone fit the processor's cache.
    uint16_t[SLOTS] short_hashes
    Key* slots[SLOTS]


cdef inline uint16_t short_hash(uint64_t digest) noexcept nogil:
    return digest >> 48 | 1


cdef inline int64_t find_slot(
    HashTable* table, const uint8_t* text, int64_t length, uint64_t digest
) noexcept nogil:
    """Return the text's slot, or else an empty one for `insert`."""
    cdef uint64_t slot = digest % SLOTS
    while table.short_hashes[slot]:
        if table.short_hashes[slot] == short_hash(digest) and table.slots[slot].length == length:
            if memcmp(table.slots[slot].text, text, length) == 0:
                break
        slot = (slot + 1) % SLOTS
    return slot


cdef inline Key* key_at(HashTable* table, int64_t slot) noexcept nogil:
    return table.slots[slot] if table.short_hashes[slot] else NULL


cdef inline bint is_at_capacity(HashTable* table) noexcept nogil:
    return table.count >= SLOTS // 2


cdef inline void insert(HashTable* table, int64_t slot, uint64_t digest, Key* key) noexcept nogil:
    if not is_at_capacity(table):
        table.short_hashes[slot], table.slots[slot] = short_hash(digest), key
        table.count += 1


cdef inline void clear_table(HashTable* table) noexcept nogil:
    memset(table.short_hashes, 0, sizeof(table.short_hashes))
    table.count = 0
