# The assembler: appending instructions, allocating temporaries and constants, and patching jumps.

from libc.stdint cimport int32_t, int64_t

from g3p.sandbox.native.compiler.memo_table cimport MemoTable
from g3p.sandbox.native.frontend.syntax_tree cimport Node
from g3p.sandbox.native.runtime.bytecode cimport (
    BRANCH, JUMP, MAX_CONSTANTS, MAX_VARIABLES, NEXT, TICK, UNUSED, Instruction, Op,
)
from g3p.sandbox.native.runtime.values cimport Value, assign, set_int

cdef enum:
    ANY_REGISTER = -0x7FFFFFFF  # As a destination: the callee chooses the register.
    NO_JUMPS = -1  # Ends a list of unpatched jumps, which is linked through their targets.
    # Labels for jumps out of a line. They stay in `target` until the line is linked.
    SKIP_BLOCK = 0x7FFFFFF0
    BREAK_LOOP
    CONTINUE_LOOP

cdef struct Assembler:
    Instruction* code
    int32_t length
    int32_t in_use  # How many temporaries are live. They are allocated as a stack.
    int32_t max_in_use
    int32_t merge_register  # A temporary in which waiting lanes may hold a result, or ANY_REGISTER.
    # Set if some lanes can go on to a loop's next item while others wait in this one. No
    # instruction of the fragment is then private.
    bint diverges
    bint vectorizes
    bint needs_linking, has_ticks
    int iterators  # How many iterators enclose the code being emitted.
    Node* refused  # The first node that is not covered, or NULL.

    Value* registers  # The register file, which holds the constants for a whole epoch.
    int32_t constants
    int32_t[MAX_VARIABLES] bindings  # [variable]: its register. A lambda rebinds its parameter.
    int64_t max_length, max_loops
    MemoTable* memos


cdef inline int32_t refuse(Assembler* out, Node* node) noexcept nogil:
    if out.refused == NULL:
        out.refused = node
    return 0


cdef inline int32_t temporaries(Assembler* out, int32_t count) noexcept nogil:
    """Allocate consecutive registers and return the first. Restoring `in_use` frees them."""
    out.in_use += count
    out.max_in_use = max(out.max_in_use, out.in_use)
    return out.in_use - count


cdef inline int32_t register_for(Assembler* out, int32_t dest) noexcept nogil:
    return temporaries(out, 1) if dest == ANY_REGISTER else dest


cdef inline int32_t constant(Assembler* out, Value* value) noexcept nogil:
    """Return a new constant's register. The caller must check `constants` for overflow."""
    out.constants = min(out.constants + 1, <int32_t>MAX_CONSTANTS)
    assign(&out.registers[UNUSED - out.constants], value)
    return UNUSED - out.constants


cdef inline int32_t int_constant(Assembler* out, int64_t number) noexcept nogil:
    cdef Value value
    set_int(&value, number)
    return constant(out, &value)


cdef inline bint is_private(Assembler* out, int32_t register) noexcept nogil:
    return register >= 0 and register != out.merge_register


cdef inline Instruction* emit(
    Assembler* out, Op op, int32_t target, int32_t a, int32_t b, int32_t count
) noexcept nogil:
    cdef Instruction* instr = &out.code[out.length]
    out.length += 1
    instr.op, instr.flag, instr.inner, instr.is_private = op, False, op, is_private(out, target)
    instr.count, instr.function = count, op
    instr.target, instr.a, instr.b, instr.c = target, a, b, UNUSED
    return instr


cdef inline void emit_jump(
    Assembler* out, Op op, int32_t* jumps, int32_t a, int32_t b
) noexcept nogil:
    """Emit a jump and add it to the list `jumps`, for `backpatch` to give it a target."""
    emit(out, op, jumps[0], a, b, 0).is_private = True
    jumps[0] = out.length - 1


cdef inline void emit_branch(
    Assembler* out, int32_t* jumps, int32_t test, bint sense
) noexcept nogil:
    emit_jump(out, BRANCH, jumps, test, UNUSED)
    out.code[out.length - 1].flag = sense


cdef inline void jump_back(Assembler* out, int32_t top) noexcept nogil:
    emit(out, JUMP, top - out.length, UNUSED, UNUSED, 0)


cdef inline void tick(Assembler* out) noexcept nogil:
    """Emit a TICK, or merge it into the NEXT just before."""
    out.has_ticks = True
    if out.length and out.code[out.length - 1].op == NEXT:
        out.code[out.length - 1].flag = True
    else:
        emit(out, TICK, UNUSED, UNUSED, UNUSED, 0)


cdef inline void backpatch(Assembler* out, int32_t jumps, int32_t target) noexcept nogil:
    """Point every jump of the list at the instruction `target`."""
    cdef int32_t jump
    while jumps != NO_JUMPS:
        jump, jumps = jumps, out.code[jumps].target
        out.code[jump].target = target - jump


cdef inline void backpatch_here(Assembler* out, int32_t jumps) noexcept nogil:
    backpatch(out, jumps, out.length)


cdef inline void leave_to_linker(Assembler* out, int32_t jumps, int32_t label) noexcept nogil:
    """Give every jump of the list a label such as SKIP_BLOCK as its target."""
    cdef int32_t jump
    while jumps != NO_JUMPS:
        jump, jumps = jumps, out.code[jumps].target
        out.code[jump].target = label
        out.needs_linking = True
