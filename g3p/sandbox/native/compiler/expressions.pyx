"""Compiling expressions.

No expression can rebind a variable, so a variable's own register serves as an operand. Nor does
the order of two failures matter, so an unset variable is only noticed by the op that uses it.
"""

from libc.stdint cimport uint64_t

from g3p.sandbox.native.compiler.assembler cimport (
    ANYWHERE, NO_JUMPS, aim, constant, emit, emit_branch, emit_jump, is_private, jump_back, land,
    place, refuse, temporaries, tick,
)
from g3p.sandbox.native.compiler.memo_table cimport memo_for
from g3p.sandbox.native.compiler.vectorizer cimport (
    INDEPENDENT, ITEMWISE, has_loop, is_stream, mapped_element,
)
from g3p.sandbox.native.frontend cimport syntax_tree as forms
from g3p.sandbox.native.runtime cimport bytecode as code
from g3p.sandbox.native.runtime.byte_ops cimport lowest_bit
from g3p.sandbox.native.runtime.bytecode cimport (
    FIRST_IS_ITEMS, INLINE_OPERANDS, SECOND_IS_ITEMS, UNUSED, Instruction, Op, variable_register,
)
from g3p.sandbox.native.runtime.values cimport BOOL, NONE, Value, is_true, set_bool, set_int

cdef enum:
    MAX_OPEN_STREAMS = 25  # Each nests two calls on the Python engine, which limits those.
    # A stream's registers, from `node.state`.
    SECOND_ITEM = 1
    SOURCE = 2
    POSITION = 3
    STREAM_REGISTERS = 4


cdef int32_t expression(Assembly* out, Node* node, int32_t wanted) noexcept nogil:
    if node.form == forms.VARIABLE:
        return deliver(out, out.homes[node.number], wanted)
    if node.form == forms.CONSTANT:
        return deliver(out, constant(out, &node.value), wanted)
    if node.stop and not is_rebound(out, node.reads):
        return recalled(out, node, wanted)
    if node.form == forms.OPERATION or node.form == forms.KEYWORD_CALL:
        return operation(out, node, wanted)
    if node.form == forms.LOGICAL:
        return deliver(out, logical(out, node), wanted)
    if node.form == forms.CONDITIONAL:
        return conditional(out, node, place(out, wanted))
    if node.form == forms.CHAIN:
        return deliver(out, chain(out, node), wanted)
    if node.form == forms.COMPREHENSION:
        return deliver(out, gather(out, node), wanted)
    if node.form == forms.OVERSIZED:
        return emit(out, code.FAIL, place(out, wanted), UNUSED, UNUSED, 0).target
    return refuse(out, node)


cdef inline int32_t deliver(Assembly* out, int32_t register, int32_t wanted) noexcept nogil:
    if wanted == ANYWHERE:
        return register
    emit(out, code.MOVE, wanted, register, UNUSED, 1)
    return wanted


cdef inline bint is_rebound(Assembly* out, uint64_t variables) noexcept nogil:
    """Whether one of them stands for the item of a loop around."""
    cdef int variable
    while variables:
        variable = lowest_bit(variables)
        if out.homes[variable] != variable_register(variable):
            return True
        variables &= variables - 1
    return False


cdef int32_t recalled(Assembly* out, Node* node, int32_t wanted) noexcept nogil:
    """An operation, between a RECALL that may skip it and a REMEMBER."""
    cdef int32_t known = NO_JUMPS, start = out.length
    cdef Value address
    set_int(&address, 0)
    address.pointer = memo_for(out.memos, node)
    if address.pointer == NULL:
        return refuse(out, node)
    cdef int32_t memo = constant(out, &address)
    emit_jump(out, code.RECALL, &known, memo, UNUSED)
    cdef int32_t result = operation(out, node, wanted)
    out.code[start].b, out.code[start].is_private = result, is_private(out, result)
    emit(out, code.REMEMBER, UNUSED, memo, result, 0)
    land(out, known)
    return result


