# Constant folding. Each function stores what it folded in the node, or else returns False.

from libc.stdint cimport INT64_MIN, int64_t

from g3p.sandbox.native.frontend.syntax_tree cimport (
    CONSTANT, FUNCTION, KEYED_CALL, LAMBDA, OMITTED, OPERATION, OVERSIZED, UNTRACKED, VARIABLE,
    Node, variable_bit,
)
from g3p.sandbox.native.runtime cimport bytecode as code
from g3p.sandbox.native.runtime.arithmetic cimport fits_integer
from g3p.sandbox.native.runtime.bytecode cimport Op
from g3p.sandbox.native.runtime.values cimport (
    ASCII_CHARS, BOOL, FLOAT, INT, Value, set_bool, set_float, set_int, set_str,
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


cdef inline void fold_empty_container(Node* node) noexcept nogil:
    """Turn `list()`, `tuple()` and `dict()` into displays."""
    if node.count == 0 and node.op in (code.TO_LIST, code.TO_TUPLE, code.TO_DICT):
        node.op = node.number = (
            code.LIST_OF if node.op == code.TO_LIST
            else code.TUPLE_OF if node.op == code.TO_TUPLE
            else code.DICT_OF
        )


cdef inline bint is_word(Value* text, const char* word) noexcept nogil:
    cdef int64_t at = 0
    while at < text.length and word[at] and text.chars[at] == <unsigned char>word[at]:
        at += 1
    return at == text.length and word[at] == 0


cdef inline bint fold_keyword(Node* call, Op plain) noexcept nogil:
    """Fold the keyword of `max(xs, key=len)` or the like into the op. `plain` is the op without."""
    if call.count != 3 or call.value.integer != 1 or plain not in (code.MIN, code.MAX, code.SORTED):
        return False
    cdef Value* keyword = &call.first.next.value
    cdef Node* value = call.last
    if is_word(keyword, b"default") and plain != code.SORTED:
        if call.reads & variable_bit(UNTRACKED) and value.kind != CONSTANT:
            return False  # The default must be evaluated before an iterator's items.
        call.op = code.MIN_OR_DEFAULT if plain == code.MIN else code.MAX_OR_DEFAULT
        call.kind, call.number, call.count, call.first.next = OPERATION, call.op, 2, value
        return True
    if is_word(keyword, b"key") and value.kind == FUNCTION and value.state == code.LEN:
        call.op = (
            code.MIN_BY_LEN if plain == code.MIN
            else code.MAX_BY_LEN if plain == code.MAX
            else code.SORTED_BY_LEN
        )
    elif is_word(keyword, b"reverse") and plain == code.SORTED and is_true_literal(value):
        call.op = code.SORTED_DESCENDING
    else:
        return False
    call.kind, call.number, call.count, call.reads = OPERATION, call.op, 1, call.first.reads
    call.last, call.first.next = call.first, NULL
    return True


cdef inline void fold_own_function(Node* call, Node* function) noexcept nogil:
    """Take a variable that `map` or the like calls to be one of the program's own functions."""
    if function.kind == VARIABLE:
        function.kind, function.state = FUNCTION, code.INVOKE
        function.reads = variable_bit(UNTRACKED)
        call.reads |= function.reads


cdef inline bint fold_key(Node* call, Op plain, Node* omitted) noexcept nogil:
    """Make a KEYED_CALL of one that has only `key`, and `reverse` or `default`."""
    cdef bint sorts = plain == code.SORTED or plain == code.SORT
    cdef int64_t operands = call.count - 2 * call.value.integer
    cdef Node* last = call.first
    cdef Node* key = omitted
    cdef Node* extra = omitted
    if not (operands == 1 if sorts else operands > 0 and plain in (code.MIN, code.MAX)):
        return False
    for _ in range(operands - 1):
        last = last.next
    cdef Node* name = last.next
    while name != NULL:
        if is_word(&name.value, b"key") and name.next.kind in (LAMBDA, FUNCTION, VARIABLE):
            key = name.next
        elif is_word(&name.value, <char*>b"reverse" if sorts else <char*>b"default"):
            extra = name.next
        else:
            return False
        name = name.next.next
    if extra != omitted and operands > 1:
        return False
    fold_own_function(call, key)
    omitted.kind, call.kind, call.op, call.count = OMITTED, KEYED_CALL, plain, operands + 2
    last.next, key.next, extra.next, call.last = key, extra, NULL, extra
    return True


cdef inline bint is_true_literal(Node* node) noexcept nogil:
    return node.kind == CONSTANT and node.value.tag == BOOL and node.value.integer != 0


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
