# Filling the registers before a program starts.

from g3p.sandbox.native.runtime.bytecode cimport variable_register
from g3p.sandbox.native.runtime.program cimport Program
from g3p.sandbox.native.runtime.values cimport DONE, LIST, Value, assign, fresh_copy
from g3p.sandbox.native.vm.registers cimport Registers, is_shareable, make_varying, reset_registers


cdef inline bint load_registers(
    Registers* registers, Program* program, Value** inputs, int lanes
) noexcept nogil:
    """Give each lane its own copy of `inputs[lane]` and of the presets. False if not covered."""
    cdef Value* column
    cdef int at, lane
    registers.values = program.registers
    if not reset_registers(
        registers, program.variables, program.temporaries, lanes, program.has_ticks
    ):
        return False
    for at in range(program.inputs):
        column = &registers.values[variable_register(at)]
        if lanes > 1:
            column = make_varying(registers, variable_register(at))
        for lane in range(lanes):
            if inputs[lane][at].tag != LIST:
                assign(&column[lane], &inputs[lane][at])
            elif fresh_copy(&registers.heap, &inputs[lane][at], &column[lane]) != DONE:
                return False
    for at in range(program.initializer_count):
        column = &registers.values[variable_register(program.initializers[at].variable)]
        if fresh_copy(&registers.heap, program.initializers[at].value, column) != DONE:
            return False
        if not is_shareable(registers, column):
            return False
    return True
