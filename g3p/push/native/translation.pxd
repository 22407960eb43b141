# From a Plushy genome to its program.

from libc.stdint cimport int32_t, int64_t, uint8_t

from g3p.push.native.opcodes cimport Op
from g3p.push.native.state cimport EMPTY_BLOCK_START, Item, State, new_block, op_of

cdef enum:
    MAX_BLOCKS = 3  # The most blocks that one gene opens.

cdef struct OpenBlock:
    int32_t start  # Where the block's items begin among those that are waiting.
    int32_t remaining  # How many more blocks its instruction takes.

cdef struct Translator:
    const Item* items  # [gene]
    const uint8_t* blocks  # [gene]: how many it opens.
    OpenBlock* open_blocks  # Room for one for each gene of a genome.


cdef inline Item translate(
    Translator* t, State* m, const int32_t* genes, int64_t length
) noexcept nogil:
    """Return the program, overwriting `block_items`. Open blocks' items wait on the exec stack."""
    cdef Item* waiting = m.stacks[<int>Op.EXEC].items
    cdef OpenBlock* inner
    cdef int count = 0, depth = 0
    cdef int64_t at = 0
    m.block_items[EMPTY_BLOCK_START - 1], m.block_items_used = 1, EMPTY_BLOCK_START
    while at < length or depth:
        if at < length and op_of(t.items[genes[at]]) != Op.CLOSE:
            waiting[count] = t.items[genes[at]]
            count += 1
            t.open_blocks[depth] = OpenBlock(count, t.blocks[genes[at]] - 1)
            depth += t.blocks[genes[at]] > 0
        elif depth:
            inner = &t.open_blocks[depth - 1]
            waiting[inner.start] = new_block(m, waiting + inner.start, count - inner.start)
            count = inner.start + 1
            depth -= inner.remaining == 0
            inner[0] = OpenBlock(count, inner.remaining - 1)
        at += 1
    return new_block(m, waiting, count)
