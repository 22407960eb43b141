"""The compiler's entry point: it links compiled lines into a program, by their indentation.

Every jump but the one at a loop's end goes forward, so lanes that diverge soon converge again.
"""

from libc.stdlib cimport free, realloc
from libc.string cimport memcpy

from g3p.sandbox.native.compiler.assembler cimport (
    BREAK_LOOP, LEAVE_FUNCTION, NO_JUMPS, SKIP_BLOCK, backpatch_here, emit, emit_jump, jump_back,
    shift_temporaries,
)
from g3p.sandbox.native.compiler.functions cimport (
    MAX_FUNCTIONS, Function, function_named, place_locals, resolve_calls,
)
from g3p.sandbox.native.compiler.memoized_loops cimport loop_register
from g3p.sandbox.native.frontend cimport syntax_tree as ast
from g3p.sandbox.native.frontend.symbol_table cimport SymbolTable
from g3p.sandbox.native.runtime.bytecode cimport (
    CHECK_LOOP, EVALUATE, HALT, INVOKE, JUMP, MAX_TEMPORARIES, MAX_VARIABLES, RECALL, REMEMBER,
    UNUSED, Instruction, variable_register,
)

from g3p.sandbox.python.limits import MAX_NESTED_LOOPS, MAX_NESTING

cdef int max_nested_loops = MAX_NESTED_LOOPS, max_nesting = MAX_NESTING

cdef enum:
    MAX_DEPTH = 90  # For nested blocks, counting `elif`. CPython's own limit is near.
    SPARE_INSTRUCTIONS = MAX_DEPTH + 4  # For what ends the open blocks, and begins the next.


