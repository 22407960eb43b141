# Making a costly expression a subroutine, and calling one.

from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.string cimport memset

from g3p.sandbox.native.compiler.assembler cimport (
    Assembler, Fragment, begin_fragment, emit, end_fragment, is_sound, nest, pointer_constant,
    refuse, register_for,
)
from g3p.sandbox.native.frontend.syntax_tree cimport COMPREHENSION, WHOLE, Node
from g3p.sandbox.native.runtime cimport bytecode as code
from g3p.sandbox.native.runtime.byte_ops cimport hash_bytes, lowest_bit
from g3p.sandbox.native.runtime.bytecode cimport UNUSED, variable_register
from g3p.sandbox.native.runtime.hash_table cimport Key, find_slot, insert, key_at
from g3p.sandbox.native.runtime.program cimport Subroutine
from g3p.sandbox.native.runtime.values cimport allocate

# Emits a node's code. The last instruction, and no other, writes the register `dest`.
ctypedef int32_t (*Generator)(Assembler* out, Node* node, int32_t dest) noexcept nogil


cdef inline bint is_rebound(Assembler* out, uint64_t variables) noexcept nogil:
    """Return whether an enclosing lambda or comprehension rebinds one of the variables."""
    cdef int variable
    while variables:
        variable = lowest_bit(variables)
        if out.bindings[variable] != variable_register(variable):
            return True
        variables &= variables - 1
    return False


cdef inline int32_t evaluate(
    Assembler* out, Node* node, Subroutine* subroutine, int32_t dest
) noexcept nogil:
    if subroutine == NULL:
        return refuse(out, node)
    nest(out, node, subroutine.iterators)
    out.iterators -= subroutine.iterators
    out.max_in_calls = max(out.max_in_calls, subroutine.temporaries)
    out.has_ticks |= subroutine.has_ticks
    out.has_loop |= subroutine.memoized.has_loop
    dest = register_for(out, dest)
    return emit(out, code.EVALUATE, dest, pointer_constant(out, subroutine), UNUSED, 0).target


cdef inline Subroutine* subroutine_for(
    Assembler* out, Node* node, Generator generate
) noexcept nogil:
    """Return a marked node's subroutine, which is compiled if it is new. NULL if not covered."""
    if node.start == WHOLE:
        return new_subroutine(out, node, generate)
    cdef Key key = Key(out.text + node.start, node.stop - node.start)
    cdef uint64_t digest = hash_bytes(key.text, key.length)
    cdef int64_t slot = find_slot(out.subroutines, key.text, key.length, digest)
    cdef Subroutine* subroutine = <Subroutine*>key_at(out.subroutines, slot)
    if subroutine != NULL:
        return subroutine
    subroutine = new_subroutine(out, node, generate)
    if subroutine != NULL:  # One within it may have taken the slot.
        subroutine.memoized.key = key
        slot = find_slot(out.subroutines, key.text, key.length, digest)
        insert(out.subroutines, slot, digest, &subroutine.memoized.key)
    return subroutine


cdef inline Subroutine* new_subroutine(
    Assembler* out, Node* node, Generator generate
) noexcept nogil:
    cdef Subroutine* subroutine = <Subroutine*>allocate(out.memory, sizeof(Subroutine))
    if subroutine == NULL:
        return NULL
    memset(subroutine, 0, sizeof(Subroutine))
    subroutine.memoized.reads, subroutine.makes_list = node.reads, makes_list(node)
    subroutine.memoized.backoff = 1  # Most new expressions are never seen again.
    assemble(out, node, generate, subroutine)
    return subroutine if is_sound(out) else NULL


cdef inline void assemble(
    Assembler* out, Node* node, Generator generate, Subroutine* subroutine
) noexcept nogil:
    """Make a fragment of the node, in the middle of the one that calls it."""
    cdef Fragment fragment
    cdef int32_t start = out.length, in_use = out.in_use, max_in_use = out.max_in_use
    cdef int32_t max_in_calls = out.max_in_calls, merge_register = out.merge_register
    cdef int iterators = out.iterators, max_iterators = out.max_iterators
    cdef bint diverges = out.diverges, needs_linking = out.needs_linking
    cdef bint has_ticks = out.has_ticks, has_loop = out.has_loop
    begin_fragment(out)
    generate(out, node, UNUSED)
    emit(out, code.HALT, UNUSED, UNUSED, UNUSED, 0)
    end_fragment(out, start, &fragment)
    subroutine.code, subroutine.temporaries = fragment.code, fragment.temporaries
    subroutine.last = fragment.code + fragment.length - 2 if is_sound(out) else NULL
    subroutine.has_ticks, subroutine.memoized.has_loop = out.has_ticks, out.has_loop
    subroutine.iterators = out.max_iterators
    out.in_use, out.max_in_use, out.max_in_calls = in_use, max_in_use, max_in_calls
    out.merge_register, out.iterators, out.max_iterators = merge_register, iterators, max_iterators
    out.diverges, out.needs_linking = diverges, needs_linking
    out.has_ticks, out.has_loop = has_ticks, has_loop


cdef inline bint makes_list(Node* node) noexcept nogil:
    return node.kind == COMPREHENSION or node.op in (
        code.ADD, code.MULTIPLY, code.SLICE, code.LIST_OF, code.TO_LIST, code.SORTED,
        code.SORTED_BY_LEN, code.SORTED_DESCENDING, code.SPLIT, code.SAFE_SPLIT,
    )
