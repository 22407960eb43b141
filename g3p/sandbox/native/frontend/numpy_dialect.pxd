cimport cython
from libc.stdint cimport int32_t, uint8_t

from g3p.sandbox.native.frontend.parser cimport Parser
from g3p.sandbox.native.frontend.syntax_tree cimport Node

cdef enum:
    MAX_ARGUMENTS = 3
    # With its arguments. A call's name and brackets leave the parser room for this many more nodes.
    MAX_TEMPLATE_NODES = 8

cdef struct Column:
    uint8_t kind, as_float

cdef struct Template:
    int32_t arguments  # Negative if it is not covered, as when a constant hides a function in it.
    int32_t count
    Node[MAX_TEMPLATE_NODES] nodes  # The first is the root. A VARIABLE stands for an argument.

cdef struct Arguments:
    Node* nodes[MAX_ARGUMENTS]
    int[MAX_ARGUMENTS] kinds


@cython.final
cdef class Translator:
    cdef Parser parser
    cdef Column* columns
    cdef Template* templates  # One for each function from `first_template` on.
    cdef int32_t first_template, to_float

    # Rewrite a parsed node in place, and return its Kind. This may set `parser.refused`.
    cdef int translate(self, Node* node) noexcept nogil

    cdef int read_template(self, str text, Template* template) except -1
    cdef int column(self, Node* node) noexcept nogil
    cdef int expand(self, Node* node, Node* model, Arguments* arguments) noexcept nogil
    cdef int logic(self, Node* node, int* kinds) noexcept nogil
    cdef Node* new_node(self) noexcept nogil
    cdef int refuse(self, Node* node) noexcept nogil
