from libc.stdint cimport int32_t, int64_t

from g3p.sandbox.native.bytecode cimport Instruction, Op
from g3p.sandbox.native.lexer cimport Token
from g3p.sandbox.native.parser cimport Node
from g3p.sandbox.native.values cimport Value, assign
from g3p.sandbox.native.vocabulary cimport MAX_VARIABLES

cdef enum:
    ANYWHERE = -0x7FFFFFFF  # As a wanted register: any will do.
    NO_JUMPS = -1  # The end of a list of jumps, which is linked through their targets.

# A program while it is compiled, and then while it runs.
cdef struct Assembly:
    Instruction* code
    int32_t length
    Value* storage
    Value* registers  # In the middle of `storage`.
    int32_t constants  # How many lie below register 0.
    int32_t in_use  # Registers; the next one is the first free temporary.
    int32_t register_count  # Variables and temporaries.
    int64_t capacity  # The most nodes that `code` and `storage` have room for.
    int32_t[MAX_VARIABLES] homes  # Each variable's register, which a lambda can change for a while.
    int64_t max_length
    int streams  # How many are open.
    Token* refused  # The first that is not covered, or NULL.


cdef inline int32_t refuse(Assembly* out, Node* node) noexcept nogil:
    if out.refused == NULL:
        out.refused = node.token
    return 0


cdef inline int32_t temporaries(Assembly* out, int32_t count) noexcept nogil:
    """The first of that many registers. They are given back by restoring `in_use`."""
    out.in_use += count
    out.register_count = max(out.register_count, out.in_use)
    return out.in_use - count


cdef inline int32_t place(Assembly* out, int32_t wanted) noexcept nogil:
    return temporaries(out, 1) if wanted == ANYWHERE else wanted


cdef inline int32_t constant(Assembly* out, Value* value) noexcept nogil:
    out.constants += 1
    assign(&out.registers[-out.constants], value)
    return -out.constants


cdef inline Instruction* emit(
    Assembly* out, Op op, int32_t target, int32_t a, int32_t b, int32_t c
) noexcept nogil:
    cdef Instruction* instruction = &out.code[out.length]
    out.length += 1
    instruction[0] = Instruction(op, False, 0, op, target, a, b, c)
    return instruction


cdef inline void emit_jump(
    Assembly* out, Op op, int32_t* jumps, int32_t a, int32_t b, int32_t c
) noexcept nogil:
    """Add a jump to a list of those that `land` will aim."""
    emit(out, op, jumps[0], a, b, c)
    jumps[0] = out.length - 1


cdef inline void aim(Assembly* out, int32_t jumps, int32_t target) noexcept nogil:
    cdef Instruction* jump
    while jumps != NO_JUMPS:
        jump = &out.code[jumps]
        jumps, jump.target = jump.target, target


cdef inline void land(Assembly* out, int32_t jumps) noexcept nogil:
    aim(out, jumps, out.length)
