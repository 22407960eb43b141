# Tagged values, and the heap that executions allocate from.

from libc.stdint cimport int16_t, int32_t, int64_t, uint32_t, uint64_t

ctypedef uint32_t Char

cdef enum Tag:
    INT = 0  # INT and BOOL come first, so that `both_int` is one test.
    BOOL = 1
    FLOAT
    NONE
    STR  # The last scalar.
    TUPLE  # These three are the containers. Each points to a List.
    LIST
    DICT
    RANGE
    UNSET  # A variable before its first assignment.
    VARYING = 16  # A register with a different value in each lane. No other tag has this bit.

cdef enum Status:
    DONE
    FAILED  # An exception or a limit: this case fails.
    UNHANDLED  # No fast path, and nothing changed: ask the Python engine's function.
    UNCOVERED  # The whole program must go to the Python engine.

cdef extern from *:
    """
    #include <stdint.h>
    typedef struct {
        union { struct { int32_t tag, length; }; uint64_t head; };
        union { int64_t integer; double real; uint32_t *chars; void *pointer; };
    } G3PValue;
    """
    ctypedef struct Value "G3PValue":
        int32_t tag
        int32_t length  # STR
        uint64_t head  # Tag and length as one word: a load stalls after two narrower stores.
        int64_t integer  # INT, BOOL
        double real  # FLOAT
        Char* chars  # STR: never changed, so slices share them
        void* pointer  # TUPLE, LIST, DICT, RANGE

# AddressSanitizer cannot see into a chunk, so the heap tells it what is allocated.
cdef extern from * nogil:
    """
    #ifdef G3P_SANITIZE
    #include <sanitizer/asan_interface.h>
    #define G3P_REDZONE 16
    #else
    #define ASAN_POISON_MEMORY_REGION(start, size) ((void)0)
    #define ASAN_UNPOISON_MEMORY_REGION(start, size) ((void)0)
    #define G3P_REDZONE 0
    #endif
    """
    int64_t REDZONE "G3P_REDZONE"  # The poisoned bytes between allocations.
    void poison "ASAN_POISON_MEMORY_REGION"(void* start, int64_t size)
    void unpoison "ASAN_UNPOISON_MEMORY_REGION"(void* start, int64_t size)

# Caches are read at random, and with small pages most of their misses would miss the TLB too.
cdef extern from * nogil:
    """
    #include <stdlib.h>
    #ifdef __linux__
    #include <sys/mman.h>
    #endif
    static inline void *g3p_allocate_pages(size_t size) {
    #ifdef MADV_HUGEPAGE
        const size_t huge_page = 1 << 21;
        void *start;
        if (size >= huge_page && posix_memalign(&start, huge_page, size) == 0)
            return madvise(start, size, MADV_HUGEPAGE), start;
    #endif
        return malloc(size);
    }
    """
    void* allocate_pages "g3p_allocate_pages"(size_t size)  # As `malloc`.

# One value or many: the one for lane or item n is `values[n & mask]`.
cdef struct Operand:
    Value* values
    int64_t mask

cdef struct List:
    Value* items
    int64_t length
    int64_t capacity  # 0 if `items` belongs to another list.
    int16_t shared  # Another list may see the items, so any change but appending copies them.
    int16_t front  # Room for this many items lies before `items`, unless `capacity` is 0.
    # Not 0 if it may hold more than scalars, and so may have grown beyond the limits unchecked.
    # It has the bits of each item's `extent_of`, and so is no less than any of those.
    int32_t nested
    List* forwarded  # Its copy, during a collection.

cdef struct Dict:
    List entries  # Each key and then its value, in the order of insertion.
    int64_t removals  # How often it has lost a key.

cdef struct Range:
    int64_t start, stop, step
    uint64_t length

cdef struct Chunk:
    Chunk* older
    int64_t size

cdef struct Heap:
    char* top
    char* end
    Chunk* newest
    int64_t size  # The bytes in all chunks.
    int64_t max_size
    int64_t max_length  # The sandbox's limit on a string or a list.
    bint has_changed  # Set when a list may have changed or moved, or Python code has run.
    bint has_dicts  # Whether one has been made since the heap was cleared.
    Status error  # Why the last allocation gave NULL.

cdef enum:
    ASCII = 128
    MAX_COPY_DEPTH = 100  # Deeper lists are left to the Python engine.
    SMALL_EXTENT = 32  # An item with less is not nested too deep.
    LARGE_EXTENT = 1 << 20
    MUTABLE_EXTENT = 1 << 30

cdef Char[ASCII] ASCII_CHARS

