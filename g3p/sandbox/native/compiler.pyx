"""Compiling statements, and whole programs."""

from libc.stdlib cimport free

from g3p.sandbox.native cimport bytecode as code
from g3p.sandbox.native cimport parser as forms
from g3p.sandbox.native.assembler cimport (
    ANYWHERE, NO_JUMPS, aim, constant, emit, emit_jump, land, refuse, temporaries,
)
from g3p.sandbox.native.bytecode cimport Instruction, Op
from g3p.sandbox.native.expressions cimport advance, branch, expression, fits, open_stream
from g3p.sandbox.native.parser cimport Node
from g3p.sandbox.native.values cimport Value, reserve, set_none
from g3p.sandbox.native.vocabulary cimport MAX_VARIABLES, Vocabulary

from g3p.sandbox.limits import MAX_NESTED_LOOPS

cdef int max_nested_loops = MAX_NESTED_LOOPS

cdef enum:
    # No node needs more.
    INSTRUCTIONS_PER_NODE = 12
    TEMPORARIES_PER_NODE = 8
    CONSTANTS_PER_NODE = 2

cdef struct Loop:
    int32_t breaks, continues  # Lists of jumps.


cdef class Compiler:
    def __cinit__(self, Vocabulary vocabulary):
        self.lexer = Lexer(vocabulary)
        self.parser = Parser(self.lexer)
        self.assembly.max_length = vocabulary.heap.max_length
        for variable in range(MAX_VARIABLES):
            self.assembly.homes[variable] = variable

    def __dealloc__(self):
        free(self.assembly.code)
        free(self.assembly.storage)

    cdef bint compile(self, const uint8_t* text, int64_t length) noexcept nogil:
        if not self.lexer.scan(text, length):
            self.stopped_at = self.lexer.stopped_at
            return False
        cdef Node* program = self.parser.parse()
        if program == NULL or not self.begin():
            self.stopped_at = self.parser.refused.position if program == NULL else 0
            return False
        statement(&self.assembly, program, NULL, 0)
        emit(&self.assembly, code.HALT, 0, 0, 0, 0)
        if self.assembly.refused != NULL:
            self.stopped_at = self.assembly.refused.position
        return self.assembly.refused == NULL

    cdef bint begin(self) noexcept nogil:
        cdef Assembly* out = &self.assembly
        cdef int64_t nodes = 2 * self.parser.node_count
        cdef int64_t values = MAX_VARIABLES + nodes * (CONSTANTS_PER_NODE + TEMPORARIES_PER_NODE)
        if self.lexer.variable_count > MAX_VARIABLES:
            return False
        if self.parser.node_count > out.capacity:
            out.capacity = 0
            if not (
                reserve(<void**>&out.code, nodes * INSTRUCTIONS_PER_NODE * sizeof(Instruction))
                and reserve(<void**>&out.storage, values * sizeof(Value))
            ):
                return False
            out.capacity = nodes
            out.registers = out.storage + nodes * CONSTANTS_PER_NODE
        out.length = out.constants = out.streams = 0
        out.in_use = out.register_count = self.lexer.variable_count
        out.refused = NULL
        return True


cdef void statement(Assembly* out, Node* node, Loop* loop, int depth) noexcept nogil:
    """`loop` is the one that `break` would leave, and `depth` counts the loops around."""
    cdef int32_t in_use = out.in_use
    cdef Node* child = node.first
    if node.form == forms.BLOCK:
        while child != NULL:
            statement(out, child, loop, depth)
            child = child.next
    elif node.form == forms.ASSIGN:
        assignment(out, node)
    elif node.form == forms.AUGMENT:
        augmentation(out, node)
    elif node.form == forms.CHOICE:
        choice(out, node, loop, depth)
    elif node.form == forms.FOR or node.form == forms.WHILE:
        repetition(out, node, loop, depth + 1)
    elif node.form == forms.BREAK or node.form == forms.CONTINUE:
        if loop == NULL:
            refuse(out, node)
        else:
            emit_jump(
                out, code.JUMP, &loop.breaks if node.form == forms.BREAK else &loop.continues,
                0, 0, 0,
            )
    else:
        expression(out, node, temporaries(out, 1))
    out.in_use = in_use


