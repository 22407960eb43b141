cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t

from g3p.sandbox.native.compiler.assembler cimport Assembler, Fragment
from g3p.sandbox.native.frontend.lexer cimport Lexer
from g3p.sandbox.native.frontend.line_splitter cimport LineSpan
from g3p.sandbox.native.frontend.numpy_dialect cimport Translator
from g3p.sandbox.native.frontend.parser cimport Parser
from g3p.sandbox.native.frontend.syntax_tree cimport Node
from g3p.sandbox.native.runtime.hash_table cimport HashTable, Key
from g3p.sandbox.native.runtime.values cimport Value

cdef struct Line:
    Key key  # The line's text, without its indentation.
    int32_t kind  # The NodeKind of its header, or LINE if it has none.
    bint has_statements
    int32_t name  # The variable that a `def` binds.
    int32_t top  # Where in `header` a loop's next iteration begins.
    int32_t held  # How many of its own temporaries a `for` loop needs until it ends.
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
    cdef HashTable subroutines

    cdef bint marked
    cdef LineSpan* spans
    cdef int64_t span_capacity
    cdef int32_t temporaries  # The most that a line of the program needs.
    cdef int64_t stopped_at  # The offset at which the text stopped being covered.

    # Start a new epoch if this one is full. Return whether the epoch has no lines yet.
    cdef bint renew_epoch(self) noexcept nogil
    # Leave in `spans` the lines that are not blank, each with its Line, and then one whose indent
    # is negative. Return False if a line is not covered.
    cdef bint compile_lines(self, const uint8_t* text, int64_t length, bint marked) noexcept nogil
    cdef bint is_full(self) noexcept nogil

    cdef int64_t split(self, const uint8_t* text, int64_t length) noexcept nogil
    cdef inline Line* find(self, LineSpan* span) noexcept nogil
    cdef Line* compile(self, LineSpan* span) noexcept nogil
    cdef Node* parse(self, LineSpan* span) noexcept nogil
