from libc.stdint cimport int64_t

from g3p.sandbox.native.runtime.bytecode cimport Instruction
from g3p.sandbox.native.runtime.values cimport Value
from g3p.sandbox.native.vm.lanes cimport MAX_LANES, Lanes
from g3p.sandbox.native.vm.registers cimport Registers

cdef struct LoopCounters:
    int64_t[MAX_LANES] left  # Iterations.
    # One earlier state of each lane. It stops counting when `Heap.has_changed` is set, as the
    # registers do not show a change to a list.
    Value* seen  # [lane, register]
    Instruction* seen_at[MAX_LANES]  # NULL if the lane has none.
    int64_t capacity
    int64_t checks

# Each is about the running lanes, and drops those that fail.
# Count `iterations[lane & mask]` at once.
cdef void charge_iterations(
    LoopCounters* counters, Lanes* lanes, int64_t* iterations, int64_t mask
) noexcept nogil
# The op CHARGE_ITEMS.
cdef void charge_items(
    LoopCounters* counters, Lanes* lanes, Registers* registers, Instruction* instr
) noexcept nogil
# A lane in a state that it was in before can only hit the limit.
cdef void fail_infinite_loops(
    LoopCounters* counters, Lanes* lanes, Registers* registers, Instruction* instr
) noexcept nogil


cdef inline void start_counting(LoopCounters* counters, int lanes, int64_t limit) noexcept nogil:
    cdef int lane
    for lane in range(lanes):
        counters.left[lane] = limit
    counters.checks = 0
