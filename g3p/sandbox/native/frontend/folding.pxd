# Constant folding. Each function stores the folded value in the node, or else returns False.

from libc.stdint cimport INT64_MIN, int64_t

from g3p.sandbox.native.frontend.syntax_tree cimport CONSTANT, OVERSIZED, Node
from g3p.sandbox.native.runtime cimport bytecode as code
from g3p.sandbox.native.runtime.arithmetic cimport fits_integer
from g3p.sandbox.native.runtime.values cimport (
    ASCII_CHARS, FLOAT, INT, Value, set_bool, set_float, set_int, set_str,
)


cdef inline bint fold_conversion(Node* node) noexcept nogil:
    """Fold `int()`, `int(3.0)` and the like, which is how PonyGE2's grammars spell constants."""
    cdef Value* out = &node.value
    if node.op == code.TO_INT and node.count == 1 and node.first.kind == CONSTANT:
        if node.first.value.tag != FLOAT or not fits_integer(node.first.value.real):
            return False
        set_int(out, <int64_t>node.first.value.real)
    elif node.count:
        return False
    elif node.op == code.TO_INT:
        set_int(out, 0)
    elif node.op == code.TO_BOOL:
        set_bool(out, False)
    elif node.op == code.TO_FLOAT:
        set_float(out, 0)
    elif node.op == code.TO_STR:
        set_str(out, ASCII_CHARS, 0)
    else:
        return False
    return True


cdef inline bint fold_negation(Node* operand) noexcept nogil:
    """Negate a number literal in place. 2**63 is within the limits only when it is negated."""
    cdef Value* value = &operand.value
    if operand.kind != CONSTANT and operand.kind != OVERSIZED:
        return False
    if value.tag == INT and operand.kind == OVERSIZED and value.integer == INT64_MIN:
        operand.kind = CONSTANT
    elif value.tag == INT and operand.kind == CONSTANT and value.integer != INT64_MIN:
        value.integer = -value.integer
    elif value.tag == FLOAT:
        value.real = -value.real
    else:
        return False
    return True
