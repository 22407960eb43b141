from libc.stdint cimport int32_t

from g3p.sandbox.native.compiler.assembler cimport Assembler
from g3p.sandbox.native.frontend.syntax_tree cimport Node

# Compile a clause's header, and return the index at which a loop's next iteration begins. A `for`
# loop's temporaries stay in use.
cdef int32_t header(Assembler* out, Node* node) noexcept nogil
cdef void statement(Assembler* out, Node* node) noexcept nogil
