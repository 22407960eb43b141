from libc.stdint cimport int32_t, int64_t, uint64_t

from g3p.sandbox.native.frontend.lexemes cimport Token
from g3p.sandbox.native.frontend.lexer cimport Lexer
from g3p.sandbox.native.frontend.symbol_table cimport TokenKind
from g3p.sandbox.native.frontend.syntax_tree cimport Node, NodeKind
from g3p.sandbox.native.runtime.bytecode cimport Op

cdef enum Precedence:  # From the loosest binding to the tightest.
    LOWEST
    DISJUNCTION
    CONJUNCTION
    INVERSION
    COMPARISON
    BITWISE_OR
    BITWISE_XOR
    BITWISE_AND
    SHIFT
    SUM
    PRODUCT
    UNARY
    POWER


cdef class ExpressionParser:
    cdef Lexer lexer
    cdef Node* nodes
    cdef int64_t node_count, capacity
    cdef Token* token  # The next token.
    cdef Token* refused  # The first token that is not covered, or NULL.
    cdef int depth
    cdef uint64_t parameters  # A bit for each parameter of the enclosing lambdas.

    cdef Node* refuse(self) noexcept nogil
    cdef inline bint accept(self, TokenKind kind) noexcept nogil
    cdef inline void expect(self, TokenKind kind) noexcept nogil
    cdef inline Node* node(self, NodeKind kind) noexcept nogil
    cdef inline Node* add_child(self, Node* parent, Node* child) noexcept nogil
    cdef inline Node* operation(self, Op op, Node* operand) noexcept nogil

    cdef Node* expressions(self, int level) noexcept nogil
    cdef inline Node* tuple_from(self, Node* node, int level) noexcept nogil
    cdef Node* expression(self, int level) noexcept nogil
    cdef inline Node* prefix(self, int level) noexcept nogil
    cdef Node* lambda_expression(self) noexcept nogil
    cdef Node* unary(self) noexcept nogil
    cdef Node* comparison(self, Node* left) noexcept nogil
    cdef inline Node* primary(self) noexcept nogil
    cdef inline Node* atom(self) noexcept nogil
    cdef inline Node* leaf(self) noexcept nogil
    cdef Node* call(self, Node* receiver) noexcept nogil
    cdef Node* invocation(self) noexcept nogil
    cdef void keyword(self, Node* call) noexcept nogil
    cdef Node* method_value(self, Node* receiver) noexcept nogil
    cdef inline Op fast_op(self, int32_t function, int32_t operands) noexcept nogil
    cdef Node* subscript(self, Node* sequence) noexcept nogil
    cdef Node* slice_bound(self) noexcept nogil
    cdef Node* enclosure(self, TokenKind closing) noexcept nogil
    cdef Node* braces(self) noexcept nogil
    cdef Node* comprehension(self, NodeKind kind, Node* element) noexcept nogil
    cdef Node* for_clause(self, Node* node) noexcept nogil
    cdef Node* pieces(self) noexcept nogil
    cdef Node* field(self) noexcept nogil
