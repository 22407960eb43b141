cimport cython

from g3p.sandbox.native.frontend.expression_parser cimport ExpressionParser
from g3p.sandbox.native.frontend.syntax_tree cimport Node


@cython.final
cdef class Parser(ExpressionParser):
    # Return the lexer's tokens as a LINE node, or NULL if they are not covered.
    cdef Node* parse(self) noexcept nogil

    cdef Node* header(self) noexcept nogil
    cdef Node* definition(self) noexcept nogil
    cdef void statements(self, Node* line) noexcept nogil
    cdef Node* assignment(self) noexcept nogil
