# An epoch's memos: one for each distinct text of an expression that is worth memoizing.

from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.string cimport memset

from g3p.sandbox.native.frontend.syntax_tree cimport Node
from g3p.sandbox.native.runtime.byte_ops cimport hash_bytes, lowest_bit
from g3p.sandbox.native.runtime.bytecode cimport variable_register
from g3p.sandbox.native.runtime.hash_table cimport HashTable, Key, find_slot, insert, key_at
from g3p.sandbox.native.runtime.program cimport Memo
from g3p.sandbox.native.runtime.values cimport Heap, allocate

cdef struct MemoTable:
    HashTable table
    Heap* memory
    const uint8_t* text  # Plus a node's offset, this points into the cached copy of its line.


cdef inline Memo* memo_for(MemoTable* memos, Node* node) noexcept nogil:
    """Return the node's memo, which is made if it is new. NULL if memory runs out."""
    cdef Key key = Key(memos.text + node.start, node.stop - node.start)
    cdef uint64_t reads = node.reads, digest = hash_bytes(key.text, key.length)
    cdef int64_t slot = find_slot(&memos.table, key.text, key.length, digest)
    cdef Memo* memo = <Memo*>key_at(&memos.table, slot)
    if memo != NULL:
        return memo
    memo = <Memo*>allocate(memos.memory, sizeof(Memo))
    if memo == NULL:
        return NULL
    memset(memo, 0, sizeof(Memo))
    memo.key, memo.backoff = key, 1  # Most new expressions are never seen again.
    while reads:
        memo.variables[memo.variable_count] = variable_register(lowest_bit(reads))
        memo.variable_count, reads = memo.variable_count + 1, reads & (reads - 1)
    insert(&memos.table, slot, digest, &memo.key)
    return memo
