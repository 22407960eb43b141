"""Compiling simple statements, and the headers of compound ones."""

from g3p.sandbox.native.compiler.assembler cimport (
    ANYWHERE, BREAK_OUT, GO_ON, NO_JUMPS, SKIP_BLOCK, emit, leave_open, refuse, temporaries, tick,
)
from g3p.sandbox.native.compiler.expressions cimport advance, branch, expression, fits, open_stream
from g3p.sandbox.native.frontend cimport syntax_tree as forms
from g3p.sandbox.native.runtime cimport bytecode as code
from g3p.sandbox.native.runtime.bytecode cimport UNUSED, Op


cdef int32_t header(Assembly* out, Node* node) noexcept nogil:
    cdef int32_t exits = NO_JUMPS
    if node.form == forms.FOR:
        open_stream(out, node.last, False)
    cdef int32_t top = out.length
    if node.form == forms.FOR:
        next_item(out, node.first, node.last, &exits)
    elif node.form != forms.OTHERWISE:
        branch(out, node.first, False, &exits)
    if node.form == forms.WHILE:
        tick(out)
    leave_open(out, exits, SKIP_BLOCK)
    return top


cdef void statement(Assembly* out, Node* node) noexcept nogil:
    if node.form == forms.ASSIGN:
        assignment(out, node)
    elif node.form == forms.AUGMENT:
        augmentation(out, node)
    elif node.form == forms.BREAK or node.form == forms.CONTINUE:
        emit(out, code.JUMP, BREAK_OUT if node.form == forms.BREAK else GO_ON, UNUSED, UNUSED, 0)
        out.has_open_jumps = True
    elif node.form == forms.VARIABLE:
        expression(out, node, temporaries(out, 1))  # It may be unset.
    else:
        expression(out, node, ANYWHERE)
    out.in_use = 0


cdef void next_item(Assembly* out, Node* target, Node* stream, int32_t* exits) noexcept nogil:
    if not fits(target, stream):
        refuse(out, target)
        return
    advance(out, stream, exits)
    tick(out)
    if out.code[out.length - 1].op == code.NEXT:
        out.code[out.length - 1].b = out.homes[target.number]
    elif target.count:
        unpack(out, target, stream.state)
    else:
        store(out, target, stream.state)


cdef void assignment(Assembly* out, Node* node) noexcept nogil:
    cdef Node* target = node.first
    cdef Node* value = node.last
    cdef int32_t at, register
    if node.count == 2 and target.form == forms.VARIABLE:
        expression(out, value, out.homes[target.number])
    elif node.count == 2 and target.form == forms.TUPLE and value.form == forms.TUPLE:
        if target.count != value.count:
            refuse(out, node)
            return
        register = temporaries(out, target.count)
        value = value.first
        for at in range(target.count):
            expression(out, value, register + at)
            value = value.next
        unpack(out, target, register)
    else:
        register = expression(out, value, temporaries(out, 1))
        while target != value:
            store(out, target, register)
            target = target.next


cdef void unpack(Assembly* out, Node* targets, int32_t register) noexcept nogil:
    cdef Node* target = targets.first
    while target != NULL:
        store(out, target, register)
        target, register = target.next, register + 1


cdef void store(Assembly* out, Node* target, int32_t value) noexcept nogil:
    cdef int32_t items
    if target.form == forms.VARIABLE:
        emit(out, code.MOVE, out.homes[target.number], value, UNUSED, 1)
    elif target.form == forms.OPERATION and target.op == code.INDEX:
        items = expression(out, target.first, ANYWHERE)
        set_item(out, items, expression(out, target.last, ANYWHERE), value)
    elif target.form == forms.OPERATION and target.op == code.SLICE:
        store_slice(out, target, value)
    else:
        refuse(out, target)


cdef void set_item(Assembly* out, int32_t items, int32_t index, int32_t value) noexcept nogil:
    emit(out, code.SET_ITEM, temporaries(out, 1), items, index, 3).c = value


cdef void store_slice(Assembly* out, Node* target, int32_t value) noexcept nogil:
    cdef int32_t at, operands = temporaries(out, 5)  # The list, three bounds, the value.
    cdef Node* child = target.first
    emit(out, code.MOVE, operands + 3, UNUSED, UNUSED, 1)
    emit(out, code.MOVE, operands + 4, value, UNUSED, 1)
    for at in range(target.count):
        expression(out, child, operands + at)
        child = child.next
    emit(out, code.SET_SLICE, operands, operands, UNUSED, 5)


cdef void augmentation(Assembly* out, Node* node) noexcept nogil:
    cdef Node* target = node.first
    cdef Op op = <Op>node.op
    cdef int32_t items = 0, index = 0, old
    if op == code.ADD or op == code.MULTIPLY:  # These change a list in place.
        op = code.ADD_TO if op == code.ADD else code.MULTIPLY_BY
    if target.form == forms.VARIABLE:
        old = out.homes[target.number]
    elif target.form == forms.OPERATION and target.op == code.INDEX:
        items = expression(out, target.first, ANYWHERE)
        index = expression(out, target.last, ANYWHERE)
        old = temporaries(out, 1)
        emit(out, code.INDEX, old, items, index, 2)
    else:
        refuse(out, target)
        return
    emit(out, op, old, old, expression(out, node.last, ANYWHERE), 2)
    if target.form != forms.VARIABLE:
        set_item(out, items, index, old)
