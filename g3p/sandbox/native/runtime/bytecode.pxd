# The instruction set. a, b and c are an instruction's operand registers.
#
# The order of the ops matters: other modules test for ranges such as `CEIL <= op <= SAFE_ORD`.

from libc.stdint cimport int32_t, uint8_t, uint16_t

cdef enum Op:
    # Jumps. Their `target` is a distance in instructions; any other's is a register.
    JUMP
    BRANCH  # Jump if the truth of a is `flag`.
    RECALL  # If the loop a has results for its variables' values, set the variables and jump.
    NEXT  # Put a's next item in b, or else jump. Register a + 1 has the position.
    PREVIOUS
    # Other control.
    TICK  # Count a loop iteration: a `while` loop's, if `flag`. NEXT counts one too, if `flag`.
    READ_COUNTER  # Give the number of loop iterations that are left.
    CHARGE_ITEMS  # For each item of b, count 1 plus the iterations since the READ_COUNTER a.
    CHECK_LOOP  # Fail if a is a range with more items than there are iterations left.
    REMEMBER  # Store the results of the loop a.
    INVOKE  # Call the function b, which begins at c, on operands in temporaries from a.
    # `flag` is how many iterators enclose the call.
    EVALUATE  # Give the result of the subroutine a.
    HALT

    # Primitives, which have no function in the Python engine.
    FAIL
    MOVE
    START_POSITION  # Give the first position in a; the last if `flag`.
    CHECK_VALUES  # Check a and b together against the limits, as if within `flag` nested pairs.
    CHECK_FLAT  # The program is not covered if the list a holds anything mutable.
    COUNT_ITEM  # Give a + 1, or fail if that is beyond the length limit.
    COLLECT  # Append b to the list a, with no check. c is the position of the collecting loop.
    VECTOR  # Give a list of the results of the op `inner` on a and b. Those that `flag` marks are
    # lists that stand for their items. The list c has as many items as the result.
    UNBIND  # Give UNSET.
    UNPACK  # Give a tuple or a string of a's items, or fail unless there are b of them.
    CHECK_METHOD  # Fail unless a has the method `inner`.
    CHECK_VIEW  # Check the view `inner` of the dict a against the limits.
    LAST_ENTRY  # Give the item of the view `inner` whose key the dict a, at position b, just gave.
    # `flag` says that the loop runs backwards.
    TAKE_ITEMS  # Give a list of the list a's items, and leave a empty.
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
    PEEK  # A SLICE with no step, which is used up before any list changes.
    SET_ITEM
    SET_SLICE  # sequence, start, stop, step, items
    OR_INTO  # `|=`, which changes a dict in place.
    DELETE_ITEM
    DELETE_SLICE  # sequence, start, stop, and perhaps step
    LIST_OF
    TUPLE_OF
    DICT_OF  # Each key and then its value.
    FORMAT  # An f-string's field: value, spec, and the conversion's letter as a number, or 0.
    CONCATENATE  # Any number of strings.
    CHECK_ITERABLE  # Check a against the limits, as a builtin does with what it iterates over.
    ITEMS  # These two only index `functions`, for a TO_LIST that the compiler inserted.
    CHECKED_ITEMS
    MAX_BY_LEN  # These six are calls with a keyword, which `fold_keyword` recognizes.
    MAX_OR_DEFAULT
    MIN_BY_LEN
    MIN_OR_DEFAULT
    SORTED_BY_LEN
    SORTED_DESCENDING
    MAX_BY  # items, their keys, and perhaps a default
    MIN_BY
    SORTED_BY  # items, their keys, reverse
    OPERATORS_END

    # Functions and methods. A method's first operand is its receiver.
    CALL  # One with no fast path. Its last operands are `flag` keywords, each with its value.
    ABS
    ALL
    ANY
    CHR
    DIVMOD
    LEN
    MAX
    MIN
    ORD
    PROD
    ROUND
    SORTED
    SUM
    TO_BOOL
    TO_DICT
    TO_FLOAT
    TO_INT
    TO_LIST
    TO_RANGE
    TO_STR
    TO_TUPLE
    ENUMERATE  # These five are compiled as loops.
    FILTER
    MAP
    REVERSED
    ZIP
    CEIL
    FLOOR
    COS  # From here to SIGNED_SQRT, functions from one number to a float.
    ACOS
    ASIN
    ATAN
    COSH
    EXP
    EXPM1
    FLOAT_ABS
    LOG
    LOG10
    LOG1P
    LOG2
    SIN
    SINH
    SQRT
    TAN
    TANH
    ABS_LOG
    ABS_LOG1P
    ABS_SQRT
    SIGNED_SQRT
    ATAN2  # From here to SIGNED_POWER, functions from two numbers to a float.
    FLOAT_POWER
    PROTECTED_DIVIDE
    ANALYTIC_QUOTIENT
    ABS_POWER
    SIGNED_POWER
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
    GET
    SET_DEFAULT
    DICT_KEYS  # These three give a list, and are compiled only where that acts as the view would.
    DICT_VALUES
    DICT_ITEMS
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
    SWAP_CASE
    TITLE
    UPPER

# Temporaries are the registers from 0 up. Variables go down from -1, and constants lie below them.
cdef enum:
    MAX_TEMPORARIES = 1 << 12
    MAX_VARIABLES = 1 << 9
    MAX_CONSTANTS = 1 << 17
    UNUSED = -MAX_VARIABLES - 1  # The first constant, None, stands in for missing operands.
    FIRST_IS_ITEMS = 1  # In the `flag` of VECTOR.
    SECOND_IS_ITEMS = 2
    INLINE_OPERANDS = 3  # More than these are in consecutive temporaries, from a.

cdef struct Instruction:
    uint8_t op
    uint8_t flag
    uint8_t inner  # On a function, COLLECT says that its first operand stands for an iterator.
    uint8_t is_private  # Whether no waiting lane needs the value that this overwrites.
    uint16_t count  # How many operands it has.
    uint16_t function  # An index into `SymbolTable.functions`.
    int32_t target, a, b, c


cdef inline bint is_jump(int op) noexcept nogil:
    return op <= PREVIOUS


cdef inline int32_t variable_register(int32_t variable) noexcept nogil:
    """Return a variable's register, or the reverse."""
    return -1 - variable


cdef inline bint is_variable(int32_t register) noexcept nogil:
    return UNUSED < register < 0


cdef inline int32_t written_register(Instruction* instr) noexcept nogil:
    if instr.op == NEXT or instr.op == PREVIOUS:
        return instr.b
    return UNUSED if is_jump(instr.op) else instr.target


cdef inline bint takes_all_items(int op, int count) noexcept nogil:
    """Return whether the op does with any iterable first operand what it does with a list of it."""
    if MAX_BY_LEN <= op <= SORTED_DESCENDING:
        return True
    return count == 1 and op in (SUM, PROD, MIN, MAX, SORTED, TO_TUPLE)


cdef inline bint may_change_a_list(int op) noexcept nogil:
    return op in (
        INVOKE, CALL, SET_WRAPPED, DELETE_WRAPPED, APPEND, EXTEND, INSERT,
        POP, REVERSE, SORT, SET_DEFAULT,
    )
