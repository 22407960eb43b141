from libc.stdint cimport int64_t

from g3p.sandbox.native.runtime.bytecode cimport STRIP_LEFT, STRIP_RIGHT, Op
from g3p.sandbox.native.runtime.values cimport Char, Heap, Status, Value, set_str

cdef extern from "Python.h" nogil:
    bint is_space "Py_UNICODE_ISSPACE"(Char)

# Do an op whose first operand is a string. What `apply_inline` handles is not repeated here.
cdef Status apply(Op op, Value* operands, int count, Value* out, Heap* heap) noexcept nogil

# For these, `out` may be one of the operands.
cdef Status concatenate(Value* a, Value* b, Value* out, Heap* heap) noexcept nogil
cdef Status list_of_chars(Value* text, Value* out, Heap* heap) noexcept nogil
cdef Status change_case(Op op, Value* text, Value* out, Heap* heap) noexcept nogil


cdef inline bint is_among(Char ch, Value* chars) noexcept nogil:
    """Return whether the character is in `chars`, for which NULL means white space."""
    if chars == NULL:
        return is_space(ch)
    cdef int64_t at
    for at in range(chars.length):
        if chars.chars[at] == ch:
            return True
    return False


cdef inline Status strip(Op op, Value* text, Value* unwanted, Value* out) noexcept nogil:
    cdef int64_t start = 0, stop = text.length
    while op != STRIP_RIGHT and start < stop and is_among(text.chars[start], unwanted):
        start += 1
    while op != STRIP_LEFT and start < stop and is_among(text.chars[stop - 1], unwanted):
        stop -= 1
    return set_str(out, text.chars + start, stop - start)
