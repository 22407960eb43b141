cimport cython
from libc.stdint cimport int64_t

from g3p.sandbox.native.bytecode cimport Instruction
from g3p.sandbox.native.compiler cimport Compiler
from g3p.sandbox.native.values cimport Heap, Status, Value
from g3p.sandbox.native.vocabulary cimport Vocabulary


@cython.final
cdef class Machine:
    cdef Vocabulary vocabulary
    cdef Compiler compiler  # Holds the program, and its registers.
    cdef Heap heap, spare
    cdef int64_t max_loops
    cdef int64_t collect_at  # The heap's size at which the next loop iteration collects it.
    cdef str obstacle  # What the bridge could not carry, after UNCOVERED.
    cdef object interruption  # An exception such as KeyboardInterrupt, for the caller to raise.

    # Run the compiled program. After DONE, the outputs are in the registers after the inputs.
    cdef Status execute(self, Value* inputs) noexcept nogil

    cdef inline Status interpret(self) noexcept nogil
    cdef Status tidy(self, int64_t loops_left) noexcept nogil
    cdef Status operate(self, Instruction* step, Value* out) noexcept nogil
    cdef Status ask_python(self, Instruction* step, Value* operands, Value* out) noexcept with gil
    cdef Status check_signals(self) noexcept with gil
