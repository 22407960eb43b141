# The cost model by which the parser marks the expressions that are worth a subroutine.

from libc.stdint cimport int32_t, uint64_t

from g3p.sandbox.native.frontend.syntax_tree cimport (
    CHAIN, COMPREHENSION, CONDITIONAL, KEYED_CALL, LOGICAL, OPERATION, UNTRACKED, Node,
    variable_bit,
)
from g3p.sandbox.native.runtime cimport bytecode as code
from g3p.sandbox.native.runtime.byte_ops cimport count_bits
from g3p.sandbox.native.runtime.program cimport MAX_MEMO_VARIABLES

# Costs are rough, and counted in simple instructions.
cdef enum:
    SIMPLE = 1
    VIEW = 2  # Making a list that shares its items, or looking at a string's ends.
    TRAVERSAL = 5  # Going through a sequence.
    BUILDING = 12  # Making one, item by item.
    LOOKUP = 3  # Of a memoized result.
    PER_ITEM = 2  # The factor on the cost of a lambda's body, or of a comprehension.
    MIN_WHOLE = 16  # A statement's whole expression is worth a subroutine from this cost on.
    MIN_PART = 36  # A part of one is less often seen again, and needs more.
    MAX_COST = 1000


cdef inline int32_t cost_of(int op) noexcept nogil:
    if op <= code.INVERT or code.CEIL <= op <= code.SAFE_ORD or op in (
        code.ABS, code.LEN, code.MIN, code.MAX, code.INDEX, code.GET_INT, code.GET_STR,
        code.TO_FLOAT,
    ):
        return SIMPLE
    if op in (code.SORTED, code.JOIN, code.REPLACE, code.SPLIT, code.SAFE_SPLIT):
        return BUILDING
    return VIEW if op >= code.CAPITALIZE or op in (code.SLICE, code.TO_LIST) else TRAVERSAL


cdef inline void mark_subroutine(
    Node* node, int32_t start, int32_t stop, uint64_t parameters
) noexcept nogil:
    """Mark a costly expression, which is `text[start:stop]`, if it can be a subroutine.

    `parameters` has a bit for each parameter of the enclosing lambdas.
    """
    if node.kind not in (OPERATION, KEYED_CALL, LOGICAL, CHAIN, CONDITIONAL, COMPREHENSION):
        return
    # What takes an iterator, a view or a range compiles it as part of its own loop.
    if code.ENUMERATE <= node.op <= code.ZIP or code.DICT_KEYS <= node.op <= code.DICT_ITEMS:
        return
    if node.op == code.TO_RANGE or node.op == code.SAFE_RANGE:
        return
    if node.reads & (parameters | variable_bit(UNTRACKED)):
        return
    if count_bits(node.reads) <= MAX_MEMO_VARIABLES:
        node.start, node.stop, node.cost = start, stop, LOOKUP
