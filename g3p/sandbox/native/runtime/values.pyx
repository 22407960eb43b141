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
        chunk = <Chunk*>malloc(sizeof(Chunk) + room)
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
    elif old.tag == LIST and as_list(&old).forwarded != NULL:
        value.pointer = as_list(&old).forwarded
    elif old.tag == LIST:
        items = new_list(heap, as_list(&old).length, value)
        if items == NULL or depth > MAX_COPY_DEPTH:
            return False
        as_list(&old).forwarded = items
        items.nested = as_list(&old).nested
        for at in range(items.length):
            items.items[at] = as_list(&old).items[at]
            if items.items[at].tag >= STR and not evacuate(heap, &items.items[at], depth + 1):
                return False
    return True


cdef Status fresh_copy(Heap* heap, Value* source, Value* out) noexcept nogil:
    """Make an execution's own copy of an input or a constant. The source is never changed."""
    if source.tag != LIST:
        return set_value(out, source)
    cdef List* original = as_list(source)
    if not original.nested:
        return DONE if list_view(heap, original.items, original.length, out) else heap.error
    cdef List* items = new_list(heap, original.length, out)
    cdef int64_t at
    if items == NULL:
        return heap.error
    items.nested = True
    for at in range(items.length):
        if fresh_copy(heap, &original.items[at], &items.items[at]) != DONE:
            return heap.error
    return DONE


cdef Status ensure_capacity(Heap* heap, List* items, int64_t length) noexcept nogil:
    """Make a list writable, with room for `length` items, which is at least as many as it has."""
    if length <= items.capacity and not items.shared:
        return DONE
    if length > heap.max_length:
        heap.error = FAILED
        return FAILED
    cdef int64_t capacity = min(length + length // 2 + SPARE_ITEMS, heap.max_length)
    cdef Value* own = <Value*>allocate(heap, capacity * sizeof(Value))
    if own == NULL:
        return heap.error
    memcpy(own, items.items, items.length * sizeof(Value))
    items.items, items.capacity, items.shared = own, capacity, False
    return DONE


cdef int64_t subtract_items(int64_t spare, const Value* value, int depth) noexcept nogil:
    if value.tag != LIST:
        return spare
    if depth >= max_nesting:
        return -1
    cdef List* items = as_list(value)
    cdef int64_t at = 0
    spare -= items.length
    while items.nested and at < items.length and spare >= 0:
        spare = subtract_items(spare, &items.items[at], depth + 1)
        at += 1
    return spare


cdef int replace_buffer(void** buffer, int64_t size) noexcept nogil:
    """Replace a malloc'ed buffer by one of that size, dropping its contents. Return 0 if none."""
    free(buffer[0])
    buffer[0] = malloc(size)
    return buffer[0] != NULL
