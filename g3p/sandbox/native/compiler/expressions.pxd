from libc.stdint cimport int32_t

from g3p.sandbox.native.compiler.assembler cimport Assembler
from g3p.sandbox.native.frontend.syntax_tree cimport Node

# Compile the node and return the register of its value: `dest`, unless that is ANY_REGISTER.
# Nothing writes `dest` before the operands have been read.
cdef int32_t expression(Assembler* out, Node* node, int32_t dest) noexcept nogil
# Emit a jump, added to `jumps`, that is taken if the expression's truth equals `sense`.
cdef void branch(Assembler* out, Node* node, bint sense, int32_t* jumps) noexcept nogil

# No iterator exists at run time: `map`, `zip` and the like are compiled into the loop that consumes
# them. `open_iterable` emits the code before the loop. `advance` emits the code that puts the next
# item in the registers that `iterators.pxd` describes, or else jumps to `exits`.
cdef void open_iterable(Assembler* out, Node* node, bint checked) noexcept nogil
cdef void advance(Assembler* out, Node* node, int32_t* exits) noexcept nogil
