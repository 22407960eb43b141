"""The parser: it turns a line's tokens into a syntax tree, by precedence climbing.

With the compiler, it accepts nothing that CPython rejects. At the first token that it does not
cover it skips to the end, so that every rule returns without further checks.
"""

from libc.stdint cimport uint8_t
from libc.stdlib cimport free

from g3p.sandbox.native.frontend cimport costs
from g3p.sandbox.native.frontend cimport symbol_table as kinds
from g3p.sandbox.native.frontend.costs cimport cost_of, gives_number, mark_memoizable
from g3p.sandbox.native.frontend.folding cimport fold_conversion, fold_keyword, fold_negation
from g3p.sandbox.native.frontend.symbol_table cimport FastPath
from g3p.sandbox.native.frontend.syntax_tree cimport (
    ASSIGN, AUG_ASSIGN, BREAK, CHAIN, COLUMN, COMPREHENSION, CONDITIONAL, CONSTANT, CONTINUE,
    ELIF_CLAUSE, ELSE_CLAUSE, FOR_CLAUSE, FUNCTION, GENERATOR, IF_CLAUSE, KEYWORD_CALL, LAMBDA,
    LINE, LOGICAL, MAX_HEIGHT, OPERATION, OVERSIZED, TUPLE, UNTRACKED, VARIABLE, WHILE_CLAUSE,
    variable_bit,
)
from g3p.sandbox.native.runtime cimport bytecode as code
from g3p.sandbox.native.runtime.bytecode cimport may_change_a_list
from g3p.sandbox.native.runtime.values cimport replace_buffer, set_none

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

cdef enum:
    NODES_PER_TOKEN = 3  # `x[:]` makes the most.
    UNWINDING_NODES = 8 * MAX_HEIGHT  # Made by the rules that are under way at a refusal.

cdef int[256] PRECEDENCE  # [op]
for precedence, ops in {
    BITWISE_OR: [code.BIT_OR],
    BITWISE_XOR: [code.BIT_XOR],
    BITWISE_AND: [code.BIT_AND],
    SHIFT: [code.SHIFT_LEFT, code.SHIFT_RIGHT],
    SUM: [code.ADD, code.SUBTRACT],
    PRODUCT: [code.MULTIPLY, code.DIVIDE, code.FLOOR_DIVIDE, code.MODULO],
    POWER: [code.POWER],
}.items():
    for each in ops:
        PRECEDENCE[each] = precedence

cdef uint8_t[256] COSTS, GIVES_NUMBER, HAS_EFFECT
for each in range(256):
    COSTS[each], GIVES_NUMBER[each] = cost_of(each), gives_number(each)
    HAS_EFFECT[each] = may_change_a_list(each)


cdef inline bint starts_comparison(Token* token) noexcept nogil:
    return token.kind in (kinds.COMPARISON, kinds.IN, kinds.NOT, kinds.IS)


