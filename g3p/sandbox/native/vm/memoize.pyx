"""Memoization of costly expressions, across loop iterations and across programs.

Related programs share most of their expressions and run on the same cases, and much of a loop's
body is the same in each iteration. A result is reused only if every variable it read is unchanged.
"""

from libc.stdint cimport uintptr_t

from g3p.sandbox.native.runtime.values cimport (
    STR, UNSET, VARYING, Chunk, allocate, as_list, as_operand, assign, clear, is_flat_list,
    is_number, set_head, used,
)
from g3p.sandbox.native.vm.lanes cimport Lane
from g3p.sandbox.native.vm.loop_limit cimport charge_iterations

cdef enum:
    NO_LANE = -1
    EVERY_LANE = -2
    MAX_ARENA_SIZE = 7 << 20
    MISSES_BEFORE_BACKOFF = 2  # After these in a row, a memo skips ever more look-ups.
    MAX_BACKOFF = 16
    # A fingerprint's head has the tag, the length above it, and `heap_version` above that.
    LENGTH_SHIFT = 4
    VERSION_SHIFT = 36
    MAX_HEAP_VERSION = 1 << 28

# The lanes to look at: all that are running, or just one if every variable is uniform.
cdef struct LaneSet:
    Lane* lanes
    int64_t count


cdef void clear_cache(MemoCache* cache) noexcept nogil:
    clear(&cache.arena)
    cache.arena_version += 1
    cache.heap_version = 1


cdef void forget_addresses(MemoCache* cache) noexcept nogil:
    """Invalidate the fingerprints of sequences, as the heap has been cleared or collected."""
    cache.heap_version += 1
    if cache.heap_version == MAX_HEAP_VERSION or used(&cache.arena) > MAX_ARENA_SIZE:
        clear_cache(cache)


cdef Operand load_results(
    MemoCache* cache, Memo* memo, Lanes* lanes, Registers* registers, LoopCounters* counters
) noexcept nogil:
    cdef LaneSet subset = running_lanes(lanes)
    cdef int64_t index, at, lane, first = subset.lanes[0], running = subset.count
    cdef Value* result
    cdef bint missing = False, varies = False
    memo.pending = NO_LANE
    if memo.backoff or not has_columns(cache, memo, registers.width):
        memo.backoff = max(0, memo.backoff - 1)
        return Operand(NULL, 0)
    subset.count = 1
    for index in range(memo.variable_count):
        if registers.values[memo.variables[index]].tag == VARYING:
            subset.count = running
    for index in range(memo.variable_count):
        update_fingerprints(
            cache, memo, index, as_operand(&registers.values[memo.variables[index]]), subset
        )
    for at in range(subset.count):
        result = &memo.results[subset.lanes[at]]
        missing |= result.tag == UNSET
        varies |= (result.head != memo.results[first].head)
        varies |= (result.integer != memo.results[first].integer)
    if not missing:
        memo.misses = 0
        if subset.count == running:
            charge_iterations(counters, lanes, memo.iterations, -1)
        elif memo.iterations[first]:
            charge_iterations(counters, lanes, memo.iterations + first, 0)
        return Operand(memo.results, -1) if varies else Operand(memo.results + first, 0)
    for at in range(subset.count):
        lane = subset.lanes[at]
        set_head(&memo.results[lane], UNSET, 0)
        memo.iterations[lane] = counters.left[lane]
    memo.pending = <int64_t>EVERY_LANE if subset.count == running else first
    memo.misses = min(memo.misses + 1, MISSES_BEFORE_BACKOFF + MAX_BACKOFF)
    memo.backoff = max(0, memo.misses - MISSES_BEFORE_BACKOFF)
    return Operand(NULL, 0)


cdef void store_results(
    MemoCache* cache, Memo* memo, Lanes* lanes, Operand results, LoopCounters* counters
) noexcept nogil:
    """Store the results that the last `load_results` missed, if they are numbers."""
    cdef Lane only = <Lane>memo.pending
    cdef LaneSet subset = running_lanes(lanes)
    cdef int64_t at, lane
    if memo.pending == NO_LANE or memo.arena_version != cache.arena_version:
        return
    if memo.pending != EVERY_LANE:
        subset.lanes, subset.count = &only, not lanes.failed[only]
    for at in range(subset.count):
        lane = subset.lanes[at]
        if is_number(&results.values[lane & results.mask]):
            assign(&memo.results[lane], &results.values[lane & results.mask])
            memo.iterations[lane] -= counters.left[lane]


cdef inline LaneSet running_lanes(Lanes* lanes) noexcept nogil:
    cdef LaneSet subset
    subset.lanes, subset.count = &lanes.order[lanes.start], lanes.stop - lanes.start
    return subset


cdef inline bint has_columns(MemoCache* cache, Memo* memo, int32_t width) noexcept nogil:
    cdef int64_t lane, values = (1 + memo.variable_count) * width
    if memo.arena_version == cache.arena_version and memo.width >= width:
        return True
    cdef Value* room = <Value*>allocate(
        &cache.arena, values * sizeof(Value) + width * sizeof(int64_t)
    )
    if room == NULL:
        return False
    memo.arena_version, memo.width = cache.arena_version, width
    memo.results, memo.fingerprints, memo.iterations = room, room + width, <int64_t*>(room + values)
    for lane in range(width):
        set_head(&room[lane], UNSET, 0)
    return True


cdef inline void update_fingerprints(
    MemoCache* cache, Memo* memo, int64_t index, Operand variable, LaneSet subset
) noexcept nogil:
    """Store one variable's fingerprints, and drop the result of each lane where it has changed."""
    cdef Value* earlier = memo.fingerprints + index * memo.width
    cdef Value present
    cdef int64_t at, lane
    cdef bint has_one = variable.mask or take_fingerprint(cache, variable.values, &present)
    for at in range(subset.count):
        lane = subset.lanes[at]
        if variable.mask:
            has_one = take_fingerprint(cache, &variable.values[lane], &present)
        if has_one and earlier[lane].head == present.head:
            if earlier[lane].integer == present.integer:
                continue
        assign(&earlier[lane], &present)
        set_head(&memo.results[lane], UNSET, 0)


cdef inline bint take_fingerprint(MemoCache* cache, Value* value, Value* out) noexcept nogil:
    """Set `out` so that equal fingerprints mean equal values, or else return False.

    A sequence is identified by the address of its items, which a list then copies on write.
    """
    cdef uint64_t length = value.length
    out.head, out.integer = value.tag, value.integer
    if value.tag < STR or value.tag == UNSET:
        return True
    if is_flat_list(value):
        length, out.pointer = as_list(value).length, as_list(value).items
    elif value.tag != STR:
        out.head = VARYING
        return False
    out.head |= length << LENGTH_SHIFT
    if length == 0:
        out.integer = 0
    elif heap_contains(cache.heap, out.pointer) or heap_contains(cache.input_heap, out.pointer):
        out.head |= cache.heap_version << VERSION_SHIFT
        if value.tag != STR:
            as_list(value).shared = True
    return True


cdef inline bint heap_contains(Heap* heap, void* address) noexcept nogil:
    cdef Chunk* chunk = heap.newest
    while chunk != NULL and <uintptr_t>address - <uintptr_t>(chunk + 1) >= <uintptr_t>chunk.size:
        chunk = chunk.older
    return chunk != NULL
