from libc.stdint cimport int64_t, uint64_t

from g3p.sandbox.native.bytecode cimport Op
from g3p.sandbox.native.values cimport Heap, Range, Status, Value

# The first operand is a flat list.
cdef Status apply(Op op, Value* operands, int count, Value* out, Heap* heap) noexcept nogil
cdef Status list_of(Value* items, int count, Value* out, Heap* heap) noexcept nogil
cdef Status list_of_range(Range* numbers, Value* out, Heap* heap) noexcept nogil


cdef inline int64_t range_item(Range* numbers, uint64_t at) noexcept nogil:
    return <int64_t>(<uint64_t>numbers.start + at * <uint64_t>numbers.step)
