"""The register file: resetting it, broadcasting a uniform register, and collecting garbage."""

from libc.string cimport memset

from g3p.sandbox.native.runtime.values cimport (
    STR, UNSET, as_list, assign, clear, copy_on_write, evacuate, is_mutable, replace_buffer,
    set_int,
)


cdef bint reset_registers(Registers* registers, Program* program, int width) noexcept nogil:
    cdef int32_t register, variables = program.variables, temporaries = program.temporaries
    cdef int64_t size = <int64_t>(variables + temporaries + program.stack) * width
    if size > registers.capacity:
        registers.capacity = size * replace_buffer(<void**>&registers.columns, size * sizeof(Value))
        if registers.capacity == 0:
            return False
    registers.values = program.registers
    registers.first, registers.stop, registers.width = -variables, temporaries, width
    # Only at a TICK is a column read in lanes that did not write it.
    memset(registers.has_column, not program.has_ticks, variables + temporaries + program.stack)
    for register in range(-variables, temporaries):
        set_head(&registers.values[register], UNSET, 0)
        registers.values[register].integer = 0
    clear(&registers.heap)
    return True


cdef void clear_column(Registers* registers, int32_t register) noexcept nogil:
    memset(column_of(registers, register), 0, registers.width * sizeof(Value))
    registers.has_column[register - registers.first] = True


cdef inline bint copy_for_lane(Heap* heap, Value* value, Value* out) noexcept nogil:
    if not is_mutable(value):
        assign(out, value)
        return True
    as_list(value).shared = True
    return copy_on_write(heap, value, out)


cdef void broadcast(Registers* registers, Lanes* lanes, int32_t register) noexcept nogil:
    cdef Value old = registers.values[register]
    cdef Value* copies
    cdef int32_t at, other
    if old.tag == VARYING:
        return
    cdef Value* column = make_varying(registers, register)
    for at in range(lanes.stop):
        registers.covered &= copy_for_lane(&registers.heap, &old, &column[lanes.order[at]])
    # Within a lane, the registers that held one list must still hold one.
    for other in range(registers.first, registers.stop if is_mutable(&old) else registers.first):
        if is_mutable(&registers.values[other]) and registers.values[other].pointer == old.pointer:
            copies = make_varying(registers, other)
            for at in range(lanes.stop):
                assign(&copies[lanes.order[at]], &column[lanes.order[at]])


cdef void scatter(
    Registers* registers, Lanes* lanes, int32_t register, Value* value
) noexcept nogil:
    cdef int32_t at
    if value.tag <= STR and value.head == registers.values[register].head:
        if value.integer == registers.values[register].integer:
            return
    cdef Value* column = column_for(registers, lanes, register, False)
    for at in range(lanes.start, lanes.stop):
        registers.covered &= copy_for_lane(&registers.heap, value, &column[lanes.order[at]])


cdef bint collect_garbage(Registers* registers, Lanes* lanes) noexcept nogil:
    cdef Heap* new = &registers.to_space
    cdef Value* column
    cdef int32_t register, lane
    clear(new)
    for register in range(registers.first, registers.stop):
        if not evacuate(new, &registers.values[register], 0):
            return False
        column = column_of(registers, register)
        for lane in range(registers.width * registers.has_column[register - registers.first]):
            if lanes.failed[lane] or registers.values[register].tag != VARYING:
                set_int(&column[lane], 0)
            elif column[lane].tag >= STR and not evacuate(new, &column[lane], 0):
                return False
    registers.heap, registers.to_space = registers.to_space, registers.heap
    registers.heap.has_changed = True
    return True
