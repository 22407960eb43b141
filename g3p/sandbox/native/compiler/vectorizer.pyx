"""Finding the maps and comprehensions that can be done a whole list at a time."""

from libc.stdint cimport int32_t

from g3p.sandbox.native.frontend.syntax_tree cimport UNTRACKED, bit
from g3p.sandbox.native.runtime.bytecode cimport MAX_VARIABLES, may_change_a_list

cdef enum:
    NO_VARIABLE = MAX_VARIABLES


cdef inline int32_t mapped_variable(Node* stream) noexcept nogil:
    return (stream.first.first if stream.op == code.MAP else stream.first.next).number


cdef Node* mapped_element(Node* stream) noexcept nogil:
    cdef Node* element = stream.first
    if stream.op == code.MAP and element.form == forms.LAMBDA:
        element = element.last
    elif stream.form == forms.OPERATION or stream.count != 3 or element.next.form != forms.VARIABLE:
        return NULL
    if is_stream(stream.last) or dependence(element, mapped_variable(stream)) == INTRICATE:
        return NULL
    return element


cdef Dependence dependence(Node* node, int32_t variable) noexcept nogil:
    cdef Dependence found = INDEPENDENT
    cdef Node* child = node.first
    if not node.reads & (bit(UNTRACKED) | bit(variable)):
        node.state = INDEPENDENT
        return INDEPENDENT
    if node.form == forms.VARIABLE and node.number == variable:
        found = ITEMWISE
    elif node.form == forms.LAMBDA and child.number == variable:
        found = INTRICATE if dependence(node.last, NO_VARIABLE) else INDEPENDENT
        child = NULL
    while child != NULL:
        found = max(found, dependence(child, variable))
        child = child.next
    if node.form == forms.FUNCTION or may_change_a_list(node.op):
        return INTRICATE
    if found == ITEMWISE and node.count and not (node.count <= 2 and gives_a_scalar(node.op)):
        return INTRICATE
    node.state = found
    return found


cdef inline bint gives_a_scalar(int op) noexcept nogil:
    """Unless a list is added or repeated."""
    return code.LT <= op <= code.INVERT or code.CEIL <= op <= code.SAFE_ORD or op in (
        code.NOT, code.ABS, code.CHR, code.LEN, code.MAX, code.MIN, code.ORD, code.ROUND,
        code.TO_FLOAT, code.TO_INT, code.TO_STR, code.GET_BOOL, code.GET_FLOAT, code.GET_INT,
        code.GET_STR, code.LOWER, code.UPPER,
    )


cdef bint has_loop(Node* node) noexcept nogil:
    if is_stream(node) or node.form == forms.COMPREHENSION:
        return True
    node = node.first
    while node != NULL and not has_loop(node):
        node = node.next
    return node != NULL
