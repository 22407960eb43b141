"""Code generation for expressions, iterators and comprehensions.

No expression can rebind a variable, so a variable's own register serves as an operand. Nor does the
order of two failures matter, so an unset variable is only noticed by the op that uses it.
"""

from libc.stdint cimport uint64_t

from g3p.sandbox.native.compiler.assembler cimport (
    ANY_REGISTER, NO_JUMPS, backpatch, backpatch_here, constant, emit, emit_branch, emit_jump,
    int_constant, is_private, jump_back, refuse, register_for, temporaries, tick,
)
from g3p.sandbox.native.compiler.iterators cimport (
    ITEM_COUNT, ITERATOR_REGISTERS, POSITION, SOURCE, can_bind, check_item, check_loop, consumes,
    counts_items, driving_position, first_part, gives_pairs, has_effect, list_check, source_of,
)
from g3p.sandbox.native.compiler.memo_table cimport memo_for
from g3p.sandbox.native.compiler.vectorizer cimport (
    ELEMENTWISE, INDEPENDENT, has_loop, is_iterator, mapped_element,
)
from g3p.sandbox.native.frontend cimport syntax_tree as ast
from g3p.sandbox.native.runtime cimport bytecode as code
from g3p.sandbox.native.runtime.byte_ops cimport lowest_bit
from g3p.sandbox.native.runtime.bytecode cimport (
    FIRST_IS_ITEMS, INLINE_OPERANDS, SECOND_IS_ITEMS, UNUSED, Instruction, Op, variable_register,
)
from g3p.sandbox.native.runtime.values cimport BOOL, NONE, Value, is_true, set_bool, set_int

cdef enum:
    MAX_OPEN_ITERATORS = 25  # Each nests two calls on the Python engine, which limits those.


cdef int32_t expression(Assembler* out, Node* node, int32_t dest) noexcept nogil:
    if node.kind == ast.VARIABLE:
        return move_to(out, out.bindings[node.number], dest)
    if node.kind == ast.CONSTANT:
        return move_to(out, constant(out, &node.value), dest)
    if node.stop and not is_rebound(out, node.reads):
        return memoized(out, node, dest)
    if node.kind == ast.OPERATION or node.kind == ast.KEYWORD_CALL:
        return operation(out, node, dest)
    if node.kind == ast.LOGICAL:
        return move_to(out, logical(out, node), dest)
    if node.kind == ast.CONDITIONAL:
        return conditional(out, node, register_for(out, dest))
    if node.kind == ast.CHAIN:
        return move_to(out, chain(out, node), dest)
    if node.kind == ast.COMPREHENSION:
        return move_to(out, collect_list(out, node, code.CHECK_VALUES), dest)
    if node.kind == ast.OVERSIZED:
        return emit(out, code.FAIL, register_for(out, dest), UNUSED, UNUSED, 0).target
    return refuse(out, node)


cdef inline int32_t move_to(Assembler* out, int32_t register, int32_t dest) noexcept nogil:
    if dest == ANY_REGISTER:
        return register
    emit(out, code.MOVE, dest, register, UNUSED, 1)
    return dest


cdef inline bint is_rebound(Assembler* out, uint64_t variables) noexcept nogil:
    """Return whether an enclosing lambda or comprehension rebinds one of the variables."""
    cdef int variable
    while variables:
        variable = lowest_bit(variables)
        if out.bindings[variable] != variable_register(variable):
            return True
        variables &= variables - 1
    return False


cdef int32_t memoized(Assembler* out, Node* node, int32_t dest) noexcept nogil:
    """Compile an operation between a MEMO_LOAD, which may skip it, and a MEMO_STORE."""
    cdef int32_t hit = NO_JUMPS, start = out.length
    cdef Value address
    set_int(&address, 0)
    address.pointer = memo_for(out.memos, node)
    if address.pointer == NULL:
        return refuse(out, node)
    cdef int32_t memo = constant(out, &address)
    emit_jump(out, code.MEMO_LOAD, &hit, memo, UNUSED)
    cdef int32_t result = operation(out, node, dest)
    out.code[start].b, out.code[start].is_private = result, is_private(out, result)
    emit(out, code.MEMO_STORE, UNUSED, memo, result, 0)
    backpatch_here(out, hit)
    return result


