# Where an iterator keeps its items, and the checks that stand in for the Python engine's `Stream`.
#
# No pair exists at run time: its parts stay in the registers of the iterators that gave them. Only
# `enumerate` may take pairs, so pairs nest only in their second part, as in `i, (x, y)`.

from libc.stdint cimport int32_t

from g3p.sandbox.native.compiler.assembler cimport Assembler, emit, refuse, temporaries
from g3p.sandbox.native.compiler.vectorizer cimport is_iterator
from g3p.sandbox.native.frontend cimport syntax_tree as ast
from g3p.sandbox.native.frontend.syntax_tree cimport UNTRACKED, Node, variable_bit
from g3p.sandbox.native.runtime cimport bytecode as code
from g3p.sandbox.native.runtime.bytecode cimport UNUSED, Instruction, Op, takes_all_items

# An iterator's registers, as offsets from `node.state`, which holds its item or its index.
cdef enum:
    ITEM_COUNT = 1
    SOURCE = 2
    POSITION = 3
    ITERATOR_REGISTERS = 4


cdef inline bint gives_pairs(Node* node) noexcept nogil:
    return node.op == code.ENUMERATE or node.op == code.ZIP


cdef inline Node* source_of(Node* node) noexcept nogil:
    return node.last if node.kind == ast.OPERATION else node.first.next.next


cdef inline int32_t first_part(Node* node) noexcept nogil:
    """Return the register of the iterator's item, or of the first part of its pair."""
    return node.first.state if node.op == code.ZIP else node.state


cdef inline bint can_bind(Node* target, Node* iterator) noexcept nogil:
    """Return whether the target has one variable for each part of the iterator's items."""
    while gives_pairs(iterator):
        if target.kind != ast.TUPLE or target.count != 2 or target.first.kind != ast.VARIABLE:
            return False
        target, iterator = target.last, iterator.last
    return target.kind == ast.VARIABLE


cdef inline bint has_effect(Node* node) noexcept nogil:
    return (node.reads & variable_bit(UNTRACKED)) != 0


cdef inline bint consumes(Node* call, Node* argument) noexcept nogil:
    """Return whether the call would do the same with a flat list of the argument's items."""
    if call.op == code.JOIN:
        return argument == call.last
    # Python evaluates a default before the items.
    cdef bint is_reordered = call.count > 1 and has_effect(call)
    return argument == call.first and takes_all_items(call.op, call.count) and not is_reordered


cdef inline Op list_check(Node* call) noexcept nogil:
    """Return the op that checks the list made for a call that `consumes` an iterator.

    `max` and the like keep no list in Python, so the limits on a nested one do not apply to them.
    """
    if call.op in (code.SORTED, code.SORTED_BY_LEN, code.SORTED_DESCENDING, code.SUM, code.JOIN):
        return code.CHECK_VALUES
    return code.CHECK_FLAT


cdef inline int32_t driving_position(Node* iterator) noexcept nogil:
    """Return the register of the one position that decides when the iterator ends, or UNUSED."""
    while iterator.op != code.REVERSED:
        if iterator.op == code.ZIP:
            return UNUSED
        iterator = source_of(iterator)
        if not is_iterator(iterator):
            break
    return iterator.state + POSITION


cdef inline bint counts_items(Assembler* out, Node* node) noexcept nogil:
    """Return whether the iterator could pass the length limit before the limit on iterations."""
    return node.kind == ast.GENERATOR and out.max_loops > out.max_length


cdef inline void check_item(Assembler* out, Node* node) noexcept nogil:
    """Emit the check of an iterator's item against the limits."""
    cdef int pairs = 0
    while node.op == code.ENUMERATE:
        node, pairs = node.last, pairs + 1
    cdef Instruction* instr = emit(
        out, code.CHECK_VALUES, temporaries(out, 1), first_part(node), UNUSED, 2
    )
    if node.op == code.ZIP:
        instr.b, pairs = node.last.state, pairs + 1
    instr.flag = pairs
    if 2 * pairs > out.max_length:
        refuse(out, node)


cdef inline void check_loop(Assembler* out, Node* source) noexcept nogil:
    """Let a loop that takes all of an open source fail at once if that is too long a range."""
    if source.op == code.TO_RANGE or source.op == code.SAFE_RANGE:
        emit(out, code.CHECK_LOOP, UNUSED, source.state + SOURCE, UNUSED, 1)
