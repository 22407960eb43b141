"""Code generation for expressions, and for the loops that consume iterators.

No expression can rebind a variable, so a variable's own register serves as an operand. Nor does the
order of two failures matter, so an unset variable is only noticed by the op that uses it.
"""

from libc.string cimport memmove

from g3p.sandbox.native.compiler cimport iterators
from g3p.sandbox.native.compiler.assembler cimport (
    ANY_REGISTER, NO_JUMPS, backpatch_here, constant, emit, emit_branch, emit_jump, invoke,
    jump_back, refuse, register_for, temporaries,
)
from g3p.sandbox.native.compiler.iterators cimport (
    ENTRY_VALUE, POSITION, advance_iterator, append, check_item, check_loop, is_view, item_of,
    load_receiver, open_iterator, source_of,
)
from g3p.sandbox.native.compiler.keyed_calls cimport keyed_call
from g3p.sandbox.native.compiler.subroutines cimport evaluate, is_rebound, subroutine_for
from g3p.sandbox.native.compiler.vectorizer cimport (
    ELEMENTWISE, INDEPENDENT, is_iterator, mapped_element, may_mutate,
)
from g3p.sandbox.native.frontend cimport syntax_tree as ast
from g3p.sandbox.native.runtime cimport bytecode as code
from g3p.sandbox.native.runtime.bytecode cimport (
    FIRST_IS_ITEMS, INLINE_OPERANDS, SECOND_IS_ITEMS, UNUSED, Instruction, Op, takes_all_items,
)
from g3p.sandbox.native.runtime.values cimport BOOL, NONE, Value, is_true, set_bool

cdef enum Check:  # How a list of an iterator's items is held to the limits.
    AS_A_WHOLE
    EACH_ITEM
    BY_CONSUMER  # Python makes no list, so the op that gets this one checks only its items.

iterators.compile_expression = expression
iterators.compile_branch = branch


cdef int32_t expression(Assembler* out, Node* node, int32_t dest) noexcept nogil:
    if node.kind == ast.VARIABLE:
        return move_to(out, out.bindings[node.number], dest)
    if node.kind == ast.CONSTANT:
        return move_to(out, constant(out, &node.value), dest)
    if node.stop and out.optimizes and not is_rebound(out, node.reads):
        return evaluate(out, node, subroutine_for(out, node, subroutine_body), dest)
    if node.kind in (ast.OPERATION, ast.KEYWORD_CALL, ast.TUPLE):
        return refuse(out, node) if is_view(node) else operation(out, node, dest)
    if node.kind == ast.INVOCATION:
        return move_to(out, invocation(out, node), dest)
    if node.kind == ast.KEYED_CALL:
        return move_to(out, keyed_call(out, node), dest)
    if node.kind == ast.LOGICAL:
        return move_to(out, logical(out, node), dest)
    if node.kind == ast.CONDITIONAL:
        return conditional(out, node, register_for(out, dest))
    if node.kind == ast.CHAIN:
        return move_to(out, chain(out, node), dest)
    if node.kind == ast.COMPREHENSION:
        return move_to(out, collect(out, node, AS_A_WHOLE), dest)
    if node.kind == ast.OVERSIZED:
        return emit(out, code.FAIL, register_for(out, dest), UNUSED, UNUSED, 0).target
    return refuse(out, node)


cdef inline int32_t move_to(Assembler* out, int32_t register, int32_t dest) noexcept nogil:
    if dest == ANY_REGISTER:
        return register
    emit(out, code.MOVE, dest, register, UNUSED, 1)
    return dest


cdef int32_t subroutine_body(Assembler* out, Node* node, int32_t dest) noexcept nogil:
    node.stop = 0
    if node.kind == ast.CONDITIONAL:
        return move_to(out, expression(out, node, ANY_REGISTER), dest)
    return expression(out, node, dest)


