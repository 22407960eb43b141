from libc.stdint cimport int64_t, uint64_t

from g3p.sandbox.native.runtime.bytecode cimport Instruction
from g3p.sandbox.native.runtime.values cimport Value
from g3p.sandbox.native.vm.lanes cimport MAX_LANES, Lanes, drop_failed
from g3p.sandbox.native.vm.registers cimport Registers

cdef struct LoopCounters:
    int64_t[MAX_LANES] left  # [lane]: the iterations that it may still do.
    # One earlier state of each lane, for cycle detection. It is dropped when a list may have
    # changed, as the registers do not show that.
    uint64_t changes
    Value* seen  # [lane, register]
    Instruction* seen_at[MAX_LANES]  # [lane]: where that state was saved, or NULL.
    int64_t capacity
    int64_t checks

# Each of these acts on the running lanes, and drops those that fail.
#
# Do the op CHARGE_ITEMS.
cdef void charge_items(
    LoopCounters* counters, Lanes* lanes, Registers* registers, Instruction* instr
) noexcept nogil
# Do the op CHECK_LOOP.
cdef void fail_long_loops(
    LoopCounters* counters, Lanes* lanes, Registers* registers, Instruction* instr
) noexcept nogil
# Fail each lane that is in a state that it was in before, since it can only hit the limit.
cdef void fail_infinite_loops(
    LoopCounters* counters, Lanes* lanes, Registers* registers, Instruction* instr
) noexcept nogil


cdef inline void start_counting(LoopCounters* counters, int lanes, int64_t limit) noexcept nogil:
    cdef int lane
    for lane in range(lanes):
        counters.left[lane] = limit
    counters.checks = 0


cdef inline void charge_iterations(
    LoopCounters* counters, Lanes* lanes, int64_t* iterations, int64_t mask
) noexcept nogil:
    """Count `iterations[lane & mask]` iterations at once, and drop the lanes that fail."""
    cdef int64_t at, lane, signs = 0
    for at in range(lanes.start, lanes.stop):
        lane = lanes.order[at]
        counters.left[lane] -= iterations[lane & mask]
        signs |= counters.left[lane]
    if signs < 0:
        for at in range(lanes.start, lanes.stop):
            lanes.failed[lanes.order[at]] = counters.left[lanes.order[at]] < 0
        drop_failed(lanes)
