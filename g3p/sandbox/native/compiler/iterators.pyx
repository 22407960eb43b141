"""Code generation for iterators, with the checks that stand in for the Python engine's `Stream`."""

from libc.string cimport memcpy

from g3p.sandbox.native.compiler.assembler cimport (
    NO_JUMPS, backpatch, backpatch_here, emit_branch, emit_jump, int_constant, invoke, nest, refuse,
    tick,
)
from g3p.sandbox.native.compiler.vectorizer cimport is_iterator, may_mutate
from g3p.sandbox.native.runtime.bytecode cimport INLINE_OPERANDS, MAX_VARIABLES, Op


cdef inline void move(Assembler* out, int32_t dest, int32_t register) noexcept nogil:
    emit(out, code.MOVE, dest, register, UNUSED, 1)


cdef inline Node* inner_clause(Node* node) noexcept nogil:
    """Return the next `for` of a comprehension or of one of its clauses, or NULL."""
    return node.last if node.last.kind == ast.FOR_CLAUSE else NULL


cdef inline bint counts_items(Assembler* out, Node* node) noexcept nogil:
    """Return whether the iterator could pass the length limit before the limit on iterations."""
    return node.kind == ast.GENERATOR and out.max_loops > out.max_length


# Registers. All that last from one item to the next are allocated before any code is emitted.

cdef void reserve_iterable(Assembler* out, Node* node) noexcept nogil:
    if is_iterator(node):
        reserve_iterator(out, node)
    else:
        node.state = temporaries(out, ITERATOR_REGISTERS)


cdef void reserve_iterator(Assembler* out, Node* node) noexcept nogil:
    cdef Node* child = node.first
    node.state = temporaries(out, ITERATOR_REGISTERS)
    while node.op == code.ZIP and child != NULL:
        reserve_iterable(out, child)
        child = child.next
    if node.op != code.ZIP and node.op != code.REVERSED:
        reserve_iterable(out, source_of(node))
    if inner_clause(node) != NULL:
        reserve_variables(out, node.first.next)
    child = inner_clause(node)
    while child != NULL:
        child.state = temporaries(out, 1)  # Whether its source is open.
        reserve_variables(out, child.first)
        reserve_iterable(out, child.first.next)
        child = inner_clause(child)


cdef void reserve_variables(Assembler* out, Node* target) noexcept nogil:
    cdef Node* child = target.first
    if target.kind == ast.VARIABLE:
        target.state = temporaries(out, 1)
    while target.kind == ast.TUPLE and child != NULL:
        reserve_variables(out, child)
        child = child.next


# Before the first item

cdef void load_iterable(Assembler* out, Node* node) noexcept nogil:
    reserve_iterable(out, node)
    evaluate(out, node)


cdef void open_iterator(Assembler* out, Node* node) noexcept nogil:
    reserve_iterator(out, node)
    make_iterator(out, node)


cdef void evaluate(Assembler* out, Node* node) noexcept nogil:
    """Emit the code of an iterable's expression."""
    cdef int32_t state = node.state
    if is_iterator(node):
        make_iterator(out, node)
    else:
        load_source(out, node, state + SOURCE)
        node.state = state  # A comprehension has used it meanwhile.


cdef void load_source(Assembler* out, Node* source, int32_t dest) noexcept nogil:
    cdef int32_t in_use = out.in_use
    if is_view(source):
        load_receiver(out, source, dest)
    else:
        compile_expression(out, source, dest)
    out.in_use = in_use


cdef void load_receiver(Assembler* out, Node* method, int32_t dest) noexcept nogil:
    cdef int32_t in_use = out.in_use
    compile_expression(out, method.first, dest)
    emit(out, code.CHECK_METHOD, temporaries(out, 1), dest, UNUSED, 1).inner = (
        method.state if method.kind == ast.FUNCTION else method.op
    )
    out.in_use = in_use


cdef void begin(Assembler* out, Node* node, bint checked) noexcept nogil:
    if not is_iterator(node):
        start_position(out, node.state, checked and not is_view(node), False)


cdef void start_position(
    Assembler* out, int32_t state, bint checked, bint backwards
) noexcept nogil:
    if checked:
        emit(out, code.CHECK_ITERABLE, state, state + SOURCE, UNUSED, 1)
    emit(out, code.START_POSITION, state + POSITION, state + SOURCE, UNUSED, 1).flag = backwards


