cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t

from g3p.sandbox.native.runtime.bytecode cimport MAX_TEMPORARIES, Instruction, Op
from g3p.sandbox.native.runtime.operations cimport Operations
from g3p.sandbox.native.runtime.program cimport Program
from g3p.sandbox.native.runtime.values cimport Heap, Operand, Status, Value
from g3p.sandbox.native.vm.lanes cimport MAX_LANES, Lanes
from g3p.sandbox.native.vm.loop_limit cimport LoopCounters
from g3p.sandbox.native.vm.memoize cimport MemoCache
from g3p.sandbox.native.vm.registers cimport Registers


@cython.final
cdef class Machine:
    cdef Program* program  # The program being executed.
    cdef Operations operations
    cdef Lanes lanes
    cdef Registers registers
    cdef Heap* heap
    cdef LoopCounters counters
    cdef MemoCache memo_cache
    cdef bint covered  # Cleared when an instruction finds that the program is not covered.

    cdef int64_t max_loops
    cdef int64_t ticks  # The TICKs executed so far, by any group.
    cdef int64_t collect_at  # The heap's size at which to collect garbage.
    cdef uint8_t[MAX_LANES] jumps
    cdef Value[MAX_TEMPORARIES] operands  # One lane's operands, for `Operations.apply`.

    # Run the program on `inputs[lane]` in each of `count` lanes. Return False if it is not covered.
    # Afterwards the registers hold the outputs of the lanes that have not failed.
    cdef bint execute(self, Program* program, Value** inputs, int count) noexcept nogil

    cdef bint load(self, Value** inputs, int count) noexcept nogil
    cdef inline void fail(self, Status status) noexcept nogil
    cdef inline void require_shareable(self, Value* value) noexcept nogil
    cdef inline void write(self, int32_t register, Value* value, bint is_private) noexcept nogil
    cdef inline Value* column_for(self, int32_t register, bint is_private) noexcept nogil
    cdef inline Operand operand(self, int32_t register, Value* copy) noexcept nogil

    cdef inline void compute(self, Instruction* instr) noexcept nogil
    cdef Status apply_uniform(self, Instruction* instr, Value* out) noexcept nogil
    cdef bint is_uniform(self, Instruction* instr) noexcept nogil
    cdef inline void compute_in_lanes(self, Instruction* instr) noexcept nogil
    cdef void specialize(
        self, Instruction* instr, Operand* operands, Value* out, int64_t start
    ) noexcept nogil
    cdef inline void inline_in_lanes(
        self, Op op, Instruction* instr, Operand* operands, Value* out, int64_t start
    ) noexcept nogil
    cdef bint recover(
        self, Status status, Instruction* instr, Operand* operands, int lane, Value* out
    ) noexcept nogil
    cdef void apply_in_lanes(self, Instruction* instr, Operand* operands, Value* out) noexcept nogil
    cdef inline bint apply_in_lane(
        self, Instruction* instr, Operand* operands, int lane, Value* out
    ) noexcept nogil

    cdef int32_t branch(self, Instruction* instr, int32_t at) noexcept nogil
    cdef int32_t next_items(self, Instruction* instr, int32_t at) noexcept nogil
    cdef inline Value* partial_column(self, int32_t register) noexcept nogil
    cdef int32_t load_memo(self, Instruction* instr, int32_t at) noexcept nogil
    cdef inline void store_memo(self, Instruction* instr) noexcept nogil
    cdef void read_counter(self, Instruction* instr) noexcept nogil
    cdef void tick(self, Instruction* instr) noexcept nogil
