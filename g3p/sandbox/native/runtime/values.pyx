"""The heap: a bump allocator that is cleared for each batch of executions."""

from libc.stdlib cimport free, malloc
from libc.string cimport memcpy

from g3p.sandbox.python.limits import MAX_NESTING

cdef int max_nesting = MAX_NESTING

cdef enum:
    MIN_CHUNK_SIZE = 1 << 16
    MAX_KEPT_CHUNK_SIZE = 1 << 23
    SPARE_ITEMS = 7

for code in range(ASCII):
    ASCII_CHARS[code] = code


cdef bint add_chunk(Heap* heap, int64_t size) noexcept nogil:
    cdef int64_t room = max(size, heap.size // 2, <int64_t>MIN_CHUNK_SIZE)
    cdef Chunk* chunk = NULL
    if heap.size + room <= heap.max_size:
        chunk = <Chunk*>allocate_pages(sizeof(Chunk) + room)
    if chunk == NULL:
        heap.error = UNCOVERED
        return False
    chunk[0] = Chunk(heap.newest, room)
    heap.newest = chunk
    heap.size += room
    heap.top = <char*>(chunk + 1)
    heap.end = <char*>(chunk + 1) + room
    poison(heap.top, room)
    return True


cdef void release(Heap* heap) noexcept nogil:
    cdef Chunk* chunk
    while heap.newest != NULL:
        chunk = heap.newest
        heap.newest = chunk.older
        free(chunk)
    heap.top = heap.end = NULL
    heap.size = 0


cdef void merge_chunks(Heap* heap) noexcept nogil:
    """Replace the chunks by an empty one of their size, so that a run soon stops calling malloc."""
    cdef int64_t size = min(heap.size, <int64_t>MAX_KEPT_CHUNK_SIZE)
    release(heap)
    add_chunk(heap, size)


cdef bint evacuate(Heap* heap, Value* value, int depth) noexcept nogil:
    cdef Value old = value[0]
    cdef List* items
    cdef int64_t at
    if old.tag == STR:
        if new_str(heap, old.length, value) == NULL:
            return False
        memcpy(value.chars, old.chars, old.length * sizeof(Char))
    elif old.tag == RANGE:
        value.pointer = allocate(heap, sizeof(Range))
        if value.pointer == NULL:
            return False
        as_range(value)[0] = as_range(&old)[0]
    elif is_container(&old) and as_list(&old).forwarded != NULL:
        value.pointer = as_list(&old).forwarded
    elif is_container(&old):
        if depth > MAX_COPY_DEPTH or not copy_on_write(heap, &old, value):
            return False
        items = as_list(&old).forwarded = as_list(value)
        if reallocate(heap, items, items.length) != DONE:
            return False
        for at in range(items.length):
            if items.items[at].tag >= STR and not evacuate(heap, &items.items[at], depth + 1):
                return False
    return True


cdef Status fresh_copy(Heap* heap, Value* source, Value* out) noexcept nogil:
    """Make an execution's own copy of an input or a constant. The source is never changed."""
    if not is_container(source):
        return set_value(out, source)
    if not copy_on_write(heap, source, out):
        return heap.error
    cdef List* items = as_list(out)
    cdef int64_t at
    if items.nested and reallocate(heap, items, items.length) != DONE:
        return heap.error
    for at in range(items.length if items.nested else 0):
        if fresh_copy(heap, &items.items[at], &items.items[at]) != DONE:
            return heap.error
    return DONE


cdef Status ensure_capacity(Heap* heap, List* items, int64_t length) noexcept nogil:
    """Make a list writable, with room for `length` items, which is at least as many as it has."""
    if length <= items.capacity and not items.shared:
        return DONE
    if length > heap.max_length:
        heap.error = FAILED
        return FAILED
    return reallocate(heap, items, min(length + length // 2 + SPARE_ITEMS, heap.max_length))


cdef Status reallocate(Heap* heap, List* items, int64_t capacity) noexcept nogil:
    cdef Value* own = <Value*>allocate(heap, capacity * sizeof(Value))
    if own == NULL:
        return heap.error
    memcpy(own, items.items, items.length * sizeof(Value))
    items.items, items.capacity, items.shared, items.front = own, capacity, False, 0
    return DONE


cdef int64_t subtract_items(int64_t spare, const Value* value, int depth) noexcept nogil:
    if not is_container(value):
        return spare
    if depth >= max_nesting:
        return -1
    cdef List* items = as_list(value)
    cdef Value* item = items.items
    cdef Value* end = item + (items.length if items.nested else 0)
    spare -= items.length >> (value.tag == DICT)
    while item < end and spare >= 0:
        if is_flat_list(item) and depth + 1 < max_nesting:
            spare -= as_list(item).length
        elif is_container(item):
            spare = subtract_items(spare, item, depth + 1)
        item += 1
    return spare


cdef int replace_buffer(void** buffer, int64_t size) noexcept nogil:
    """Replace a malloc'ed buffer by one of that size, dropping its contents. Return 0 if none."""
    free(buffer[0])
    buffer[0] = malloc(size)
    return buffer[0] != NULL
