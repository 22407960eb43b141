from libc.stdint cimport int64_t

from g3p.sandbox.native.runtime.bytecode cimport Instruction
from g3p.sandbox.native.runtime.values cimport Value
from g3p.sandbox.native.vm.lanes cimport MAX_LANES, Lanes
from g3p.sandbox.native.vm.registers cimport Registers

cdef struct LoopCounters:
    int64_t[MAX_LANES] left  # [lane]: the iterations that it may still do.
    # One earlier state of each lane, for cycle detection. It is dropped when `Heap.has_changed` is
    # set, as the registers do not show a change to a list.
    Value* seen  # [lane, register]
    Instruction* seen_at[MAX_LANES]  # [lane]: where that state was saved, or NULL.
    int64_t capacity
    int64_t checks

# Each of these acts on the running lanes, and drops those that fail.
#
# Count `iterations[lane & mask]` iterations at once.
cdef void charge_iterations(
    LoopCounters* counters, Lanes* lanes, int64_t* iterations, int64_t mask
) noexcept nogil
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
