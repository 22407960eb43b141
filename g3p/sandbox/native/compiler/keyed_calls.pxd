# Code generation for a KEYED_CALL: a loop makes a list of the items' keys, and then MIN_BY, MAX_BY
# or SORTED_BY takes both lists. The call has an iterator's registers, with the items as its SOURCE.

from libc.stdint cimport int32_t

from g3p.sandbox.native.compiler.assembler cimport (
    NO_JUMPS, Assembler, backpatch_here, emit, int_constant, jump_back, nest, refuse, temporaries,
    tick,
)
from g3p.sandbox.native.compiler.iterators cimport (
    ITERATOR_REGISTERS, POSITION, SOURCE, advance, append, apply_function, begin, check_view,
    compile_expression, is_view, item_of, load_iterable, load_receiver,
)
from g3p.sandbox.native.compiler.vectorizer cimport is_iterator, may_mutate
from g3p.sandbox.native.frontend cimport syntax_tree as ast
from g3p.sandbox.native.frontend.syntax_tree cimport Node
from g3p.sandbox.native.runtime cimport bytecode as code
from g3p.sandbox.native.runtime.bytecode cimport UNUSED, Instruction, Op

cdef struct KeyedCall:
    Node* node
    Node* key
    bint sorts
    # Registers. `extra` holds the default or `reverse`, and `receiver` that of a method as the key.
    int32_t keys, extra, receiver, operands, items


cdef inline int32_t keyed_call(Assembler* out, Node* node) noexcept nogil:
    """Compile the call, and return the register of its value."""
    cdef KeyedCall call
    call.node, call.sorts = node, node.op == code.SORTED or node.op == code.SORT
    call.keys = temporaries(out, 3)
    call.extra, call.receiver = call.keys + 1, call.keys + 2
    node.state = temporaries(out, ITERATOR_REGISTERS)
    call.items = node.state + SOURCE
    evaluate_arguments(out, &call)
    cdef Node* source = list_items(out, &call)
    cdef int32_t keys = call.items if call.key.kind == ast.OMITTED else call.keys
    if source != node or keys != call.items:
        collect_keys(out, &call, source, call.key if keys != call.items else NULL)
    if may_mutate(call.key) or (source != node and may_mutate(source)):
        emit(out, code.CHECK_FLAT, call.receiver, keys, UNUSED, 1)
    cdef Op op = code.MIN_BY if node.op == code.MIN else code.MAX_BY
    cdef Instruction* instr = emit(
        out, code.SORTED_BY if call.sorts else op, call.keys, call.items, keys, 2
    )
    instr.inner = code.COLLECT
    if call.sorts or node.last.kind != ast.OMITTED:
        instr.c, instr.count = call.extra, 3
    if node.op == code.SORT:
        emit(out, code.ADD_TO, call.keys, call.operands, call.keys, 2)
    out.in_use = call.keys + 1
    return UNUSED if node.op == code.SORT else call.keys


cdef inline void evaluate_arguments(Assembler* out, KeyedCall* call) noexcept nogil:
    cdef Node* child = call.node.first
    cdef Node* extra = call.node.last
    cdef int32_t at, count = call.node.count - 2
    call.operands = temporaries(out, count)
    for at in range(count):
        if count == 1 and call.node.op != code.SORT:
            load_iterable(out, child)
        else:
            compile_expression(out, child, call.operands + at)
        child = child.next
    call.key = child
    cdef bint is_method = child.kind == ast.FUNCTION and child.count
    if is_method:
        load_receiver(out, child, call.receiver)
    if extra.kind == ast.OMITTED:
        emit(out, code.MOVE, call.extra, int_constant(out, 0), UNUSED, 1)
    else:
        compile_expression(out, extra, call.extra)
        emit(out, code.CHECK_ITERABLE, call.keys, call.extra, UNUSED, 1)
    cdef bint is_fixed = extra.kind == ast.CONSTANT or extra.kind == ast.OMITTED
    if is_method and child.first.kind != ast.VARIABLE and not is_fixed:
        if may_mutate(extra) or may_mutate(child.first):
            refuse(out, extra)  # The two keywords may have been written in either order.
    if count > out.max_length:
        refuse(out, child)
    # Python notices any change to a list that is being sorted, even one that is undone.
    cdef bint is_own = child.kind == ast.FUNCTION and child.state == code.INVOKE
    if call.node.op == code.SORT and (child.kind == ast.LAMBDA or is_own) and may_mutate(child):
        refuse(out, child)


cdef inline Node* list_items(Assembler* out, KeyedCall* call) noexcept nogil:
    """Fill `items`, and return the call; or else return a source whose items cannot be taken early.

    That is because `min` and `max` take an item only once they have the key of the one before.
    """
    cdef Node* source = call.node.first
    cdef int32_t at
    if call.node.op == code.SORT:  # While it is being sorted, a list is empty.
        emit(out, code.TAKE_ITEMS, call.items, call.operands, UNUSED, 1)
    elif call.node.count > 3:
        emit(out, code.LIST_OF, call.items, UNUSED, UNUSED, 0)
        for at in range(call.operands, call.operands + call.node.count - 2):
            emit(out, code.CHECK_ITERABLE, call.keys, at, UNUSED, 1)
            append(out, call.items, at, UNUSED, False)
    elif is_iterator(source) or may_mutate(call.node):
        check_view(out, source)
        if not call.sorts:
            return source
        collect_keys(out, call, source, NULL)
    elif is_view(source):
        emit(out, <Op>source.op, call.items, source.state + SOURCE, UNUSED, 1).function = (
            source.number
        )
    else:
        emit(out, code.TO_LIST, call.items, source.state + SOURCE, UNUSED, 1).function = (
            code.CHECKED_ITEMS
        )
    return call.node


cdef inline void collect_keys(
    Assembler* out, KeyedCall* call, Node* source, Node* key
) noexcept nogil:
    """Compile a loop that fills `keys` if there is a key, and `items` unless that is its source."""
    cdef int32_t exits = NO_JUMPS, position = UNUSED
    if source == call.node:
        position = source.state + POSITION
    else:
        emit(out, code.LIST_OF, call.items, UNUSED, UNUSED, 0)
    emit(out, code.LIST_OF, call.keys, UNUSED, UNUSED, 0)
    begin(out, source, source != call.node)
    cdef int32_t top = out.length
    advance(out, source, &exits)
    if key != NULL and key.kind == ast.LAMBDA:
        tick(out)
    cdef int32_t item = item_of(out, source), result = temporaries(out, 1)
    if key != NULL:
        nest(out, key, 1)
        apply_function(out, key, call.receiver, item, result)
        out.iterators -= 1
        append(out, call.keys, result, position, True)
    if source != call.node:
        append(out, call.items, item, UNUSED, False)
    jump_back(out, top)
    backpatch_here(out, exits)
