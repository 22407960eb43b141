"""The parser's rules for expressions, by precedence climbing.

At the first token that is not covered it skips to the end, so every rule returns with no check.
"""

from libc.stdint cimport uint8_t

from g3p.sandbox.native.frontend cimport costs
from g3p.sandbox.native.frontend cimport symbol_table as kinds
from g3p.sandbox.native.frontend.costs cimport cost_of, mark_subroutine
from g3p.sandbox.native.frontend.folding cimport (
    fold_conversion, fold_empty_container, fold_key, fold_keyword, fold_negation, fold_own_function,
)
from g3p.sandbox.native.frontend.lexer cimport (
    ends_argument, ends_tuple, is_invoked, is_leaf, starts_comparison,
)
from g3p.sandbox.native.frontend.symbol_table cimport FastPath
from g3p.sandbox.native.frontend.syntax_tree cimport (
    CHAIN, COLUMN, COMPREHENSION, CONDITIONAL, CONSTANT, ENTRY, FOR_CLAUSE, FUNCTION, GENERATOR,
    INVOCATION, KEYWORD_CALL, LAMBDA, LINE, LOGICAL, MAX_HEIGHT, OPERATION, OVERSIZED, TUPLE,
    UNTRACKED, VARIABLE, WHOLE, variable_bit,
)
from g3p.sandbox.native.runtime cimport bytecode as code
from g3p.sandbox.native.runtime.bytecode cimport may_change_a_list
from g3p.sandbox.native.runtime.comparison cimport same_str
from g3p.sandbox.native.runtime.values cimport ASCII_CHARS, set_int, set_none, set_str

cdef enum:
    MAX_KEYWORDS = 255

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

cdef uint8_t[256] COSTS, HAS_EFFECT
for each in range(256):
    COSTS[each] = cost_of(each)
    HAS_EFFECT[each] = may_change_a_list(each)