cdef class Parser:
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
        if self.token.kind != kinds.END:
            self.statements(line)
        if self.token.kind != kinds.END:
            self.refuse()
        return line if self.refused == NULL else NULL

    cdef Node* refuse(self) noexcept nogil:
        if self.refused == NULL:
            self.refused = self.token
        self.token = &self.lexer.tokens[self.lexer.token_count - 2]
        return self.node(LINE)

    cdef inline bint accept(self, TokenKind kind) noexcept nogil:
        if <TokenKind>self.token.kind != kind:
            return False
        self.token += 1
        return True

    cdef inline void expect(self, TokenKind kind) noexcept nogil:
        if not self.accept(kind) and self.refused == NULL:
            self.refuse()

    cdef inline Node* node(self, NodeKind kind) noexcept nogil:
        cdef Node* node = &self.nodes[self.node_count]
        self.node_count += 1
        node.kind, node.op, node.height, node.count = kind, code.HALT, 0, 0
        node.first = node.next = NULL
        node.cost = node.stop = node.reads = 0
        node.position = self.token.position
        return node

    cdef inline Node* add_child(self, Node* parent, Node* child) noexcept nogil:
        if parent.count:
            parent.last.next = child
        else:
            parent.first = child
        parent.last = child
        parent.count += 1
        parent.cost += child.cost
        parent.reads |= child.reads
        parent.height = max(parent.height, child.height + 1)
        if parent.height > MAX_HEIGHT and self.refused == NULL:
            self.refuse()
        return parent

    cdef inline Node* operation(self, Op op, Node* operand) noexcept nogil:
        cdef Node* node = self.node(OPERATION)
        node.op = node.number = op
        node.cost = costs.SIMPLE
        return self.add_child(node, operand) if operand != NULL else node

    # Statements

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
        if node.kind != ELSE_CLAUSE:
            self.add_child(node, self.expression(LOWEST))
        else:
            self.expect(kinds.ELSE_KEYWORD)
        self.expect(kinds.COLON)
        return node

    cdef void statements(self, Node* line) noexcept nogil:
        while True:
            if self.accept(kinds.BREAK):
                self.add_child(line, self.node(BREAK))
            elif self.accept(kinds.CONTINUE):
                self.add_child(line, self.node(CONTINUE))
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

    # Expressions

    cdef Node* expressions(self, int level) noexcept nogil:
        """Parse one expression, or a tuple without brackets."""
        cdef Node* node = self.expression(level)
        if self.token.kind == kinds.COMMA:
            node = self.add_child(self.node(TUPLE), node)
            while self.accept(kinds.COMMA):
                self.add_child(node, self.expression(level))
        return node

    cdef Node* expression(self, int level) noexcept nogil:
        """Parse an expression whose operators have a precedence of at least `level`."""
        if self.depth > MAX_HEIGHT:
            return self.refuse()
        self.depth += 1
        cdef int32_t start = self.token.position
        cdef Node* left = self.prefix(level)
        cdef Token* token
        cdef int own
        while True:
            token = self.token
            if left.cost > costs.MIN_SAVING and GIVES_NUMBER[left.op]:
                mark_memoizable(left, start, token.position, self.parameters)
            if token.kind == kinds.OPERATOR and PRECEDENCE[token.number] >= level:
                self.token += 1
                own = PRECEDENCE[token.number]
                left = self.operation(<Op>token.number, left)
                self.add_child(left, self.expression(UNARY if own == POWER else own + 1))
            elif starts_comparison(token) and COMPARISON >= level:
                left = self.comparison(left)
            elif token.kind == kinds.AND or token.kind == kinds.OR:
                own = CONJUNCTION if token.kind == kinds.AND else DISJUNCTION
                if own < level:
                    break
                self.token += 1
                left = self.add_child(self.node(LOGICAL), left)
                left.number = token.kind == kinds.OR
                self.add_child(left, self.expression(own + 1))
            elif level == LOWEST and self.accept(kinds.IF_KEYWORD):
                left = self.add_child(self.node(CONDITIONAL), left)
                self.add_child(left, self.expression(DISJUNCTION))
                self.expect(kinds.ELSE_KEYWORD)
                self.add_child(left, self.expression(LOWEST))
            else:
                break
        self.depth -= 1
        return left

    cdef inline Node* prefix(self, int level) noexcept nogil:
        if self.token.kind == kinds.OPERATOR or self.token.kind == kinds.TILDE:
            return self.unary()
        if level <= INVERSION and self.accept(kinds.NOT):
            return self.operation(code.NOT, self.expression(INVERSION))
        if level == LOWEST and self.accept(kinds.LAMBDA):
            if self.token.kind != kinds.VARIABLE:
                return self.refuse()
            return self.lambda_expression()
        return self.primary()

    cdef Node* lambda_expression(self) noexcept nogil:
        """Parse a lambda, from its parameter on."""
        cdef Node* node = self.add_child(self.node(LAMBDA), self.atom())
        cdef uint64_t outer = self.parameters, own = node.reads & ~variable_bit(UNTRACKED)
        self.expect(kinds.COLON)
        self.parameters |= own
        self.add_child(node, self.expression(LOWEST))
        self.parameters = outer
        node.reads &= ~own
        node.cost = min(node.cost * costs.PER_ITEM, costs.MAX_COST)
        return node

    cdef Node* unary(self) noexcept nogil:
        cdef Op op = code.INVERT
        if self.token.kind == kinds.OPERATOR:
            if self.token.number != code.ADD and self.token.number != code.SUBTRACT:
                return self.refuse()
            op = code.PLUS if self.token.number == code.ADD else code.NEGATE
        self.token += 1
        cdef Node* operand = self.expression(UNARY)
        if op == code.NEGATE and fold_negation(operand):
            return operand
        return self.operation(op, operand)

    cdef Node* comparison(self, Node* left) noexcept nogil:
        cdef Token* token = self.token
        cdef Node* node
        cdef bint negated
        if token.kind == kinds.COMPARISON:
            self.token += 1
            node = self.operation(<Op>token.number, left)
            self.add_child(node, self.expression(BITWISE_OR))
            if self.token.kind == kinds.COMPARISON:
                node = self.add_child(self.node(CHAIN), node)
            while self.token.kind == kinds.COMPARISON:
                token = self.token
                self.token += 1
                self.add_child(node, self.operation(<Op>token.number, self.expression(BITWISE_OR)))
        elif self.accept(kinds.IS):
            negated = self.accept(kinds.NOT)
            node = self.operation(code.IS, left)
            self.add_child(node, self.expression(BITWISE_OR))
            node = self.operation(code.NOT, node) if negated else node
        else:
            negated = self.accept(kinds.NOT)
            self.expect(kinds.IN)
            node = self.operation(code.CONTAINS, left)
            node.cost += costs.TRAVERSAL - costs.SIMPLE
            self.add_child(node, self.expression(BITWISE_OR))
            node = self.operation(code.NOT, node) if negated else node
        return self.refuse() if starts_comparison(self.token) else node

    cdef inline Node* primary(self) noexcept nogil:
        cdef Node* node = self.atom()
        while True:
            if self.token.kind == kinds.METHOD:
                node = self.call(node)
            elif self.accept(kinds.LBRACKET):
                node = self.subscript(node)
            else:
                return node

    cdef inline Node* atom(self) noexcept nogil:
        cdef Token* token = self.token
        cdef Node* node
        if token.kind == kinds.VARIABLE or token.kind == kinds.COLUMN:
            node = self.node(VARIABLE if token.kind == kinds.VARIABLE else COLUMN)
            node.reads = variable_bit(token.number)
        elif token.kind == kinds.LITERAL:
            node = self.node(CONSTANT)
        elif token.kind == kinds.FUNCTION:
            if token[1].kind == kinds.LPAREN:
                return self.call(NULL)
            node = self.node(FUNCTION)
            node.state = self.fast_op(token.number, 1)
            node.reads = variable_bit(UNTRACKED)
        elif self.accept(kinds.LPAREN):
            return self.enclosure(kinds.RPAREN)
        elif self.accept(kinds.LBRACKET):
            return self.enclosure(kinds.RBRACKET)
        elif token.kind == kinds.OVERSIZED:
            node = self.node(OVERSIZED)
        else:
            return self.refuse()
        node.number, node.value = token.number, token.value
        self.token += 1
        return node

    cdef Node* call(self, Node* receiver) noexcept nogil:
        """Parse a call, from the name of a function or of a method of `receiver`."""
        cdef Node* node = self.node(OPERATION)
        cdef Node* argument
        node.number = self.token.number
        self.token += 1
        if receiver != NULL:
            self.add_child(node, receiver)
        self.expect(kinds.LPAREN)
        cdef Token* first = self.token
        while self.token.kind != kinds.RPAREN and node.kind == OPERATION:
            if self.token.kind == kinds.VARIABLE and self.token[1].kind == kinds.EQUALS:
                node.kind = KEYWORD_CALL
                if not self.lexer.name_to_string(self.token):
                    return self.refuse()
                argument = self.node(CONSTANT)
                argument.value = self.token.value
                self.token += 2
                self.add_child(node, argument)
                self.add_child(node, self.expression(LOWEST))
            elif self.token == first:
                argument = self.expression(LOWEST)
                if self.token.kind == kinds.FOR:
                    self.add_child(node, self.comprehension(GENERATOR, argument))
                    break
                self.add_child(node, argument)
            else:
                self.add_child(node, self.expression(LOWEST))
            if not self.accept(kinds.COMMA):
                break
        self.expect(kinds.RPAREN)
        if node.kind == OPERATION:
            node.op = self.fast_op(node.number, node.count)
        elif not fold_keyword(node, self.fast_op(node.number, 1)):
            node.op = code.CALL
        node.cost += COSTS[node.op]
        node.reads |= <uint64_t>HAS_EFFECT[node.op] << UNTRACKED
        if fold_conversion(node):
            node.kind, node.op, node.count, node.first = CONSTANT, code.HALT, 0, NULL
        return node

    cdef inline Op fast_op(self, int32_t function, int32_t operands) noexcept nogil:
        """Return the function's own op if it has one for that many operands, or else CALL."""
        cdef FastPath* fast = &self.lexer.symbols.fast_paths[function]
        return <Op>fast.op if fast.min_operands <= operands <= fast.max_operands else code.CALL

    cdef Node* subscript(self, Node* sequence) noexcept nogil:
        cdef Node* node = self.operation(code.INDEX, sequence)
        if self.token.kind == kinds.RBRACKET:
            return self.refuse()
        self.add_child(node, self.slice_bound())
        if self.accept(kinds.COLON):
            node.op = node.number = code.SLICE
            node.cost += costs.VIEW - costs.SIMPLE
            self.add_child(node, self.slice_bound())
            if self.accept(kinds.COLON):
                self.add_child(node, self.slice_bound())
        self.expect(kinds.RBRACKET)
        return node

    cdef Node* slice_bound(self) noexcept nogil:
        """Parse an index or a slice's bound. One that is left out is the constant None."""
        if self.token.kind != kinds.COLON and self.token.kind != kinds.RBRACKET:
            return self.expression(LOWEST)
        cdef Node* node = self.node(CONSTANT)
        set_none(&node.value)
        return node

    cdef Node* enclosure(self, TokenKind closing) noexcept nogil:
        """Parse a list, tuple, comprehension or bracketed expression, after its first bracket."""
        cdef bint square = closing == kinds.RBRACKET
        if square and self.accept(closing):
            return self.operation(code.LIST_OF, NULL)
        cdef Node* node = self.expression(LOWEST)
        if self.token.kind == kinds.FOR:
            node = self.comprehension(COMPREHENSION if square else GENERATOR, node)
        elif square or self.token.kind == kinds.COMMA:
            node = self.operation(code.LIST_OF, node)
            node.kind = OPERATION if square else TUPLE
            while self.accept(kinds.COMMA) and <TokenKind>self.token.kind != closing:
                self.add_child(node, self.expression(LOWEST))
        self.expect(closing)
        return node

    cdef Node* comprehension(self, NodeKind kind, Node* element) noexcept nogil:
        cdef Node* node = self.add_child(self.node(kind), element)
        self.expect(kinds.FOR)
        self.add_child(node, self.expressions(BITWISE_OR))
        self.expect(kinds.IN)
        self.add_child(node, self.expression(DISJUNCTION))
        while self.accept(kinds.IF_KEYWORD):
            self.add_child(node, self.expression(DISJUNCTION))
        return node
