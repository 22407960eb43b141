from libc.stdint cimport int32_t, int64_t, uint64_t

from g3p.sandbox.native.runtime.program cimport Memo
from g3p.sandbox.native.runtime.values cimport Heap, Operand, Value
from g3p.sandbox.native.vm.lanes cimport Lanes
from g3p.sandbox.native.vm.loop_limit cimport LoopCounters
from g3p.sandbox.native.vm.registers cimport Registers

cdef struct MemoCache:
    Heap arena  # Holds the columns of all memos.
    uint64_t arena_version  # How often the arena has been cleared.
    uint64_t heap_version  # Changes whenever an address in these two heaps may be reused.
    Heap* heap
    Heap* input_heap

# Return the memo's results if every running lane has one; otherwise `values` is NULL. A hit counts
# the loop iterations that the result took, and drops the lanes that pass the limit.
cdef Operand load_results(
    MemoCache* cache, Memo* memo, Lanes* lanes, Registers* registers, LoopCounters* counters
) noexcept nogil
cdef void store_results(
    MemoCache* cache, Memo* memo, Lanes* lanes, Operand results, LoopCounters* counters
) noexcept nogil
cdef void forget_addresses(MemoCache* cache) noexcept nogil
cdef void clear_cache(MemoCache* cache) noexcept nogil
