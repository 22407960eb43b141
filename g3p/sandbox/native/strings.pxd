from g3p.sandbox.native.bytecode cimport Op
from g3p.sandbox.native.values cimport Heap, Status, Value

# The first operand is a string.
cdef Status apply(Op op, Value* operands, int count, Value* out, Heap* heap) noexcept nogil
