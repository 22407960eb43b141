cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t

from g3p.sandbox.native.compiler.assembler cimport Assembler
from g3p.sandbox.native.compiler.line_compiler cimport Fragment, LineCompiler
from g3p.sandbox.native.runtime.program cimport Program

# The blocks that enclose the line being linked.
cdef struct Scope:
    int depth, loops
    int32_t held  # How many temporaries the enclosing `for` loops hold.
    int32_t* breaks  # Lists of unpatched jumps; NULL outside a loop.
    int32_t* continues


@cython.final
cdef class Compiler:
    cdef LineCompiler lines
    cdef Assembler out
    cdef int64_t capacity  # How many instructions `out.code` has room for.
    cdef Program program  # The result of `compile`.

    # Fill in `program`. Return False if the text is not covered, as invalid Python never is. Nor is
    # a `marked` text whose block markers `split_lines` cannot follow.
    cdef bint compile(self, const uint8_t* text, int64_t length, bint marked) noexcept nogil
    # The same, for a program whose vectorized map turned out to give lists. No line is cached.
    cdef bint compile_without_vectors(
        self, const uint8_t* text, int64_t length, bint marked
    ) noexcept nogil

    cdef bint block(self, Scope* scope) noexcept nogil
    cdef bint suite(self, Scope* scope) noexcept nogil
    cdef bint if_statement(self, Scope* scope) noexcept nogil
    cdef bint loop(self, Scope* scope) noexcept nogil
    cdef inline bint is_at(self, int kind, int64_t indent) noexcept nogil
    cdef bint link(self, Fragment* fragment, Scope* scope, int32_t* exits) noexcept nogil
    cdef bint ensure_capacity(self, int64_t more) noexcept nogil
