# The record by which an outermost loop is memoized. An epoch has one for each distinct loop.

from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t, uintptr_t
from libc.string cimport memcpy, memset

from g3p.sandbox.native.compiler.assembler cimport Assembler, pointer_constant
from g3p.sandbox.native.frontend.line_splitter cimport LineSpan
from g3p.sandbox.native.frontend.syntax_tree cimport UNTRACKED, variable_bit
from g3p.sandbox.native.runtime.byte_ops cimport count_bits, hash_bytes
from g3p.sandbox.native.runtime.bytecode cimport (
    EVALUATE, INVOKE, MAX_CONSTANTS, UNUSED, Instruction, is_variable, variable_register,
    written_register,
)
from g3p.sandbox.native.runtime.hash_table cimport Key, find_slot, insert, key_at
from g3p.sandbox.native.runtime.program cimport MAX_MEMO_VARIABLES, Memoized
from g3p.sandbox.native.runtime.values cimport allocate

cdef enum:
    MAX_LOOP_LINES = 64

cdef struct Loop:
    Memoized memoized  # Its key is the address and the indentation of each line.
    int32_t register  # The constant that points to it, or UNUSED if it cannot be memoized.


cdef inline int32_t loop_register(
    Assembler* out, LineSpan* lines, int64_t count, Instruction* code, int32_t length
) noexcept nogil:
    """Return the `Loop.register` of those lines, which are linked as that code."""
    cdef uint64_t[2 * MAX_LOOP_LINES] words
    cdef int64_t at, size = 2 * count * sizeof(uint64_t)
    if count > MAX_LOOP_LINES or out.constants + 1 >= MAX_CONSTANTS:
        return UNUSED
    for at in range(count):
        words[2 * at] = <uintptr_t>lines[at].line
        words[2 * at + 1] = lines[at].indent - lines[0].indent
    cdef uint64_t digest = hash_bytes(<uint8_t*>words, size)
    cdef int64_t slot = find_slot(out.subroutines, <uint8_t*>words, size, digest)
    cdef Loop* loop = <Loop*>key_at(out.subroutines, slot)
    if loop != NULL:
        return loop.register
    loop = <Loop*>allocate(out.memory, sizeof(Loop) + size)
    if loop == NULL:
        return UNUSED
    memset(loop, 0, sizeof(Loop))
    loop.memoized.key = Key(<uint8_t*>memcpy(loop + 1, words, size), size)
    loop.memoized.has_loop, loop.memoized.backoff, loop.register = True, 1, UNUSED
    for at in range(length):
        note_variables(out, &loop.memoized, &code[at])
    if not loop.memoized.reads & variable_bit(UNTRACKED):
        if count_bits(loop.memoized.reads) <= MAX_MEMO_VARIABLES:
            loop.register = pointer_constant(out, loop)
    insert(out.subroutines, slot, digest, &loop.memoized.key)
    return loop.register


cdef inline uint64_t bit_of(int32_t register) noexcept nogil:
    return variable_bit(variable_register(register)) if is_variable(register) else 0


cdef inline void note_variables(Assembler* out, Memoized* loop, Instruction* instr) noexcept nogil:
    loop.writes |= bit_of(written_register(instr))
    loop.reads |= loop.writes | bit_of(instr.a) | bit_of(instr.b) | bit_of(instr.c)
    if instr.op == EVALUATE:
        loop.reads |= (<Memoized*>out.registers[instr.a].pointer).reads
    elif instr.op == INVOKE:
        loop.reads |= variable_bit(UNTRACKED)
