"""Going through a program's lines, each compiled on its own.

A child has most of its lines from its parents, so a compiled line is kept for an era: until the
memory for them is full. A line's meaning depends only on its text, which is compared in full.
"""

from libc.stdint cimport uintptr_t
from libc.stdlib cimport free, malloc
from libc.string cimport memchr, memcmp, memcpy, strlen

from g3p._core.intrinsics cimport CACHE_LINE, prefetch
from g3p.sandbox.native.compiler.assembler cimport ANYWHERE
from g3p.sandbox.native.compiler.statements cimport header, statement
from g3p.sandbox.native.frontend cimport syntax_tree as forms
from g3p.sandbox.native.frontend.line_splitter cimport outline
from g3p.sandbox.native.frontend.symbol_table cimport Vocabulary
from g3p.sandbox.native.runtime.byte_ops cimport WORD, digest_of
from g3p.sandbox.native.runtime.bytecode cimport (
    MAX_CONSTANTS, MAX_TEMPORARIES, MAX_VARIABLES, UNUSED, variable_register,
)
from g3p.sandbox.native.runtime.hash_table cimport (
    SLOTS, empty, enter, is_crowded, known_at, slot_for,
)
from g3p.sandbox.native.runtime.values cimport allocate, reserve, set_none, used

cdef enum:
    ERA_MEMORY = 7 << 20
    INSTRUCTIONS_PER_NODE = 12  # No node needs more.

cdef const char* COUNTER = b"forCounter%"


cdef inline bint has_counter(const uint8_t* line, int64_t length) noexcept nogil:
    """Whether the line must be laid out first, to give PonyGE2's counter its number."""
    cdef int64_t size = strlen(COUNTER)
    cdef const uint8_t* sign = <const uint8_t*>memchr(line, c"%", length)
    while sign != NULL:
        if sign + 1 - line >= size and memcmp(sign + 1 - size, COUNTER, size) == 0:
            return True
        sign = <const uint8_t*>memchr(sign + 1, c"%", line + length - sign - 1)
    return False


