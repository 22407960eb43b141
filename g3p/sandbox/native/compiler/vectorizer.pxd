from g3p.sandbox.native.frontend cimport syntax_tree as ast
from g3p.sandbox.native.frontend.syntax_tree cimport Node
from g3p.sandbox.native.runtime cimport bytecode as code

cdef enum Dependence:  # How an expression depends on a map's item.
    INDEPENDENT
    ELEMENTWISE  # Only through ops from scalars to a scalar, none of them conditional.
    IRREGULAR  # In any other way; or it may change a list.

# Return the expression that a map or comprehension computes for each item, if it can be vectorized:
# it has no test, and the expression is not IRREGULAR. Otherwise return NULL. Each node of the
# expression gets its Dependence as its `state`.
cdef Node* mapped_element(Node* iterator) noexcept nogil
# Return whether evaluating the node, or calling it if it is a function, may change a container.
cdef bint may_mutate(Node* node) noexcept nogil


cdef inline bint is_iterator(Node* node) noexcept nogil:
    """Return whether the node makes an iterator, which is covered only if consumed directly."""
    return node.kind == ast.GENERATOR or code.ENUMERATE <= node.op <= code.ZIP
