from g3p.sandbox.native.frontend cimport syntax_tree as ast
from g3p.sandbox.native.frontend.syntax_tree cimport Node
from g3p.sandbox.native.runtime cimport bytecode as code

cdef enum Dependence:  # Of an expression on a map's item.
    INDEPENDENT
    ELEMENTWISE  # Only through ops from scalars to a scalar, which always run.
    IRREGULAR  # In any other way; or it may change a list.

# What a stream makes of each item of a sequence, if it is a plain map: one with no test, whose
# element is not IRREGULAR. Each node of the element then has its Dependence as its `state`.
cdef Node* mapped_element(Node* iterator) noexcept nogil
cdef bint has_loop(Node* node) noexcept nogil


cdef inline bint is_iterator(Node* node) noexcept nogil:
    """Whether it makes an iterator. One that no loop or builtin consumes is not covered."""
    return node.kind == ast.GENERATOR or code.ENUMERATE <= node.op <= code.ZIP