cdef class ExpressionParser:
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

    cdef Node* expressions(self, int level) noexcept nogil:
        """Parse one expression, or a tuple without brackets."""
        return self.tuple_from(self.expression(level), level)

    cdef inline Node* tuple_from(self, Node* node, int level) noexcept nogil:
        if self.token.kind == kinds.COMMA:
            node = self.operation(code.TUPLE_OF, node)
            node.kind = TUPLE
            while self.accept(kinds.COMMA) and not ends_tuple(self.token):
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
            if left.cost >= costs.MIN_PART:
                mark_subroutine(left, start, token.position, self.parameters)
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
        if self.depth == 0 and left.cost >= costs.MIN_WHOLE:
            mark_subroutine(left, WHOLE, self.token.position, self.parameters)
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
        cdef Node* node = self.add_child(self.node(LAMBDA), self.leaf())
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
                if self.token[1].kind != kinds.LPAREN:
                    return self.method_value(node)
                node = self.call(node)
            elif self.accept(kinds.LBRACKET):
                node = self.subscript(node)
            else:
                return node

    cdef inline Node* atom(self) noexcept nogil:
        cdef Token* token = self.token
        cdef Node* node
        if is_leaf(token):
            return self.invocation() if is_invoked(token) else self.leaf()
        elif token.kind == kinds.COLUMN:
            node = self.node(COLUMN)
            node.reads = variable_bit(token.number)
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
        elif self.accept(kinds.LBRACE):
            return self.braces()
        elif self.accept(kinds.FSTRING_START):
            node = self.pieces()
            self.expect(kinds.FSTRING_END)
            return node
        elif token.kind == kinds.OVERSIZED:
            node = self.node(OVERSIZED)
        else:
            return self.refuse()
        node.number, node.value = token.number, token.value
        self.token += 1
        return node

    cdef inline Node* leaf(self) noexcept nogil:
        cdef Token* token = self.token
        cdef uint64_t is_variable = token.kind == kinds.VARIABLE
        cdef Node* node = self.node(VARIABLE if is_variable else CONSTANT)
        node.number, node.value = token.number, token.value
        node.reads = variable_bit(token.number & -is_variable) & -is_variable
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
        cdef Op plain
        while self.token.kind != kinds.RPAREN:
            if (self.token.kind == kinds.VARIABLE) & (self.token[1].kind == kinds.EQUALS):
                self.keyword(node)
            elif node.kind == KEYWORD_CALL:
                return self.refuse()
            elif is_leaf(self.token) & ends_argument(self.token + 1):
                self.add_child(node, self.leaf())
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
            if node.op == code.MAP or node.op == code.FILTER:
                fold_own_function(node, node.first)
        elif self.refused != NULL:
            return node
        else:
            plain = self.fast_op(node.number, 1)
            if not fold_keyword(node, plain) and not fold_key(node, plain, self.node(CONSTANT)):
                node.op = code.CALL
        node.cost += COSTS[node.op]
        node.reads |= <uint64_t>HAS_EFFECT[node.op] << UNTRACKED
        if fold_conversion(node):
            node.kind, node.op, node.count, node.first = CONSTANT, code.HALT, 0, NULL
        fold_empty_container(node)
        return node

    cdef Node* invocation(self) noexcept nogil:
        cdef Node* node = self.node(INVOCATION)
        node.op, node.number, node.reads = code.INVOKE, self.token.number, variable_bit(UNTRACKED)
        self.token += 2
        while self.token.kind != kinds.RPAREN:
            self.add_child(node, self.expression(LOWEST))
            if not self.accept(kinds.COMMA):
                break
        self.expect(kinds.RPAREN)
        return node

    cdef void keyword(self, Node* call) noexcept nogil:
        cdef int64_t at, earlier = call.value.integer if call.kind == KEYWORD_CALL else 0
        cdef Node* name = self.node(CONSTANT)
        cdef Node* child = call.first
        cdef bint is_valid = earlier < MAX_KEYWORDS and self.lexer.name_to_string(self.token)
        name.value = self.token.value
        for at in range(call.count, 0, -1):
            if is_valid and at <= 2 * earlier and at % 2 == 0:
                is_valid = not same_str(&child.value, &name.value)
            child = child.next
        if not is_valid:
            self.refuse()
            return
        call.kind, call.value.integer = KEYWORD_CALL, earlier + 1
        self.token += 2
        self.add_child(self.add_child(call, name), self.expression(LOWEST))

    cdef Node* method_value(self, Node* receiver) noexcept nogil:
        """Parse a method that is not called: one that only strings have, or one that searches."""
        cdef Node* node = self.node(FUNCTION)
        cdef bint is_of_str = receiver.kind == FUNCTION and receiver.state == code.TO_STR
        node.number, node.reads = self.token.number, variable_bit(UNTRACKED)
        node.state = self.fast_op(node.number, 1 if is_of_str else 2)
        if is_of_str and code.CAPITALIZE <= node.state <= code.UPPER:
            self.token += 1
            return node
        if is_of_str or node.state not in (code.GET, code.COUNT, code.INDEX_OF):
            return self.refuse()
        self.token += 1
        return self.add_child(node, receiver)

    cdef inline Op fast_op(self, int32_t function, int32_t operands) noexcept nogil:
        """Return the function's own op if it has one for that many operands, or else CALL."""
        cdef FastPath* fast = &self.lexer.symbols.fast_paths[function]
        return <Op>fast.op if fast.min_operands <= operands <= fast.max_operands else code.CALL

    cdef Node* subscript(self, Node* sequence) noexcept nogil:
        cdef Node* node = self.operation(code.INDEX, sequence)
        if self.token.kind == kinds.RBRACKET:
            return self.refuse()
        cdef Node* index = self.slice_bound()
        if self.token.kind == kinds.COMMA:
            self.add_child(node, self.tuple_from(index, LOWEST))
        elif self.add_child(node, index) and self.accept(kinds.COLON):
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
        cdef Op op = code.LIST_OF if square else code.TUPLE_OF
        cdef Node* node = NULL if <TokenKind>self.token.kind == closing else self.expression(LOWEST)
        if self.token.kind == kinds.FOR:
            node = self.comprehension(COMPREHENSION if square else GENERATOR, node)
        elif square or node == NULL or self.token.kind == kinds.COMMA:
            node = self.operation(op, node)
            node.kind = OPERATION if square else TUPLE
            while self.accept(kinds.COMMA) and <TokenKind>self.token.kind != closing:
                self.add_child(node, self.expression(LOWEST))
        self.expect(closing)
        return node

    cdef Node* braces(self) noexcept nogil:
        """Parse a dict's display or comprehension, after its first brace."""
        cdef Node* node = self.operation(code.DICT_OF, NULL)
        while self.token.kind != kinds.RBRACE:
            self.add_child(node, self.expression(LOWEST))
            self.expect(kinds.COLON)
            self.add_child(node, self.expression(LOWEST))
            if node.count == 2 and self.token.kind == kinds.FOR:
                node.kind = ENTRY
                node = self.comprehension(COMPREHENSION, node)
                break
            if not self.accept(kinds.COMMA):
                break
        self.expect(kinds.RBRACE)
        return node

    cdef Node* comprehension(self, NodeKind kind, Node* element) noexcept nogil:
        cdef Node* node = self.for_clause(self.add_child(self.node(kind), element))
        node.cost = min((node.cost + costs.TRAVERSAL) * costs.PER_ITEM, costs.MAX_COST)
        return node

    cdef Node* for_clause(self, Node* node) noexcept nogil:
        """Add a comprehension's next `for` to the node, with all that follows it."""
        self.expect(kinds.FOR)
        self.add_child(node, self.expressions(BITWISE_OR))
        self.expect(kinds.IN)
        self.add_child(node, self.expression(DISJUNCTION))
        while self.accept(kinds.IF_KEYWORD):
            self.add_child(node, self.expression(DISJUNCTION))
        if self.token.kind == kinds.FOR:
            self.depth += 1
            self.add_child(node, self.for_clause(self.node(FOR_CLAUSE)))
            self.depth -= 1
        return node

    cdef Node* pieces(self) noexcept nogil:
        """Parse the text and the fields of an f-string or of a format spec."""
        cdef Node* node = self.operation(code.CONCATENATE, NULL)
        while self.token.kind in (kinds.LITERAL, kinds.OVERSIZED, kinds.LBRACE):
            self.add_child(node, self.field() if self.accept(kinds.LBRACE) else self.atom())
        if node.count == 0:
            node = self.node(CONSTANT)
            set_str(&node.value, ASCII_CHARS, 0)
        return node.first if node.count == 1 else node

    cdef Node* field(self) noexcept nogil:
        cdef Node* node = self.operation(code.FORMAT, self.expressions(LOWEST))
        cdef Node* conversion = self.node(CONSTANT)
        set_int(&conversion.value, self.token.number if self.token.kind == kinds.CONVERSION else 0)
        self.accept(kinds.CONVERSION)
        if not self.accept(kinds.COLON) and self.token.kind != kinds.RBRACE:
            return self.refuse()
        self.add_child(self.add_child(node, self.pieces()), conversion)
        self.expect(kinds.RBRACE)
        return node
