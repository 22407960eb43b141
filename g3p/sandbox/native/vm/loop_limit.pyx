"""Counting loop iterations against `max_loops`, and detecting infinite loops early."""

from libc.stdint cimport int32_t
from libc.string cimport memset

from g3p.sandbox.native.runtime.arithmetic cimport multiply_overflows
from g3p.sandbox.native.runtime.bytecode cimport UNUSED
from g3p.sandbox.native.runtime.values cimport RANGE, as_list, as_range, assign, replace_buffer
from g3p.sandbox.native.vm.registers cimport count_changes, in_lane


cdef void charge_items(
    LoopCounters* counters, Lanes* lanes, Registers* registers, Instruction* instr
) noexcept nogil:
    cdef int64_t before, items, cost
    cdef int32_t at, lane
    cdef bint any_failed = False
    for at in range(lanes.start, lanes.stop):
        lane = lanes.order[at]
        before = counters.left[lane]
        if instr.a != UNUSED:
            before = in_lane(registers, instr.a, lane).integer
        items = as_list(in_lane(registers, instr.b, lane)).length
        if multiply_overflows(1 + before - counters.left[lane], items, &cost) or cost > before:
            any_failed = lanes.failed[lane] = True
        else:
            counters.left[lane] = before - cost
    if any_failed:
        drop_failed(lanes)


cdef void fail_long_loops(
    LoopCounters* counters, Lanes* lanes, Registers* registers, Instruction* instr
) noexcept nogil:
    cdef int32_t at, lane
    cdef Value* source
    for at in range(lanes.start, lanes.stop):
        lane = lanes.order[at]
        source = in_lane(registers, instr.a, lane)
        if source.tag == RANGE and as_range(source).length > <uint64_t>counters.left[lane]:
            lanes.failed[lane] = True
    drop_failed(lanes)


cdef void fail_infinite_loops(
    LoopCounters* counters, Lanes* lanes, Registers* registers, Instruction* instr
) noexcept nogil:
    """Use Brent's method: compare with one saved state, and save anew at each power of two."""
    cdef int32_t at, register, lane, count = registers.stop - registers.first
    cdef int64_t size = <int64_t>count * registers.width
    cdef Value* saved
    if count_changes(registers) != counters.changes or counters.checks == 0:
        memset(counters.seen_at, 0, registers.width * sizeof(Instruction*))
        counters.changes = registers.changes
    if size > counters.capacity:
        counters.capacity = size * replace_buffer(<void**>&counters.seen, size * sizeof(Value))
    counters.checks += 1
    for at in range(lanes.start, lanes.stop if counters.capacity else 0):
        lane = lanes.order[at]
        saved = counters.seen + lane * count - registers.first
        if counters.seen_at[lane] == instr and is_as_saved(saved, registers, lane):
            lanes.failed[lane] = True
        elif counters.checks & (counters.checks - 1) == 0:
            counters.seen_at[lane] = instr
            for register in range(registers.first, registers.stop):
                assign(&saved[register], in_lane(registers, register, lane))
    drop_failed(lanes)


cdef inline bint is_as_saved(Value* saved, Registers* registers, int lane) noexcept nogil:
    cdef int32_t register
    cdef Value* value
    for register in range(registers.first, registers.stop):
        value = in_lane(registers, register, lane)
        if value.integer != saved[register].integer or value.head != saved[register].head:
            return False
    return True
