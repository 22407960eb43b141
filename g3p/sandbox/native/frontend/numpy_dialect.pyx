"""The translation that `g3p.sandbox.python.numpy_dialect` defines, on a line's syntax tree."""

from libc.stdlib cimport calloc, free

from g3p.sandbox.native.frontend cimport syntax_tree as ast
from g3p.sandbox.native.frontend.symbol_table cimport SymbolTable
from g3p.sandbox.native.runtime cimport bytecode as code
from g3p.sandbox.native.runtime.values cimport BOOL, STR, is_number

from g3p.sandbox.python.numpy_dialect import FUNCTIONS, PARAMETER, Kind

cdef int UNKNOWN = Kind.UNKNOWN, NUMBER = Kind.NUMBER, BIT = Kind.BIT, BOOLEAN = Kind.BOOL
# A parameter is written as a string, so that it takes no variable's number.
TEMPLATES = [PARAMETER.sub(r"'\g<0>'", text) for text in FUNCTIONS.values()]


cdef class Translator:
    def __cinit__(self, Parser parser):
        cdef SymbolTable symbols = parser.lexer.symbols
        self.parser = parser
        self.first_template, self.to_float = symbols.first_template, symbols.to_float
        self.columns = <Column*>calloc(symbols.columns + 1, sizeof(Column))
        self.templates = <Template*>calloc(len(TEMPLATES), sizeof(Template))
        if self.columns == NULL or self.templates == NULL:
            raise MemoryError
        for at in range(symbols.columns):
            self.columns[at] = Column(symbols.dialect.kinds[at], symbols.dialect.as_float[at])
        for at, text in enumerate(TEMPLATES):
            self.read_template(text, &self.templates[at])
        parser.lexer.start_epoch()

    def __dealloc__(self):
        free(self.columns)
        free(self.templates)

    cdef int read_template(self, str text, Template* template) except -1:
        cdef bytes source = text.encode()
        cdef Node* line = NULL
        if self.parser.lexer.load(source, len(source)) and self.parser.lexer.scan(0) >= 0:
            line = self.parser.parse()
        if line == NULL:
            template.arguments = -1
        elif self.parser.node_count - 1 > MAX_TEMPLATE_NODES:
            raise ValueError(f"the template {text} is too long")
        else:
            store(line.first, template)
        return 0

    cdef int translate(self, Node* node) noexcept nogil:
        cdef Arguments arguments
        cdef Node* child = node.first
        cdef Template* template
        cdef int at, kind
        if node.kind == ast.COLUMN:
            return self.column(node)
        if node.kind == ast.FUNCTION and node.state == code.INVOKE:
            return UNKNOWN
        for at in range(node.count):
            kind = self.translate(child)
            if at < MAX_ARGUMENTS:
                arguments.nodes[at], arguments.kinds[at] = child, kind
            node.height = max(node.height, child.height + 1)
            child = child.next
        if node.kind not in (ast.OPERATION, ast.KEYWORD_CALL, ast.FUNCTION) or (
            node.number < self.first_template
        ):
            return self.logic(node, arguments.kinds)
        template = &self.templates[node.number - self.first_template]
        if node.kind != ast.OPERATION or node.count != template.arguments:
            return self.refuse(node)
        return self.expand(node, template.nodes, &arguments)

    cdef int column(self, Node* node) noexcept nogil:
        cdef Column column = self.columns[node.number]
        cdef Node* variable
        node.kind = ast.VARIABLE
        if column.as_float:
            if self.to_float < 0:
                return self.refuse(node)
            variable = self.new_node()
            variable[0] = node[0]
            variable.next = NULL
            node.kind, node.op, node.number = ast.OPERATION, code.TO_FLOAT, self.to_float
            node.first = node.last = variable
            node.count = node.height = 1
        return column.kind

    cdef int expand(self, Node* node, Node* model, Arguments* arguments) noexcept nogil:
        """Make the node a translated copy of the model, with the arguments put in."""
        cdef int[MAX_ARGUMENTS] kinds
        cdef Node* child
        cdef int at
        node.kind, node.op, node.number = model.kind, model.op, model.number
        node.value = model.value
        node.count, node.first, model = model.count, NULL, model.first
        node.height = node.reads = node.stop = 0
        for at in range(node.count):
            if model.kind == ast.VARIABLE:
                child, kinds[at] = arguments.nodes[model.number], arguments.kinds[model.number]
            else:
                child = self.new_node()
                child.position = node.position
                kinds[at] = self.expand(child, model, arguments)
            if at:
                node.last.next = child
            else:
                node.first = child
            node.last, child.next, model = child, NULL, model.next
            node.reads |= child.reads
            node.height = max(node.height, child.height + 1)
        return self.logic(node, kinds)

    cdef int logic(self, Node* node, int* kinds) noexcept nogil:
        """Make the node's operator logical if its operands' kinds ask for that. Return its kind."""
        if node.height > ast.MAX_HEIGHT:
            return self.refuse(node)
        if node.kind == ast.CONSTANT:
            return BOOLEAN if node.value.tag == BOOL else NUMBER * is_number(&node.value)
        if node.kind == ast.CONDITIONAL:
            return min(kinds[0], kinds[2])
        if node.kind != ast.OPERATION or node.number >= code.OPERATORS_END:  # No operator.
            return BOOLEAN if node.kind == ast.CHAIN else UNKNOWN
        if code.IS <= node.op <= code.NE or node.op == code.CONTAINS:
            return BOOLEAN
        if node.op == code.INVERT and kinds[0] >= BIT:
            node.op = node.number = code.NOT
            return BOOLEAN
        if node.op == code.INVERT and kinds[0] == UNKNOWN:
            return self.refuse(node)
        if node.op not in (code.ADD, code.MULTIPLY, code.BIT_AND, code.BIT_OR, code.BIT_XOR):
            return NUMBER if node.op <= code.INVERT else UNKNOWN
        cdef int kind = min(kinds[0], kinds[1])
        if node.op < code.BIT_AND and kind < BOOLEAN:
            return NUMBER
        if kind >= BIT and node.op == code.BIT_XOR:
            node.op = node.number = code.NE
            return BOOLEAN
        if kind >= BIT:
            node.number = node.op == code.ADD or node.op == code.BIT_OR
            node.kind, node.op, node.stop = ast.LOGICAL, code.HALT, 0
        return kind

    cdef Node* new_node(self) noexcept nogil:
        self.parser.node_count += 1
        cdef Node* node = &self.parser.nodes[self.parser.node_count - 1]
        node.cost = 0
        return node

    cdef int refuse(self, Node* node) noexcept nogil:
        if self.parser.refused == NULL:
            self.parser.refused = self.parser.lexer.tokens
            while self.parser.refused.position < node.position:
                self.parser.refused += 1
        return UNKNOWN


cdef Node* store(Node* node, Template* template) noexcept:
    """Copy a tree from the parser into the template."""
    cdef Node* copy = &template.nodes[template.count]
    cdef Node** link = &copy.first
    template.count += 1
    copy[0] = node[0]
    if node.kind == ast.CONSTANT and node.value.tag == STR:
        copy.kind, copy.number = ast.VARIABLE, node.value.chars[0] - c"a"
        template.arguments += 1
    node = node.first
    while node != NULL:
        link[0] = store(node, template)
        link, node = &link[0].next, node.next
    return copy
