# Calls of the program's own functions. A frame is the registers of the locals and the temporaries.
#
# A call moves the caller's frame to new registers above all others. There the garbage collector
# and `broadcast` find its values as they do any register's.

from libc.stdint cimport int32_t
from libc.string cimport memcpy

from g3p.sandbox.native.runtime.bytecode cimport Instruction
from g3p.sandbox.native.runtime.program cimport Program
from g3p.sandbox.native.runtime.values cimport UNSET, VARYING, Value, assign, set_head, set_none
from g3p.sandbox.native.vm.registers cimport Registers, column_of, mark_varying


cdef inline void copy_register(Registers* registers, int32_t source, int32_t target) noexcept nogil:
    cdef Value* value = &registers.values[source]
    if value.tag != VARYING:
        assign(&registers.values[target], value)
        return
    memcpy(column_of(registers, target), value.pointer, registers.width * sizeof(Value))
    registers.has_column[target - registers.first] = True
    mark_varying(registers, target, column_of(registers, target))


cdef inline int32_t in_frame(Registers* registers, Program* program, int32_t at) noexcept nogil:
    return registers.first + at if at < program.locals else at - program.locals


cdef inline bint push_frame(
    Registers* registers, Program* program, Instruction* call
) noexcept nogil:
    """Start an empty frame, with the arguments in its first temporaries. False if none fits."""
    cdef int32_t at, register, saved = registers.stop, size = program.locals + program.temporaries
    if saved + size + 1 > program.temporaries + program.stack:
        return False
    registers.stop += size + 1
    for at in range(size):
        register = in_frame(registers, program, at)
        copy_register(registers, register, saved + at)
        set_head(&registers.values[register], UNSET, 0)
    for at in range(call.count):
        copy_register(registers, saved + program.locals + call.a + at, at)
    set_none(&registers.values[registers.first])
    set_none(&registers.values[saved + size])
    registers.heap.has_changed = True  # The same state in another frame is no infinite loop.
    return True


cdef inline int32_t pop_frame(Registers* registers, Program* program) noexcept nogil:
    """Bring the caller's frame back. Return the result's register, which the caller must drop."""
    cdef int32_t at, size = program.locals + program.temporaries, saved = registers.stop - size - 1
    copy_register(registers, registers.first, saved + size)
    for at in range(size):
        copy_register(registers, saved + at, in_frame(registers, program, at))
    registers.heap.has_changed = True
    return saved + size