cdef int32_t operation(Assembly* out, Node* node, int32_t wanted) noexcept nogil:
    cdef int32_t[INLINE_OPERANDS] operands = [UNUSED, UNUSED, UNUSED]
    cdef int32_t at, in_use = out.in_use
    cdef Node* child = node.first
    if node.count and is_stream(node.last):
        if node.op == code.ANY or node.op == code.ALL:
            return deliver(out, decide(out, child, node.op == code.ANY), wanted)
        if node.op == code.TO_LIST:
            return deliver(out, gather(out, child), wanted)
    if node.op == code.IS and not is_singleton(node.last):
        return refuse(out, node)
    if node.count > INLINE_OPERANDS:
        operands[0] = temporaries(out, node.count)
    for at in range(node.count):
        if node.count > INLINE_OPERANDS:
            expression(out, child, operands[0] + at)
            out.in_use = operands[0] + node.count
        elif is_stream(child) and consumes(node, child):
            operands[at] = gather(out, child)
        else:
            operands[at] = expression(out, child, ANYWHERE)
        child = child.next
    if node.op == code.CONTAINS:
        operands[0], operands[1] = operands[1], operands[0]
    out.in_use = in_use
    wanted = place(out, wanted)
    cdef Instruction* made = emit(out, <Op>node.op, wanted, operands[0], operands[1], node.count)
    made.c, made.function = operands[2], node.number
    made.sense = node.form == forms.KEYWORD_CALL
    return wanted


cdef inline bint is_singleton(Node* node) noexcept nogil:
    return node.form == forms.CONSTANT and node.value.tag in (NONE, BOOL)


cdef void alternative(Assembly* out, Node* node, int32_t result) noexcept nogil:
    """One of the ways to a result. Lanes that took another may be waiting with theirs."""
    cdef int32_t outer = out.contested
    out.contested = result
    expression(out, node, result)
    out.contested = outer


cdef int32_t logical(Assembly* out, Node* node) noexcept nogil:
    cdef int32_t result = temporaries(out, 1)
    cdef int32_t decided = NO_JUMPS
    expression(out, node.first, result)
    emit_branch(out, &decided, result, node.number)
    alternative(out, node.last, result)
    land(out, decided)
    out.in_use = result + 1
    return result


cdef int32_t conditional(Assembly* out, Node* node, int32_t result) noexcept nogil:
    cdef int32_t otherwise = NO_JUMPS, done = NO_JUMPS, in_use = out.in_use
    branch(out, node.first.next, False, &otherwise)
    alternative(out, node.first, result)
    emit_jump(out, code.JUMP, &done, UNUSED, UNUSED)
    land(out, otherwise)
    alternative(out, node.last, result)
    land(out, done)
    out.in_use = in_use
    return result


cdef int32_t chain(Assembly* out, Node* node) noexcept nogil:
    """`a < b < c`, which evaluates b once."""
    cdef int32_t result = temporaries(out, 1)
    cdef int32_t right, decided = NO_JUMPS
    cdef int32_t left = expression(out, node.first.first, ANYWHERE)
    cdef Node* link = node.first
    while link != NULL:
        right = expression(out, link.last, ANYWHERE)
        emit(out, <Op>link.op, result, left, right, 2).is_private = link == node.first
        if link.next != NULL:
            emit_branch(out, &decided, result, False)
        left, link = right, link.next
    land(out, decided)
    out.in_use = result + 1
    return result


cdef void branch(Assembly* out, Node* node, bint sense, int32_t* jumps) noexcept nogil:
    cdef int32_t in_use = out.in_use, skip = NO_JUMPS
    if node.form == forms.OPERATION and node.op == code.NOT:
        branch(out, node.first, not sense, jumps)
    elif node.form == forms.LOGICAL:
        branch(out, node.first, node.number, jumps if sense == node.number else &skip)
        branch(out, node.last, sense, jumps)
        land(out, skip)
    elif node.form != forms.CONSTANT:
        emit_branch(out, jumps, expression(out, node, ANYWHERE), sense)
    elif is_true(&node.value) == sense:
        emit_jump(out, code.JUMP, jumps, UNUSED, UNUSED)
    out.in_use = in_use


# Streams

cdef inline bint gives_pairs(Node* node) noexcept nogil:
    return node.op == code.ENUMERATE or node.op == code.ZIP


cdef inline bint consumes(Node* call, Node* argument) noexcept nogil:
    """Whether the call would do the same with a list of the argument's items."""
    if call.op == code.JOIN:
        return argument == call.last
    return call.count == 1 and call.op in (code.SUM, code.MIN, code.MAX, code.SORTED)


cdef bint fits(Node* target, Node* stream) noexcept nogil:
    """Whether the target is one variable for single items, or two for pairs."""
    if not gives_pairs(stream):
        return target.form == forms.VARIABLE
    return (
        target.form == forms.TUPLE and target.count == 2
        and target.first.form == forms.VARIABLE and target.last.form == forms.VARIABLE
    )