cdef void choice(Assembly* out, Node* node, Loop* loop, int depth) noexcept nogil:
    cdef int32_t otherwise = NO_JUMPS, done = NO_JUMPS
    branch(out, node.first, False, &otherwise)
    statement(out, node.first.next, loop, depth)
    if node.count > 2:
        emit_jump(out, code.JUMP, &done, 0, 0, 0)
    land(out, otherwise)
    if node.count > 2:
        statement(out, node.last, loop, depth)
    land(out, done)


cdef void repetition(Assembly* out, Node* node, Loop* outer, int depth) noexcept nogil:
    cdef Loop loop = Loop(NO_JUMPS, NO_JUMPS)
    cdef int32_t exits = NO_JUMPS
    cdef Node* body = node.first.next
    if depth > max_nested_loops:
        refuse(out, node)
    if node.form == forms.FOR:
        open_stream(out, body, False)
        body = body.next
    cdef int32_t top = out.length
    if node.form == forms.FOR:
        next_item(out, node.first, node.first.next, &exits)
    else:
        branch(out, node.first, False, &exits)
        emit(out, code.TICK, 0, 0, 0, 0)
    statement(out, body, &loop, depth)
    emit(out, code.JUMP, top, 0, 0, 0)
    aim(out, loop.continues, top)
    land(out, exits)
    if body.next != NULL:
        statement(out, body.next, outer, depth)
    land(out, loop.breaks)


cdef void next_item(Assembly* out, Node* target, Node* stream, int32_t* exits) noexcept nogil:
    if not fits(target, stream):
        refuse(out, target)
        return
    advance(out, stream, exits)
    cdef Instruction* last = &out.code[out.length - 1]
    if last.op == code.NEXT:
        last.b, last.c = target.number, True
        return
    emit(out, code.TICK, 0, 0, 0, 0)
    if target.count:
        unpack(out, target, stream.state)
    else:
        store(out, target, stream.state)


cdef void assignment(Assembly* out, Node* node) noexcept nogil:
    cdef Node* target = node.first
    cdef Node* value = node.last
    cdef int32_t at, register
    if node.count == 2 and target.form == forms.VARIABLE:
        expression(out, value, target.number)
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
        emit(out, code.MOVE, target.number, value, 0, 0)
    elif target.form == forms.OPERATION and target.op == code.INDEX:
        items = expression(out, target.first, ANYWHERE)
        set_item(out, items, expression(out, target.last, ANYWHERE), value)
    elif target.form == forms.OPERATION and target.op == code.SLICE:
        store_slice(out, target, value)
    else:
        refuse(out, target)


cdef void set_item(Assembly* out, int32_t items, int32_t index, int32_t value) noexcept nogil:
    emit(out, code.SET_ITEM, temporaries(out, 1), items, index, value).count = 3


cdef void store_slice(Assembly* out, Node* target, int32_t value) noexcept nogil:
    cdef int32_t at, operands = temporaries(out, 5)  # The list, three bounds, the value.
    cdef Node* child = target.first
    cdef Value no_step
    set_none(&no_step)
    emit(out, code.MOVE, operands + 3, constant(out, &no_step), 0, 0)
    emit(out, code.MOVE, operands + 4, value, 0, 0)
    for at in range(target.count):
        expression(out, child, operands + at)
        child = child.next
    emit(out, code.SET_SLICE, operands, operands, 0, 0).count = 5


cdef void augmentation(Assembly* out, Node* node) noexcept nogil:
    cdef Node* target = node.first
    cdef Op op = <Op>node.op
    cdef int32_t items = 0, index = 0, old
    if op == code.ADD or op == code.MULTIPLY:  # These change a list in place.
        op = code.ADD_TO if op == code.ADD else code.MULTIPLY_BY
    if target.form == forms.VARIABLE:
        old = target.number
    elif target.form == forms.OPERATION and target.op == code.INDEX:
        items = expression(out, target.first, ANYWHERE)
        index = expression(out, target.last, ANYWHERE)
        old = temporaries(out, 1)
        emit(out, code.INDEX, old, items, index, 0).count = 2
    else:
        refuse(out, target)
        return
    emit(out, op, old, old, expression(out, node.last, ANYWHERE), 0).count = 2
    if target.form != forms.VARIABLE:
        set_item(out, items, index, old)
