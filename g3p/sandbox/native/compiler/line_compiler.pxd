cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

from g3p.sandbox.native.compiler.assembler cimport Assembler
from g3p.sandbox.native.compiler.memo_table cimport MemoTable
from g3p.sandbox.native.frontend.lexer cimport Lexer
from g3p.sandbox.native.frontend.line_splitter cimport LineSpan
from g3p.sandbox.native.frontend.parser cimport Parser
from g3p.sandbox.native.frontend.syntax_tree cimport Node
from g3p.sandbox.native.runtime.bytecode cimport Instruction
from g3p.sandbox.native.runtime.hash_table cimport HashTable, Key
from g3p.sandbox.native.runtime.values cimport Value

# Instructions that can be copied anywhere.
cdef struct Fragment:
    Instruction* code
    int32_t length
    int32_t temporaries
    uint8_t needs_linking, has_ticks

cdef struct Line:
    Key key  # By its text without the indentation.
    int32_t kind  # Its header's, or else LINE.
    bint has_statements
    int32_t top  # Where in `header` a loop's next iteration begins.
    int32_t held  # The temporaries that a `for` loop needs until it ends.
    Fragment header, statements


@cython.final
cdef class LineCompiler:
    cdef Lexer lexer
    cdef Parser parser
    cdef Assembler assembler
    cdef int64_t capacity  # The most nodes that `assembler.code` has room for.
    cdef Value* storage  # Behind `assembler.registers`.
    cdef HashTable table  # The era's lines.
    cdef MemoTable memos

    cdef bint marked
    cdef LineSpan* spans
    cdef int64_t span_capacity, span_count, next_span
    cdef Line* line  # The present one; NULL at the end.
    cdef int64_t start, stop  # Of that line.
    cdef int64_t indent  # Of that line; negative at the end.
    cdef int64_t stopped_at  # Where the text stopped being covered.

    # Begin a new era if this one is full. Returns whether the era has no lines yet.
    cdef bint renew_epoch(self) noexcept nogil
    cdef bint open(self, const uint8_t* text, int64_t length, bint marked) noexcept nogil
    # Go to the next line that is not blank. False if it is not covered.
    cdef bint advance(self) noexcept nogil
    cdef bint is_full(self) noexcept nogil

    cdef inline bint find(self, LineSpan* span) noexcept nogil
    cdef Node* parse(self) noexcept nogil
    cdef Line* compile(self, Node* node) noexcept nogil
    cdef void begin(self) noexcept nogil
    cdef bint finish(self, Fragment* fragment) noexcept nogil
