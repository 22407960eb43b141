from libc.stdint cimport int32_t, int64_t, uint64_t

from g3p.sandbox.native.runtime.program cimport Memo
from g3p.sandbox.native.runtime.values cimport Heap, Operand, Value
from g3p.sandbox.native.vm.lanes cimport Lanes
from g3p.sandbox.native.vm.loop_limit cimport LoopCounters
from g3p.sandbox.native.vm.registers cimport Registers

cdef struct MemoCache:
    Heap arena  # The columns of all memos.
    uint64_t arena_version  # How often those have been dropped.
    uint64_t heap_version  # Changes whenever an address in the next two may come to mean something else.
    Heap* heap
    Heap* input_heap

# The results, if all the running lanes have one; else `values` is NULL. Their loop iterations are
# counted, and the lanes that pass the limit are dropped.
cdef Operand load_results(
    MemoCache* cache, Memo* memo, Lanes* lanes, Registers* registers, LoopCounters* counters
) noexcept nogil
cdef void store_results(
    MemoCache* cache, Memo* memo, Lanes* lanes, Operand results, LoopCounters* counters
) noexcept nogil
cdef void forget_addresses(MemoCache* cache) noexcept nogil
cdef void clear_cache(MemoCache* cache) noexcept nogil
