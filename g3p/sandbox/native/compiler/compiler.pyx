"""The compiler's entry point: it links compiled lines into a program, by their indentation.

Every jump but the one at a loop's end goes forward, so lanes that diverge soon converge again.
"""

from libc.stdlib cimport free, realloc
from libc.string cimport memcpy

from g3p.sandbox.native.compiler.assembler cimport (
    BREAK_LOOP, NO_JUMPS, SKIP_BLOCK, backpatch_here, emit, emit_jump, jump_back,
)
from g3p.sandbox.native.compiler.line_compiler cimport Line
from g3p.sandbox.native.frontend cimport syntax_tree as ast
from g3p.sandbox.native.frontend.symbol_table cimport SymbolTable
from g3p.sandbox.native.runtime.bytecode cimport (
    CHECK_LOOP, HALT, JUMP, MAX_TEMPORARIES, MAX_VARIABLES, UNUSED, Instruction, is_jump,
)

from g3p.sandbox.python.limits import MAX_NESTED_LOOPS

cdef int max_nested_loops = MAX_NESTED_LOOPS

cdef enum:
    MAX_DEPTH = 90  # For nested blocks, counting `elif`. CPython's own limit is near.
    SPARE_INSTRUCTIONS = MAX_DEPTH + 2  # For the jumps that end the open blocks, and HALT.


cdef class Compiler:
    def __cinit__(self, SymbolTable symbols):
        self.lines = LineCompiler(symbols)
        self.program.registers = self.lines.assembler.registers
        self.program.inputs = symbols.inputs
        self.program.initializers = self.lines.lexer.initializers

    def __dealloc__(self):
        free(self.out.code)

    cdef bint compile(self, const uint8_t* text, int64_t length, bint marked) noexcept nogil:
        cdef Scope outside = Scope(0, 0, 0, NULL, NULL)
        cdef bint is_first = self.lines.renew_epoch()
        self.out.length = self.out.max_in_use = 0
        self.out.has_ticks = self.program.has_while = False
        if not self.lines.open(text, length, marked) or not self.ensure_capacity(0):
            return False
        if self.lines.lexer.variable_count > MAX_VARIABLES:
            return False
        if self.lines.advance() and self.lines.indent <= 0 and self.block(&outside):
            emit(&self.out, HALT, UNUSED, UNUSED, UNUSED, 0)
            self.program.code, self.program.has_ticks = self.out.code, self.out.has_ticks
            self.program.variables = self.lines.lexer.variable_count
            self.program.temporaries = self.out.max_in_use
            self.program.initializer_count = self.lines.lexer.initializer_count
            return True
        # Retry in a new epoch if earlier programs filled this one: they must not affect coverage.
        return not is_first and self.lines.is_full() and self.compile(text, length, marked)

    cdef bint compile_without_vectors(
        self, const uint8_t* text, int64_t length, bint marked
    ) noexcept nogil:
        self.lines.assembler.vectorizes = False
        cdef bint covered = self.compile(text, length, marked)
        self.lines.assembler.vectorizes = True
        return covered

    cdef bint block(self, Scope* scope) noexcept nogil:
        """Link the lines at the current indentation."""
        cdef int64_t indent = self.lines.indent
        cdef int kind
        cdef bint covered = True
        while covered and self.lines.line != NULL and self.lines.indent == indent:
            kind = self.lines.line.kind
            if kind == ast.LINE:
                covered = self.suite(scope)
            elif kind == ast.IF_CLAUSE:
                covered = self.if_statement(scope)
            else:
                covered = kind in (ast.WHILE_CLAUSE, ast.FOR_CLAUSE) and self.loop(scope)
        return covered and self.lines.indent <= indent

    cdef bint suite(self, Scope* scope) noexcept nogil:
        """Link the current line's statements, or else the indented block after it."""
        cdef int64_t indent = self.lines.indent
        if self.lines.line.has_statements:
            return self.link(&self.lines.line.statements, scope, NULL) and self.lines.advance()
        return self.lines.advance() and self.lines.indent > indent and self.block(scope)

    cdef inline bint is_at(self, int kind, int64_t indent) noexcept nogil:
        return self.lines.indent == indent and self.lines.line.kind == kind

    cdef bint if_statement(self, Scope* scope) noexcept nogil:
        cdef int64_t indent = self.lines.indent
        cdef int32_t otherwise = NO_JUMPS, done = NO_JUMPS
        cdef Scope inner = scope[0]
        inner.depth += 1
        if inner.depth > MAX_DEPTH or not self.link(&self.lines.line.header, scope, &otherwise):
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

    cdef bint loop(self, Scope* scope) noexcept nogil:
        cdef Line* line = self.lines.line
        cdef int64_t indent = self.lines.indent
        cdef int32_t exits = NO_JUMPS, breaks = NO_JUMPS, continues = NO_JUMPS
        cdef int32_t top = self.out.length + line.top
        cdef Scope inner = Scope(
            scope.depth + 1, scope.loops + 1, scope.held + line.held, &breaks, &continues
        )
        self.program.has_while |= line.kind == ast.WHILE_CLAUSE
        if inner.depth > MAX_DEPTH or inner.loops > max_nested_loops:
            return False
        if not self.link(&line.header, scope, &exits) or not self.suite(&inner):
            return False
        if breaks != NO_JUMPS and line.top and self.out.code[top - 1].op == CHECK_LOOP:
            self.out.code[top - 1].op, self.out.code[top - 1].target = JUMP, 1
        backpatch_here(&self.out, continues)
        jump_back(&self.out, top)
        backpatch_here(&self.out, exits)
        inner.breaks, inner.continues = scope.breaks, scope.continues
        if self.is_at(ast.ELSE_CLAUSE, indent) and not self.suite(&inner):
            return False
        backpatch_here(&self.out, breaks)
        return True

    cdef bint link(self, Fragment* fragment, Scope* scope, int32_t* exits) noexcept nogil:
        """Append a fragment, shift its temporaries above those held, and resolve its labels."""
        cdef int32_t at, start = self.out.length, held = scope.held
        cdef int32_t* jumps
        cdef Instruction* instr
        self.out.max_in_use = max(self.out.max_in_use, held + fragment.temporaries)
        if self.out.max_in_use > MAX_TEMPORARIES or not self.ensure_capacity(fragment.length):
            return False
        memcpy(self.out.code + start, fragment.code, fragment.length * sizeof(Instruction))
        self.out.length += fragment.length
        self.out.has_ticks |= fragment.has_ticks
        for at in range(start, self.out.length if held else start):
            instr = &self.out.code[at]
            instr.a += held * (instr.a >= 0)
            instr.b += held * (instr.b >= 0)
            instr.c += held * (instr.c >= 0)
            instr.target += held * ((instr.target >= 0) & (not is_jump(instr.op)))
        for at in range(start, self.out.length if fragment.needs_linking else start):
            instr = &self.out.code[at]
            if instr.target >= SKIP_BLOCK:
                jumps = (
                    exits if instr.target == SKIP_BLOCK
                    else scope.breaks if instr.target == BREAK_LOOP
                    else scope.continues
                )
                if jumps == NULL:
                    return False
                instr.target, jumps[0] = jumps[0], at
        return True

    cdef bint ensure_capacity(self, int64_t more) noexcept nogil:
        cdef int64_t needed = self.out.length + more + SPARE_INSTRUCTIONS
        cdef void* larger
        if needed > self.capacity:
            larger = realloc(self.out.code, 2 * needed * sizeof(Instruction))
            if larger == NULL:
                return False
            self.out.code, self.capacity = <Instruction*>larger, 2 * needed
        return True
