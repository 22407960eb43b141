# The memos of an era: one for each distinct expression that is worth recalling.

from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.string cimport memset

from g3p.sandbox.native.frontend.syntax_tree cimport Node
from g3p.sandbox.native.runtime.byte_ops cimport digest_of, lowest_bit
from g3p.sandbox.native.runtime.bytecode cimport variable_register
from g3p.sandbox.native.runtime.hash_table cimport Known, Table, enter, known_at, slot_for
from g3p.sandbox.native.runtime.program cimport Memo
from g3p.sandbox.native.runtime.values cimport Heap, allocate

cdef struct Memos:
    Table table
    Heap* memory
    const uint8_t* text  # The place 0 of the nodes, as if the kept copy of their line were in it.


cdef inline Memo* memo_for(Memos* memos, Node* node) noexcept nogil:
    """NULL if memory runs out."""
    cdef Known known = Known(memos.text + node.start, node.stop - node.start)
    cdef uint64_t reads = node.reads, digest = digest_of(known.text, known.length)
    cdef int64_t slot = slot_for(&memos.table, known.text, known.length, digest)
    cdef Memo* memo = <Memo*>known_at(&memos.table, slot)
    if memo != NULL:
        return memo
    memo = <Memo*>allocate(memos.memory, sizeof(Memo))
    if memo == NULL:
        return NULL
    memset(memo, 0, sizeof(Memo))
    memo.known, memo.rest = known, 1  # Most new expressions are never seen again.
    while reads:
        memo.variables[memo.keys] = variable_register(lowest_bit(reads))
        memo.keys, reads = memo.keys + 1, reads & (reads - 1)
    enter(&memos.table, slot, digest, &memo.known)
    return memo
