# The syntax tree of one line, which the parser builds and the compiler reads.

from libc.stdint cimport int16_t, int32_t, uint64_t

from g3p.sandbox.native.runtime.values cimport Value

cdef enum NodeKind:  # The comments list a node's children.
    CONSTANT
    OVERSIZED  # A literal beyond the limits, which fails the case if it is reached.
    VARIABLE
    COLUMN  # `x[:, k]`, until the NumPy dialect is translated. `number` is k.
    FUNCTION  # One that is not called: any receiver. `state` is its op for one more operand.
    # If that is INVOKE, `number` is a variable's.
    OPERATION  # An operator or a call: the operands.
    KEYWORD_CALL  # The operands, then each keyword's name and value. `value` is how many keywords.
    KEYED_CALL  # `min`, `max`, `sorted` or `.sort`: the operands, the key, the default or reverse.
    OMITTED  # One of those last two, if it is not given.
    INVOCATION  # A call of the variable `number`, which is one of the program's own functions.
    LOGICAL  # Two operands. `number` is the truth that decides it: 0 for `and`, 1 for `or`.
    CHAIN  # Comparisons, as OPERATIONs. All but the first have only their right operand.
    CONDITIONAL  # The value if true, the test, the value if false.
    LAMBDA  # The parameter, the body.
    COMPREHENSION  # The element, the target, the source, any tests, and perhaps a FOR_CLAUSE.
    GENERATOR  # The same as a COMPREHENSION's.
    ENTRY  # A dict comprehension's element: the key, the value.
    TUPLE  # The items. It is also the operation TUPLE_OF.
    # Statements. An expression can be one too.
    ASSIGN  # The targets, then the value.
    AUG_ASSIGN  # The target, the value.
    DELETE  # The target.
    BREAK
    CONTINUE
    RETURN  # Any value.
    # The headers of clauses, which a block follows.
    IF_CLAUSE  # The test.
    ELIF_CLAUSE  # The test.
    ELSE_CLAUSE  # None.
    WHILE_CLAUSE  # The test.
    FOR_CLAUSE  # The target, the source. In a comprehension, the rest follows as it does there.
    DEF_CLAUSE  # The parameters. `number` is the function's variable.
    LINE  # Perhaps a header, then any statements.

cdef struct Node:
    int16_t kind
    int16_t op
    int16_t height
    int32_t count  # How many children it has.
    int32_t number  # A variable's number, or a function's index.
    int32_t state  # For the compiler: an iterator's first register, or a Dependence.
    int32_t position  # Its offset in the text.
    int32_t cost  # The estimated cost of evaluating it, if every memo hits.
    int32_t start, stop  # The offsets of its text if it is to be a subroutine; else `stop` is 0.
    uint64_t reads  # A bit for each variable that it may read.
    Node* first
    Node* last
    Node* next  # The next sibling.
    Value value  # Only for a CONSTANT.

cdef enum:
    UNTRACKED = 63  # The bit of `reads` for all later variables, and for possible side effects.
    WHOLE = -1  # As `start`: it is a statement's whole expression, and so is cached with its line.
    MAX_HEIGHT = 160  # Within the sandbox's depth limit, even inside the deepest blocks.


cdef inline uint64_t variable_bit(int32_t variable) noexcept nogil:
    return <uint64_t>1 << min(variable, <int32_t>UNTRACKED)