cdef void make_iterator(Assembler* out, Node* node) noexcept nogil:
    cdef Node* child = node.first
    if node.op == code.REVERSED:
        load_source(out, child, node.state + SOURCE)
        start_position(out, node.state, True, True)
    elif node.op == code.ZIP:
        while child != NULL:
            evaluate(out, child)
            child = child.next
        child = node.first
        while child != NULL:
            if may_mutate(node):
                check_view(out, child)
            begin(out, child, True)
            child = child.next
    else:
        if node.op in (code.MAP, code.FILTER) and child.kind == ast.FUNCTION and child.count:
            load_receiver(out, child, node.state + RECEIVER)
        evaluate(out, source_of(node))
        begin(out, source_of(node), node.kind == ast.OPERATION)
    if counts_items(out, node):
        move(out, node.state + ITEM_COUNT, int_constant(out, 0))
    if node.op == code.ENUMERATE:
        move(out, node.state, int_constant(out, -1))
    child = inner_clause(node)
    while child != NULL:
        move(out, child.state, UNUSED)
        unbind(out, child.first)
        child = inner_clause(child)


cdef void unbind(Assembler* out, Node* target) noexcept nogil:
    cdef Node* child = target.first
    if target.kind == ast.VARIABLE:
        emit(out, code.UNBIND, target.state, UNUSED, UNUSED, 0)
    while target.kind == ast.TUPLE and child != NULL:
        unbind(out, child)
        child = child.next


# For each item

cdef void advance(Assembler* out, Node* node, int32_t* exits) noexcept nogil:
    cdef int32_t top = out.length, in_use = out.in_use, rejected = NO_JUMPS
    if not is_iterator(node):
        step(out, node, node.state, False, exits)
        return
    advance_iterator(out, node, exits, &rejected)
    check_item(out, node)
    out.diverges |= rejected != NO_JUMPS
    backpatch(out, rejected, top)
    out.in_use = in_use


cdef void step(
    Assembler* out, Node* source, int32_t state, bint backwards, int32_t* exits
) noexcept nogil:
    cdef Instruction* instr
    emit_jump(out, code.PREVIOUS if backwards else code.NEXT, exits, state + SOURCE, state)
    if source.op == code.DICT_VALUES or source.op == code.DICT_ITEMS:
        instr = emit(out, code.LAST_ENTRY, state, state + SOURCE, state + POSITION, 2)
        instr.inner, instr.flag = source.op, backwards


cdef void advance_iterator(
    Assembler* out, Node* node, int32_t* exits, int32_t* rejected
) noexcept nogil:
    cdef Node* source = source_of(node)
    cdef int32_t argument, in_use = out.in_use, item = node.state, count = node.state + ITEM_COUNT
    nest(out, node, 1)
    if node.op == code.REVERSED:
        step(out, source, item, True, exits)
    elif node.op == code.ZIP:
        advance_zip(out, node, exits)
    elif node.op == code.ENUMERATE:
        emit(out, code.ADD, item, item, int_constant(out, 1), 2)
        advance(out, source, exits)
    elif node.kind != ast.OPERATION:
        advance_comprehension(out, node, exits, rejected)
    else:
        advance(out, source, exits)
        if node.first.kind != ast.FUNCTION or node.first.state != code.INVOKE:
            tick(out)  # An INVOKE counts itself.
        argument = item_of(out, source)
        apply_function(out, node.first, node.state + RECEIVER, argument, item)
        if node.op == code.FILTER:
            check_item(out, node)
            emit_branch(out, rejected, item, False)
            move(out, item, argument)
    if counts_items(out, node):
        emit(out, code.COUNT_ITEM, count, count, UNUSED, 1).is_private = False
    out.iterators -= 1
    out.in_use = in_use


cdef void advance_zip(Assembler* out, Node* node, int32_t* exits) noexcept nogil:
    cdef int32_t at, size = 0 if gives_pairs(node) else node.count
    cdef int32_t parts = temporaries(out, size)
    cdef Node* child = node.first
    for at in range(node.count):
        advance(out, child, exits)
        if size:
            move(out, parts + at, item_of(out, child))
        child = child.next
    cdef Instruction* instr
    if size:
        instr = emit(out, code.TUPLE_OF, node.state, parts, UNUSED, size)
        if size <= INLINE_OPERANDS:
            instr.b, instr.c = parts + 1 if size > 1 else UNUSED, parts + 2 if size > 2 else UNUSED


cdef void check_item(Assembler* out, Node* node) noexcept nogil:
    cdef int pairs = 0
    while node.op == code.ENUMERATE:
        node, pairs = node.last, pairs + 1
    cdef Instruction* instr = emit(
        out, code.CHECK_VALUES, temporaries(out, 1), node.state, UNUSED, 2
    )
    if gives_pairs(node):
        instr.a, instr.b, pairs = node.first.state, node.last.state, pairs + 1
    instr.flag = pairs
    if 2 * pairs > out.max_length:
        refuse(out, node)


cdef int32_t item_of(Assembler* out, Node* node) noexcept nogil:
    if not gives_pairs(node):
        return node.state
    cdef int32_t second = item_of(out, node.last)
    return emit(out, code.TUPLE_OF, temporaries(out, 1), first_part(node), second, 2).target


