"""The analysis that finds which maps and comprehensions can run a whole list at a time."""

from libc.stdint cimport int32_t

from g3p.sandbox.native.frontend.syntax_tree cimport UNTRACKED, variable_bit
from g3p.sandbox.native.runtime.bytecode cimport MAX_VARIABLES, may_change_a_list

cdef enum:
    NO_VARIABLE = MAX_VARIABLES


cdef inline int32_t mapped_variable(Node* iterator) noexcept nogil:
    return (iterator.first.first if iterator.op == code.MAP else iterator.first.next).number


cdef Node* mapped_element(Node* iterator) noexcept nogil:
    cdef Node* element = iterator.first
    if iterator.op == code.MAP and element.kind == ast.LAMBDA:
        element = element.last
    elif iterator.kind == ast.OPERATION or iterator.count != 3 or element.next.kind != ast.VARIABLE:
        return NULL
    if element.kind == ast.ENTRY:
        return NULL
    if is_iterator(iterator.last) or dependence(element, mapped_variable(iterator)) == IRREGULAR:
        return NULL
    return element


cdef Dependence dependence(Node* node, int32_t variable) noexcept nogil:
    cdef Dependence found = INDEPENDENT
    cdef Node* child = node.first
    if not node.reads & (variable_bit(UNTRACKED) | variable_bit(variable)):
        node.state = INDEPENDENT
        return INDEPENDENT
    if node.kind == ast.VARIABLE and node.number == variable:
        found = ELEMENTWISE
    elif node.kind == ast.LAMBDA and child.number == variable:
        found = IRREGULAR if dependence(node.last, NO_VARIABLE) else INDEPENDENT
        child = NULL
    while child != NULL:
        found = max(found, dependence(child, variable))
        child = child.next
    if node.kind == ast.FUNCTION or may_change_a_list(node.op):
        return IRREGULAR
    if found == ELEMENTWISE and node.count and not (node.count <= 2 and gives_scalar(node.op)):
        return IRREGULAR
    node.state = found
    return found


cdef inline bint gives_scalar(int op) noexcept nogil:
    """Return whether the op gives a scalar. Adding or repeating a list is caught at run time."""
    return code.LT <= op <= code.INVERT or code.CEIL <= op <= code.SAFE_ORD or op in (
        code.NOT, code.ABS, code.CHR, code.LEN, code.MAX, code.MIN, code.ORD, code.ROUND,
        code.TO_FLOAT, code.TO_INT, code.TO_STR, code.GET_BOOL, code.GET_FLOAT, code.GET_INT,
        code.GET_STR, code.LOWER, code.UPPER,
    )


cdef bint may_mutate(Node* node) noexcept nogil:
    if not node.reads & variable_bit(UNTRACKED):
        return False
    if may_change_a_list(node.state if node.kind == ast.FUNCTION else node.op):
        return True
    node = node.first
    while node != NULL and not may_mutate(node):
        node = node.next
    return node != NULL
