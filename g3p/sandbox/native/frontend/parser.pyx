"""The parser: it turns a line's tokens into a syntax tree. These are its rules for statements.

With the compiler, it accepts nothing that CPython rejects.
"""

from libc.stdint cimport int64_t
from libc.stdlib cimport free

from g3p.sandbox.native.frontend cimport symbol_table as kinds
from g3p.sandbox.native.frontend.expression_parser cimport BITWISE_OR, LOWEST
from g3p.sandbox.native.frontend.lexer cimport Lexer
from g3p.sandbox.native.frontend.syntax_tree cimport (
    ASSIGN, AUG_ASSIGN, BREAK, CONSTANT, CONTINUE, DEF_CLAUSE, DELETE, ELIF_CLAUSE, ELSE_CLAUSE,
    FOR_CLAUSE, IF_CLAUSE, LINE, MAX_HEIGHT, RETURN, VARIABLE, WHILE_CLAUSE,
)
from g3p.sandbox.native.runtime.values cimport replace_buffer, set_none

cdef enum:
    NODES_PER_TOKEN = 3  # `x[:]` makes the most.
    UNWINDING_NODES = 8 * MAX_HEIGHT  # Made by the rules that are under way at a refusal.


cdef class Parser(ExpressionParser):
    def __cinit__(self, Lexer lexer):
        self.lexer = lexer

    def __dealloc__(self):
        free(self.nodes)

    cdef Node* parse(self) noexcept nogil:
        cdef int64_t needed = NODES_PER_TOKEN * self.lexer.token_count + UNWINDING_NODES
        self.refused = self.token = self.lexer.tokens
        if needed > self.capacity:
            self.capacity = 2 * needed * replace_buffer(
                <void**>&self.nodes, 2 * needed * sizeof(Node)
            )
            if self.capacity == 0:
                return NULL
        self.refused = NULL
        self.node_count = self.depth = self.parameters = 0
        cdef Node* line = self.node(LINE)
        if self.token.kind in (
            kinds.IF_KEYWORD, kinds.ELIF_KEYWORD, kinds.ELSE_KEYWORD, kinds.WHILE, kinds.FOR
        ):
            self.add_child(line, self.header())
        elif self.accept(kinds.DEF_KEYWORD):
            self.add_child(line, self.definition())
        if self.token.kind != kinds.END:
            self.statements(line)
        if self.token.kind != kinds.END:
            self.refuse()
        return line if self.refused == NULL else NULL

    cdef Node* header(self) noexcept nogil:
        cdef Node* node = self.node(ELSE_CLAUSE)
        if self.accept(kinds.FOR):
            node.kind = FOR_CLAUSE
            self.add_child(node, self.expressions(BITWISE_OR))
            self.expect(kinds.IN)
        elif self.accept(kinds.WHILE):
            node.kind = WHILE_CLAUSE
        elif self.accept(kinds.IF_KEYWORD):
            node.kind = IF_CLAUSE
        elif self.accept(kinds.ELIF_KEYWORD):
            node.kind = ELIF_CLAUSE
        if node.kind == FOR_CLAUSE:
            self.add_child(node, self.expressions(LOWEST))
        elif node.kind != ELSE_CLAUSE:
            self.add_child(node, self.expression(LOWEST))
        else:
            self.expect(kinds.ELSE_KEYWORD)
        self.expect(kinds.COLON)
        return node

    cdef Node* definition(self) noexcept nogil:
        cdef Node* node = self.node(DEF_CLAUSE)
        cdef Node* parameter
        node.number = self.token.number
        self.expect(kinds.VARIABLE)
        self.expect(kinds.LPAREN)
        while self.token.kind == kinds.VARIABLE:
            parameter = self.node(VARIABLE)
            parameter.number = self.token.number
            self.token += 1
            self.add_child(node, parameter)
            if not self.accept(kinds.COMMA):
                break
        self.expect(kinds.RPAREN)
        self.expect(kinds.COLON)
        return node

    cdef void statements(self, Node* line) noexcept nogil:
        cdef Node* node
        while True:
            if self.accept(kinds.BREAK):
                self.add_child(line, self.node(BREAK))
            elif self.accept(kinds.CONTINUE):
                self.add_child(line, self.node(CONTINUE))
            elif self.accept(kinds.DEL):
                self.add_child(line, self.add_child(self.node(DELETE), self.expressions(LOWEST)))
            elif self.accept(kinds.RETURN):
                node = self.add_child(line, self.node(RETURN)).last
                if self.token.kind != kinds.END and self.token.kind != kinds.SEMICOLON:
                    self.add_child(node, self.expressions(LOWEST))
            elif self.accept(kinds.PASS):
                set_none(&self.add_child(line, self.node(CONSTANT)).last.value)
            else:
                self.add_child(line, self.assignment())
            if not self.accept(kinds.SEMICOLON) or self.token.kind == kinds.END:
                return

    cdef Node* assignment(self) noexcept nogil:
        """Parse an assignment, or an expression statement."""
        cdef Node* node = self.expressions(LOWEST)
        if self.token.kind == kinds.AUG_ASSIGN:
            node = self.add_child(self.node(AUG_ASSIGN), node)
            node.op = self.token.number
            self.expect(kinds.AUG_ASSIGN)
            self.add_child(node, self.expressions(LOWEST))
        elif self.token.kind == kinds.EQUALS:
            node = self.add_child(self.node(ASSIGN), node)
            while self.accept(kinds.EQUALS):
                self.add_child(node, self.expressions(LOWEST))
        return node