cdef bint add_chunk(Heap* heap, int64_t size) noexcept nogil
cdef void merge_chunks(Heap* heap) noexcept nogil
cdef void release(Heap* heap) noexcept nogil
# Copy a live value into the new heap during garbage collection. Each list is copied once.
cdef bint evacuate(Heap* heap, Value* value, int depth) noexcept nogil
cdef Status fresh_copy(Heap* heap, Value* source, Value* out) noexcept nogil
cdef Status ensure_capacity(Heap* heap, List* items, int64_t length) noexcept nogil
# Give a container its own copy of its items, with room for that many, whatever the length limit.
cdef Status reallocate(Heap* heap, List* items, int64_t capacity) noexcept nogil
# Subtract a value's items at every level from `spare`. The result is negative if there are too
# many, or if they are nested too deep, given that `depth` containers enclose the value.
cdef int64_t subtract_items(int64_t spare, const Value* value, int depth) noexcept nogil
cdef int replace_buffer(void** buffer, int64_t size) noexcept nogil


cdef inline void clear(Heap* heap) noexcept nogil:
    heap.has_dicts = False
    if heap.newest != NULL and heap.newest.older != NULL:
        merge_chunks(heap)
    elif heap.newest != NULL:
        poison(heap.newest + 1, heap.top - <char*>(heap.newest + 1))
        heap.top = <char*>(heap.newest + 1)


cdef inline int64_t used(Heap* heap) noexcept nogil:
    return heap.size - (heap.end - heap.top)


cdef inline void* allocate(Heap* heap, int64_t size) noexcept nogil:
    cdef int64_t room = ((size + 7) & ~7) + REDZONE
    if room >= heap.end - heap.top and not add_chunk(heap, room):
        return NULL
    unpoison(heap.top, size)
    heap.top += room
    return heap.top - room


cdef inline void assign(Value* out, const Value* source) noexcept nogil:
    out.head = source.head
    out.integer = source.integer


cdef inline void set_head(Value* out, Tag tag, int64_t length) noexcept nogil:
    cdef Value both
    both.tag, both.length = tag, <int32_t>length
    out.head = both.head


cdef inline Status set_int(Value* out, int64_t number) noexcept nogil:
    set_head(out, INT, 0)
    out.integer = number
    return DONE


cdef inline Status set_bool(Value* out, bint truth) noexcept nogil:
    set_head(out, BOOL, 0)
    out.integer = truth != 0
    return DONE


cdef inline Status set_float(Value* out, double number) noexcept nogil:
    set_head(out, FLOAT, 0)
    out.real = number
    return DONE


cdef inline Status set_none(Value* out) noexcept nogil:
    set_head(out, NONE, 0)
    out.integer = 0
    return DONE


cdef inline Status set_str(Value* out, Char* chars, int64_t length) noexcept nogil:
    set_head(out, STR, length)
    out.chars = chars
    return DONE


cdef inline Status set_list(Value* out, List* items) noexcept nogil:
    set_head(out, LIST, 0)
    out.pointer = items
    return DONE


cdef inline Status set_value(Value* out, const Value* source) noexcept nogil:
    assign(out, source)
    return DONE


cdef inline bint is_int(const Value* value) noexcept nogil:
    """Return whether the value is an int or a bool, as `isinstance(value, int)` does."""
    return value.tag <= BOOL


cdef inline bint both_int(const Value* a, const Value* b) noexcept nogil:
    return (a.tag | b.tag) <= BOOL


cdef inline bint is_number(const Value* value) noexcept nogil:
    return value.tag <= FLOAT


cdef inline bint is_scalar(const Value* value) noexcept nogil:
    return value.tag <= STR


cdef inline bint is_container(const Value* value) noexcept nogil:
    return TUPLE <= value.tag <= DICT


cdef inline bint is_mutable(const Value* value) noexcept nogil:
    return LIST <= value.tag <= DICT


cdef inline bint is_tuple_or_list(const Value* value) noexcept nogil:
    return TUPLE <= value.tag <= LIST


cdef inline Dict* as_dict(const Value* value) noexcept nogil:
    return <Dict*>value.pointer


cdef inline List* as_list(const Value* value) noexcept nogil:
    return <List*>value.pointer


cdef inline Range* as_range(const Value* value) noexcept nogil:
    return <Range*>value.pointer


cdef inline Operand as_operand(Value* register) noexcept nogil:
    if register.tag == VARYING:
        return Operand(<Value*>register.pointer, -1)
    return Operand(register, 0)


cdef inline bint is_flat_list(const Value* value) noexcept nogil:
    return value.tag == LIST and not as_list(value).nested


