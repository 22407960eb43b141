from libc.stdint cimport int32_t

from g3p.sandbox.native.compiler.assembler cimport Assembler
from g3p.sandbox.native.frontend.syntax_tree cimport Node

# Compile the node and return the register of its value: `dest`, unless that is ANY_REGISTER.
# Nothing writes `dest` before the operands have been read.
cdef int32_t expression(Assembler* out, Node* node, int32_t dest) noexcept nogil
# Emit a jump, added to `jumps`, that is taken if the expression's truth equals `sense`.
cdef void branch(Assembler* out, Node* node, bint sense, int32_t* jumps) noexcept nogil
# Compile an iterable that an assignment unpacks, and return the register of something that has its
# items.
cdef int32_t unpacked(Assembler* out, Node* node) noexcept nogil