cdef class Lines:
    def __cinit__(self, Vocabulary vocabulary):
        cdef int64_t below = MAX_CONSTANTS - UNUSED
        self.lexer = Lexer(vocabulary)
        self.parser = Parser(self.lexer)
        self.memos.memory, self.assembly.memos = &self.lexer.memory, &self.memos
        self.storage = <Value*>malloc((below + MAX_TEMPORARIES) * sizeof(Value))
        if self.storage == NULL:
            raise MemoryError
        self.assembly.registers = self.storage + below
        self.assembly.max_length = vocabulary.heap.max_length
        set_none(&self.assembly.registers[UNUSED])
        for variable in range(MAX_VARIABLES):
            self.assembly.homes[variable] = variable_register(variable)

    def __dealloc__(self):
        free(self.storage)
        free(self.entries)
        free(self.assembly.code)

    cdef bint is_full(self) noexcept nogil:
        return (
            used(&self.lexer.memory) > ERA_MEMORY
            or is_crowded(&self.table)
            or is_crowded(&self.memos.table)
            or self.assembly.constants >= MAX_CONSTANTS
            or self.lexer.variable_count >= MAX_VARIABLES
        )

    cdef bint renew(self) noexcept nogil:
        if self.is_full():
            self.lexer.forget()
            empty(&self.table)
            empty(&self.memos.table)
            self.assembly.constants = 0
        return used(&self.lexer.memory) == 0

    cdef bint open(self, const uint8_t* text, int64_t length, bint marked) noexcept nogil:
        cdef int64_t at, most = length // 2 + 2
        cdef Entry* entry
        cdef uintptr_t line
        self.marked, self.upcoming, self.stopped_at = marked, 0, 0
        if not self.lexer.load(text, length):
            return False
        if most > self.entry_capacity:
            most *= 2
            self.entry_capacity = most * reserve(<void**>&self.entries, most * sizeof(Entry))
            if self.entry_capacity == 0:
                return False
        self.entry_count = outline(self.lexer.text, length, marked, self.entries)
        # Most of a look-up is waiting for memory, so all of a program's wait together.
        for at in range(self.entry_count):
            entry = &self.entries[at]
            entry.digest = digest_of(self.lexer.text + entry.start, entry.stop - entry.start)
            prefetch(&self.table.marks[entry.digest % SLOTS])
            prefetch(&self.table.slots[entry.digest % SLOTS])
        for at in range(self.entry_count):
            line = <uintptr_t>self.table.slots[self.entries[at].digest % SLOTS]
            prefetch(<char*>line)
            prefetch(<char*>(line + CACHE_LINE))
            prefetch(<char*>(line + 2 * CACHE_LINE))
        return True

    cdef bint advance(self) noexcept nogil:
        cdef Entry* entry
        while self.upcoming < self.entry_count:
            entry = &self.entries[self.upcoming]
            self.upcoming += 1
            self.indent = entry.indent
            self.start = self.stopped_at = entry.start
            if not self.find(entry):
                return False
            if self.line.has_statements or self.line.form != forms.LINE:
                return True
        self.line, self.indent = NULL, -1
        return True

    cdef inline bint find(self, Entry* entry) noexcept nogil:
        cdef const uint8_t* text = self.lexer.text + entry.start
        cdef int64_t slot = slot_for(&self.table, text, entry.stop - entry.start, entry.digest)
        self.stop, self.line = entry.stop, <Line*>known_at(&self.table, slot)
        if self.line != NULL:
            return True
        cdef bint is_counted = has_counter(text, entry.stop - entry.start)
        cdef Node* node = NULL if is_counted and self.marked else self.parse()
        self.line = self.compile(node) if node != NULL else NULL
        if self.line != NULL and self.stop == entry.stop and not is_counted:
            enter(&self.table, slot, entry.digest, &self.line.known)
        while self.upcoming < self.entry_count and self.entries[self.upcoming].start < self.stop:
            self.upcoming += 1
        return self.line != NULL

    cdef Node* parse(self) noexcept nogil:
        """The logical line at `start`, which may go on past `stop` unless the text is marked."""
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
        if node == NULL:
            self.stopped_at = self.parser.refused.position
        return node

    cdef Line* compile(self, Node* node) noexcept nogil:
        cdef int64_t nodes = self.parser.node_count
        cdef int32_t length = self.stop - self.start
        if nodes > self.capacity:
            self.capacity = 2 * nodes * reserve(
                <void**>&self.assembly.code, 2 * nodes * INSTRUCTIONS_PER_NODE * sizeof(Instruction)
            )
        cdef Line* line = <Line*>allocate(&self.lexer.memory, sizeof(Line) + length + WORD)
        if line == NULL or self.capacity == 0:
            return NULL
        memcpy(line + 1, self.lexer.text + self.start, length)
        line.known, line.form = Known(<uint8_t*>(line + 1), length), forms.LINE
        self.memos.text = line.known.text - self.start
        node = node.first
        if node != NULL and node.form >= forms.CHOICE:
            self.begin()
            line.form, line.top = node.form, header(&self.assembly, node)
            line.held = self.assembly.in_use
            if not self.finish(&line.header):
                return NULL
            node = node.next
        line.has_statements = node != NULL
        self.begin()
        while node != NULL:
            statement(&self.assembly, node)
            node = node.next
        return line if self.finish(&line.statements) else NULL

    cdef void begin(self) noexcept nogil:
        cdef Assembly* out = &self.assembly
        out.length = out.in_use = out.most_in_use = out.streams = 0
        out.is_uneven = out.has_open_jumps = out.has_ticks = False
        out.contested, out.refused = ANYWHERE, NULL

    cdef bint finish(self, Fragment* fragment) noexcept nogil:
        cdef Assembly* out = &self.assembly
        cdef int32_t at
        cdef int64_t size = out.length * sizeof(Instruction)
        cdef Instruction* code = <Instruction*>allocate(&self.lexer.memory, size)
        if out.refused != NULL:
            self.stopped_at = out.refused.position
        if out.refused != NULL or code == NULL or out.constants >= MAX_CONSTANTS:
            return False
        for at in range(out.length if out.is_uneven else 0):
            out.code[at].is_private = False
        memcpy(code, out.code, size)
        fragment[0] = Fragment(code, out.length, out.most_in_use, out.has_open_jumps, out.has_ticks)
        return True
