"""Recording programs' outputs without the GIL, in version 2 of `marshal`'s format."""

from libc.stdint cimport INT32_MAX, INT32_MIN
from libc.stdlib cimport calloc, free, realloc
from libc.string cimport memcmp, memcpy, memset

from g3p.sandbox.native.runtime.values cimport (
    BOOL, DICT, FLOAT, INT, LIST, NONE, STR, Char, as_list, is_container,
)

cdef enum:
    WORD = 8
    MAX_SCALAR_BYTES = 16
    MAX_UTF8_BYTES = 4
    DIGIT_BITS = 15  # Of a long integer.
    FIRST_SLOTS = 1 << 12

cdef uint64_t MULTIPLIER = 0x9E3779B97F4A7C15ULL


cdef class AnswerTable:
    def __cinit__(self, int64_t first_label):
        self.first_label = first_label

    def __dealloc__(self):
        free(self.buffer)
        free(self.entries)
        free(self.slots)

    def keys(self):
        cdef int64_t at
        if self.is_out_of_memory:
            raise MemoryError
        return [
            self.buffer[self.entries[at].start:self.entries[at].stop] for at in range(self.count)
        ]

    cdef int64_t label(self, int64_t case, Value* outputs, int count) noexcept nogil:
        cdef int at
        self.stop = self.start
        if self.reserve(2 * MAX_SCALAR_BYTES):
            self.put_head(c"(", 1 + count)
            self.put_int(case)
        for at in range(count):
            if not self.put_value(&outputs[at]):
                return -1
        return self.intern()

    cdef int64_t label_of_key(self, bytes key) noexcept:
        self.stop = self.start
        if self.reserve(len(key)):
            memcpy(self.buffer + self.start, <char*>key, len(key))
            self.stop += len(key)
        return self.intern()

    cdef inline bint reserve(self, int64_t size) noexcept nogil:
        """Make room for that many bytes, and for the word of zeros that `intern` puts after."""
        cdef int64_t needed = self.stop + size + WORD
        cdef void* larger
        if needed > self.capacity:
            larger = realloc(self.buffer, 2 * needed)
            if larger == NULL:
                self.is_out_of_memory = True
                return False
            self.buffer, self.capacity = <uint8_t*>larger, 2 * needed
        return True

    cdef inline void put(self, uint64_t number, int size) noexcept nogil:
        """Append the number's low bytes, the least significant first."""
        cdef uint8_t* out = self.buffer + self.stop
        cdef int at
        for at in range(size):
            out[at] = <uint8_t>(number >> 8 * at)
        self.stop += size

    cdef inline void put_head(self, uint8_t code, int64_t number) noexcept nogil:
        self.put(code | <uint64_t>number << 8, 5)

    cdef void put_int(self, int64_t number) noexcept nogil:
        cdef uint64_t magnitude = -<uint64_t>number if number < 0 else <uint64_t>number
        cdef int at, digits = 3
        if INT32_MIN <= number <= INT32_MAX:
            self.put_head(c"i", number)
            return
        while digits * DIGIT_BITS < 64 and magnitude >> digits * DIGIT_BITS:
            digits += 1
        self.put_head(c"l", -digits if number < 0 else digits)
        for at in range(digits):
            self.put(magnitude >> at * DIGIT_BITS & (1 << DIGIT_BITS) - 1, 2)

    cdef void put_str(self, Value* value) noexcept nogil:
        cdef int64_t at, head = self.stop, end
        cdef int following
        cdef Char point
        self.put_head(c"u", 0)
        for at in range(value.length):
            point = value.chars[at]
            following = (point >= 0x80) + (point >= 0x800) + (point >= 0x10000)
            self.put((0xFF80 >> following if following else 0) | point >> 6 * following, 1)
            while following:
                following -= 1
                self.put(0x80 | point >> 6 * following & 0x3F, 1)
        end, self.stop = self.stop, head
        self.put_head(c"u", end - head - 5)
        self.stop = end

    cdef bint put_value(self, Value* value) noexcept nogil:
        cdef int64_t at, text = value.length if value.tag == STR else 0
        if not self.reserve(MAX_SCALAR_BYTES + MAX_UTF8_BYTES * text):
            return True
        if value.tag == INT:
            self.put_int(value.integer)
        elif value.tag == FLOAT:
            self.put(c"g", 1)
            self.put(value.integer, WORD)
        elif value.tag == BOOL:
            self.put(c"T" if value.integer else c"F", 1)
        elif value.tag == NONE:
            self.put(c"N", 1)
        elif value.tag == STR:
            self.put_str(value)
        elif is_container(value):
            if value.tag == DICT:
                self.put(c"{", 1)
            else:
                self.put_head(c"[" if value.tag == LIST else c"(", as_list(value).length)
            for at in range(as_list(value).length):
                if not self.put_value(&as_list(value).items[at]):
                    return False
            if value.tag == DICT and self.reserve(1):
                self.put(c"0", 1)
        else:
            return False
        return True

    cdef int64_t intern(self) noexcept nogil:
        """Return the label of the key just written. After a lack of memory it is meaningless."""
        cdef int64_t at, length = self.stop - self.start
        cdef uint64_t word, slot, digest = 0
        cdef Entry* entry
        if self.is_out_of_memory or (2 * self.count >= self.slot_count and not self.enlarge()):
            self.is_out_of_memory = True
            return self.first_label
        memset(self.buffer + self.stop, 0, WORD)
        for at in range(self.start, self.stop, 8):
            memcpy(&word, self.buffer + at, WORD)
            digest = (digest ^ word) * MULTIPLIER
            digest ^= digest >> 32
        slot = digest & self.slot_count - 1
        while self.slots[slot]:
            entry = &self.entries[self.slots[slot] - 1]
            if entry.digest == digest and entry.stop - entry.start == length:
                if memcmp(self.buffer + entry.start, self.buffer + self.start, length) == 0:
                    return self.first_label + self.slots[slot] - 1
            slot = (slot + 1) & self.slot_count - 1
        self.entries[self.count] = Entry(digest, self.start, self.stop)
        self.count, self.start = self.count + 1, self.stop
        self.slots[slot] = self.count
        return self.first_label + self.count - 1

    cdef bint enlarge(self) noexcept nogil:
        """Double the slots, and the entries, which are half as many."""
        cdef int64_t at, slot_count = 2 * self.slot_count or FIRST_SLOTS
        cdef uint64_t slot
        cdef void* entries = realloc(self.entries, slot_count // 2 * sizeof(Entry))
        if entries == NULL:
            return False
        free(self.slots)
        self.entries, self.slots = <Entry*>entries, <int64_t*>calloc(slot_count, sizeof(int64_t))
        if self.slots == NULL:
            return False
        self.slot_count = slot_count
        for at in range(self.count):
            slot = self.entries[at].digest & slot_count - 1
            while self.slots[slot]:
                slot = (slot + 1) & slot_count - 1
            self.slots[slot] = at + 1
        return True
