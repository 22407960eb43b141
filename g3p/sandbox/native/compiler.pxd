cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t

from g3p.sandbox.native.assembler cimport Assembly
from g3p.sandbox.native.lexer cimport Lexer
from g3p.sandbox.native.parser cimport Parser


@cython.final
cdef class Compiler:
    cdef Lexer lexer
    cdef Parser parser
    cdef Assembly assembly
    cdef int32_t stopped_at  # Where in the text the last program stopped being covered.

    # False if the text is not covered. That includes all that is not Python.
    cdef bint compile(self, const uint8_t* text, int64_t length) noexcept nogil
    cdef bint begin(self) noexcept nogil
