from libc.stdint cimport int64_t, uint64_t

from g3p.sandbox.native.runtime.bytecode cimport Instruction
from g3p.sandbox.native.runtime.program cimport Memoized, Subroutine
from g3p.sandbox.native.runtime.values cimport Heap, Value
from g3p.sandbox.native.vm.interning cimport Pool
from g3p.sandbox.native.vm.lanes cimport Lane, Lanes
from g3p.sandbox.native.vm.loop_limit cimport LoopCounters
from g3p.sandbox.native.vm.registers cimport Registers

cdef struct MemoCache:
    Registers* registers
    Lanes* lanes
    LoopCounters* counters
    Heap* input_heap  # Like the registers' heap, it is reused from one execution to the next.
    uint64_t epoch  # The compiler's. Results refer to its subroutines and constants.
    uint64_t changes  # `Registers.changes`, when the columns of lists were fingerprinted.
    Pool pool

# The results of a subroutine or a loop, for one set of values of its variables, in the pool.
cdef struct Memo:
    Value* results  # [lane & mask], or a loop's [variable, lane]: frozen. NULL if there is no memo.
    # [lane & mask]: those it took. With no result, it is the complement of those that were left.
    int64_t* iterations
    int64_t mask  # 0 if the variables are all uniform, and else -1.
    Lane lane  # If they are, the one lane whose result is due.

# Return False if memory runs out.
cdef bint open_cache(
    MemoCache* cache, Registers* registers, Lanes* lanes, LoopCounters* counters
) noexcept nogil
# Call this before each execution.
cdef void prepare_cache(MemoCache* cache, uint64_t epoch) noexcept nogil
# Do an EVALUATE if every running lane has a result, and else return False. A hit counts the
# iterations that the results took, and drops the lanes that pass the limit.
cdef bint load_results(
    MemoCache* cache, Subroutine* subroutine, Instruction* instr, Memo* memo
) noexcept nogil
# Store the results that `load_results` missed, if it found a memo.
cdef void store_results(
    MemoCache* cache, Subroutine* subroutine, Instruction* instr, Memo* memo
) noexcept nogil
# The same two for a loop, whose results are the state that it leaves its variables in.
cdef bint load_state(MemoCache* cache, Memoized* loop, Memo* memo) noexcept nogil
cdef void store_state(MemoCache* cache, Memoized* loop, Memo* memo) noexcept nogil
