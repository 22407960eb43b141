# What the parser needs to know of an op, to tell which expressions are worth recalling.

from libc.stdint cimport int32_t, uint64_t

from g3p.sandbox.native.frontend.syntax_tree cimport OPERATION, UNTRACKED, Node, bit
from g3p.sandbox.native.runtime cimport bytecode as code
from g3p.sandbox.native.runtime.program cimport MAX_KEYS

# Costs are rough, and counted in simple instructions.
cdef enum:
    SIMPLE = 1
    VIEWING = 2  # Making a list that shares its items.
    WALKING = 5  # Going through a sequence.
    RECALLING = 1  # And as much again for each variable.
    LEAST_SAVING = 9
    PER_ITEM = 2  # As a factor, for a lambda's body.
    HIGHEST_COST = 1000


cdef inline int32_t cost_of(int op) noexcept nogil:
    if op <= code.INVERT or code.CEIL <= op <= code.SAFE_ORD or op in (
        code.ABS, code.LEN, code.MIN, code.MAX, code.INDEX, code.GET_INT, code.GET_STR,
    ):
        return SIMPLE
    return VIEWING if op in (code.SLICE, code.TO_LIST) else WALKING


cdef inline bint gives_number(int op) noexcept nogil:
    """As a rule. A result that is none is just not remembered."""
    return code.LT <= op <= code.CONTAINS or code.CEIL <= op <= code.SAFE_MODULO or op in (
        code.ABS, code.ALL, code.ANY, code.LEN, code.MAX, code.MIN, code.ORD, code.ROUND, code.SUM,
        code.TO_FLOAT, code.TO_INT, code.SAFE_ORD, code.GET_BOOL, code.GET_FLOAT, code.GET_INT,
        code.COUNT, code.FIND,
    )


cdef inline void weigh(
    Node* node, int32_t start, int32_t stop, uint64_t parameters
) noexcept nogil:
    """Mark the expression at `text[start:stop]` for memoization, if that saves enough.

    `parameters` has a bit for each parameter of the enclosing lambdas.
    """
    if node.form != OPERATION or node.reads & (parameters | bit(UNTRACKED)):
        return
    cdef int32_t keys = 0
    cdef uint64_t reads = node.reads
    while reads:
        keys, reads = keys + 1, reads & (reads - 1)
    cdef int32_t recalling = RECALLING * (1 + keys)
    if keys <= MAX_KEYS and node.cost - recalling >= LEAST_SAVING:
        node.start, node.stop, node.cost = start, stop, recalling