cdef int32_t operation(Assembler* out, Node* node, int32_t dest) noexcept nogil:
    cdef int32_t[INLINE_OPERANDS] operands = [UNUSED, UNUSED, UNUSED]
    cdef int32_t at, in_use = out.in_use
    cdef Node* child = node.first
    cdef Check check = AS_A_WHOLE
    if node.count and is_iterator(node.last):
        if node.op == code.ANY or node.op == code.ALL:
            return move_to(out, any_or_all(out, child, node.op == code.ANY), dest)
        if node.op == code.TO_LIST:
            return move_to(out, collect(out, child, AS_A_WHOLE), dest)
    if node.op == code.IS and not is_singleton(node.last):
        return refuse(out, node)
    if node.op == code.FORMAT and may_mutate(child.next):
        return refuse(out, node)  # Versions of Python differ on when they convert the value.
    if node.count > INLINE_OPERANDS:
        operands[0] = temporaries(out, node.count)
    for at in range(node.count):
        if node.count > INLINE_OPERANDS:
            expression(out, child, operands[0] + at)
            out.in_use = operands[0] + node.count
        elif child.kind == ast.VARIABLE:
            operands[at] = out.bindings[child.number]
        elif is_iterator(child) and consumes(node, child):
            check = AS_A_WHOLE if keeps_items(node.op) else BY_CONSUMER
            operands[at] = collect(out, child, check)
        elif node.op == code.CONTAINS and at and child.op == code.DICT_KEYS:
            operands[at] = temporaries(out, 1)
            load_receiver(out, child, operands[at])
        elif is_view(child) and takes_view(node, child):
            operands[at] = operation(out, child, ANY_REGISTER)
        else:
            if child.op == code.SLICE and child.count == 3 and not child.stop and peeks(node):
                child.op = code.PEEK
            operands[at] = expression(out, child, ANY_REGISTER)
        child = child.next
    if node.op == code.CONTAINS:
        operands[0], operands[1] = operands[1], operands[0]
    out.in_use = in_use
    dest = register_for(out, dest)
    cdef Instruction* instr = emit(out, <Op>node.op, dest, operands[0], operands[1], node.count)
    instr.c, instr.function = operands[2], node.number
    instr.flag = node.value.integer if node.kind == ast.KEYWORD_CALL else 0
    if check == BY_CONSUMER:
        instr.inner = code.COLLECT
    return dest


cdef int32_t invocation(Assembler* out, Node* node) noexcept nogil:
    cdef int32_t at, result = temporaries(out, 1), arguments = temporaries(out, node.count)
    cdef Node* child = node.first
    for at in range(node.count):
        expression(out, child, arguments + at)
        out.in_use, child = arguments + node.count, child.next
    invoke(out, node, arguments, node.count, result)
    out.in_use = result + 1
    return result


cdef inline bint peeks(Node* node) noexcept nogil:
    """Return whether the node has used up its operands' slices before any list can change."""
    return not node.reads & ast.variable_bit(ast.UNTRACKED) and (
        code.LT <= node.op <= code.NE or (node.op in (code.MIN, code.MAX) and node.count == 1)
        or node.op in (code.PEEK, code.CONTAINS, code.LEN, code.SUM, code.GET_INT, code.INDEX)
    )


cdef inline bint consumes(Node* call, Node* argument) noexcept nogil:
    """Return whether the call would do the same with a list of the argument's items."""
    if call.op == code.JOIN:
        return argument == call.last
    return argument == call.first and (
        takes_all_items(call.op, call.count) or call.op == code.TO_DICT
    )


cdef inline bint takes_view(Node* call, Node* view) noexcept nogil:
    if call.op == code.EXTEND or (call.op == code.CONTAINS and view.op == code.DICT_VALUES):
        return view == call.last
    return consumes(call, view) or call.op in (code.TO_LIST, code.LEN, code.ANY, code.ALL)


cdef inline bint keeps_items(int op) noexcept nogil:
    """Return whether the op fails if the items of an iterator are together beyond the limits."""
    return op in (
        code.SORTED, code.SORTED_BY_LEN, code.SORTED_DESCENDING, code.SUM, code.JOIN, code.TO_TUPLE
    )


cdef inline bint is_singleton(Node* node) noexcept nogil:
    return node.kind == ast.CONSTANT and node.value.tag in (NONE, BOOL)


cdef void merge_arm(Assembler* out, Node* node, int32_t result) noexcept nogil:
    """Compile one arm into a register in which lanes that took another arm may hold theirs."""
    cdef int32_t outer = out.merge_register
    out.merge_register = result
    expression(out, node, result)
    out.merge_register = outer


