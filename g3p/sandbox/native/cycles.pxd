from libc.stdint cimport int64_t

from g3p.sandbox.native.bytecode cimport Instruction
from g3p.sandbox.native.lanes cimport MAX_LANES, Lanes
from g3p.sandbox.native.registers cimport Registers
from g3p.sandbox.native.values cimport Value

cdef struct Sightings:
    Value* values  # [lane, register]
    int64_t capacity
    Instruction* steps[MAX_LANES]  # Where each lane was when its values were saved, or NULL.
    bint are_valid  # Registers do not show changes to lists, nor that the heap has moved.
    int64_t looks

# Fail the running lanes that are in a state they were in before: they can only hit the loop limit.
cdef void fail_repeaters(
    Sightings* seen, Registers* registers, Lanes* lanes, Instruction* step
) noexcept nogil
