"""Compiling expressions.

No expression can rebind a variable, so a variable's own register serves as an operand. Nor does
the order of two failures matter, so an unset variable is only noticed by the op that uses it.
"""

from libc.stdint cimport int64_t

from g3p.sandbox.native cimport bytecode as code
from g3p.sandbox.native cimport parser as forms
from g3p.sandbox.native.arithmetic cimport fits_integer
from g3p.sandbox.native.assembler cimport (
    ANYWHERE, NO_JUMPS, aim, constant, emit, emit_jump, land, place, refuse, temporaries,
)
from g3p.sandbox.native.bytecode cimport INLINE_OPERANDS, MAX_OPERANDS, Instruction, Op
from g3p.sandbox.native.parser cimport literal
from g3p.sandbox.native.values cimport (
    ASCII_CHARS, BOOL, FLOAT, NONE, Value, is_true, set_bool, set_float, set_int, set_str,
)

cdef enum:
    MAX_OPEN_STREAMS = 25  # Each nests two calls on the Python engine, which limits those.
    # A stream's registers, from `node.state`.
    SECOND_ITEM = 1
    SOURCE = 2  # And after it the position.
    STREAM_REGISTERS = 4


cdef int32_t expression(Assembly* out, Node* node, int32_t wanted) noexcept nogil:
    if node.form == forms.VARIABLE:
        return deliver(out, out.homes[node.number], wanted)
    if node.form == forms.CONSTANT:
        return deliver(out, constant(out, literal(node)), wanted)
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
        emit(out, code.FAIL, 0, 0, 0, 0)
        return place(out, wanted)
    return refuse(out, node)


cdef inline int32_t deliver(Assembly* out, int32_t register, int32_t wanted) noexcept nogil:
    if wanted == ANYWHERE:
        return register
    emit(out, code.MOVE, wanted, register, 0, 0)
    return wanted


cdef int32_t operation(Assembly* out, Node* node, int32_t wanted) noexcept nogil:
    cdef Value folded
    cdef int32_t[INLINE_OPERANDS] operands = [0, 0, 0]
    cdef int32_t at, in_use = out.in_use
    cdef Node* child = node.first
    if fold(node, &folded):
        return deliver(out, constant(out, &folded), wanted)
    if node.count and is_stream(node.last):
        if node.op == code.ANY or node.op == code.ALL:
            return deliver(out, decide(out, child, node.op == code.ANY), wanted)
        if node.op == code.TO_LIST:
            return deliver(out, gather(out, child), wanted)
    if node.count > MAX_OPERANDS or (node.op == code.IS and not is_singleton(node.last)):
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
    cdef Instruction* made = emit(out, <Op>node.op, wanted, operands[0], operands[1], operands[2])
    made.count, made.function = node.count, node.number
    made.keyword = node.form == forms.KEYWORD_CALL
    return wanted


cdef inline bint fold(Node* node, Value* out) noexcept nogil:
    """`int()` and `int(3.0)`, which is how PonyGE2's grammars write their constants."""
    if node.op == code.TO_INT and node.count == 1 and node.first.form == forms.CONSTANT:
        if literal(node.first).tag != FLOAT or not fits_integer(literal(node.first).real):
            return False
        set_int(out, <int64_t>literal(node.first).real)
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


cdef inline bint is_singleton(Node* node) noexcept nogil:
    return node.form == forms.CONSTANT and literal(node).tag in (NONE, BOOL)


cdef int32_t logical(Assembly* out, Node* node) noexcept nogil:
    cdef int32_t result = temporaries(out, 1)
    cdef int32_t decided = NO_JUMPS
    expression(out, node.first, result)
    emit_jump(out, code.BRANCH, &decided, result, 0, node.number)
    expression(out, node.last, result)
    land(out, decided)
    out.in_use = result + 1
    return result


cdef int32_t conditional(Assembly* out, Node* node, int32_t result) noexcept nogil:
    cdef int32_t otherwise = NO_JUMPS, done = NO_JUMPS, in_use = out.in_use
    branch(out, node.first.next, False, &otherwise)
    expression(out, node.first, result)
    emit_jump(out, code.JUMP, &done, 0, 0, 0)
    land(out, otherwise)
    expression(out, node.last, result)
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
        emit(out, <Op>link.op, result, left, right, 0).count = 2
        emit_jump(out, code.BRANCH, &decided, result, 0, False)
        left, link = right, link.next
    land(out, decided)
    out.in_use = result + 1
    return result


