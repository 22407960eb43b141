"""Compiling a program line by line, with a cache of compiled lines.

A child has most of its lines from its parents, so a compiled line is kept for an epoch: until the
memory for the cache is full. A line's meaning depends only on its text, which is compared in full.
"""

from libc.stdint cimport uintptr_t
from libc.stdlib cimport free, malloc
from libc.string cimport memchr, memcmp, memcpy, strlen

from g3p._core.intrinsics cimport CACHE_LINE, prefetch
from g3p.sandbox.native.compiler.assembler cimport (
    begin_fragment, end_fragment, is_sound, reset_constants,
)
from g3p.sandbox.native.compiler.statements cimport header, statement
from g3p.sandbox.native.frontend cimport syntax_tree as ast
from g3p.sandbox.native.frontend.line_splitter cimport split_lines
from g3p.sandbox.native.frontend.symbol_table cimport SymbolTable
from g3p.sandbox.native.runtime.byte_ops cimport WORD_BYTES, hash_bytes
from g3p.sandbox.native.runtime.bytecode cimport (
    MAX_CONSTANTS, MAX_TEMPORARIES, MAX_VARIABLES, UNUSED, Instruction, variable_register,
)
from g3p.sandbox.native.runtime.hash_table cimport (
    SLOTS, clear_table, find_slot, insert, is_at_capacity, key_at,
)
from g3p.sandbox.native.runtime.values cimport allocate, replace_buffer, used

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
        self.assembler.memory, self.assembler.subroutines = &self.lexer.memory, &self.subroutines
        self.storage = <Value*>malloc((below + MAX_TEMPORARIES) * sizeof(Value))
        if self.storage == NULL:
            raise MemoryError
        self.assembler.registers = self.storage + below
        self.assembler.max_length = symbols.heap.max_length
        self.assembler.max_loops = symbols.max_loops
        self.assembler.optimizes = True
        reset_constants(&self.assembler)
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
            or is_at_capacity(&self.subroutines)
            or self.assembler.constants >= MAX_CONSTANTS
            or self.lexer.variable_count >= MAX_VARIABLES
        )

    cdef bint renew_epoch(self) noexcept nogil:
        if self.is_full():
            self.lexer.start_epoch()
            clear_table(&self.table)
            clear_table(&self.subroutines)
            reset_constants(&self.assembler)
        return used(&self.lexer.memory) == 0

    cdef bint compile_lines(self, const uint8_t* text, int64_t length, bint marked) noexcept nogil:
        self.marked, self.stopped_at, self.temporaries = marked, 0, 0
        cdef int64_t at, count = self.split(text, length), kept = 0, stop = 0
        cdef LineSpan* span
        cdef Line* line
        for at in range(count):
            span = &self.spans[at]
            if span.start < stop:  # It is part of a logical line that began earlier.
                continue
            line = self.find(span)
            if line == NULL:
                return False
            stop, span.line = span.stop, line
            self.spans[kept] = span[0]
            kept += line.has_statements | (line.kind != ast.LINE)
            self.temporaries = max(
                self.temporaries, line.header.temporaries, line.statements.temporaries
            )
        if count >= 0:
            self.spans[kept] = LineSpan(length, length, -1, 0, NULL)
        return count >= 0

    cdef int64_t split(self, const uint8_t* text, int64_t length) noexcept nogil:
        """Fill `spans`, and return how many there are, or -1 if memory runs out."""
        cdef int64_t at, needed = length // 2 + 2
        cdef LineSpan* span
        cdef uintptr_t line
        if needed > self.span_capacity:
            needed *= 2
            self.span_capacity = needed * replace_buffer(
                <void**>&self.spans, needed * sizeof(LineSpan)
            )
        if self.span_capacity == 0 or not self.lexer.load(text, length):
            return -1
        cdef int64_t count = split_lines(self.lexer.text, length, self.marked, self.spans)
        # A look-up mostly waits for memory, so prefetch for all the lines at once.
        for at in range(count):
            span = &self.spans[at]
            span.digest = hash_bytes(self.lexer.text + span.start, span.stop - span.start)
            prefetch(&self.table.short_hashes[span.digest % SLOTS])
            prefetch(&self.table.slots[span.digest % SLOTS])
        for at in range(count):
            line = <uintptr_t>self.table.slots[self.spans[at].digest % SLOTS]
            prefetch(<char*>line)
            prefetch(<char*>(line + CACHE_LINE))
            prefetch(<char*>(line + 2 * CACHE_LINE))
        return count

    cdef inline Line* find(self, LineSpan* span) noexcept nogil:
        """Return the line from the cache, or by compiling it. NULL if it is not covered."""
        cdef const uint8_t* text = self.lexer.text + span.start
        cdef int64_t length = span.stop - span.start
        cdef int64_t slot = find_slot(&self.table, text, length, span.digest)
        cdef Line* line = <Line*>key_at(&self.table, slot)
        cdef bint uses_cache = self.assembler.optimizes
        if line != NULL and uses_cache:
            return line
        self.stopped_at = span.start
        if has_counter(text, length):
            if self.marked:
                return NULL
            uses_cache = False
        line = self.compile(span)
        if line != NULL and uses_cache and line.key.length == length:
            insert(&self.table, slot, span.digest, &line.key)
        if line != NULL:
            span.stop = span.start + line.key.length
        return line

    cdef Line* compile(self, LineSpan* span) noexcept nogil:
        cdef Assembler* out = &self.assembler
        cdef Node* node = self.parse(span)
        if node == NULL:
            return NULL
        cdef int64_t nodes = self.parser.node_count
        cdef int32_t length = self.lexer.tokens[self.lexer.token_count - 1].position - span.start
        if nodes > self.capacity:
            self.capacity = 2 * nodes * replace_buffer(
                <void**>&out.code, 2 * nodes * INSTRUCTIONS_PER_NODE * sizeof(Instruction)
            )
        cdef Line* line = <Line*>allocate(out.memory, sizeof(Line) + length + WORD_BYTES)
        if line == NULL or self.capacity == 0:
            return NULL
        memcpy(line + 1, self.lexer.text + span.start, length)
        line.key, line.kind = Key(<uint8_t*>(line + 1), length), ast.LINE
        line.header.temporaries = 0
        out.text = line.key.text - span.start
        out.length, out.is_out_of_memory, out.refused = 0, False, NULL
        node = node.first
        if node != NULL and node.kind >= ast.IF_CLAUSE:
            begin_fragment(out)
            line.kind, line.top = node.kind, header(out, node)
            line.held, line.name = out.in_use, node.number
            end_fragment(out, 0, &line.header)
            node = node.next
        line.has_statements = node != NULL
        begin_fragment(out)
        while node != NULL:
            statement(out, node)
            node = node.next
        end_fragment(out, 0, &line.statements)
        if out.refused != NULL:
            self.stopped_at = out.refused.position
        return line if is_sound(out) else NULL

    cdef Node* parse(self, LineSpan* span) noexcept nogil:
        """Parse a logical line. It may go on past the span, unless the text is marked."""
        cdef int64_t end = span.stop if self.marked else self.lexer.length
        cdef uint8_t following = self.lexer.text[end]
        self.lexer.text[end] = 0
        cdef int64_t stop = self.lexer.scan(span.start)
        self.lexer.text[end] = following
        if stop < 0:
            if self.lexer.token_count:
                self.stopped_at = self.lexer.tokens[self.lexer.token_count - 1].position
            return NULL
        if (stop < end and self.lexer.text[stop] == 0) or self.lexer.text[span.start] == c"\t":
            return NULL
        cdef Node* node = self.parser.parse()
        if node != NULL and self.translator is not None:
            self.translator.translate(node)
        if self.parser.refused != NULL:
            self.stopped_at = self.parser.refused.position
            return NULL
        return node
