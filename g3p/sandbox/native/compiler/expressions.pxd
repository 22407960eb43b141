from libc.stdint cimport int32_t

from g3p.sandbox.native.compiler.assembler cimport Assembly
from g3p.sandbox.native.frontend.syntax_tree cimport Node

# The register that holds the value: `wanted`, unless that is ANYWHERE. It is written last.
cdef int32_t expression(Assembly* out, Node* node, int32_t wanted) noexcept nogil
# Jump if the expression's truth is `sense`, and otherwise go on.
cdef void branch(Assembly* out, Node* node, bint sense, int32_t* jumps) noexcept nogil

# Whatever a loop goes through is compiled as a stream. `open_stream` evaluates it, and `advance`
# gives its next item, or pair of items, in the registers from `node.state`.
cdef void open_stream(Assembly* out, Node* node, bint walked) noexcept nogil
cdef void advance(Assembly* out, Node* node, int32_t* exits) noexcept nogil
cdef bint fits(Node* target, Node* stream) noexcept nogil
