# The assembler: appending instructions, allocating temporaries and constants, and patching jumps.

from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.string cimport memcpy

from g3p.sandbox.native.frontend.syntax_tree cimport Node
from g3p.sandbox.native.runtime.bytecode cimport (
    BRANCH, CHECK_VALUES, INVOKE, JUMP, MAX_CONSTANTS, MAX_VARIABLES, NEXT, TICK, UNUSED,
    Instruction, Op, is_jump, variable_register,
)
from g3p.sandbox.native.runtime.hash_table cimport HashTable
from g3p.sandbox.native.runtime.values cimport INT, Heap, Value, allocate, assign, set_int, set_none

cdef enum:
    ANY_REGISTER = -0x7FFFFFFF  # As a destination: the callee chooses the register.
    NO_JUMPS = -1  # Ends a list of unpatched jumps, which is linked through their targets.
    # Labels for jumps out of a line. They stay in `target` until the line is linked.
    SKIP_BLOCK = 0x7FFFFFF0
    BREAK_LOOP
    CONTINUE_LOOP
    LEAVE_FUNCTION
    MAX_OPEN_ITERATORS = 25  # Each nests two calls on the Python engine, which limits those.
    SMALL_INTS = 128  # The numbers from 0 that have one constant for all their uses.

# Code that can be copied anywhere: its jumps are relative, or labels.
cdef struct Fragment:
    Instruction* code
    int32_t length
    int32_t first, temporaries  # Its own temporaries are these. Its subroutines' lie below.
    uint8_t needs_linking, has_ticks, iterators

cdef struct Assembler:
    Instruction* code
    int32_t length
    int32_t in_use  # How many temporaries are live. They are allocated as a stack.
    int32_t max_in_use
    int32_t max_in_calls  # The most temporaries that a subroutine of this fragment needs.
    int32_t merge_register  # A temporary in which waiting lanes may hold a result, or ANY_REGISTER.
    # Set if some lanes can go on to a loop's next item while others wait in this one. No
    # instruction of the fragment is then private.
    bint diverges
    bint needs_linking, has_ticks
    bint has_loop  # Whether it counts iterations, with a TICK or otherwise.
    int iterators  # How many iterators enclose the code being emitted.
    int max_iterators
    bint optimizes  # Whether there may be vectors and subroutines.
    bint is_out_of_memory
    Node* refused  # The first node that is not covered, or NULL.

    Value* registers  # The register file, which holds the constants for a whole epoch.
    int32_t constants
    int32_t[MAX_VARIABLES] bindings  # [variable]: its register. A lambda rebinds its parameter.
    int64_t max_length, max_loops
    Heap* memory
    const uint8_t* text  # Plus a node's offset, this points into the cached copy of its line.
    HashTable* subroutines


cdef inline int32_t refuse(Assembler* out, Node* node) noexcept nogil:
    if out.refused == NULL:
        out.refused = node
    return 0


cdef inline void nest(Assembler* out, Node* node, int count) noexcept nogil:
    """Count more enclosing iterators or key functions. The caller counts them off again."""
    out.iterators += count
    out.max_iterators = max(out.max_iterators, out.iterators)
    if out.iterators > MAX_OPEN_ITERATORS:
        refuse(out, node)


cdef inline int32_t temporaries(Assembler* out, int32_t count) noexcept nogil:
    """Allocate consecutive registers and return the first. Restoring `in_use` frees them."""
    out.in_use += count
    out.max_in_use = max(out.max_in_use, out.in_use)
    return out.in_use - count


cdef inline int32_t register_for(Assembler* out, int32_t dest) noexcept nogil:
    return temporaries(out, 1) if dest == ANY_REGISTER else dest


cdef inline int32_t constant(Assembler* out, Value* value) noexcept nogil:
    """Return a constant's register. If there are too many, the code is not `is_sound`."""
    if value.tag == INT and 0 <= value.integer < SMALL_INTS:
        return UNUSED - 1 - value.integer
    out.constants = min(out.constants + 1, <int32_t>MAX_CONSTANTS)
    assign(&out.registers[UNUSED - out.constants], value)
    return UNUSED - out.constants


cdef inline int32_t int_constant(Assembler* out, int64_t number) noexcept nogil:
    cdef Value value
    set_int(&value, number)
    return constant(out, &value)


cdef inline int32_t pointer_constant(Assembler* out, void* pointer) noexcept nogil:
    cdef Value value
    set_none(&value)
    value.pointer = pointer
    return constant(out, &value)


cdef inline void invoke(
    Assembler* out, Node* callee, int32_t arguments, int32_t count, int32_t result
) noexcept nogil:
    """Call one of the program's own functions, on consecutive temporaries."""
    if out.bindings[callee.number] != variable_register(callee.number):
        refuse(out, callee)
    emit(out, INVOKE, result, arguments, out.bindings[callee.number], count).flag = out.iterators
    emit(out, CHECK_VALUES, temporaries(out, 1), result, UNUSED, 2)
    out.has_ticks = out.has_loop = out.needs_linking = True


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
    out.has_ticks = out.has_loop = True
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


cdef inline void reset_constants(Assembler* out) noexcept nogil:
    cdef int number
    set_none(&out.registers[UNUSED])
    for number in range(SMALL_INTS):
        set_int(&out.registers[UNUSED - 1 - number], number)
    out.constants = SMALL_INTS


cdef inline bint is_sound(Assembler* out) noexcept nogil:
    return out.refused == NULL and out.constants < MAX_CONSTANTS and not out.is_out_of_memory


cdef inline void begin_fragment(Assembler* out) noexcept nogil:
    out.in_use = out.max_in_use = out.max_in_calls = out.iterators = out.max_iterators = 0
    out.diverges = out.needs_linking = out.has_ticks = out.has_loop = False
    out.merge_register = ANY_REGISTER


cdef inline void end_fragment(Assembler* out, int32_t start, Fragment* fragment) noexcept nogil:
    """Move the code from `start` on into the epoch's memory."""
    cdef int32_t at, length = out.length - start, first = out.max_in_calls
    cdef Instruction* code = <Instruction*>allocate(out.memory, length * sizeof(Instruction))
    for at in range(start, out.length if out.diverges else start):
        out.code[at].is_private = False
    if first:
        shift_temporaries(out, start, first)
    if code != NULL:
        memcpy(code, out.code + start, length * sizeof(Instruction))
    out.length, out.is_out_of_memory = start, out.is_out_of_memory or code == NULL
    fragment[0] = Fragment(
        code, length, first, first + out.max_in_use, out.needs_linking, out.has_ticks,
        out.max_iterators,
    )


cdef inline void shift_temporaries(Assembler* out, int32_t start, int32_t shift) noexcept nogil:
    cdef Instruction* instr = out.code + start
    cdef Instruction* end = out.code + out.length
    while instr < end:
        instr.a += shift & ~(instr.a >> 31)
        instr.b += shift & ~(instr.b >> 31)
        instr.c += shift & ~(instr.c >> 31)
        instr.target += 0 if is_jump(instr.op) else shift & ~(instr.target >> 31)
        instr += 1
