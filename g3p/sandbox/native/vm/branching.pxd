# Conditional jumps whose outcome can differ between lanes, and so can split the running group.
#
# Each function takes the instruction at index `at`, and returns the index at which to go on.
# `jumps` is scratch space: [lane], whether that lane takes the jump.

from libc.stdint cimport int32_t, int64_t, uint8_t

from g3p.sandbox.native.runtime.bytecode cimport NEXT, Instruction
from g3p.sandbox.native.runtime.lists cimport check_position, take_item
from g3p.sandbox.native.runtime.values cimport (
    BOOL, DONE, UNCOVERED, UNSET, Operand, Status, Value, is_true,
)
from g3p.sandbox.native.vm.lanes cimport Lane, Lanes, drop_failed, split
from g3p.sandbox.native.vm.registers cimport Registers, in_lane


cdef inline int32_t split_on_truth(
    Lanes* lanes, uint8_t* jumps, Value* tests, Instruction* instr, int32_t at
) noexcept nogil:
    """Do a BRANCH on `tests[lane]`. A lane whose test is UNSET fails."""
    cdef Lane* order = lanes.order
    cdef int64_t place, lane, start = lanes.start, stop = lanes.stop, jumping = 0
    cdef int32_t tags = 0
    cdef bint any_failed = False, sense = instr.flag
    for place in range(start, stop):
        lane = order[place]
        tags |= tests[lane].tag
        jumps[lane] = (tests[lane].integer != 0) == sense
        jumping += jumps[lane]
    if tags <= BOOL and (jumping == 0 or jumping == stop - start):
        return at + (instr.target if jumping else 1)
    for place in range(start, start if tags <= BOOL else stop):
        lane = order[place]
        if tests[lane].tag == UNSET:
            any_failed = lanes.failed[lane] = True
        jumps[lane] = is_true(&tests[lane]) == sense
    if any_failed:
        drop_failed(lanes)
    return split(lanes, jumps, at + 1, at + instr.target)


cdef inline bint fail_changed_dicts(
    Lanes* lanes, Registers* registers, Instruction* instr
) noexcept nogil:
    """Before a NEXT or PREVIOUS, fail the lanes whose dict has changed. Return whether any run."""
    cdef int32_t place, lane
    cdef Status status
    for place in range(lanes.start, lanes.stop):
        lane = lanes.order[place]
        status = check_position(
            in_lane(registers, instr.a, lane), in_lane(registers, instr.a + 1, lane)
        )
        lanes.failed[lane] = status != DONE
        registers.covered &= status != UNCOVERED
    drop_failed(lanes)
    return lanes.start < lanes.stop


cdef inline int32_t split_on_items(
    Lanes* lanes, uint8_t* jumps, Operand sources, Value* positions, Value* items,
    Instruction* instr, int32_t at,
) noexcept nogil:
    """Do a NEXT or PREVIOUS: write `items[lane]`, or jump in the lanes that have no item left."""
    cdef int64_t place, lane, ended = 0, stride = 1 if instr.op == NEXT else -1
    for place in range(lanes.start, lanes.stop):
        lane = lanes.order[place]
        jumps[lane] = not take_item(
            &sources.values[lane & sources.mask], &positions[lane], stride, &items[lane]
        )
        ended += jumps[lane]
    return split(lanes, jumps, at + 1, at + instr.target) if ended else at + 1