cdef int32_t operation(Assembler* out, Node* node, int32_t dest) noexcept nogil:
    cdef int32_t[INLINE_OPERANDS] operands = [UNUSED, UNUSED, UNUSED]
    cdef int32_t at, in_use = out.in_use
    cdef Node* child = node.first
    if node.count and is_iterator(node.last):
        if node.op == code.ANY or node.op == code.ALL:
            return move_to(out, any_or_all(out, child, node.op == code.ANY), dest)
        if node.op == code.TO_LIST:
            return move_to(out, collect_list(out, child, code.CHECK_VALUES), dest)
    if node.op == code.IS and not is_singleton(node.last):
        return refuse(out, node)
    if node.count > INLINE_OPERANDS:
        operands[0] = temporaries(out, node.count)
    for at in range(node.count):
        if node.count > INLINE_OPERANDS:
            expression(out, child, operands[0] + at)
            out.in_use = operands[0] + node.count
        elif is_iterator(child) and consumes(node, child):
            operands[at] = collect_list(out, child, list_check(node))
        else:
            operands[at] = expression(out, child, ANY_REGISTER)
        child = child.next
    if node.op == code.CONTAINS:
        operands[0], operands[1] = operands[1], operands[0]
    out.in_use = in_use
    dest = register_for(out, dest)
    cdef Instruction* instr = emit(out, <Op>node.op, dest, operands[0], operands[1], node.count)
    instr.c, instr.function = operands[2], node.number
    instr.flag = node.kind == ast.KEYWORD_CALL
    return dest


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
    if node.kind == ast.OPERATION and node.op == code.NOT:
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


# Iterators

cdef int32_t collect_list(Assembler* out, Node* iterator, Op check) noexcept nogil:
    """Compile a loop that makes a list of the iterator's items, and the op that checks the list."""
    cdef Node* element = mapped_element(iterator) if out.vectorizes else NULL
    if element != NULL:
        return vectorized_map(out, iterator, element)
    cdef int32_t items = temporaries(out, 1)
    cdef int32_t exits = NO_JUMPS, rejected = NO_JUMPS
    emit(out, code.LIST_OF, items, UNUSED, UNUSED, 0)
    open_singles(out, iterator)
    if iterator.kind != ast.OPERATION:
        check_loop(out, source_of(iterator))
    cdef int32_t top = out.length
    advance_iterator(out, iterator, &exits, &rejected)
    if iterator.kind != ast.COMPREHENSION and has_effect(iterator):
        check_item(out, iterator)  # Otherwise the check of the list covers its items.
    cdef Instruction* instr = emit(out, code.COLLECT, temporaries(out, 1), items, iterator.state, 3)
    instr.c = driving_position(iterator)
    instr.is_private = instr.c != UNUSED and rejected == NO_JUMPS
    backpatch_here(out, rejected)
    jump_back(out, top)
    backpatch_here(out, exits)
    out.in_use = items + 1
    emit(out, check, temporaries(out, 1), items, UNUSED, 2)
    out.in_use = items + 1
    return items


cdef int32_t any_or_all(Assembler* out, Node* iterator, bint deciding) noexcept nogil:
    """Compile `any` or `all`, which stop at the first item whose truth is `deciding`."""
    cdef int32_t result = temporaries(out, 1)
    cdef int32_t exits = NO_JUMPS, rejected = NO_JUMPS, decided = NO_JUMPS
    cdef Value truth
    set_bool(&truth, not deciding)
    move_to(out, constant(out, &truth), result)
    open_singles(out, iterator)
    cdef int32_t top = out.length
    advance_iterator(out, iterator, &exits, &rejected)
    check_item(out, iterator)
    emit_branch(out, &decided, iterator.state, deciding)
    backpatch_here(out, rejected)
    jump_back(out, top)
    backpatch_here(out, decided)
    emit(out, code.NOT, result, result, UNUSED, 1).is_private = False
    backpatch_here(out, exits)
    out.in_use = result + 1
    return result


cdef void open_singles(Assembler* out, Node* iterator) noexcept nogil:
    """Open an iterator whose items must not be pairs."""
    if gives_pairs(iterator):
        refuse(out, iterator)
    open_iterator(out, iterator)


cdef void open_iterable(Assembler* out, Node* node, bint checked) noexcept nogil:
    if is_iterator(node):
        open_iterator(out, node)
    else:
        open_source(out, node, node, checked, False)


cdef void advance(Assembler* out, Node* node, int32_t* exits) noexcept nogil:
    cdef int32_t top = out.length, in_use = out.in_use, rejected = NO_JUMPS
    if not is_iterator(node):
        emit_jump(out, code.NEXT, exits, node.state + SOURCE, node.state)
        return
    advance_iterator(out, node, exits, &rejected)
    check_item(out, node)
    out.diverges |= rejected != NO_JUMPS
    backpatch(out, rejected, top)
    out.in_use = in_use


cdef void open_source(
    Assembler* out, Node* iterator, Node* source, bint checked, bint backwards
) noexcept nogil:
    cdef int32_t state = temporaries(out, ITERATOR_REGISTERS)
    expression(out, source, state + SOURCE)
    if checked:
        emit(out, code.CHECK_ITERABLE, state, state + SOURCE, UNUSED, 1)
    emit(out, code.START_POSITION, state + POSITION, state + SOURCE, UNUSED, 1).flag = backwards
    iterator.state = state


