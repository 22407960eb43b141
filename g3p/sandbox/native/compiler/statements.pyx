"""Code generation for simple statements, and for the headers of compound ones."""

from g3p.sandbox.native.compiler.assembler cimport (
    ANY_REGISTER, BREAK_LOOP, CONTINUE_LOOP, LEAVE_FUNCTION, NO_JUMPS, SKIP_BLOCK, emit,
    leave_to_linker, refuse, temporaries, tick,
)
from g3p.sandbox.native.compiler.expressions cimport branch, expression, unpacked
from g3p.sandbox.native.compiler.iterators cimport (
    advance, begin, check_loop, first_part, item_of, load_iterable, retarget_item, takes_parts,
    unpack,
)
from g3p.sandbox.native.frontend cimport syntax_tree as ast
from g3p.sandbox.native.runtime cimport bytecode as code
from g3p.sandbox.native.runtime.bytecode cimport UNUSED, Op


cdef int32_t header(Assembler* out, Node* node) noexcept nogil:
    cdef int32_t exits = NO_JUMPS
    if node.kind == ast.FOR_CLAUSE:
        load_iterable(out, node.last)
        begin(out, node.last, False)
        check_loop(out, node.last)  # The linker removes this if the loop has a `break`.
    cdef int32_t top = out.length
    if node.kind == ast.FOR_CLAUSE:
        next_item(out, node.first, node.last, &exits)
    elif node.kind == ast.DEF_CLAUSE:
        take_arguments(out, node)
    elif node.kind != ast.ELSE_CLAUSE:
        branch(out, node.first, False, &exits)
    if node.kind == ast.WHILE_CLAUSE:
        tick(out)
    leave_to_linker(out, exits, SKIP_BLOCK)
    return top


cdef void take_arguments(Assembler* out, Node* definition) noexcept nogil:
    """Emit one MOVE for each parameter. A call leaves its arguments in the first temporaries."""
    cdef Node* parameter = definition.first
    cdef Node* later
    while parameter != NULL:
        store(out, parameter, temporaries(out, 1))
        later = parameter.next
        while later != NULL and later.number != parameter.number:
            later = later.next
        if later != NULL:
            refuse(out, later)
        parameter = parameter.next


cdef void statement(Assembler* out, Node* node) noexcept nogil:
    cdef int32_t label
    if node.kind == ast.ASSIGN:
        assignment(out, node)
    elif node.kind == ast.AUG_ASSIGN:
        aug_assignment(out, node)
    elif node.kind == ast.DELETE:
        delete(out, node.first)
    elif node.kind == ast.BREAK or node.kind == ast.CONTINUE:
        label = BREAK_LOOP if node.kind == ast.BREAK else CONTINUE_LOOP
        emit(out, code.JUMP, label, UNUSED, UNUSED, 0)
        out.needs_linking = True
    elif node.kind == ast.RETURN:
        if node.count:  # The linker puts the result's register in the place of UNUSED.
            emit(out, code.MOVE, UNUSED, expression(out, node.first, ANY_REGISTER), UNUSED, 1)
        emit(out, code.JUMP, LEAVE_FUNCTION, UNUSED, UNUSED, 0)
        out.needs_linking = True
    elif node.kind == ast.VARIABLE:
        expression(out, node, temporaries(out, 1))  # The MOVE fails if it is unset.
    else:
        expression(out, node, ANY_REGISTER)
    out.in_use = 0


cdef void next_item(Assembler* out, Node* target, Node* iterator, int32_t* exits) noexcept nogil:
    cdef int32_t in_use = out.in_use
    advance(out, iterator, exits)
    tick(out)
    if retarget_item(out, target):
        return
    while takes_parts(target, iterator):
        store(out, target.first, first_part(iterator))
        target, iterator = target.last, iterator.last
    store(out, target, item_of(out, iterator))
    out.in_use = in_use


cdef void assignment(Assembler* out, Node* node) noexcept nogil:
    cdef Node* target = node.first
    cdef Node* value = node.last
    cdef int32_t at, register
    if node.count == 2 and target.kind == ast.VARIABLE:
        expression(out, value, out.bindings[target.number])
    elif node.count == 2 and target.kind == ast.TUPLE and value.kind == ast.TUPLE:
        register = temporaries(out, max(target.count, value.count))
        value = value.first
        for at in range(node.last.count):
            expression(out, value, register + at)
            value = value.next
        if target.count != node.last.count:
            emit(out, code.FAIL, temporaries(out, 1), UNUSED, UNUSED, 0)
        store_each(out, target, register)
    elif node.count == 2 and target.kind == ast.TUPLE:
        store(out, target, unpacked(out, value))
    else:
        register = expression(out, value, temporaries(out, 1))
        while target != value:
            store(out, target, register)
            target = target.next


cdef void store_each(Assembler* out, Node* targets, int32_t register) noexcept nogil:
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
    elif target.kind == ast.TUPLE:
        store_each(out, target, unpack(out, target, value))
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


cdef void delete(Assembler* out, Node* target) noexcept nogil:
    cdef Node* child = target.first
    if target.kind == ast.TUPLE:
        while child != NULL:
            delete(out, child)
            child = child.next
    elif target.kind == ast.OPERATION and target.op in (code.INDEX, code.SLICE):
        target.op = code.DELETE_ITEM if target.op == code.INDEX else code.DELETE_SLICE
        target.number, target.stop = target.op, 0  # It is no longer what its text says.
        expression(out, target, ANY_REGISTER)
    else:
        refuse(out, target)


cdef void aug_assignment(Assembler* out, Node* node) noexcept nogil:
    cdef Node* target = node.first
    cdef Op op = <Op>node.op
    cdef int32_t items = 0, index = 0, old
    if op == code.ADD or op == code.MULTIPLY:  # These change a list in place.
        op = code.ADD_TO if op == code.ADD else code.MULTIPLY_BY
    elif op == code.BIT_OR:
        op = code.OR_INTO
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
