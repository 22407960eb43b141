"""From a line's tokens to a syntax tree, by precedence climbing.

With the compiler, it accepts nothing that CPython rejects. At the first token that it does not
cover it skips to the end, so that every rule returns without further checks.
"""

from libc.stdint cimport uint8_t
from libc.stdlib cimport free

from g3p.sandbox.native.frontend cimport costs
from g3p.sandbox.native.frontend cimport symbol_table as kinds
from g3p.sandbox.native.frontend.costs cimport cost_of, gives_number, weigh
from g3p.sandbox.native.frontend.folding cimport fold_conversion, fold_negation
from g3p.sandbox.native.frontend.symbol_table cimport FastPath
from g3p.sandbox.native.frontend.syntax_tree cimport (
    ASSIGN, AUGMENT, BREAK, CHAIN, CHOICE, COMPREHENSION, CONDITIONAL, CONSTANT, CONTINUE, FOR,
    FUNCTION, FURTHER_CHOICE, GENERATOR, KEYWORD_CALL, LAMBDA, LINE, LOGICAL, MAX_HEIGHT, OPERATION,
    OTHERWISE, OVERSIZED, TUPLE, UNTRACKED, VARIABLE, WHILE, bit,
)
from g3p.sandbox.native.runtime cimport bytecode as code
from g3p.sandbox.native.runtime.bytecode cimport may_change_a_list
from g3p.sandbox.native.runtime.values cimport reserve, set_none

cdef enum Level:  # How tightly an operator binds.
    ANYTHING
    DISJUNCTION
    CONJUNCTION
    INVERSION
    RELATION
    UNION
    DIFFERENCE
    INTERSECTION
    SHIFT
    SUM
    PRODUCT
    SIGN
    EXPONENT

cdef enum:
    NODES_PER_TOKEN = 3  # `x[:]` makes the most.
    UNWINDING_NODES = 8 * MAX_HEIGHT  # Made by the rules that are under way at a refusal.

