from libc.stdint cimport int32_t

from g3p.sandbox.native.compiler.assembler cimport Assembler
from g3p.sandbox.native.frontend.syntax_tree cimport Node

# The register that holds the value: `dest`, unless that is ANY_REGISTER. It is written last.
cdef int32_t expression(Assembler* out, Node* node, int32_t dest) noexcept nogil
# Jump if the expression's truth is `sense`, and otherwise go on.
cdef void branch(Assembler* out, Node* node, bint sense, int32_t* jumps) noexcept nogil

# Whatever a loop goes through is compiled as a stream. `open_iterable` evaluates it, and `advance`
# gives its next item, or pair of items, in the registers from `node.state`.
cdef void open_iterable(Assembler* out, Node* node, bint checked) noexcept nogil
cdef void advance(Assembler* out, Node* node, int32_t* exits) noexcept nogil
cdef bint can_bind(Node* target, Node* iterator) noexcept nogil
