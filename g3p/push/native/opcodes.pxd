# What an item is. `g3p.push.instructions` names the operations by these words.

cpdef enum Op:
    # The stacks. A literal's opcode is the number of its stack.
    EXEC
    INTEGER
    BOOLEAN
    STRING
    CHAR
    VECTOR_INTEGER
    # The other things that are no instructions.
    BLOCK
    LARGE_BLOCK  # Of more points than a push allows.
    CLOSE
    # The operand is a number: of an input, or of a register.
    INPUT
    OUTPUT
    # Any stack, which is the operand.
    POP
    FLUSH
    DUP
    EMPTY
    STACK_DEPTH
    EQ
    SWAP
    ROT
    DUP_TIMES
    DUP_ITEMS
    YANK
    YANK_DUP
    DEEP_DUP
    SHOVE
    PRINT
    # Exec's own.
    EXEC_IF
    EXEC_WHEN
    EXEC_K
    EXEC_S
    EXEC_Y
    EXEC_DO_WHILE
    EXEC_WHILE
    EXEC_DO_RANGE
    EXEC_DO_COUNT
    EXEC_DO_TIMES
    # Strings and vectors. The operand is the stack. None after the first changes exec.
    ITERATE
    LENGTH
    REVERSE
    REST
    BUTLAST
    FIRST
    LAST
    NTH
    TAKE
    SLICE
    IS_EMPTY
    CONJ
    CONTAINS
    OCCURRENCES
    INDEX
    REMOVE
    REPLACE
    REPLACE_FIRST
    SET
    CONCAT
    # The rest are named as their instructions are, and have no operand.
    INTEGER_ADD
    INTEGER_SUBTRACT
    INTEGER_MULT
    INTEGER_MAX
    INTEGER_MIN
    INTEGER_QUOT
    INTEGER_MOD
    INTEGER_GT
    INTEGER_GTE
    INTEGER_LT
    INTEGER_LTE
    INTEGER_INC
    INTEGER_DEC
    INTEGER_FROM_BOOLEAN
    INTEGER_FROM_CHAR
    INTEGER_FROM_STRING
    BOOLEAN_AND
    BOOLEAN_OR
    BOOLEAN_XOR
    BOOLEAN_NOT
    BOOLEAN_INVERT_FIRST_THEN_AND
    BOOLEAN_INVERT_SECOND_THEN_AND
    BOOLEAN_FROM_INTEGER
    CHAR_FROM_INTEGER
    CHAR_IS_LETTER
    CHAR_IS_DIGIT
    CHAR_IS_WHITESPACE
    CHAR_ALL_FROM_STRING
    STRING_DROP
    STRING_CONTAINS
    STRING_REPLACE
    STRING_REPLACE_FIRST
    STRING_FROM_INTEGER
    STRING_FROM_BOOLEAN
    STRING_FROM_CHAR
    STRING_PARSE_TO_CHARS
    STRING_SPLIT
    VECTOR_INTEGER_PUSHALL
    PRINT_NEWLINE