cdef int32_t gather(Assembly* out, Node* stream) noexcept nogil:
    """A list of the stream's items."""
    cdef Node* element = mapped_element(stream)
    if element != NULL:
        return map_at_once(out, stream, element)
    cdef int32_t items = temporaries(out, 1)
    cdef int32_t exits = NO_JUMPS
    emit(out, code.LIST_OF, items, UNUSED, UNUSED, 0)
    cdef int32_t top = open_loop(out, stream, &exits)
    cdef Node* origin = stream
    while origin.op != code.REVERSED and (origin == stream or is_stream(origin)):
        origin = source_of(origin)
    out.length -= 1  # COLLECT does the work of that SCALAR.
    emit(out, code.COLLECT, temporaries(out, 1), items, stream.state, 3).c = origin.state + POSITION
    jump_back(out, top)
    land(out, exits)
    out.in_use = items + 1
    return items


cdef int32_t decide(Assembly* out, Node* stream, bint deciding) noexcept nogil:
    """`any` or `all`, which stop at the first item of the deciding truth."""
    cdef int32_t result = temporaries(out, 1)
    cdef int32_t exits = NO_JUMPS, decided = NO_JUMPS
    cdef Value truth
    set_bool(&truth, not deciding)
    deliver(out, constant(out, &truth), result)
    cdef int32_t top = open_loop(out, stream, &exits)
    emit_branch(out, &decided, stream.state, deciding)
    jump_back(out, top)
    land(out, decided)
    emit(out, code.NOT, result, result, UNUSED, 1).is_private = False
    land(out, exits)
    out.in_use = result + 1
    return result


cdef int32_t open_loop(Assembly* out, Node* stream, int32_t* exits) noexcept nogil:
    """Open a stream of single items and advance it. Returns where to jump for the next item."""
    if gives_pairs(stream):
        refuse(out, stream)
    open_items(out, stream)
    cdef int32_t top = out.length
    advance_items(out, stream, exits)
    return top


cdef void open_stream(Assembly* out, Node* node, bint walked) noexcept nogil:
    if is_stream(node):
        open_items(out, node)
    else:
        open_source(out, node, node, walked, False)


cdef void advance(Assembly* out, Node* node, int32_t* exits) noexcept nogil:
    if is_stream(node):
        advance_items(out, node, exits)
    else:
        emit_jump(out, code.NEXT, exits, node.state + SOURCE, node.state)


cdef void open_source(
    Assembly* out, Node* stream, Node* source, bint walked, bint backwards
) noexcept nogil:
    cdef int32_t state = temporaries(out, STREAM_REGISTERS)
    expression(out, source, state + SOURCE)
    if walked:
        emit(out, code.WALK, state, state + SOURCE, UNUSED, 1)
    emit(out, code.START, state + POSITION, state + SOURCE, UNUSED, 1).sense = backwards
    stream.state = state


cdef inline Node* source_of(Node* node) noexcept nogil:
    return node.last if node.form == forms.OPERATION else node.first.next.next


cdef void open_items(Assembly* out, Node* node) noexcept nogil:
    """Open an iterator or a comprehension."""
    cdef Node* source = source_of(node)
    cdef bint is_call = node.form == forms.OPERATION
    cdef Value before_first
    if node.op == code.REVERSED:
        open_source(out, node, source, True, True)
        return
    node.state = temporaries(out, STREAM_REGISTERS)
    if node.op == code.ZIP:
        open_stream(out, node.first, True)
        out.is_uneven = True
    open_stream(out, source, is_call)
    if node.form == forms.GENERATOR and not is_stream(source):
        emit(out, code.SHORT, source.state, source.state + SOURCE, UNUSED, 1)
    if node.op == code.ENUMERATE:
        set_int(&before_first, -1)
        deliver(out, constant(out, &before_first), node.state)
    if is_call and (gives_pairs(source) or gives_pairs(node.first)):
        refuse(out, node)
    if gives_pairs(node) and out.max_length < 2:
        refuse(out, node)


