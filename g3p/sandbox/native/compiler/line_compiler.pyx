"""Compiling a program line by line, with a cache of compiled lines.

A child has most of its lines from its parents, so a compiled line is kept for an epoch: until the
memory for the cache is full. A line's meaning depends only on its text, which is compared in full.
"""

from libc.stdint cimport uintptr_t
from libc.stdlib cimport free, malloc
from libc.string cimport memchr, memcmp, memcpy, strlen

from g3p._core.intrinsics cimport CACHE_LINE, prefetch
from g3p.sandbox.native.compiler.assembler cimport ANY_REGISTER
from g3p.sandbox.native.compiler.statements cimport header, statement
from g3p.sandbox.native.frontend cimport syntax_tree as ast
from g3p.sandbox.native.frontend.line_splitter cimport split_lines
from g3p.sandbox.native.frontend.symbol_table cimport SymbolTable
from g3p.sandbox.native.runtime.byte_ops cimport WORD_BYTES, hash_bytes
from g3p.sandbox.native.runtime.bytecode cimport (
    MAX_CONSTANTS, MAX_TEMPORARIES, MAX_VARIABLES, UNUSED, variable_register,
)
from g3p.sandbox.native.runtime.hash_table cimport (
    SLOTS, clear_table, find_slot, insert, is_at_capacity, key_at,
)
from g3p.sandbox.native.runtime.values cimport allocate, replace_buffer, set_none, used

cdef enum:
    MAX_EPOCH_MEMORY = 7 << 20
    INSTRUCTIONS_PER_NODE = 12  # No node needs more.

cdef const char* COUNTER = b"forCounter%"


cdef inline bint has_counter(const uint8_t* line, int64_t length) noexcept nogil:
    """Return whether the line has PonyGE2's loop counter, whose number depends on other lines."""
    cdef int64_t size = strlen(COUNTER)
    cdef const uint8_t* percent = <const uint8_t*>memchr(line, c"%", length)
    while percent != NULL:
        if percent + 1 - line >= size and memcmp(percent + 1 - size, COUNTER, size) == 0:
            return True
        percent = <const uint8_t*>memchr(percent + 1, c"%", line + length - percent - 1)
    return False


