from libc.stdint cimport int32_t

from g3p.sandbox.native.compiler.assembler cimport Assembly
from g3p.sandbox.native.frontend.syntax_tree cimport Node

# Returns where a loop's next iteration begins. A `for` loop's temporaries stay in use.
cdef int32_t header(Assembly* out, Node* node) noexcept nogil
cdef void statement(Assembly* out, Node* node) noexcept nogil
