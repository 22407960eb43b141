cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

from g3p.sandbox.native.compiler.assembler cimport Assembler
from g3p.sandbox.native.compiler.memo_table cimport MemoTable
from g3p.sandbox.native.frontend.lexer cimport Lexer
from g3p.sandbox.native.frontend.line_splitter cimport LineSpan
from g3p.sandbox.native.frontend.numpy_dialect cimport Translator
from g3p.sandbox.native.frontend.parser cimport Parser
from g3p.sandbox.native.frontend.syntax_tree cimport Node
from g3p.sandbox.native.runtime.bytecode cimport Instruction
from g3p.sandbox.native.runtime.hash_table cimport HashTable, Key
from g3p.sandbox.native.runtime.values cimport Value

# Relocatable code: its jumps are relative or labels, and its temporaries start at 0.
cdef struct Fragment:
    Instruction* code
    int32_t length
    int32_t temporaries
    uint8_t needs_linking, has_ticks

cdef struct Line:
    Key key  # The line's text, without its indentation.
    int32_t kind  # The NodeKind of its header, or LINE if it has none.
    bint has_statements
    int32_t top  # Where in `header` a loop's next iteration begins.
    int32_t held  # How many temporaries a `for` loop needs until it ends.
    Fragment header, statements


@cython.final
cdef class LineCompiler:
    cdef Lexer lexer
    cdef Parser parser
    cdef Translator translator  # None, unless programs are in the NumPy dialect.
    cdef Assembler assembler
    cdef int64_t capacity  # The most nodes that `assembler.code` has room for.
    cdef Value* storage  # The allocation that `assembler.registers` points into.
    cdef HashTable table  # The lines compiled in this epoch.
    cdef MemoTable memos

    cdef bint marked
    cdef LineSpan* spans
    cdef int64_t span_capacity, span_count, next_span
    cdef Line* line  # The current line; NULL after the last.
    cdef int64_t start, stop  # Its offsets in the text.
    cdef int64_t indent  # Its indentation; negative after the last line.
    cdef int64_t stopped_at  # The offset at which the text stopped being covered.

    # Start a new epoch if this one is full. Return whether the epoch has no lines yet.
    cdef bint renew_epoch(self) noexcept nogil
    cdef bint open(self, const uint8_t* text, int64_t length, bint marked) noexcept nogil
    # Make the next line that is not blank the current one. Return False if it is not covered.
    cdef bint advance(self) noexcept nogil
    cdef bint is_full(self) noexcept nogil

    cdef inline bint find(self, LineSpan* span) noexcept nogil
    cdef Node* parse(self) noexcept nogil
    cdef Line* compile(self, Node* node) noexcept nogil
    cdef void begin(self) noexcept nogil
    cdef bint finish(self, Fragment* fragment) noexcept nogil