cdef class Compiler:
    def __cinit__(self, SymbolTable symbols):
        self.lines = LineCompiler(symbols)
        self.program.registers = self.lines.assembler.registers
        self.program.inputs, self.reserved = symbols.inputs, symbols.inputs + symbols.outputs
        self.program.initializers = self.lines.lexer.initializers

    def __dealloc__(self):
        free(self.out.code)

    cdef bint compile(self, const uint8_t* text, int64_t length, bint marked) noexcept nogil:
        cdef bint is_first = self.lines.renew_epoch()
        cdef bint covered = self.lines.compile_lines(text, length, marked)
        cdef Scope outside = Scope(0, 0, self.lines.temporaries, NULL, NULL, NULL)
        cdef Program* program = &self.program
        self.span, self.out.max_in_use = self.lines.spans, self.lines.temporaries
        self.out.length = self.out.has_ticks = self.out.max_iterators = 0
        self.functions.count = self.functions.are_used = 0
        if self.lines.lexer.variable_count > MAX_VARIABLES or not self.ensure_capacity(0):
            return False
        if covered and self.span.indent <= 0 and self.block(&outside):
            emit(&self.out, HALT, UNUSED, UNUSED, UNUSED, 0)
            program.code, program.has_ticks = self.out.code, self.out.has_ticks
            program.variables = self.lines.lexer.variable_count
            program.epoch = self.lines.lexer.epoch
            program.temporaries, program.iterators = self.out.max_in_use, self.out.max_iterators
            program.initializer_count = self.lines.lexer.initializer_count
            program.locals = program.stack = 0
            if self.functions.count and self.lines.assembler.optimizes and self.has_subroutines():
                return self.compile_plainly(text, length, marked)
            return program.temporaries <= MAX_TEMPORARIES and (
                not self.functions.are_used or self.resolve_functions()
            )
        if covered:
            self.lines.stopped_at = self.span.start
        # Retry in a new epoch if earlier programs filled this one: they must not affect coverage.
        return not is_first and self.lines.is_full() and self.compile(text, length, marked)

    cdef bint compile_plainly(
        self, const uint8_t* text, int64_t length, bint marked
    ) noexcept nogil:
        self.lines.assembler.optimizes = False
        cdef bint covered = self.compile(text, length, marked)
        self.lines.assembler.optimizes = True
        return covered

    cdef bint has_subroutines(self) noexcept nogil:
        cdef int32_t at
        for at in range(self.out.length):
            if self.out.code[at].op == EVALUATE:
                return True
        return False

    cdef bint resolve_functions(self) noexcept nogil:
        cdef Program* program = &self.program
        program.locals = place_locals(program.code, &self.functions, program.variables)
        program.variables += program.locals
        program.stack = min(
            max_nesting * (program.locals + program.temporaries + 1),
            MAX_TEMPORARIES - program.temporaries,
        )
        return program.locals and resolve_calls(program.code, self.out.length, &self.functions)

    cdef bint block(self, Scope* scope) noexcept nogil:
        """Link the lines at the current indentation."""
        cdef int64_t indent = max(0, self.span.indent)
        cdef int kind
        cdef bint is_outermost, covered = True
        while covered and self.span.indent == indent:
            kind = self.line().kind
            if kind == ast.LINE:
                covered = self.suite(scope)
            elif kind == ast.IF_CLAUSE:
                covered = self.if_statement(scope)
            elif kind == ast.WHILE_CLAUSE or kind == ast.FOR_CLAUSE:
                is_outermost = scope.loops == 0 and scope.returns == NULL
                covered = self.outermost_loop(scope) if is_outermost else self.loop(scope)
            else:
                covered = kind == ast.DEF_CLAUSE and scope.depth == 0 and self.definition(scope)
        return covered and self.span.indent <= indent

    cdef bint suite(self, Scope* scope) noexcept nogil:
        """Link the current line's statements, or else the indented block after it."""
        cdef int64_t indent = self.span.indent
        cdef Line* line = self.line()
        if line.has_statements and not self.link(&line.statements, scope, NULL):
            return False
        self.span += 1
        return line.has_statements or (self.span.indent > indent and self.block(scope))

    cdef inline Line* line(self) noexcept nogil:
        return <Line*>self.span.line

    cdef inline bint is_at(self, int kind, int64_t indent) noexcept nogil:
        return self.span.indent == indent and self.line().kind == kind

    cdef bint if_statement(self, Scope* scope) noexcept nogil:
        cdef int64_t indent = self.span.indent
        cdef int32_t otherwise = NO_JUMPS, done = NO_JUMPS
        cdef Scope inner = scope[0]
        inner.depth += 1
        if inner.depth > MAX_DEPTH or not self.link(&self.line().header, scope, &otherwise):
            return False
        if not self.suite(&inner):
            return False
        cdef bint has_elif = self.is_at(ast.ELIF_CLAUSE, indent)
        if has_elif or self.is_at(ast.ELSE_CLAUSE, indent):
            emit_jump(&self.out, JUMP, &done, UNUSED, UNUSED)
            backpatch_here(&self.out, otherwise)
            if not (self.if_statement(&inner) if has_elif else self.suite(&inner)):
                return False
            otherwise = done
        backpatch_here(&self.out, otherwise)
        return True

    cdef bint outermost_loop(self, Scope* scope) noexcept nogil:
        """Link a loop between a RECALL, which may skip it, and a REMEMBER."""
        cdef LineSpan* first = self.span
        cdef int32_t start = self.out.length, register = UNUSED
        emit(&self.out, JUMP, 1, UNUSED, UNUSED, 0)
        if not self.loop(scope):
            return False
        if self.lines.assembler.optimizes:
            register = loop_register(
                &self.lines.assembler, first, self.span - first, self.out.code + start,
                self.out.length - start,
            )
        if register != UNUSED:
            emit(&self.out, REMEMBER, UNUSED, register, UNUSED, 0)
            self.out.code[start].op, self.out.code[start].a = RECALL, register
            self.out.code[start].target = self.out.length - start
        return True

    cdef bint loop(self, Scope* scope) noexcept nogil:
        cdef Line* line = self.line()
        cdef int64_t indent = self.span.indent
        cdef int32_t exits = NO_JUMPS, breaks = NO_JUMPS, continues = NO_JUMPS
        cdef int32_t start = self.out.length, top = start + line.top
        cdef Scope inner = Scope(
            scope.depth + 1, scope.loops + 1, scope.free + line.held, &breaks, &continues,
            scope.returns,
        )
        cdef int32_t returns = scope.returns[0] if scope.returns else 0
        if inner.depth > MAX_DEPTH or inner.loops > max_nested_loops:
            return False
        if not self.link(&line.header, scope, &exits):
            return False
        if line.kind == ast.WHILE_CLAUSE:
            self.out.code[self.out.length - 1].flag = True  # Its TICK.
        else:
            shift_temporaries(&self.out, start, scope.free - line.header.first)
            self.out.max_in_use = max(
                self.out.max_in_use, scope.free + line.header.temporaries - line.header.first
            )
        if not self.suite(&inner):
            return False
        cdef bint may_leave = breaks != NO_JUMPS or (scope.returns and scope.returns[0] != returns)
        if may_leave and line.top and self.out.code[top - 1].op == CHECK_LOOP:
            self.out.code[top - 1].op, self.out.code[top - 1].target = JUMP, 1
        backpatch_here(&self.out, continues)
        jump_back(&self.out, top)
        backpatch_here(&self.out, exits)
        inner.breaks, inner.continues = scope.breaks, scope.continues
        if self.is_at(ast.ELSE_CLAUSE, indent) and not self.suite(&inner):
            return False
        backpatch_here(&self.out, breaks)
        return True

    cdef bint definition(self, Scope* scope) noexcept nogil:
        cdef Line* line = self.line()
        cdef int32_t past = NO_JUMPS, returns = NO_JUMPS, name = variable_register(line.name)
        cdef Scope inner = Scope(1, 0, scope.free, NULL, NULL, &returns)
        if self.functions.count == MAX_FUNCTIONS or function_named(&self.functions, name):
            return False
        emit_jump(&self.out, JUMP, &past, UNUSED, UNUSED)
        cdef Function function = Function(name, line.header.length, self.out.length, 0)
        if line.name < self.reserved or not self.link(&line.header, scope, NULL):
            return False
        if not self.suite(&inner):
            return False
        backpatch_here(&self.out, returns)
        emit(&self.out, HALT, UNUSED, UNUSED, UNUSED, 0)
        backpatch_here(&self.out, past)
        function.stop = self.out.length
        self.functions.defined[self.functions.count] = function
        self.functions.count, self.functions.are_used = self.functions.count + 1, True
        return True

    cdef inline bint link(self, Fragment* fragment, Scope* scope, int32_t* exits) noexcept nogil:
        """Append a fragment, and resolve its labels."""
        cdef int32_t at, start = self.out.length
        cdef int32_t* jumps
        cdef Instruction* instr
        if not self.ensure_capacity(fragment.length):
            return False
        memcpy(self.out.code + start, fragment.code, fragment.length * sizeof(Instruction))
        self.out.length += fragment.length
        self.out.has_ticks |= fragment.has_ticks
        self.out.max_iterators = max(self.out.max_iterators, fragment.iterators)
        for at in range(start, self.out.length if fragment.needs_linking else start):
            instr = &self.out.code[at]
            if instr.op == INVOKE:
                self.functions.are_used, self.lines.stopped_at = True, self.span.start
            elif instr.target >= SKIP_BLOCK:
                jumps = (
                    exits if instr.target == SKIP_BLOCK
                    else scope.breaks if instr.target == BREAK_LOOP
                    else scope.returns if instr.target == LEAVE_FUNCTION
                    else scope.continues
                )
                if jumps == NULL:
                    return False
                instr.target, jumps[0] = jumps[0], at
        return True

    cdef inline bint ensure_capacity(self, int64_t more) noexcept nogil:
        cdef int64_t needed = self.out.length + more + SPARE_INSTRUCTIONS
        cdef void* larger
        if needed > self.capacity:
            larger = realloc(self.out.code, 2 * needed * sizeof(Instruction))
            if larger == NULL:
                return False
            self.out.code, self.capacity = <Instruction*>larger, 2 * needed
        return True
