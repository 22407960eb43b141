# What the parser needs to know of an op, to tell which expressions are worth recalling.

from libc.stdint cimport int32_t

from g3p.sandbox.native.runtime cimport bytecode as code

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
