# A register is uniform, with one value for all lanes, or VARYING, with a column of one for each.
#
# Much of an evolved program does not depend on its inputs, and so is computed only once. A list in
# a uniform register is shared by all lanes. No column holds such a list. The `length` of a VARYING
# register is set to 0 whenever its column is written, so it can hold the column's fingerprint.

from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

from g3p.sandbox.native.runtime.bytecode cimport MAX_TEMPORARIES, MAX_VARIABLES
from g3p.sandbox.native.runtime.program cimport Program
from g3p.sandbox.native.runtime.values cimport VARYING, Heap, Value, assign, holds_mutable, set_head
from g3p.sandbox.native.vm.lanes cimport Lanes, are_converged

cdef struct Registers:
    Value* values
    bint covered  # Cleared when the program turns out not to be covered, or memory runs out.
    int32_t first, stop  # The range of the variables' and temporaries' registers.
    int32_t width  # How many lanes there are.
    Value* columns  # [register - first, lane]
    int64_t capacity
    # [register - first]: whether its column needs no clearing. In a program with a TICK, such a
    # column holds only valid values, which the garbage collector may follow.
    uint8_t[MAX_VARIABLES + MAX_TEMPORARIES] has_column
    Heap heap, to_space
    uint64_t changes  # See `count_changes`.

# These return False if memory runs out.
cdef bint reset_registers(Registers* registers, Program* program, int width) noexcept nogil
# Copy what the registers reach to `to_space`, and swap the two heaps.
cdef bint collect_garbage(Registers* registers, Lanes* lanes) noexcept nogil

# Make a register VARYING, keeping its value in every lane. A list becomes a new one in each, so no
# container may hold it. One can only if there is a single lane: see `is_shareable`.
cdef void broadcast(Registers* registers, Lanes* lanes, int32_t register) noexcept nogil
# Write a new value, which nothing else refers to, in the running lanes only.
cdef void scatter(
    Registers* registers, Lanes* lanes, int32_t register, Value* value
) noexcept nogil
cdef void clear_column(Registers* registers, int32_t register) noexcept nogil


cdef inline Value* column_of(Registers* registers, int32_t register) noexcept nogil:
    return registers.columns + (register - registers.first) * registers.width


cdef inline Value* make_varying(Registers* registers, int32_t register) noexcept nogil:
    """Make a register VARYING, dropping its old value. Return its column."""
    if not registers.has_column[register - registers.first]:
        clear_column(registers, register)
    return mark_varying(registers, register, column_of(registers, register))


cdef inline Value* mark_varying(
    Registers* registers, int32_t register, Value* column
) noexcept nogil:
    set_head(&registers.values[register], VARYING, 0)
    registers.values[register].pointer = column
    return column


cdef inline Value* prepare_column(
    Registers* registers, Lanes* lanes, int32_t register, bint is_private
) noexcept nogil:
    """Return the column in which each running lane can write its own value.

    The register keeps its value, and so can serve as an operand, until `mark_varying`.
    """
    if not is_private and not are_converged(lanes) and registers.values[register].tag != VARYING:
        broadcast(registers, lanes, register)
    elif not registers.has_column[register - registers.first]:
        clear_column(registers, register)
    return column_of(registers, register)


cdef inline Value* column_for(
    Registers* registers, Lanes* lanes, int32_t register, bint is_private
) noexcept nogil:
    return mark_varying(registers, register, prepare_column(registers, lanes, register, is_private))


cdef inline void write(
    Registers* registers, Lanes* lanes, int32_t register, Value* value, bint is_private
) noexcept nogil:
    """Write the same value in every running lane."""
    if is_private or are_converged(lanes):
        assign(&registers.values[register], value)
    else:
        scatter(registers, lanes, register, value)


cdef inline uint64_t count_changes(Registers* registers) noexcept nogil:
    """Return a number that differs from the last one if a list may have changed or moved since."""
    registers.changes += registers.heap.has_changed
    registers.heap.has_changed = False
    return registers.changes


cdef inline Value* in_lane(Registers* registers, int32_t register, int lane) noexcept nogil:
    cdef Value* value = &registers.values[register]
    return <Value*>value.pointer + lane if value.tag == VARYING else value


cdef inline bint is_shareable(Registers* registers, Value* value) noexcept nogil:
    """Return whether all lanes may hold this one value. `broadcast` copies only one level."""
    return not (holds_mutable(value) and registers.width > 1)