cdef inline bint is_nested(const Value* value) noexcept nogil:
    return is_container(value) and as_list(value).nested != 0


cdef inline bint holds_mutable(const Value* value) noexcept nogil:
    """Return whether the value may have a list or a dict within it, at any level."""
    return is_container(value) and as_list(value).nested >= MUTABLE_EXTENT


cdef inline int32_t extent_of(const Value* item) noexcept nogil:
    """Return 0 for a scalar. Else bound its depth and its items at every level, now and later."""
    if is_scalar(item) or item.tag == RANGE:
        return item.tag == RANGE
    if item.tag != TUPLE or holds_mutable(item):
        return MUTABLE_EXTENT
    return max(1, min(as_list(item).length * (1 + as_list(item).nested), <int64_t>LARGE_EXTENT))


cdef inline bint is_within_limits(const Value* value, Heap* heap) noexcept nogil:
    """Return whether `Guards.check` would accept the value. Only a nested one can fail that."""
    if not is_nested(value):
        return True
    cdef List* items = as_list(value)
    if items.nested < SMALL_EXTENT and items.length * (1 + items.nested) <= heap.max_length:
        return True
    return subtract_items(heap.max_length, value, 0) >= 0


cdef inline double as_float(const Value* number) noexcept nogil:
    return number.real if number.tag == FLOAT else <double>number.integer


cdef inline bint is_exact_as_float(int64_t number) noexcept nogil:
    return -(<int64_t>1 << 53) <= number <= <int64_t>1 << 53


cdef inline bint is_true(const Value* value) noexcept nogil:
    """Return Python's truth of a value, which must not be UNSET."""
    if is_int(value):
        return value.integer != 0
    if value.tag == STR:
        return value.length != 0
    if is_container(value):
        return as_list(value).length != 0
    if value.tag == FLOAT:
        return value.real != 0
    return value.tag == RANGE and as_range(value).length != 0


cdef inline Char* new_str(Heap* heap, int64_t length, Value* out) noexcept nogil:
    """Make `out` a string whose characters the caller fills in. NULL sets `heap.error`."""
    if length > heap.max_length:
        heap.error = FAILED
        return NULL
    cdef Char* chars = <Char*>allocate(heap, length * sizeof(Char))
    if chars != NULL:
        set_str(out, chars, length)
    return chars


cdef inline List* list_view(Heap* heap, Value* items, int64_t length, Value* out) noexcept nogil:
    """Make `out` a flat list that shares those items."""
    cdef List* view = <List*>allocate(heap, sizeof(List))
    if view != NULL:
        view[0] = List(items, length, 0, True, 0, 0, NULL)
        set_list(out, view)
    return view


cdef inline Dict* new_dict(Heap* heap, Value* out) noexcept nogil:
    """Make `out` an empty dict. NULL sets `heap.error`."""
    cdef Dict* result = <Dict*>allocate(heap, sizeof(Dict))
    if result != NULL:
        result.entries, result.removals = List(<Value*>result, 0, 0, True, 0, 0, NULL), 0
        set_head(out, DICT, 0)
        out.pointer, heap.has_dicts = result, True
    return result


cdef inline bint copy_on_write(Heap* heap, const Value* container, Value* out) noexcept nogil:
    """Make `out` a container that shares this one's items, which the caller must keep as they are.

    `out` may be the container. Return False if memory runs out.
    """
    cdef List* items = as_list(container)
    cdef int32_t tag = container.tag
    if tag == DICT:
        if new_dict(heap, out) == NULL:
            return False
        as_dict(out).removals = (<Dict*>items).removals
        as_list(out).items, as_list(out).length = items.items, items.length
    elif list_view(heap, items.items, items.length, out) == NULL:
        return False
    set_head(out, <Tag>tag, 0)
    as_list(out).nested = items.nested
    return True


cdef inline List* new_list(Heap* heap, int64_t length, Value* out) noexcept nogil:
    """Make `out` a flat list whose items the caller fills in. NULL sets `heap.error`."""
    if length > heap.max_length:
        heap.error = FAILED
        return NULL
    cdef List* result = <List*>allocate(heap, sizeof(List) + length * sizeof(Value))
    if result != NULL:
        result[0] = List(<Value*>(result + 1), length, length, False, 0, 0, NULL)
        set_list(out, result)
    return result


cdef inline Status append(Heap* heap, List* items, const Value* item) noexcept nogil:
    cdef Status status = DONE
    if items.length >= items.capacity:
        status = ensure_capacity(heap, items, items.length + 1)
    if status == DONE:
        assign(&items.items[items.length], item)
        items.length += 1
        items.nested |= extent_of(item)
    return status
