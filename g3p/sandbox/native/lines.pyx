"""Going through a program's lines, each compiled on its own.

A child has most of its lines from its parents, so a compiled line is kept for an era: until the
memory for them is full. A line's meaning depends only on its text, which is compared in full.
"""

from libc.stdlib cimport calloc, free, malloc
from libc.string cimport memchr, memcmp, memcpy, memset

from g3p.sandbox.native cimport parser as forms
from g3p.sandbox.native.assembler cimport ANYWHERE
from g3p.sandbox.native.bytecode cimport (
    MAX_CONSTANTS, MAX_TEMPORARIES, MAX_VARIABLES, UNUSED, variable_register,
)
from g3p.sandbox.native.statements cimport header, statement
from g3p.sandbox.native.values cimport allocate, reserve, set_none, used
from g3p.sandbox.native.vocabulary cimport Vocabulary

cdef enum:
    SLOTS = 1 << 15
    ERA_MEMORY = 7 << 20
    INSTRUCTIONS_PER_NODE = 12  # No node needs more.


cdef inline uint64_t mix(uint64_t digest, uint64_t word) noexcept nogil:
    digest = (digest ^ word) * 0x9E3779B97F4A7C15ULL
    return digest ^ (digest >> 32)


cdef inline uint64_t digest_of(const uint8_t* text, int64_t length) noexcept nogil:
    cdef uint64_t word = 0, digest = length
    cdef int64_t at = 0
    if length < 8:
        for at in range(length):
            word = word << 8 | text[at]
        return mix(digest, word)
    while at + 8 < length:
        memcpy(&word, text + at, 8)
        digest = (digest << 23 | digest >> 41) * 5 + word
        at += 8
    memcpy(&word, text + length - 8, 8)
    return mix(mix(digest, 0), word)


cdef class Lines:
    def __cinit__(self, Vocabulary vocabulary):
        cdef int64_t below = MAX_CONSTANTS - UNUSED
        self.lexer = Lexer(vocabulary)
        self.parser = Parser(self.lexer)
        self.slots = <Slot*>calloc(SLOTS, sizeof(Slot))
        self.storage = <Value*>malloc((below + MAX_TEMPORARIES) * sizeof(Value))
        if self.slots == NULL or self.storage == NULL:
            raise MemoryError
        self.assembly.registers = self.storage + below
        self.assembly.max_length = vocabulary.heap.max_length
        set_none(&self.assembly.registers[UNUSED])
        for variable in range(MAX_VARIABLES):
            self.assembly.homes[variable] = variable_register(variable)

    def __dealloc__(self):
        free(self.slots)
        free(self.storage)
        free(self.assembly.code)

    cdef bint is_full(self) noexcept nogil:
        return (
            used(&self.lexer.memory) > ERA_MEMORY
            or self.count >= SLOTS // 2
            or self.assembly.constants >= MAX_CONSTANTS
            or self.lexer.variable_count >= MAX_VARIABLES
        )

    cdef bint open(self, const uint8_t* text, int64_t length) noexcept nogil:
        if self.is_full():
            self.lexer.forget()
            memset(self.slots, 0, SLOTS * sizeof(Slot))
            self.count = self.assembly.constants = 0
        self.text, self.length, self.loaded = text, length, False
        self.stop, self.start, self.stopped_at = -1, 0, 0
        return used(&self.lexer.memory) == 0

    cdef bint advance(self) noexcept nogil:
        cdef int64_t at
        while self.stop + 1 < self.length:
            at = self.stop + 1
            while at < self.length and self.text[at] == c" ":
                at += 1
            self.indent, self.start, self.stopped_at = at - self.stop - 1, at, at
            if not self.find():
                return False
            if self.line.has_statements or self.line.form != forms.LINE:
                return True
        self.line, self.indent = NULL, -1
        return True

    cdef inline bint find(self) noexcept nogil:
        cdef const uint8_t* text = self.text + self.start
        cdef const uint8_t* newline = <const uint8_t*>memchr(text, c"\n", self.length - self.start)
        cdef int64_t length = self.length - self.start if newline == NULL else newline - text
        cdef uint64_t digest = digest_of(text, length)
        cdef uint64_t place = digest
        cdef Slot* slot = &self.slots[place % SLOTS]
        self.stop = self.start + length
        while slot.line != NULL:
            self.line = slot.line
            if slot.digest == digest and self.line.length == length:
                if memcmp(self.line.text, text, length) == 0:
                    return True
            place += 1
            slot = &self.slots[place % SLOTS]
        cdef Node* node = self.parse()
        self.line = self.compile(node) if node != NULL else NULL
        if self.line != NULL and self.line.length == length and self.count < SLOTS // 2:
            slot[0] = Slot(digest, self.line)
            self.count += 1
        return self.line != NULL

    cdef Node* parse(self) noexcept nogil:
        """The logical line at `start`, which may go on past `stop`."""
        if not self.loaded and not self.lexer.load(self.text, self.length):
            return NULL
        self.loaded = True
        self.stop = self.lexer.scan(self.start)
        if self.stop < 0:
            if self.lexer.token_count:
                self.stopped_at = self.lexer.tokens[self.lexer.token_count - 1].position
            return NULL
        cdef bint at_zero_byte = self.stop < self.length and self.text[self.stop] == 0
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
        cdef Line* line = <Line*>allocate(&self.lexer.memory, sizeof(Line) + length)
        if line == NULL or self.capacity == 0:
            return NULL
        memcpy(line + 1, self.text + self.start, length)
        line.text, line.length, line.form = <uint8_t*>(line + 1), length, forms.LINE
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
        out.is_uneven = out.has_open_jumps = False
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
        fragment[0] = Fragment(code, out.length, out.most_in_use, out.has_open_jumps)
        return True
