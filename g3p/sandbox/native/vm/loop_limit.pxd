from libc.stdint cimport int64_t

from g3p.sandbox.native.runtime.bytecode cimport Instruction
from g3p.sandbox.native.runtime.values cimport Value
from g3p.sandbox.native.vm.lanes cimport MAX_LANES, Lanes
from g3p.sandbox.native.vm.registers cimport Registers

cdef struct Loops:
    int64_t[MAX_LANES] left  # Iterations.
    # One earlier state of each lane. It stops counting when `Heap.has_changed` is set, as the
    # registers do not show a change to a list.
    Value* seen  # [lane, register]
    Instruction* seen_at[MAX_LANES]  # NULL if the lane has none.
    int64_t capacity
    int64_t looks

# Each is about the running lanes, and drops those that fail.
# Count `iterations[lane & mask]` at once.
cdef void spend(Loops* loops, Lanes* lanes, int64_t* iterations, int64_t mask) noexcept nogil
# The op CHARGE.
cdef void charge(Loops* loops, Lanes* lanes, Registers* registers, Instruction* step) noexcept nogil
# A lane in a state that it was in before can only hit the limit.
cdef void fail_repeaters(
    Loops* loops, Lanes* lanes, Registers* registers, Instruction* step
) noexcept nogil


cdef inline void start_counting(Loops* loops, int lanes, int64_t limit) noexcept nogil:
    cdef int lane
    for lane in range(lanes):
        loops.left[lane] = limit
    loops.looks = 0
