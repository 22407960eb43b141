cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t

from g3p.sandbox.native.runtime.bytecode cimport Instruction, Op
from g3p.sandbox.native.runtime.operations cimport Operations
from g3p.sandbox.native.runtime.program cimport Program
from g3p.sandbox.native.runtime.values cimport Heap, Value
from g3p.sandbox.native.vm.lanes cimport MAX_LANES, Lanes
from g3p.sandbox.native.vm.lockstep cimport Lockstep
from g3p.sandbox.native.vm.loop_limit cimport LoopCounters
from g3p.sandbox.native.vm.memoize cimport Memo, MemoCache
from g3p.sandbox.native.vm.registers cimport Registers


@cython.final
cdef class Machine:
    cdef Program* program  # The program being executed.
    cdef Operations operations
    cdef Lockstep lockstep
    cdef Lanes lanes
    cdef Registers registers
    cdef Heap* heap
    cdef LoopCounters counters
    cdef MemoCache memo_cache

    cdef int64_t max_loops
    cdef int64_t ticks  # The iterations counted so far, by any group.
    cdef int64_t collect_at  # The heap's size at which to collect garbage.
    cdef uint8_t[MAX_LANES] jumps

    # The loop between its RECALL and its REMEMBER, and two counts from when it began.
    cdef Memo loop_memo
    cdef int64_t ticks_before, python_calls_before

    cdef int calls  # How deep the calls of the program's own functions are.
    cdef int most_nested  # At most how deep the Python engine would be, with its iterators.
    cdef uint8_t[MAX_LANES] doubtful  # [lane]: whether it might have passed the limit on that.

    # Run the program on `inputs[lane]` in each of `count` lanes. Return False if it is not covered.
    # Afterwards the registers hold the outputs of the lanes that have not failed.
    cdef bint execute(self, Program* program, Value** inputs, int count) noexcept nogil

    cdef void run(self, Instruction* instructions) noexcept nogil
    cdef inline void run_within(self, Instruction* instructions) noexcept nogil
    cdef void evaluate(self, Instruction* instr) noexcept nogil
    cdef void invoke(self, Instruction* instr) noexcept nogil
    cdef bint recall(self, Instruction* instr) noexcept nogil
    cdef void remember(self, Instruction* instr) noexcept nogil
    cdef inline void start_position(self, Instruction* instr) noexcept nogil
    cdef inline void compute(self, Op op, Instruction* instr) noexcept nogil
    cdef inline int32_t step(self, Instruction* instr, int32_t at) noexcept nogil
    cdef inline int32_t branch(self, Instruction* instr, int32_t at) noexcept nogil
    cdef inline int32_t next_items(self, Instruction* instr, int32_t at) noexcept nogil
    cdef void read_counter(self, Instruction* instr) noexcept nogil
    cdef inline void tick(self, Instruction* instr) noexcept nogil