cdef void branch(Assembly* out, Node* node, bint sense, int32_t* jumps) noexcept nogil:
    cdef int32_t left, in_use = out.in_use, skip = NO_JUMPS
    if node.form == forms.OPERATION and code.LT <= node.op <= code.NE:
        left = expression(out, node.first, ANYWHERE)
        emit_jump(
            out, <Op>(node.op - code.LT + code.BRANCH_LT), jumps,
            left, expression(out, node.last, ANYWHERE), sense,
        )
    elif node.form == forms.OPERATION and node.op == code.NOT:
        branch(out, node.first, not sense, jumps)
    elif node.form == forms.LOGICAL:
        branch(out, node.first, node.number, jumps if sense == node.number else &skip)
        branch(out, node.last, sense, jumps)
        land(out, skip)
    elif node.form != forms.CONSTANT:
        emit_jump(out, code.BRANCH, jumps, expression(out, node, ANYWHERE), 0, sense)
    elif is_true(literal(node)) == sense:
        emit_jump(out, code.JUMP, jumps, 0, 0, 0)
    out.in_use = in_use


# Streams

cdef inline bint is_stream(Node* node) noexcept nogil:
    """Whether it makes an iterator. One that no loop or builtin consumes is not covered."""
    return node.form == forms.GENERATOR or code.ENUMERATE <= node.op <= code.ZIP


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
    cdef int32_t items = temporaries(out, 1)
    cdef int32_t exits = NO_JUMPS
    emit(out, code.LIST_OF, items, 0, 0, 0)
    cdef int32_t top = open_loop(out, stream, &exits)
    emit(out, code.COLLECT, 0, items, stream.state, 0)
    emit(out, code.JUMP, top, 0, 0, 0)
    land(out, exits)
    out.in_use = items + 1
    return items


cdef int32_t decide(Assembly* out, Node* stream, bint deciding) noexcept nogil:
    """`any` or `all`, which stop at the first item of the deciding truth."""
    cdef int32_t result = temporaries(out, 1)
    cdef int32_t exits = NO_JUMPS
    cdef Value truth
    set_bool(&truth, not deciding)
    deliver(out, constant(out, &truth), result)
    cdef int32_t top = open_loop(out, stream, &exits)
    emit(out, code.BRANCH, top, stream.state, 0, not deciding)
    emit(out, code.NOT, result, result, 0, 0)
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
        emit_jump(out, code.NEXT, exits, node.state + SOURCE, node.state, False)


cdef void open_source(
    Assembly* out, Node* stream, Node* source, bint walked, bint backwards
) noexcept nogil:
    cdef int32_t state = temporaries(out, STREAM_REGISTERS)
    expression(out, source, state + SOURCE)
    if walked:
        emit(out, code.WALK, state, state + SOURCE, 0, 0).count = 1
    emit(out, code.START, 0, state + SOURCE, 0, backwards)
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
    open_stream(out, source, is_call)
    if node.form == forms.GENERATOR and not is_stream(source):
        emit(out, code.SHORT, 0, source.state + SOURCE, 0, 0)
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
        emit_jump(out, code.PREVIOUS, exits, node.state + SOURCE, item, False)
    elif gives_pairs(node):
        if node.op == code.ZIP:
            advance(out, node.first, exits)
            emit(out, code.SCALAR, 0, deliver(out, node.first.state, item), 0, 0)
        else:
            set_int(&one, 1)
            emit(out, code.ADD, item, item, constant(out, &one), 0).count = 2
        advance(out, source, exits)
        item = deliver(out, source.state, item + SECOND_ITEM)
    else:
        advance(out, source, exits)
        emit(out, code.TICK, 0, 0, 0, 0)
        if node.form != forms.OPERATION:
            comprehend(out, node, source, &rejected)
        else:
            apply(out, node.first, source.state, item)
        if node.op == code.FILTER:
            emit(out, code.SCALAR, 0, item, 0, 0)
            emit_jump(out, code.BRANCH, &rejected, item, 0, False)
            deliver(out, source.state, item)
    emit(out, code.SCALAR, 0, item, 0, 0)
    aim(out, rejected, top)
    out.streams -= 1
    out.in_use = in_use


cdef void apply(Assembly* out, Node* function, int32_t argument, int32_t result) noexcept nogil:
    """What `map` or `filter` does with an item."""
    cdef int32_t home
    cdef Instruction* call
    if function.form == forms.LAMBDA:
        home, out.homes[function.first.number] = out.homes[function.first.number], argument
        expression(out, function.last, result)
        out.homes[function.first.number] = home
    elif function.form == forms.FUNCTION:
        call = emit(out, <Op>function.state, result, argument, 0, 0)
        call.count, call.function = 1, function.number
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