cdef void advance_items(Assembly* out, Node* node, int32_t* exits) noexcept nogil:
    cdef Node* source = source_of(node)
    cdef int32_t top = out.length, in_use = out.in_use, item = node.state
    cdef int32_t rejected = NO_JUMPS
    cdef Value one
    out.streams += 1
    if out.streams > MAX_OPEN_STREAMS:
        refuse(out, node)
    if node.op == code.REVERSED:
        emit_jump(out, code.PREVIOUS, exits, node.state + SOURCE, item)
    elif gives_pairs(node):
        if node.op == code.ZIP:
            advance(out, node.first, exits)
            emit(out, code.SCALAR, item, node.first.state, UNUSED, 1)
        else:
            set_int(&one, 1)
            emit(out, code.ADD, item, item, constant(out, &one), 2)
        advance(out, source, exits)
        item = deliver(out, source.state, item + SECOND_ITEM)
    else:
        advance(out, source, exits)
        tick(out)
        if node.form != forms.OPERATION:
            comprehend(out, node, source, &rejected)
        else:
            apply(out, node.first, source.state, item)
        if node.op == code.FILTER:
            emit(out, code.SCALAR, item, item, UNUSED, 1)
            emit_branch(out, &rejected, item, False)
            deliver(out, source.state, item)
    emit(out, code.SCALAR, item, item, UNUSED, 1)
    out.is_uneven |= rejected != NO_JUMPS
    aim(out, rejected, top)
    out.streams -= 1
    out.in_use = in_use


cdef void apply(Assembly* out, Node* function, int32_t argument, int32_t result) noexcept nogil:
    """What `map` or `filter` does with an item."""
    cdef int32_t home
    if function.form == forms.LAMBDA:
        home, out.homes[function.first.number] = out.homes[function.first.number], argument
        expression(out, function.last, result)
        out.homes[function.first.number] = home
    elif function.form == forms.FUNCTION:
        emit(out, <Op>function.state, result, argument, UNUSED, 1).function = function.number
    else:
        refuse(out, function)


cdef void comprehend(Assembly* out, Node* node, Node* source, int32_t* rejected) noexcept nogil:
    """A comprehension's tests and element, with its variables bound to the source's items."""
    cdef Node* target = node.first.next
    if not fits(target, source):
        refuse(out, target)
        return
    cdef int32_t first = target.first.number if target.count else target.number
    cdef int32_t last = target.last.number if target.count else target.number
    cdef int32_t first_home = out.homes[first], last_home = out.homes[last]
    out.homes[first] = source.state
    out.homes[last] = source.state + (SECOND_ITEM if target.count else 0)
    cdef Node* test = source.next
    while test != NULL:
        branch(out, test, False, rejected)
        test = test.next
    expression(out, node.first, node.state)
    out.homes[first], out.homes[last] = first_home, last_home


# Plain maps

cdef int32_t map_at_once(Assembly* out, Node* stream, Node* element) noexcept nogil:
    """One op at a time over all the items. What does not depend on them is computed once."""
    cdef int32_t items = temporaries(out, 1), empty = NO_JUMPS, mark = UNUSED
    cdef int32_t source = expression(out, stream.last, ANYWHERE)
    cdef Op function = code.WALKED_ITEMS if stream.op == code.MAP else code.ITEMS
    emit(out, code.TO_LIST, items, source, UNUSED, 1).function = function
    emit_branch(out, &empty, items, False)
    if has_loop(element):
        mark = emit(out, code.MARK, temporaries(out, 1), UNUSED, UNUSED, 0).target
    if element.state == ITEMWISE and element.count:
        itemwise(out, element, items, items)
    else:
        source = itemwise(out, element, items, ANYWHERE)
        emit_each(out, code.MOVE, items, source, UNUSED, items).sense = source == items
    emit(out, code.CHARGE, UNUSED, mark, items, 2)
    land(out, empty)
    out.in_use = items + 1
    return items


cdef int32_t itemwise(Assembly* out, Node* node, int32_t items, int32_t wanted) noexcept nogil:
    """The register with the node's value, or with the list of its values if it is ITEMWISE."""
    if node.state == INDEPENDENT:
        return expression(out, node, ANYWHERE)
    if node.count == 0:
        return items
    cdef int32_t in_use = out.in_use, b = UNUSED
    cdef int sense = FIRST_IS_ITEMS * (node.first.state == ITEMWISE)
    sense |= SECOND_IS_ITEMS * (node.count > 1 and node.last.state == ITEMWISE)
    cdef int32_t a = itemwise(out, node.first, items, ANYWHERE)
    if node.count > 1:
        b = itemwise(out, node.last, items, ANYWHERE)
    out.in_use = in_use
    cdef Instruction* made = emit_each(out, <Op>node.op, place(out, wanted), a, b, items)
    made.sense, made.function = sense, node.number
    return made.target


cdef inline Instruction* emit_each(
    Assembly* out, Op op, int32_t target, int32_t a, int32_t b, int32_t items
) noexcept nogil:
    """It varies whenever the items do, so it may overwrite them while lanes with none wait."""
    cdef Instruction* made = emit(out, code.EACH, target, a, b, 3)
    made.inner, made.c = op, items
    return made
