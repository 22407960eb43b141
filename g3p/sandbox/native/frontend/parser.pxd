cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t

from g3p.sandbox.native.frontend.lexer cimport Lexer, Token
from g3p.sandbox.native.frontend.symbol_table cimport Kind
from g3p.sandbox.native.frontend.syntax_tree cimport Form, Node
from g3p.sandbox.native.runtime.bytecode cimport Op


@cython.final
cdef class Parser:
    cdef Lexer lexer
    cdef Node* nodes
    cdef int64_t node_count, capacity
    cdef Token* token  # The next one.
    cdef Token* refused  # The first that is not covered, or NULL.
    cdef int depth
    cdef uint64_t parameters  # Of the lambdas around, as bits.

    # The lexer's tokens as a LINE; NULL if they are not covered.
    cdef Node* parse(self) noexcept nogil

    cdef Node* refuse(self) noexcept nogil
    cdef inline bint accept(self, Kind kind) noexcept nogil
    cdef inline void expect(self, Kind kind) noexcept nogil
    cdef inline Node* node(self, Form form) noexcept nogil
    cdef inline Node* adopt(self, Node* parent, Node* child) noexcept nogil
    cdef inline Node* operation(self, Op op, Node* operand) noexcept nogil

    cdef Node* header(self) noexcept nogil
    cdef void statements(self, Node* line) noexcept nogil
    cdef Node* assignment(self) noexcept nogil

    cdef Node* expressions(self, int level) noexcept nogil
    cdef Node* expression(self, int level) noexcept nogil
    cdef inline Node* prefixed(self, int level) noexcept nogil
    cdef Node* function(self) noexcept nogil
    cdef Node* signed_operand(self) noexcept nogil
    cdef Node* comparison(self, Node* left) noexcept nogil
    cdef inline Node* primary(self) noexcept nogil
    cdef inline Node* atom(self) noexcept nogil
    cdef Node* call(self, Node* owner) noexcept nogil
    cdef inline Op fast_op(self, int32_t function, int32_t operands) noexcept nogil
    cdef Node* subscript(self, Node* sequence) noexcept nogil
    cdef Node* bound(self) noexcept nogil
    cdef Node* brackets(self, Kind closer) noexcept nogil
    cdef Node* comprehension(self, Form form, Node* element) noexcept nogil