cdef void open_iterator(Assembler* out, Node* node) noexcept nogil:
    """Emit the code that runs before the first item of an iterator or a comprehension."""
    cdef Node* source = source_of(node)
    cdef bint is_call = node.kind == ast.OPERATION
    if node.op == code.REVERSED:
        open_source(out, node, source, True, True)
        return
    node.state = temporaries(out, ITERATOR_REGISTERS)
    if node.op == code.ZIP:
        open_iterable(out, node.first, True)
    open_iterable(out, source, is_call)
    if counts_items(out, node):
        move_to(out, int_constant(out, 0), node.state + ITEM_COUNT)
    if node.op == code.ENUMERATE:
        move_to(out, int_constant(out, -1), node.state)
    elif is_call and (gives_pairs(source) or gives_pairs(node.first)):
        refuse(out, node)


cdef void advance_iterator(
    Assembler* out, Node* node, int32_t* exits, int32_t* rejected
) noexcept nogil:
    """Emit the code that gets the next item, unchecked. A filter may jump to `rejected` instead."""
    cdef Node* source = source_of(node)
    cdef int32_t in_use = out.in_use, item = node.state, count = node.state + ITEM_COUNT
    out.iterators += 1
    if out.iterators > MAX_OPEN_ITERATORS:
        refuse(out, node)
    if node.op == code.REVERSED:
        emit_jump(out, code.PREVIOUS, exits, node.state + SOURCE, item)
    elif node.op == code.ZIP:
        advance(out, node.first, exits)
        advance(out, source, exits)
    elif node.op == code.ENUMERATE:
        emit(out, code.ADD, item, item, int_constant(out, 1), 2)
        advance(out, source, exits)
    else:
        advance(out, source, exits)
        tick(out)
        if node.kind == ast.OPERATION:
            apply_function(out, node.first, source.state, item)
        elif can_bind(node.first.next, source):
            comprehension_body(out, node, node.first.next, source, rejected)
        else:
            refuse(out, node.first.next)
        if node.op == code.FILTER:
            check_item(out, node)
            emit_branch(out, rejected, item, False)
            move_to(out, source.state, item)
    if counts_items(out, node):
        emit(out, code.COUNT_ITEM, count, count, UNUSED, 1).is_private = False
    out.iterators -= 1
    out.in_use = in_use


cdef void apply_function(
    Assembler* out, Node* function, int32_t argument, int32_t result
) noexcept nogil:
    """Compile the call that `map` or `filter` makes for each item."""
    cdef int32_t outer
    if function.kind == ast.LAMBDA:
        outer, out.bindings[function.first.number] = out.bindings[function.first.number], argument
        expression(out, function.last, result)
        out.bindings[function.first.number] = outer
    elif function.kind == ast.FUNCTION:
        emit(out, <Op>function.state, result, argument, UNUSED, 1).function = function.number
    else:
        refuse(out, function)


cdef void comprehension_body(
    Assembler* out, Node* node, Node* target, Node* source, int32_t* rejected
) noexcept nogil:
    """Bind the target's variables to the source's item, and compile the tests and the element."""
    cdef int32_t variable = target.first.number if gives_pairs(source) else target.number
    cdef int32_t outer = out.bindings[variable]
    cdef Node* test = source_of(node).next
    out.bindings[variable] = first_part(source)
    if gives_pairs(source):
        comprehension_body(out, node, target.last, source.last, rejected)
    else:
        while test != NULL:
            branch(out, test, False, rejected)
            test = test.next
        expression(out, node.first, node.state)
    out.bindings[variable] = outer


# Vectorized maps

cdef int32_t vectorized_map(Assembler* out, Node* iterator, Node* element) noexcept nogil:
    """Compile a map as VECTOR ops. What does not depend on the item is computed only once."""
    cdef int32_t items = temporaries(out, 1), empty = NO_JUMPS, mark = UNUSED
    cdef int32_t source = expression(out, iterator.last, ANY_REGISTER)
    cdef Op function = code.CHECKED_ITEMS if iterator.op == code.MAP else code.ITEMS
    emit(out, code.TO_LIST, items, source, UNUSED, 1).function = function
    emit_branch(out, &empty, items, False)
    if has_loop(element):
        mark = emit(out, code.READ_COUNTER, temporaries(out, 1), UNUSED, UNUSED, 0).target
    if element.state == ELEMENTWISE and element.count:
        elementwise(out, element, items, items)
    else:
        source = elementwise(out, element, items, ANY_REGISTER)
        emit_vector(out, code.MOVE, items, source, UNUSED, items).flag = source == items
    emit(out, code.CHARGE_ITEMS, UNUSED, mark, items, 2)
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
