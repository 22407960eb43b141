# The cost model by which the parser marks the expressions that are worth memoizing.

from libc.stdint cimport int32_t, uint64_t

from g3p.sandbox.native.frontend.syntax_tree cimport OPERATION, UNTRACKED, Node, variable_bit
from g3p.sandbox.native.runtime cimport bytecode as code
from g3p.sandbox.native.runtime.program cimport MAX_MEMO_VARIABLES

# Costs are rough, and counted in simple instructions.
cdef enum:
    SIMPLE = 1
    VIEW = 2  # Making a list that shares its items.
    TRAVERSAL = 5  # Going through a sequence.
    MEMO_LOOKUP = 1  # Once for the memo, and once for each variable that it reads.
    MIN_SAVING = 9
    PER_ITEM = 2  # The factor on the cost of a lambda's body.
    MAX_COST = 1000


cdef inline int32_t cost_of(int op) noexcept nogil:
    if op <= code.INVERT or code.CEIL <= op <= code.SAFE_ORD or op in (
        code.ABS, code.LEN, code.MIN, code.MAX, code.INDEX, code.GET_INT, code.GET_STR,
        code.TO_FLOAT,
    ):
        return SIMPLE
    return VIEW if op in (code.SLICE, code.TO_LIST) else TRAVERSAL


cdef inline bint gives_number(int op) noexcept nogil:
    """Return whether the op usually gives a number. Any other result is just not memoized."""
    return code.LT <= op <= code.CONTAINS or code.CEIL <= op <= code.SAFE_MODULO or op in (
        code.ABS, code.ALL, code.ANY, code.LEN, code.MAX, code.MIN, code.ORD, code.ROUND, code.SUM,
        code.TO_FLOAT, code.TO_INT, code.SAFE_ORD, code.GET_BOOL, code.GET_FLOAT, code.GET_INT,
        code.COUNT, code.FIND, code.PROD, code.MAX_OR_DEFAULT, code.MIN_OR_DEFAULT,
    )


cdef inline void mark_memoizable(
    Node* node, int32_t start, int32_t stop, uint64_t parameters
) noexcept nogil:
    """Mark the expression at `text[start:stop]` for memoization, if that saves enough.

    `parameters` has a bit for each parameter of the enclosing lambdas.
    """
    if node.kind != OPERATION or node.reads & (parameters | variable_bit(UNTRACKED)):
        return
    cdef int32_t variables = 0
    cdef uint64_t reads = node.reads
    while reads:
        variables, reads = variables + 1, reads & (reads - 1)
    cdef int32_t lookup = MEMO_LOOKUP * (1 + variables)
    if variables <= MAX_MEMO_VARIABLES and node.cost - lookup >= MIN_SAVING:
        node.start, node.stop, node.cost = start, stop, lookup