cdef int32_t unpack(Assembler* out, Node* targets, int32_t value) noexcept nogil:
    cdef int32_t at, parts = temporaries(out, targets.count), items = temporaries(out, 1)
    if targets.count > out.max_length:
        return refuse(out, targets)
    emit(out, code.UNPACK, items, value, int_constant(out, targets.count), 2)
    for at in range(targets.count):
        emit(out, code.INDEX, parts + at, items, int_constant(out, at), 2)
    return parts


cdef void apply_function(
    Assembler* out, Node* function, int32_t receiver, int32_t argument, int32_t result
) noexcept nogil:
    cdef int32_t outer
    if function.kind == ast.LAMBDA:
        outer, out.bindings[function.first.number] = out.bindings[function.first.number], argument
        compile_expression(out, function.last, result)
        out.bindings[function.first.number] = outer
    elif function.kind != ast.FUNCTION:
        refuse(out, function)
    elif function.state == code.INVOKE:
        outer = temporaries(out, 1)
        move(out, outer, argument)
        invoke(out, function, outer, 1, result)
    elif function.count:
        emit(out, <Op>function.state, result, receiver, argument, 2).function = function.number
    else:
        emit(out, <Op>function.state, result, argument, UNUSED, 1).function = function.number


# Comprehensions. With one `for`, a variable is just a name for the register of its item. With more,
# it has a register of its own, since one clause may read what another binds, earlier or later.

cdef void advance_comprehension(
    Assembler* out, Node* node, int32_t* exits, int32_t* rejected
) noexcept nogil:
    """Go on with the innermost source that is open. One that ends counts as a rejected item."""
    cdef int32_t[MAX_VARIABLES] outer
    cdef Node* clause = inner_clause(node)
    if clause != NULL:
        out.diverges = True
        resume(out, clause)
    advance(out, source_of(node), exits)
    memcpy(outer, out.bindings, sizeof(outer))
    if clause != NULL:
        declare(out, node.first.next)
    while clause != NULL:
        declare(out, clause.first)
        clause = inner_clause(clause)
    clause_body(out, node, node.first.next, rejected)
    memcpy(out.bindings, outer, sizeof(outer))


cdef void resume(Assembler* out, Node* clause) noexcept nogil:
    """Emit a jump into each open clause, the innermost first. The clause's `number` lists it."""
    if inner_clause(clause) != NULL:
        resume(out, clause.last)
    clause.number = NO_JUMPS
    emit_branch(out, &clause.number, clause.state, True)


cdef void declare(Assembler* out, Node* target) noexcept nogil:
    cdef Node* child = target.first
    if target.kind == ast.VARIABLE:
        out.bindings[target.number] = target.state
    while target.kind == ast.TUPLE and child != NULL:
        declare(out, child)
        child = child.next


cdef void clause_body(Assembler* out, Node* node, Node* target, int32_t* rejected) noexcept nogil:
    """Bind a clause's target to the item just taken, and compile all that follows its source."""
    cdef Node* source = target.next
    cdef Node* test = source.next
    cdef bint copies = inner_clause(node) != NULL
    cdef int32_t ended = NO_JUMPS, done = NO_JUMPS
    tick(out)
    if not (copies and retarget_item(out, target)):
        while takes_parts(target, source):
            bind(out, target.first, first_part(source), copies)
            target, source = target.last, source.last
        bind(out, target, item_of(out, source), copies)
    while test != NULL and test.kind != ast.FOR_CLAUSE:
        compile_branch(out, test, False, rejected)
        test = test.next
    if test == NULL and node.first.kind == ast.ENTRY:
        compile_expression(out, node.first.first, node.state)
        compile_expression(out, node.first.last, node.state + ENTRY_VALUE)
    elif test == NULL:
        compile_expression(out, node.first, node.state)
    else:
        source = test.first.next
        evaluate(out, source)
        begin(out, source, False)
        move(out, test.state, int_constant(out, 1))
        backpatch_here(out, test.number)
        advance(out, source, &ended)
        clause_body(out, node, test.first, rejected)
        emit_jump(out, code.JUMP, &done, UNUSED, UNUSED)
        backpatch_here(out, ended)
        move(out, test.state, UNUSED)
        emit_jump(out, code.JUMP, rejected, UNUSED, UNUSED)
        backpatch_here(out, done)


cdef void bind(Assembler* out, Node* target, int32_t value, bint copies) noexcept nogil:
    cdef Node* child = target.first
    if target.kind == ast.TUPLE:
        value = unpack(out, target, value)
        while child != NULL:
            bind(out, child, value, copies)
            child, value = child.next, value + 1
    elif target.kind != ast.VARIABLE:
        refuse(out, target)
    elif copies:
        move(out, out.bindings[target.number], value)
    else:
        out.bindings[target.number] = value