cdef int32_t logical(Assembler* out, Node* node) noexcept nogil:
    cdef int32_t result = temporaries(out, 1)
    cdef int32_t decided = NO_JUMPS
    expression(out, node.first, result)
    emit_branch(out, &decided, result, node.number)
    merge_arm(out, node.last, result)
    backpatch_here(out, decided)
    out.in_use = result + 1
    return result


cdef int32_t conditional(Assembler* out, Node* node, int32_t result) noexcept nogil:
    cdef int32_t otherwise = NO_JUMPS, done = NO_JUMPS, in_use = out.in_use
    branch(out, node.first.next, False, &otherwise)
    merge_arm(out, node.first, result)
    emit_jump(out, code.JUMP, &done, UNUSED, UNUSED)
    backpatch_here(out, otherwise)
    merge_arm(out, node.last, result)
    backpatch_here(out, done)
    out.in_use = in_use
    return result


cdef int32_t chain(Assembler* out, Node* node) noexcept nogil:
    """Compile `a < b < c`, evaluating b once."""
    cdef int32_t result = temporaries(out, 1)
    cdef int32_t right, decided = NO_JUMPS
    cdef int32_t left = expression(out, node.first.first, ANY_REGISTER)
    cdef Node* link = node.first
    while link != NULL:
        right = expression(out, link.last, ANY_REGISTER)
        emit(out, <Op>link.op, result, left, right, 2).is_private = link == node.first
        if link.next != NULL:
            emit_branch(out, &decided, result, False)
        left, link = right, link.next
    backpatch_here(out, decided)
    out.in_use = result + 1
    return result


cdef void branch(Assembler* out, Node* node, bint sense, int32_t* jumps) noexcept nogil:
    cdef int32_t in_use = out.in_use, skip = NO_JUMPS
    if node.stop and out.optimizes and not is_rebound(out, node.reads):
        emit_branch(out, jumps, expression(out, node, ANY_REGISTER), sense)
    elif node.kind == ast.OPERATION and node.op == code.NOT:
        branch(out, node.first, not sense, jumps)
    elif node.kind == ast.LOGICAL:
        branch(out, node.first, node.number, jumps if sense == node.number else &skip)
        branch(out, node.last, sense, jumps)
        backpatch_here(out, skip)
    elif node.kind != ast.CONSTANT:
        emit_branch(out, jumps, expression(out, node, ANY_REGISTER), sense)
    elif is_true(&node.value) == sense:
        emit_jump(out, code.JUMP, jumps, UNUSED, UNUSED)
    out.in_use = in_use


# Loops that consume iterators

cdef int32_t collect(Assembler* out, Node* iterator, Check check) noexcept nogil:
    """Compile a loop that makes a list of the iterator's items, or a comprehension's dict."""
    cdef Node* element = mapped_element(iterator) if out.optimizes else NULL
    if element != NULL:
        return vectorized_map(out, iterator, element)
    cdef int32_t items = temporaries(out, 1)
    cdef int32_t exits = NO_JUMPS, rejected = NO_JUMPS
    cdef bint is_dict = iterator.first.kind == ast.ENTRY, mutates = may_mutate(iterator)
    emit(out, code.DICT_OF if is_dict else code.LIST_OF, items, UNUSED, UNUSED, 0)
    open_iterator(out, iterator)
    if iterator.kind != ast.OPERATION:
        check_loop(out, source_of(iterator))
    cdef int32_t top = out.length
    advance_iterator(out, iterator, &exits, &rejected)
    if iterator.kind != ast.COMPREHENSION and (mutates or check == EACH_ITEM):
        check_item(out, iterator)  # Otherwise the later check covers the items.
    cdef int32_t item = item_of(out, iterator)
    if is_dict:
        emit(out, code.SET_ITEM, temporaries(out, 1), items, item, 3).c = item + ENTRY_VALUE
    else:
        append(out, items, item, driving_position(iterator), rejected == NO_JUMPS)
    backpatch_here(out, rejected)
    jump_back(out, top)
    backpatch_here(out, exits)
    out.in_use = items + 1
    if check == AS_A_WHOLE:
        emit(out, code.CHECK_VALUES, temporaries(out, 1), items, UNUSED, 2)
    elif check == BY_CONSUMER and mutates:
        emit(out, code.CHECK_FLAT, temporaries(out, 1), items, UNUSED, 1)
    out.in_use = items + 1
    return items


