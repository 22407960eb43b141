from libc.stdint cimport int32_t, int64_t, uint64_t

from g3p.sandbox.native.runtime.program cimport Memo
from g3p.sandbox.native.runtime.values cimport Heap, Operand, Value
from g3p.sandbox.native.vm.lanes cimport Lanes
from g3p.sandbox.native.vm.loop_limit cimport Loops
from g3p.sandbox.native.vm.registers cimport Registers

cdef struct Memory:
    Heap shelves  # The columns of all memos.
    uint64_t shelving  # How often those have been dropped.
    uint64_t stamp  # Changes whenever an address in the next two may come to mean something else.
    Heap* heap
    Heap* given

# The results, if all the running lanes have one; else `values` is NULL. Their loop iterations are
# counted, and the lanes that pass the limit are dropped.
cdef Operand recall(
    Memory* memory, Memo* memo, Lanes* lanes, Registers* registers, Loops* loops
) noexcept nogil
cdef void remember(
    Memory* memory, Memo* memo, Lanes* lanes, Operand results, Loops* loops
) noexcept nogil
cdef void restamp(Memory* memory) noexcept nogil
cdef void forget(Memory* memory) noexcept nogil
