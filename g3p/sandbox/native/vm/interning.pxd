# A pool that keeps one copy of equal pieces of data, so that an address can stand for the contents.
#
# It may forget a piece and copy it again, so equal addresses mean equal data, but not the reverse.

from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcmp, memcpy, memset

from g3p.sandbox.native.runtime.byte_ops cimport hash_bytes

cdef enum:
    POOL_SIZE = 1 << 23
    POOL_SLOTS = 1 << 14

cdef struct Piece:  # The data follows, and then the room.
    int32_t size, room

cdef struct Slot:
    uint32_t short_hash, offset

cdef struct Pool:
    uint8_t* start
    int64_t used
    bint is_new  # Whether the last `intern` made a copy.
    Slot[POOL_SLOTS] slots


cdef inline void clear_pool(Pool* pool) noexcept nogil:
    memset(pool.slots, 0, sizeof(pool.slots))
    pool.used = 0


cdef inline void* intern(Pool* pool, const void* data, int64_t size, int64_t room) noexcept nogil:
    """Return the pool's copy of at least 8 bytes, or NULL if it is full.

    The copy is followed by `room` bytes, in which the caller may keep what belongs to that data.
    """
    cdef uint64_t digest = hash_bytes(<const uint8_t*>data, size) + room
    cdef Slot* slot = &pool.slots[digest % POOL_SLOTS]
    cdef Piece* piece = <Piece*>(pool.start + slot.offset)
    cdef uint32_t short_hash = digest >> 32 | 1
    cdef int64_t needed = sizeof(Piece) + (size + room + 7 & ~7)
    pool.is_new = not (
        slot.short_hash == short_hash and piece.size == size and piece.room == room
        and memcmp(piece + 1, data, size) == 0
    )
    if pool.is_new:
        if pool.used + needed > POOL_SIZE:
            return NULL
        slot[0], piece = Slot(short_hash, pool.used), <Piece*>(pool.start + pool.used)
        piece[0] = Piece(size, room)
        memcpy(piece + 1, data, size)
        pool.used += needed
    return piece + 1
