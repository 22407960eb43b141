# The machine's instructions.

from libc.stdint cimport int32_t, uint8_t, uint16_t

cdef enum Op:
    # Control. A jump's `target` is an instruction; any other's is a register.
    HALT
    FAIL
    MOVE
    JUMP
    BRANCH  # Jump if the truth of a is c.
    BRANCH_LT  # Jump if the truth of a < b is c. These six are in the order of LT to NE.
    BRANCH_LE
    BRANCH_GT
    BRANCH_GE
    BRANCH_EQ
    BRANCH_NE
    TICK  # Count a loop iteration.
    START  # Begin to go through a, keeping the position in register a + 1. Backwards if c.
    NEXT  # Put a's next item in b, counting an iteration if c; jump if there is none.
    PREVIOUS
    SCALAR  # The program is not covered unless a is a scalar.
    SHORT  # The program is not covered if a is a range beyond the length limit.
    COLLECT  # Append the scalar b to the list a.
    IS
    NOT

    # Operators. From here on, an instruction's `function` does whatever its fast path does not.
    LT
    LE
    GT
    GE
    EQ
    NE
    ADD
    ADD_TO
    SUBTRACT
    MULTIPLY
    MULTIPLY_BY
    DIVIDE
    FLOOR_DIVIDE
    MODULO
    POWER
    SHIFT_LEFT
    SHIFT_RIGHT
    BIT_AND
    BIT_OR
    BIT_XOR
    NEGATE
    PLUS
    INVERT
    CONTAINS  # container, item
    INDEX
    SLICE  # sequence, start, stop, and perhaps step
    SET_ITEM
    SET_SLICE  # sequence, start, stop, step, items
    LIST_OF
    WALK  # Hold a to the limits, as a builtin does with what it goes through.
    OPERATORS_END

    # Functions and methods. A method's first operand is its owner.
    CALL  # One with no fast path.
    ABS
    ALL
    ANY
    CHR
    LEN
    MAX
    MIN
    ORD
    ROUND
    SORTED
    SUM
    TO_BOOL
    TO_FLOAT
    TO_INT
    TO_LIST
    TO_RANGE
    TO_STR
    ENUMERATE  # These five are compiled as loops.
    FILTER
    MAP
    REVERSED
    ZIP
    CEIL
    COS
    EXP
    FLOOR
    LOG
    SIN
    SQRT
    TAN
    TANH
    SAFE_DIVIDE
    SAFE_FLOOR_DIVIDE
    SAFE_MODULO
    SAFE_CHR
    SAFE_ORD
    SAFE_RANGE
    SAFE_SPLIT
    GET_BOOL
    GET_FLOAT
    GET_INT
    GET_STR
    SET_WRAPPED
    DELETE_WRAPPED
    APPEND
    COUNT
    EXTEND
    INDEX_OF
    INSERT
    POP
    REVERSE
    SORT
    CAPITALIZE
    ENDS_WITH
    FIND
    IS_ALNUM
    IS_ALPHA
    IS_DIGIT
    IS_LOWER
    IS_SPACE
    IS_UPPER
    JOIN
    LOWER
    REPLACE
    SPLIT
    STARTS_WITH
    STRIP
    STRIP_LEFT
    STRIP_RIGHT
    UPPER

cdef enum:
    INLINE_OPERANDS = 3
    MAX_OPERANDS = 0xFFFF

# Registers are numbered from the first variable: constants lie below, temporaries above.
# More than INLINE_OPERANDS operands are in consecutive registers, from a.
cdef struct Instruction:
    uint8_t op
    uint8_t keyword  # Whether the last two operands are a keyword's name and its value.
    uint16_t count  # Of operands.
    int32_t function  # Into `Vocabulary.functions`.
    int32_t target, a, b, c
