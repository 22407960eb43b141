"""The loop limit."""

from libc.stdint cimport int32_t
from libc.string cimport memset

from g3p.sandbox.native.runtime.arithmetic cimport multiply_overflows
from g3p.sandbox.native.runtime.bytecode cimport UNUSED
from g3p.sandbox.native.runtime.values cimport as_list, assign, reserve
from g3p.sandbox.native.vm.lanes cimport drop_failed
from g3p.sandbox.native.vm.registers cimport in_lane


cdef void spend(Loops* loops, Lanes* lanes, int64_t* iterations, int64_t mask) noexcept nogil:
    cdef int32_t at, lane
    cdef bint any_failed = False
    for at in range(lanes.start, lanes.stop):
        lane = lanes.order[at]
        loops.left[lane] -= iterations[lane & mask]
        if loops.left[lane] < 0:
            any_failed = lanes.failed[lane] = True
    if any_failed:
        drop_failed(lanes)


cdef void charge(
    Loops* loops, Lanes* lanes, Registers* registers, Instruction* step
) noexcept nogil:
    cdef int64_t before, items, cost
    cdef int32_t at, lane
    cdef bint any_failed = False
    for at in range(lanes.start, lanes.stop):
        lane = lanes.order[at]
        before = loops.left[lane] if step.a == UNUSED else in_lane(registers, step.a, lane).integer
        items = as_list(in_lane(registers, step.b, lane)).length
        if multiply_overflows(1 + before - loops.left[lane], items, &cost) or cost > before:
            any_failed = lanes.failed[lane] = True
        else:
            loops.left[lane] = before - cost
    if any_failed:
        drop_failed(lanes)


cdef void fail_repeaters(
    Loops* loops, Lanes* lanes, Registers* registers, Instruction* step
) noexcept nogil:
    """Brent's method: compare with one saved state, and save anew when the looks have doubled."""
    cdef int32_t at, register, lane, count = registers.stop - registers.first
    cdef int64_t size = <int64_t>count * registers.width
    cdef Value* saved
    if loops.looks == 0 or registers.heap.has_changed:
        memset(loops.seen_at, 0, registers.width * sizeof(Instruction*))
        registers.heap.has_changed = False
    if size > loops.capacity:
        loops.capacity = size * reserve(<void**>&loops.seen, size * sizeof(Value))
    loops.looks += 1
    for at in range(lanes.start, lanes.stop if loops.capacity else 0):
        lane = lanes.order[at]
        saved = loops.seen + lane * count - registers.first
        if loops.seen_at[lane] == step and is_as_saved(saved, registers, lane):
            lanes.failed[lane] = True
        elif loops.looks & (loops.looks - 1) == 0:
            loops.seen_at[lane] = step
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
