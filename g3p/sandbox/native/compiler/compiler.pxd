cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t

from g3p.sandbox.native.compiler.assembler cimport Assembler, Fragment
from g3p.sandbox.native.compiler.functions cimport Functions
from g3p.sandbox.native.compiler.line_compiler cimport Line, LineCompiler
from g3p.sandbox.native.frontend.line_splitter cimport LineSpan
from g3p.sandbox.native.runtime.program cimport Program

# The blocks that enclose the line being linked.
cdef struct Scope:
    int depth, loops
    int32_t free  # The first temporary above those of all lines, and those that `for` loops hold.
    int32_t* breaks  # Lists of unpatched jumps; NULL outside a loop.
    int32_t* continues
    int32_t* returns  # NULL outside a function.


@cython.final
cdef class Compiler:
    cdef LineCompiler lines
    cdef LineSpan* span  # The line being linked.
    cdef Assembler out
    cdef Functions functions
    cdef int32_t reserved  # How many variables are inputs and outputs, which no `def` may bind.
    cdef int64_t capacity  # How many instructions `out.code` has room for.
    cdef Program program  # The result of `compile`.

    # Fill in `program`. Return False if the text is not covered, as invalid Python never is. Nor is
    # a `marked` text whose block markers `split_lines` cannot follow.
    cdef bint compile(self, const uint8_t* text, int64_t length, bint marked) noexcept nogil
    # The same with no vectors, subroutines or cached lines. A vectorized map may turn out to give
    # lists, and a subroutine cannot see a function's locals.
    cdef bint compile_plainly(
        self, const uint8_t* text, int64_t length, bint marked
    ) noexcept nogil

    cdef bint has_subroutines(self) noexcept nogil
    cdef bint resolve_functions(self) noexcept nogil
    cdef bint block(self, Scope* scope) noexcept nogil
    cdef bint suite(self, Scope* scope) noexcept nogil
    cdef bint if_statement(self, Scope* scope) noexcept nogil
    cdef bint outermost_loop(self, Scope* scope) noexcept nogil
    cdef bint loop(self, Scope* scope) noexcept nogil
    cdef bint definition(self, Scope* scope) noexcept nogil
    cdef inline bint is_at(self, int kind, int64_t indent) noexcept nogil
    cdef inline Line* line(self) noexcept nogil
    cdef inline bint link(self, Fragment* fragment, Scope* scope, int32_t* exits) noexcept nogil
    cdef inline bint ensure_capacity(self, int64_t more) noexcept nogil
