"""Recalling an expression's value instead of computing it.

Relatives share most of their expressions and run on the same cases, and much of a loop's body is
the same in each iteration. A result is recalled only if every variable behind it is as it was.
"""

from libc.stdint cimport uintptr_t

from g3p.sandbox.native.runtime.values cimport (
    STR, UNSET, VARYING, Chunk, allocate, as_list, as_operand, assign, clear, is_flat_list,
    is_number, set_head, used,
)
from g3p.sandbox.native.vm.lanes cimport Lane
from g3p.sandbox.native.vm.loop_limit cimport spend

cdef enum:
    NO_LANE = -1
    EVERY_LANE = -2
    SHELF_MEMORY = 7 << 20
    PATIENCE = 2  # Misses in a row before a memo rests, for longer each time.
    LONGEST_REST = 16
    # A fingerprint's head has the tag, the length above it, and the stamp above that.
    LENGTH_SHIFT = 4
    STAMP_SHIFT = 36
    STAMPS = 1 << 28

# The lanes to look at: all that are running, or one for all if no variable varies.
cdef struct Sample:
    Lane* lanes
    int64_t count


cdef void forget(Memory* memory) noexcept nogil:
    clear(&memory.shelves)
    memory.shelving += 1
    memory.stamp = 1


cdef void restamp(Memory* memory) noexcept nogil:
    memory.stamp += 1
    if memory.stamp == STAMPS or used(&memory.shelves) > SHELF_MEMORY:
        forget(memory)


cdef Operand recall(
    Memory* memory, Memo* memo, Lanes* lanes, Registers* registers, Loops* loops
) noexcept nogil:
    cdef Sample sample = running_lanes(lanes)
    cdef int64_t key, at, lane, first = sample.lanes[0], running = sample.count
    cdef Value* result
    cdef bint missing = False, varies = False
    memo.waiting = NO_LANE
    if memo.rest or not has_columns(memory, memo, registers.width):
        memo.rest = max(0, memo.rest - 1)
        return Operand(NULL, 0)
    sample.count = 1
    for key in range(memo.keys):
        if registers.values[memo.variables[key]].tag == VARYING:
            sample.count = running
    for key in range(memo.keys):
        compare(memory, memo, key, as_operand(&registers.values[memo.variables[key]]), sample)
    for at in range(sample.count):
        result = &memo.results[sample.lanes[at]]
        missing |= result.tag == UNSET
        varies |= (result.head != memo.results[first].head)
        varies |= (result.integer != memo.results[first].integer)
    if not missing:
        memo.misses = 0
        if sample.count == running:
            spend(loops, lanes, memo.iterations, -1)
        elif memo.iterations[first]:
            spend(loops, lanes, memo.iterations + first, 0)
        return Operand(memo.results, -1) if varies else Operand(memo.results + first, 0)
    for at in range(sample.count):
        lane = sample.lanes[at]
        set_head(&memo.results[lane], UNSET, 0)
        memo.iterations[lane] = loops.left[lane]
    memo.waiting = <int64_t>EVERY_LANE if sample.count == running else first
    memo.misses = min(memo.misses + 1, PATIENCE + LONGEST_REST)
    memo.rest = max(0, memo.misses - PATIENCE)
    return Operand(NULL, 0)


cdef void remember(
    Memory* memory, Memo* memo, Lanes* lanes, Operand results, Loops* loops
) noexcept nogil:
    cdef Lane witness = <Lane>memo.waiting
    cdef Sample sample = running_lanes(lanes)
    cdef int64_t at, lane
    if memo.waiting == NO_LANE or memo.shelving != memory.shelving:
        return
    if memo.waiting != EVERY_LANE:
        sample.lanes, sample.count = &witness, not lanes.failed[witness]
    for at in range(sample.count):
        lane = sample.lanes[at]
        if is_number(&results.values[lane & results.mask]):
            assign(&memo.results[lane], &results.values[lane & results.mask])
            memo.iterations[lane] -= loops.left[lane]


cdef inline Sample running_lanes(Lanes* lanes) noexcept nogil:
    cdef Sample sample
    sample.lanes, sample.count = &lanes.order[lanes.start], lanes.stop - lanes.start
    return sample


cdef inline bint has_columns(Memory* memory, Memo* memo, int32_t width) noexcept nogil:
    cdef int64_t lane, values = (1 + memo.keys) * width
    if memo.shelving == memory.shelving and memo.width >= width:
        return True
    cdef Value* room = <Value*>allocate(
        &memory.shelves, values * sizeof(Value) + width * sizeof(int64_t)
    )
    if room == NULL:
        return False
    memo.shelving, memo.width = memory.shelving, width
    memo.results, memo.fingerprints, memo.iterations = room, room + width, <int64_t*>(room + values)
    for lane in range(width):
        set_head(&room[lane], UNSET, 0)
    return True


cdef inline void compare(
    Memory* memory, Memo* memo, int64_t key, Operand variable, Sample sample
) noexcept nogil:
    """Note one variable's fingerprints, and drop the result of each lane where it has changed."""
    cdef Value* earlier = memo.fingerprints + key * memo.width
    cdef Value present
    cdef int64_t at, lane
    cdef bint has_one = variable.mask or take_fingerprint(memory, variable.values, &present)
    for at in range(sample.count):
        lane = sample.lanes[at]
        if variable.mask:
            has_one = take_fingerprint(memory, &variable.values[lane], &present)
        if has_one and earlier[lane].head == present.head:
            if earlier[lane].integer == present.integer:
                continue
        assign(&earlier[lane], &present)
        set_head(&memo.results[lane], UNSET, 0)


cdef inline bint take_fingerprint(Memory* memory, Value* value, Value* out) noexcept nogil:
    """Equal fingerprints mean equal values. False if this one has none; `out` then equals none.

    A sequence is known by where its items are, which is enough once they can no longer change.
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
    elif holds(memory.heap, out.pointer) or holds(memory.given, out.pointer):
        out.head |= memory.stamp << STAMP_SHIFT
        if value.tag != STR:
            as_list(value).shared = True
    return True


cdef inline bint holds(Heap* heap, void* address) noexcept nogil:
    cdef Chunk* chunk = heap.newest
    while chunk != NULL and <uintptr_t>address - <uintptr_t>(chunk + 1) >= <uintptr_t>chunk.size:
        chunk = chunk.older
    return chunk != NULL
