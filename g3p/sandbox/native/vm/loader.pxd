# Filling the registers before a program starts.

from g3p.sandbox.native.runtime.bytecode cimport variable_register
from g3p.sandbox.native.runtime.program cimport Program
from g3p.sandbox.native.runtime.values cimport DONE, Value, assign, fresh_copy, is_container
from g3p.sandbox.native.vm.registers cimport Registers, is_shareable, make_varying, reset_registers


cdef inline bint load_registers(
    Registers* registers, Program* program, Value** inputs, int lanes
) noexcept nogil:
    """Give each lane its own copy of `inputs[lane]` and of the presets. False if not covered."""
    cdef Value* column
    cdef Value* preset
    cdef int at, lane, register, copies
    if not reset_registers(registers, program, lanes):
        return False
    for at in range(program.inputs):
        column = &registers.values[variable_register(at)]
        if lanes > 1:
            column = make_varying(registers, variable_register(at))
        for lane in range(lanes):
            if not is_container(&inputs[lane][at]):
                assign(&column[lane], &inputs[lane][at])
            elif fresh_copy(&registers.heap, &inputs[lane][at], &column[lane]) != DONE:
                return False
    for at in range(program.initializer_count):
        register = variable_register(program.initializers[at].variable)
        preset, column, copies = program.initializers[at].value, &registers.values[register], 1
        if not is_shareable(registers, preset):
            column, copies = make_varying(registers, register), lanes
        for lane in range(copies):
            if fresh_copy(&registers.heap, preset, &column[lane]) != DONE:
                return False
    return True