cdef class LineCompiler:
    def __cinit__(self, SymbolTable symbols):
        cdef int64_t below = MAX_CONSTANTS - UNUSED
        self.lexer = Lexer(symbols)
        self.parser = Parser(self.lexer)
        self.translator = None if symbols.dialect is None else Translator(self.parser)
        self.memos.memory, self.assembler.memos = &self.lexer.memory, &self.memos
        self.storage = <Value*>malloc((below + MAX_TEMPORARIES) * sizeof(Value))
        if self.storage == NULL:
            raise MemoryError
        self.assembler.registers = self.storage + below
        self.assembler.max_length = symbols.heap.max_length
        self.assembler.max_loops = symbols.max_loops
        self.assembler.vectorizes = True
        set_none(&self.assembler.registers[UNUSED])
        for variable in range(MAX_VARIABLES):
            self.assembler.bindings[variable] = variable_register(variable)

    def __dealloc__(self):
        free(self.storage)
        free(self.spans)
        free(self.assembler.code)

    cdef bint is_full(self) noexcept nogil:
        return (
            used(&self.lexer.memory) > MAX_EPOCH_MEMORY
            or is_at_capacity(&self.table)
            or is_at_capacity(&self.memos.table)
            or self.assembler.constants >= MAX_CONSTANTS
            or self.lexer.variable_count >= MAX_VARIABLES
        )

    cdef bint renew_epoch(self) noexcept nogil:
        if self.is_full():
            self.lexer.start_epoch()
            clear_table(&self.table)
            clear_table(&self.memos.table)
            self.assembler.constants = 0
        return used(&self.lexer.memory) == 0

    cdef bint open(self, const uint8_t* text, int64_t length, bint marked) noexcept nogil:
        cdef int64_t at, needed = length // 2 + 2
        cdef LineSpan* span
        cdef uintptr_t line
        self.marked, self.next_span, self.stopped_at = marked, 0, 0
        if not self.lexer.load(text, length):
            return False
        if needed > self.span_capacity:
            needed *= 2
            self.span_capacity = needed * replace_buffer(
                <void**>&self.spans, needed * sizeof(LineSpan)
            )
            if self.span_capacity == 0:
                return False
        self.span_count = split_lines(self.lexer.text, length, marked, self.spans)
        # A look-up mostly waits for memory, so prefetch for all the lines at once.
        for at in range(self.span_count):
            span = &self.spans[at]
            span.digest = hash_bytes(self.lexer.text + span.start, span.stop - span.start)
            prefetch(&self.table.short_hashes[span.digest % SLOTS])
            prefetch(&self.table.slots[span.digest % SLOTS])
        for at in range(self.span_count):
            line = <uintptr_t>self.table.slots[self.spans[at].digest % SLOTS]
            prefetch(<char*>line)
            prefetch(<char*>(line + CACHE_LINE))
            prefetch(<char*>(line + 2 * CACHE_LINE))
        return True

    cdef bint advance(self) noexcept nogil:
        cdef LineSpan* span
        while self.next_span < self.span_count:
            span = &self.spans[self.next_span]
            self.next_span += 1
            self.indent = span.indent
            self.start = self.stopped_at = span.start
            if not self.find(span):
                return False
            if self.line.has_statements or self.line.kind != ast.LINE:
                return True
        self.line, self.indent = NULL, -1
        return True

    cdef inline bint find(self, LineSpan* span) noexcept nogil:
        """Set `line` from the cache, or by compiling it. Return False if it is not covered."""
        cdef const uint8_t* text = self.lexer.text + span.start
        cdef int64_t slot = find_slot(&self.table, text, span.stop - span.start, span.digest)
        self.stop, self.line = span.stop, <Line*>key_at(&self.table, slot)
        cdef bint uses_cache = self.assembler.vectorizes
        if self.line != NULL and uses_cache:
            return True
        cdef bint uses_counter = has_counter(text, span.stop - span.start)
        cdef Node* node = NULL if uses_counter and self.marked else self.parse()
        self.line = self.compile(node) if node != NULL else NULL
        if self.line != NULL and self.stop == span.stop and uses_cache and not uses_counter:
            insert(&self.table, slot, span.digest, &self.line.key)
        while self.next_span < self.span_count and self.spans[self.next_span].start < self.stop:
            self.next_span += 1
        return self.line != NULL

    cdef Node* parse(self) noexcept nogil:
        """Parse the logical line at `start`. It may go on past `stop` unless the text is marked."""
        cdef int64_t end = self.stop if self.marked else self.lexer.length
        cdef uint8_t following = self.lexer.text[end]
        self.lexer.text[end] = 0
        self.stop = self.lexer.scan(self.start)
        self.lexer.text[end] = following
        if self.stop < 0:
            if self.lexer.token_count:
                self.stopped_at = self.lexer.tokens[self.lexer.token_count - 1].position
            return NULL
        cdef bint at_zero_byte = self.stop < end and self.lexer.text[self.stop] == 0
        if at_zero_byte or self.lexer.text[self.start] == c"\t":
            return NULL
        cdef Node* node = self.parser.parse()
        if node != NULL and self.translator is not None:
            self.translator.translate(node)
        if self.parser.refused != NULL:
            self.stopped_at = self.parser.refused.position
            return NULL
        return node

    cdef Line* compile(self, Node* node) noexcept nogil:
        cdef int64_t nodes = self.parser.node_count
        cdef int32_t length = self.stop - self.start
        if nodes > self.capacity:
            self.capacity = 2 * nodes * replace_buffer(
                <void**>&self.assembler.code,
                2 * nodes * INSTRUCTIONS_PER_NODE * sizeof(Instruction),
            )
        cdef Line* line = <Line*>allocate(&self.lexer.memory, sizeof(Line) + length + WORD_BYTES)
        if line == NULL or self.capacity == 0:
            return NULL
        memcpy(line + 1, self.lexer.text + self.start, length)
        line.key, line.kind = Key(<uint8_t*>(line + 1), length), ast.LINE
        self.memos.text = line.key.text - self.start
        node = node.first
        if node != NULL and node.kind >= ast.IF_CLAUSE:
            self.begin()
            line.kind, line.top = node.kind, header(&self.assembler, node)
            line.held = self.assembler.in_use
            if not self.finish(&line.header):
                return NULL
            node = node.next
        line.has_statements = node != NULL
        self.begin()
        while node != NULL:
            statement(&self.assembler, node)
            node = node.next
        return line if self.finish(&line.statements) else NULL

    cdef void begin(self) noexcept nogil:
        cdef Assembler* out = &self.assembler
        out.length = out.in_use = out.max_in_use = out.iterators = 0
        out.diverges = out.needs_linking = out.has_ticks = False
        out.merge_register, out.refused = ANY_REGISTER, NULL

    cdef bint finish(self, Fragment* fragment) noexcept nogil:
        """Copy the assembled code into the epoch's memory. Return False if it is not covered."""
        cdef Assembler* out = &self.assembler
        cdef int32_t at
        cdef int64_t size = out.length * sizeof(Instruction)
        cdef Instruction* code = <Instruction*>allocate(&self.lexer.memory, size)
        if out.refused != NULL:
            self.stopped_at = out.refused.position
        if out.refused != NULL or code == NULL or out.constants >= MAX_CONSTANTS:
            return False
        for at in range(out.length if out.diverges else 0):
            out.code[at].is_private = False
        memcpy(code, out.code, size)
        fragment[0] = Fragment(code, out.length, out.max_in_use, out.needs_linking, out.has_ticks)
        return True
