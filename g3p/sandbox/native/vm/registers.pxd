# A register is uniform, with one value for all lanes, or VARYING, with a column of one for each.
#
# Much of an evolved program does not depend on its inputs, and so is computed only once. A list in
# a uniform register is shared by all lanes. No column holds such a list.

from libc.stdint cimport int32_t, int64_t, uint8_t

from g3p.sandbox.native.runtime.bytecode cimport MAX_TEMPORARIES, MAX_VARIABLES
from g3p.sandbox.native.runtime.values cimport VARYING, Heap, Value, holds_mutable, set_head
from g3p.sandbox.native.vm.lanes cimport Lanes

cdef struct Registers:
    Value* values
    int32_t first, stop  # The range of the variables' and temporaries' registers.
    int32_t width  # How many lanes there are.
    Value* columns  # [register - first, lane]
    int64_t capacity
    # [register - first]: whether its column needs no clearing. In a program with a TICK, such a
    # column holds only valid values, which the garbage collector may follow.
    uint8_t[MAX_VARIABLES + MAX_TEMPORARIES] has_column
    Heap heap, to_space

# These return False if memory runs out.
cdef bint reset_registers(
    Registers* registers, int32_t variables, int32_t temporaries, int width, bint has_ticks
) noexcept nogil
# Make a register VARYING, keeping its value in every lane.
cdef bint broadcast(Registers* registers, Lanes* lanes, int32_t register) noexcept nogil
# Write a new value, which nothing else refers to, in the running lanes only.
cdef bint scatter(
    Registers* registers, Lanes* lanes, int32_t register, Value* value
) noexcept nogil
# Copy what the registers reach to `to_space`, and swap the two heaps.
cdef bint collect_garbage(Registers* registers, Lanes* lanes) noexcept nogil
cdef void clear_column(Registers* registers, int32_t register) noexcept nogil


cdef inline Value* column_of(Registers* registers, int32_t register) noexcept nogil:
    return registers.columns + (register - registers.first) * registers.width


cdef inline Value* make_varying(Registers* registers, int32_t register) noexcept nogil:
    """Make a register VARYING, dropping its old value. Return its column."""
    if not registers.has_column[register - registers.first]:
        clear_column(registers, register)
    cdef Value* value = &registers.values[register]
    set_head(value, VARYING, 0)
    value.pointer = column_of(registers, register)
    return <Value*>value.pointer


cdef inline Value* in_lane(Registers* registers, int32_t register, int lane) noexcept nogil:
    cdef Value* value = &registers.values[register]
    return <Value*>value.pointer + lane if value.tag == VARYING else value


cdef inline bint is_shareable(Registers* registers, Value* value) noexcept nogil:
    """Return whether all lanes may hold this one value. `broadcast` copies only one level."""
    return not (holds_mutable(value) and registers.width > 1)