cdef int[256] LEVELS  # By op.
for binding, ops in {
    UNION: [code.BIT_OR],
    DIFFERENCE: [code.BIT_XOR],
    INTERSECTION: [code.BIT_AND],
    SHIFT: [code.SHIFT_LEFT, code.SHIFT_RIGHT],
    SUM: [code.ADD, code.SUBTRACT],
    PRODUCT: [code.MULTIPLY, code.DIVIDE, code.FLOOR_DIVIDE, code.MODULO],
    EXPONENT: [code.POWER],
}.items():
    for each in ops:
        LEVELS[each] = binding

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
        cdef int64_t most = NODES_PER_TOKEN * self.lexer.token_count + UNWINDING_NODES
        self.refused = self.token = self.lexer.tokens
        if most > self.capacity:
            self.capacity = 2 * most * reserve(<void**>&self.nodes, 2 * most * sizeof(Node))
            if self.capacity == 0:
                return NULL
        self.refused = NULL
        self.node_count = self.depth = self.parameters = 0
        cdef Node* line = self.node(LINE)
        if self.token.kind in (
            kinds.IF_WORD, kinds.ELIF_WORD, kinds.ELSE_WORD, kinds.WHILE, kinds.FOR
        ):
            self.adopt(line, self.header())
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

    cdef inline bint accept(self, Kind kind) noexcept nogil:
        if <Kind>self.token.kind != kind:
            return False
        self.token += 1
        return True

    cdef inline void expect(self, Kind kind) noexcept nogil:
        if not self.accept(kind) and self.refused == NULL:
            self.refuse()

    cdef inline Node* node(self, Form form) noexcept nogil:
        cdef Node* node = &self.nodes[self.node_count]
        self.node_count += 1
        node.form, node.op, node.height, node.count = form, code.HALT, 0, 0
        node.first = node.next = NULL
        node.cost = node.stop = node.reads = 0
        node.position = self.token.position
        return node

    cdef inline Node* adopt(self, Node* parent, Node* child) noexcept nogil:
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
        return self.adopt(node, operand) if operand != NULL else node

    # Statements

    cdef Node* header(self) noexcept nogil:
        cdef Node* node = self.node(OTHERWISE)
        if self.accept(kinds.FOR):
            node.form = FOR
            self.adopt(node, self.expressions(UNION))
            self.expect(kinds.IN)
        elif self.accept(kinds.WHILE):
            node.form = WHILE
        elif self.accept(kinds.IF_WORD):
            node.form = CHOICE
        elif self.accept(kinds.ELIF_WORD):
            node.form = FURTHER_CHOICE
        if node.form != OTHERWISE:
            self.adopt(node, self.expression(ANYTHING))
        else:
            self.expect(kinds.ELSE_WORD)
        self.expect(kinds.COLON)
        return node

    cdef void statements(self, Node* line) noexcept nogil:
        while True:
            if self.accept(kinds.BREAK):
                self.adopt(line, self.node(BREAK))
            elif self.accept(kinds.CONTINUE):
                self.adopt(line, self.node(CONTINUE))
            elif self.accept(kinds.PASS):
                set_none(&self.adopt(line, self.node(CONSTANT)).last.value)
            else:
                self.adopt(line, self.assignment())
            if not self.accept(kinds.SEMICOLON) or self.token.kind == kinds.END:
                return

    cdef Node* assignment(self) noexcept nogil:
        """Or an expression on its own."""
        cdef Node* node = self.expressions(ANYTHING)
        if self.token.kind == kinds.AUGMENT:
            node = self.adopt(self.node(AUGMENT), node)
            node.op = self.token.number
            self.expect(kinds.AUGMENT)
            self.adopt(node, self.expressions(ANYTHING))
        elif self.token.kind == kinds.EQUALS:
            node = self.adopt(self.node(ASSIGN), node)
            while self.accept(kinds.EQUALS):
                self.adopt(node, self.expressions(ANYTHING))
        return node

    # Expressions

    cdef Node* expressions(self, int level) noexcept nogil:
        """One expression, or a tuple without brackets."""
        cdef Node* node = self.expression(level)
        if self.token.kind == kinds.COMMA:
            node = self.adopt(self.node(TUPLE), node)
            while self.accept(kinds.COMMA):
                self.adopt(node, self.expression(level))
        return node

    cdef Node* expression(self, int level) noexcept nogil:
        """An expression whose operators bind at least that tightly."""
        if self.depth > MAX_HEIGHT:
            return self.refuse()
        self.depth += 1
        cdef int32_t start = self.token.position
        cdef Node* left = self.prefixed(level)
        cdef Token* token
        cdef int own
        while True:
            token = self.token
            if left.cost > costs.LEAST_SAVING and GIVES_NUMBER[left.op]:
                weigh(left, start, token.position, self.parameters)
            if token.kind == kinds.OPERATOR and LEVELS[token.number] >= level:
                self.token += 1
                own = LEVELS[token.number]
                left = self.operation(<Op>token.number, left)
                self.adopt(left, self.expression(SIGN if own == EXPONENT else own + 1))
            elif starts_comparison(token) and RELATION >= level:
                left = self.comparison(left)
            elif token.kind == kinds.AND or token.kind == kinds.OR:
                own = CONJUNCTION if token.kind == kinds.AND else DISJUNCTION
                if own < level:
                    break
                self.token += 1
                left = self.adopt(self.node(LOGICAL), left)
                left.number = token.kind == kinds.OR
                self.adopt(left, self.expression(own + 1))
            elif level == ANYTHING and self.accept(kinds.IF_WORD):
                left = self.adopt(self.node(CONDITIONAL), left)
                self.adopt(left, self.expression(DISJUNCTION))
                self.expect(kinds.ELSE_WORD)
                self.adopt(left, self.expression(ANYTHING))
            else:
                break
        self.depth -= 1
        return left

    cdef inline Node* prefixed(self, int level) noexcept nogil:
        if self.token.kind == kinds.OPERATOR or self.token.kind == kinds.TILDE:
            return self.signed_operand()
        if level <= INVERSION and self.accept(kinds.NOT):
            return self.operation(code.NOT, self.expression(INVERSION))
        if level == ANYTHING and self.accept(kinds.LAMBDA):
            if self.token.kind != kinds.VARIABLE:
                return self.refuse()
            return self.function()
        return self.primary()

    cdef Node* function(self) noexcept nogil:
        """A lambda, from its parameter on."""
        cdef Node* node = self.adopt(self.node(LAMBDA), self.atom())
        cdef uint64_t outer = self.parameters, own = node.reads & ~bit(UNTRACKED)
        self.expect(kinds.COLON)
        self.parameters |= own
        self.adopt(node, self.expression(ANYTHING))
        self.parameters = outer
        node.reads &= ~own
        node.cost = min(node.cost * costs.PER_ITEM, costs.HIGHEST_COST)
        return node

    cdef Node* signed_operand(self) noexcept nogil:
        cdef Op op = code.INVERT
        if self.token.kind == kinds.OPERATOR:
            if self.token.number != code.ADD and self.token.number != code.SUBTRACT:
                return self.refuse()
            op = code.PLUS if self.token.number == code.ADD else code.NEGATE
        self.token += 1
        cdef Node* operand = self.expression(SIGN)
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
            self.adopt(node, self.expression(UNION))
            if self.token.kind == kinds.COMPARISON:
                node = self.adopt(self.node(CHAIN), node)
            while self.token.kind == kinds.COMPARISON:
                token = self.token
                self.token += 1
                self.adopt(node, self.operation(<Op>token.number, self.expression(UNION)))
        elif self.accept(kinds.IS):
            negated = self.accept(kinds.NOT)
            node = self.operation(code.IS, left)
            self.adopt(node, self.expression(UNION))
            node = self.operation(code.NOT, node) if negated else node
        else:
            negated = self.accept(kinds.NOT)
            self.expect(kinds.IN)
            node = self.operation(code.CONTAINS, left)
            node.cost += costs.WALKING - costs.SIMPLE
            self.adopt(node, self.expression(UNION))
            node = self.operation(code.NOT, node) if negated else node
        return self.refuse() if starts_comparison(self.token) else node

    cdef inline Node* primary(self) noexcept nogil:
        cdef Node* node = self.atom()
        while True:
            if self.token.kind == kinds.METHOD:
                node = self.call(node)
            elif self.accept(kinds.OPEN_SQUARE):
                node = self.subscript(node)
            else:
                return node

    cdef inline Node* atom(self) noexcept nogil:
        cdef Token* token = self.token
        cdef Node* node
        if token.kind == kinds.VARIABLE:
            node = self.node(VARIABLE)
            node.reads = bit(token.number)
        elif token.kind == kinds.LITERAL:
            node = self.node(CONSTANT)
        elif token.kind == kinds.FUNCTION:
            if token[1].kind == kinds.OPEN_ROUND:
                return self.call(NULL)
            node = self.node(FUNCTION)
            node.state = self.fast_op(token.number, 1)
            node.reads = bit(UNTRACKED)
        elif self.accept(kinds.OPEN_ROUND):
            return self.brackets(kinds.CLOSE_ROUND)
        elif self.accept(kinds.OPEN_SQUARE):
            return self.brackets(kinds.CLOSE_SQUARE)
        elif token.kind == kinds.TOO_LARGE:
            node = self.node(OVERSIZED)
        else:
            return self.refuse()
        node.number, node.value = token.number, token.value
        self.token += 1
        return node

    cdef Node* call(self, Node* owner) noexcept nogil:
        """From the name of a function, or of a method of `owner`, to the closing bracket."""
        cdef Node* node = self.node(OPERATION)
        cdef Node* argument
        node.number = self.token.number
        self.token += 1
        if owner != NULL:
            self.adopt(node, owner)
        self.expect(kinds.OPEN_ROUND)
        cdef Token* first = self.token
        while self.token.kind != kinds.CLOSE_ROUND and node.form == OPERATION:
            if self.token.kind == kinds.VARIABLE and self.token[1].kind == kinds.EQUALS:
                node.form = KEYWORD_CALL
                if not self.lexer.spell(self.token):
                    return self.refuse()
                argument = self.node(CONSTANT)
                argument.value = self.token.value
                self.token += 2
                self.adopt(node, argument)
                self.adopt(node, self.expression(ANYTHING))
            elif self.token == first:
                argument = self.expression(ANYTHING)
                if self.token.kind == kinds.FOR:
                    self.adopt(node, self.comprehension(GENERATOR, argument))
                    break
                self.adopt(node, argument)
            else:
                self.adopt(node, self.expression(ANYTHING))
            if not self.accept(kinds.COMMA):
                break
        self.expect(kinds.CLOSE_ROUND)
        node.op = self.fast_op(node.number, node.count) if node.form == OPERATION else code.CALL
        node.cost += COSTS[node.op]
        node.reads |= <uint64_t>HAS_EFFECT[node.op] << UNTRACKED
        if fold_conversion(node):
            node.form, node.op, node.count, node.first = CONSTANT, code.HALT, 0, NULL
        return node

    cdef inline Op fast_op(self, int32_t function, int32_t operands) noexcept nogil:
        cdef FastPath* fast = &self.lexer.vocabulary.fast_paths[function]
        return <Op>fast.op if fast.fewest <= operands <= fast.most else code.CALL

    cdef Node* subscript(self, Node* sequence) noexcept nogil:
        cdef Node* node = self.operation(code.INDEX, sequence)
        if self.token.kind == kinds.CLOSE_SQUARE:
            return self.refuse()
        self.adopt(node, self.bound())
        if self.accept(kinds.COLON):
            node.op = node.number = code.SLICE
            node.cost += costs.VIEWING - costs.SIMPLE
            self.adopt(node, self.bound())
            if self.accept(kinds.COLON):
                self.adopt(node, self.bound())
        self.expect(kinds.CLOSE_SQUARE)
        return node

    cdef Node* bound(self) noexcept nogil:
        """An index or a slice's bound; None if it is left out."""
        if self.token.kind != kinds.COLON and self.token.kind != kinds.CLOSE_SQUARE:
            return self.expression(ANYTHING)
        cdef Node* node = self.node(CONSTANT)
        set_none(&node.value)
        return node

    cdef Node* brackets(self, Kind closer) noexcept nogil:
        cdef bint square = closer == kinds.CLOSE_SQUARE
        if square and self.accept(closer):
            return self.operation(code.LIST_OF, NULL)
        cdef Node* node = self.expression(ANYTHING)
        if self.token.kind == kinds.FOR:
            node = self.comprehension(COMPREHENSION if square else GENERATOR, node)
        elif square or self.token.kind == kinds.COMMA:
            node = self.operation(code.LIST_OF, node)
            node.form = OPERATION if square else TUPLE
            while self.accept(kinds.COMMA) and <Kind>self.token.kind != closer:
                self.adopt(node, self.expression(ANYTHING))
        self.expect(closer)
        return node

    cdef Node* comprehension(self, Form form, Node* element) noexcept nogil:
        cdef Node* node = self.adopt(self.node(form), element)
        self.expect(kinds.FOR)
        self.adopt(node, self.expressions(UNION))
        self.expect(kinds.IN)
        self.adopt(node, self.expression(DISJUNCTION))
        while self.accept(kinds.IF_WORD):
            self.adopt(node, self.expression(DISJUNCTION))
        return node