cdef inline int32_t driving_position(Node* iterator) noexcept nogil:
    """Return the register of the one position that decides when the iterator ends, or UNUSED."""
    while iterator.op != code.REVERSED:
        if iterator.op == code.ZIP:
            return UNUSED
        iterator = source_of(iterator)
        if not is_iterator(iterator):
            break
    return iterator.state + POSITION


cdef int32_t unpacked(Assembler* out, Node* node) noexcept nogil:
    if is_iterator(node):
        return collect(out, node, EACH_ITEM)
    if is_view(node):
        return operation(out, node, ANY_REGISTER)
    return expression(out, node, ANY_REGISTER)


cdef int32_t any_or_all(Assembler* out, Node* iterator, bint deciding) noexcept nogil:
    """Compile `any` or `all`, which stop at the first item whose truth is `deciding`."""
    cdef int32_t result = temporaries(out, 1)
    cdef int32_t exits = NO_JUMPS, rejected = NO_JUMPS, decided = NO_JUMPS
    cdef Value truth
    set_bool(&truth, not deciding)
    move_to(out, constant(out, &truth), result)
    open_iterator(out, iterator)
    cdef int32_t top = out.length
    advance_iterator(out, iterator, &exits, &rejected)
    check_item(out, iterator)
    emit_branch(out, &decided, item_of(out, iterator), deciding)
    backpatch_here(out, rejected)
    jump_back(out, top)
    backpatch_here(out, decided)
    emit(out, code.NOT, result, result, UNUSED, 1).is_private = False
    backpatch_here(out, exits)
    out.in_use = result + 1
    return result


# Vectorized maps

cdef int32_t vectorized_map(Assembler* out, Node* iterator, Node* element) noexcept nogil:
    """Compile a map as VECTOR ops. What does not depend on the item is computed only once."""
    cdef int32_t items = temporaries(out, 1), empty = NO_JUMPS
    cdef int32_t source = unpacked(out, iterator.last)
    cdef Op function = code.CHECKED_ITEMS if iterator.op == code.MAP else code.ITEMS
    emit(out, code.TO_LIST, items, source, UNUSED, 1).function = function
    emit_branch(out, &empty, items, False)
    cdef int32_t reading = out.length
    cdef int32_t mark = emit(out, code.READ_COUNTER, temporaries(out, 1), UNUSED, UNUSED, 0).target
    out.has_loop = False
    if element.state == ELEMENTWISE and element.count:
        elementwise(out, element, items, items)
    else:
        source = elementwise(out, element, items, ANY_REGISTER)
        emit_vector(out, code.MOVE, items, source, UNUSED, items).flag = source == items
    if not out.has_loop:  # The element counts no iterations, so the counter need not be read.
        mark, out.length = UNUSED, out.length - 1
        memmove(
            &out.code[reading], &out.code[reading + 1], (out.length - reading) * sizeof(Instruction)
        )
    emit(out, code.CHARGE_ITEMS, UNUSED, mark, items, 2)
    out.has_loop = True
    backpatch_here(out, empty)
    out.in_use = items + 1
    return items


cdef int32_t elementwise(Assembler* out, Node* node, int32_t items, int32_t dest) noexcept nogil:
    """Return the register of the node's value, or of the list of its values if ELEMENTWISE."""
    if node.state == INDEPENDENT:
        return expression(out, node, ANY_REGISTER)
    if node.count == 0:
        return items
    cdef int32_t in_use = out.in_use, b = UNUSED
    cdef int sense = FIRST_IS_ITEMS * (node.first.state == ELEMENTWISE)
    sense |= SECOND_IS_ITEMS * (node.count > 1 and node.last.state == ELEMENTWISE)
    cdef int32_t a = elementwise(out, node.first, items, ANY_REGISTER)
    if node.count > 1:
        b = elementwise(out, node.last, items, ANY_REGISTER)
    out.in_use = in_use
    cdef Instruction* instr = emit_vector(out, <Op>node.op, register_for(out, dest), a, b, items)
    instr.flag, instr.function = sense, node.number
    return instr.target


cdef inline Instruction* emit_vector(
    Assembler* out, Op op, int32_t target, int32_t a, int32_t b, int32_t items
) noexcept nogil:
    """The result varies whenever the items do, so it may overwrite them while other lanes wait."""
    cdef Instruction* instr = emit(out, code.VECTOR, target, a, b, 3)
    instr.inner, instr.c = op, items
    return instr
