"""Ending loops whose state repeats, by Brent's method.

Each look compares with one saved state, and saves another when the count of looks has doubled.
"""

from libc.stdint cimport int32_t
from libc.string cimport memset

from g3p.sandbox.native.registers cimport in_lane
from g3p.sandbox.native.values cimport assign, reserve


cdef void fail_repeaters(
    Sightings* seen, Registers* registers, Lanes* lanes, Instruction* step
) noexcept nogil:
    cdef int32_t at, register, lane, count = registers.stop - registers.first
    cdef int64_t size = <int64_t>count * registers.width
    cdef Value* saved
    if not seen.are_valid:
        memset(seen.steps, 0, registers.width * sizeof(Instruction*))
        if size > seen.capacity:
            seen.capacity = size * reserve(<void**>&seen.values, size * sizeof(Value))
    seen.are_valid = size <= seen.capacity
    seen.looks += 1
    for at in range(lanes.start, lanes.stop if seen.are_valid else 0):
        lane = lanes.order[at]
        saved = seen.values + lane * count - registers.first
        if seen.steps[lane] == step and is_as_saved(saved, registers, lane):
            lanes.failed[lane] = True
        elif seen.looks & (seen.looks - 1) == 0:
            seen.steps[lane] = step
            for register in range(registers.first, registers.stop):
                assign(&saved[register], in_lane(registers, register, lane))


cdef inline bint is_as_saved(Value* saved, Registers* registers, int lane) noexcept nogil:
    cdef int32_t register
    cdef Value* value
    for register in range(registers.first, registers.stop):
        value = in_lane(registers, register, lane)
        if value.integer != saved[register].integer or value.head != saved[register].head:
            return False
    return True
