"""Code generation for simple statements, and for the headers of compound ones."""

from g3p.sandbox.native.compiler.assembler cimport (
    ANY_REGISTER, BREAK_LOOP, CONTINUE_LOOP, NO_JUMPS, SKIP_BLOCK, emit, leave_to_linker, refuse,
    temporaries, tick,
)
from g3p.sandbox.native.compiler.expressions cimport advance, branch, expression, open_iterable
from g3p.sandbox.native.compiler.iterators cimport can_bind, check_loop, first_part, gives_pairs
from g3p.sandbox.native.frontend cimport syntax_tree as ast
from g3p.sandbox.native.runtime cimport bytecode as code
from g3p.sandbox.native.runtime.bytecode cimport UNUSED, Op


cdef int32_t header(Assembler* out, Node* node) noexcept nogil:
    cdef int32_t exits = NO_JUMPS
    if node.kind == ast.FOR_CLAUSE:
        open_iterable(out, node.last, False)
        check_loop(out, node.last)  # The linker removes this if the loop has a `break`.
    cdef int32_t top = out.length
    if node.kind == ast.FOR_CLAUSE:
        next_item(out, node.first, node.last, &exits)
    elif node.kind != ast.ELSE_CLAUSE:
        branch(out, node.first, False, &exits)
    if node.kind == ast.WHILE_CLAUSE:
        tick(out)
    leave_to_linker(out, exits, SKIP_BLOCK)
    return top


cdef void statement(Assembler* out, Node* node) noexcept nogil:
    cdef int32_t label
    if node.kind == ast.ASSIGN:
        assignment(out, node)
    elif node.kind == ast.AUG_ASSIGN:
        aug_assignment(out, node)
    elif node.kind == ast.BREAK or node.kind == ast.CONTINUE:
        label = BREAK_LOOP if node.kind == ast.BREAK else CONTINUE_LOOP
        emit(out, code.JUMP, label, UNUSED, UNUSED, 0)
        out.needs_linking = True
    elif node.kind == ast.VARIABLE:
        expression(out, node, temporaries(out, 1))  # The MOVE fails if it is unset.
    else:
        expression(out, node, ANY_REGISTER)
    out.in_use = 0


cdef void next_item(Assembler* out, Node* target, Node* iterator, int32_t* exits) noexcept nogil:
    if not can_bind(target, iterator):
        refuse(out, target)
        return
    advance(out, iterator, exits)
    tick(out)
    if out.code[out.length - 1].op == code.NEXT:
        out.code[out.length - 1].b = out.bindings[target.number]
        return
    while gives_pairs(iterator):
        store(out, target.first, first_part(iterator))
        target, iterator = target.last, iterator.last
    store(out, target, iterator.state)


cdef void assignment(Assembler* out, Node* node) noexcept nogil:
    cdef Node* target = node.first
    cdef Node* value = node.last
    cdef int32_t at, register
    if node.count == 2 and target.kind == ast.VARIABLE:
        expression(out, value, out.bindings[target.number])
    elif node.count == 2 and target.kind == ast.TUPLE and value.kind == ast.TUPLE:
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


cdef void unpack(Assembler* out, Node* targets, int32_t register) noexcept nogil:
    cdef Node* target = targets.first
    while target != NULL:
        store(out, target, register)
        target, register = target.next, register + 1


cdef void store(Assembler* out, Node* target, int32_t value) noexcept nogil:
    cdef int32_t items
    if target.kind == ast.VARIABLE:
        emit(out, code.MOVE, out.bindings[target.number], value, UNUSED, 1)
    elif target.kind == ast.OPERATION and target.op == code.INDEX:
        items = expression(out, target.first, ANY_REGISTER)
        set_item(out, items, expression(out, target.last, ANY_REGISTER), value)
    elif target.kind == ast.OPERATION and target.op == code.SLICE:
        store_slice(out, target, value)
    else:
        refuse(out, target)


cdef void set_item(Assembler* out, int32_t items, int32_t index, int32_t value) noexcept nogil:
    emit(out, code.SET_ITEM, temporaries(out, 1), items, index, 3).c = value


cdef void store_slice(Assembler* out, Node* target, int32_t value) noexcept nogil:
    cdef int32_t at, operands = temporaries(out, 5)  # The list, three bounds, the value.
    cdef Node* child = target.first
    emit(out, code.MOVE, operands + 3, UNUSED, UNUSED, 1)
    emit(out, code.MOVE, operands + 4, value, UNUSED, 1)
    for at in range(target.count):
        expression(out, child, operands + at)
        child = child.next
    emit(out, code.SET_SLICE, operands, operands, UNUSED, 5)


cdef void aug_assignment(Assembler* out, Node* node) noexcept nogil:
    cdef Node* target = node.first
    cdef Op op = <Op>node.op
    cdef int32_t items = 0, index = 0, old
    if op == code.ADD or op == code.MULTIPLY:  # These change a list in place.
        op = code.ADD_TO if op == code.ADD else code.MULTIPLY_BY
    if target.kind == ast.VARIABLE:
        old = out.bindings[target.number]
    elif target.kind == ast.OPERATION and target.op == code.INDEX:
        items = expression(out, target.first, ANY_REGISTER)
        index = expression(out, target.last, ANY_REGISTER)
        old = temporaries(out, 1)
        emit(out, code.INDEX, old, items, index, 2)
    else:
        refuse(out, target)
        return
    emit(out, op, old, old, expression(out, node.last, ANY_REGISTER), 2)
    if target.kind != ast.VARIABLE:
        set_item(out, items, index, old)
