# The syntax tree of one line, which the parser builds and the compiler reads.

from libc.stdint cimport int16_t, int32_t, uint64_t

from g3p.sandbox.native.runtime.values cimport Value

cdef enum NodeKind:  # Of a node, with its children.
    CONSTANT
    OVERSIZED  # A literal beyond the limits, which fails the case if it is reached.
    VARIABLE
    FUNCTION  # A function's name that is not called. `state` is its op for one operand.
    OPERATION  # The operands.
    KEYWORD_CALL  # The operands, the last two being a keyword's name and its value.
    LOGICAL  # Two operands. `number` is the truth that decides it: 0 for `and`, 1 for `or`.
    CHAIN  # Comparisons, as OPERATIONs. All but the first have only their right operand.
    CONDITIONAL  # The value if true, the test, the value if false.
    LAMBDA  # The parameter, the body.
    COMPREHENSION  # The element, the target, the source, any tests.
    GENERATOR  # As a COMPREHENSION.
    TUPLE
    # Statements. An expression is one too.
    ASSIGN  # The targets, then the value.
    AUG_ASSIGN  # The target, the value.
    BREAK
    CONTINUE
    # Headers, which a block follows.
    IF_CLAUSE  # `if`: the test.
    ELIF_CLAUSE  # `elif`: the test.
    ELSE_CLAUSE  # `else`
    WHILE_CLAUSE  # The test.
    FOR_CLAUSE  # The target, the source.
    LINE  # Perhaps a header, then any statements.

cdef struct Node:
    int16_t kind
    int16_t op
    int16_t height
    int32_t count  # Of children.
    int32_t number  # A variable's number, or a function's place.
    int32_t state  # For the compiler: the first of a stream's registers.
    int32_t position  # In the text.
    int32_t cost  # Of evaluating it, if what can be recalled is.
    int32_t start, stop  # Of its whole text if it is worth recalling; else `stop` is 0.
    uint64_t reads  # A bit for each variable that it may read.
    Node* first
    Node* last
    Node* next  # Sibling.
    Value value  # Of a CONSTANT.

cdef enum:
    UNTRACKED = 63  # In `reads`: any later variable, or anything that may have an effect.
    MAX_HEIGHT = 160  # With the deepest blocks, inside the sandbox's limit however CPython counts.


cdef inline uint64_t variable_bit(int32_t variable) noexcept nogil:
    return <uint64_t>1 << min(variable, <int32_t>UNTRACKED)
