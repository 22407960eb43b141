# Running a program. Cython turns the chain of opcodes into one C switch.

from g3p.push.native cimport control, printing, scalars, sequences, stacks, strings
from g3p.push.native.opcodes cimport Op
from g3p.push.native.state cimport Item, State, op_of, push, push_integer, value_of

cdef enum:
    LAST_TO_CHANGE_EXEC = <int>Op.ITERATE


cdef inline int run(State* m, Item program, int step_limit) noexcept nogil:
    """Run the program, and return the number of steps taken.

    Exec's depth stays in a register, so that a step need not wait for the stores of the last.
    """
    cdef Item* items = m.stacks[<int>Op.EXEC].items
    cdef Item item
    cdef Py_ssize_t depth = 1
    cdef int left = step_limit
    items[0] = program
    while left and depth:
        depth -= 1
        item, m.stacks[<int>Op.EXEC].depth = items[depth], depth
        step(m, item)
        left -= 1
        if op_of(item) <= LAST_TO_CHANGE_EXEC:
            depth = m.stacks[<int>Op.EXEC].depth
    return step_limit - left


cdef inline void step(State* m, Item item) noexcept nogil:
    cdef Op op = <Op>op_of(item)
    cdef int t = value_of(item)
    if op == Op.BLOCK or op == Op.LARGE_BLOCK: control.push_block_items(m, item)
    elif op == Op.INTEGER: push_integer(m, value_of(item))
    elif op == Op.BOOLEAN: push(m, Op.BOOLEAN, item)
    elif op == Op.STRING or op == Op.VECTOR_INTEGER: sequences.literal(m, item)
    elif op == Op.INPUT: push(m, Op.EXEC, m.inputs[t])
    elif op == Op.OUTPUT: scalars.output(m, t)
    # Any stack.
    elif op == Op.POP: stacks.discard(m, t)
    elif op == Op.FLUSH: stacks.flush(m, t)
    elif op == Op.DUP: stacks.dup(m, t)
    elif op == Op.EMPTY: stacks.empty(m, t)
    elif op == Op.STACK_DEPTH: stacks.stack_depth(m, t)
    elif op == Op.EQ: stacks.eq(m, t)
    elif op == Op.SWAP: stacks.swap(m, t)
    elif op == Op.ROT: stacks.rot(m, t)
    elif op == Op.DUP_TIMES: stacks.dup_times(m, t)
    elif op == Op.DUP_ITEMS: stacks.dup_items(m, t)
    elif op == Op.YANK: stacks.yank(m, t)
    elif op == Op.YANK_DUP: stacks.yank_dup(m, t)
    elif op == Op.DEEP_DUP: stacks.deep_dup(m, t)
    elif op == Op.SHOVE: stacks.shove(m, t)
    elif op == Op.PRINT: printing.print_top(m, t)
    elif op == Op.PRINT_NEWLINE: printing.print_newline(m)
    # Integers, booleans and chars.
    elif op == Op.INTEGER_ADD: scalars.two_integers(m, Op.INTEGER_ADD)
    elif op == Op.INTEGER_SUBTRACT: scalars.two_integers(m, Op.INTEGER_SUBTRACT)
    elif op == Op.INTEGER_MULT: scalars.two_integers(m, Op.INTEGER_MULT)
    elif op == Op.INTEGER_MAX: scalars.two_integers(m, Op.INTEGER_MAX)
    elif op == Op.INTEGER_MIN: scalars.two_integers(m, Op.INTEGER_MIN)
    elif op == Op.INTEGER_QUOT: scalars.two_integers(m, Op.INTEGER_QUOT)
    elif op == Op.INTEGER_MOD: scalars.two_integers(m, Op.INTEGER_MOD)
    elif op == Op.INTEGER_GT: scalars.two_integers(m, Op.INTEGER_GT)
    elif op == Op.INTEGER_GTE: scalars.two_integers(m, Op.INTEGER_GTE)
    elif op == Op.INTEGER_LT: scalars.two_integers(m, Op.INTEGER_LT)
    elif op == Op.INTEGER_LTE: scalars.two_integers(m, Op.INTEGER_LTE)
    elif op == Op.INTEGER_INC: scalars.unary(m, Op.INTEGER, Op.INTEGER_INC)
    elif op == Op.INTEGER_DEC: scalars.unary(m, Op.INTEGER, Op.INTEGER_DEC)
    elif op == Op.INTEGER_FROM_BOOLEAN: scalars.unary(m, Op.BOOLEAN, Op.INTEGER_FROM_BOOLEAN)
    elif op == Op.INTEGER_FROM_CHAR: scalars.unary(m, Op.CHAR, Op.INTEGER_FROM_CHAR)
    elif op == Op.INTEGER_FROM_STRING: scalars.integer_from_string(m)
    elif op == Op.BOOLEAN_AND: scalars.two_booleans(m, Op.BOOLEAN_AND)
    elif op == Op.BOOLEAN_OR: scalars.two_booleans(m, Op.BOOLEAN_OR)
    elif op == Op.BOOLEAN_XOR: scalars.two_booleans(m, Op.BOOLEAN_XOR)
    elif op == Op.BOOLEAN_INVERT_FIRST_THEN_AND:
        scalars.two_booleans(m, Op.BOOLEAN_INVERT_FIRST_THEN_AND)
    elif op == Op.BOOLEAN_INVERT_SECOND_THEN_AND:
        scalars.two_booleans(m, Op.BOOLEAN_INVERT_SECOND_THEN_AND)
    elif op == Op.BOOLEAN_NOT: scalars.unary(m, Op.BOOLEAN, Op.BOOLEAN_NOT)
    elif op == Op.BOOLEAN_FROM_INTEGER: scalars.unary(m, Op.INTEGER, Op.BOOLEAN_FROM_INTEGER)
    elif op == Op.CHAR_FROM_INTEGER: scalars.unary(m, Op.INTEGER, Op.CHAR_FROM_INTEGER)
    elif op == Op.CHAR_IS_LETTER: scalars.unary(m, Op.CHAR, Op.CHAR_IS_LETTER)
    elif op == Op.CHAR_IS_DIGIT: scalars.unary(m, Op.CHAR, Op.CHAR_IS_DIGIT)
    elif op == Op.CHAR_IS_WHITESPACE: scalars.unary(m, Op.CHAR, Op.CHAR_IS_WHITESPACE)
    elif op == Op.CHAR_ALL_FROM_STRING: sequences.push_elements(m, Op.STRING)
    # Exec.
    elif op == Op.EXEC_IF: control.exec_if(m)
    elif op == Op.EXEC_WHEN: control.exec_when(m)
    elif op == Op.EXEC_K: control.exec_k(m)
    elif op == Op.EXEC_S: control.exec_s(m)
    elif op == Op.EXEC_Y: control.exec_y(m)
    elif op == Op.EXEC_DO_WHILE: control.exec_do_while(m)
    elif op == Op.EXEC_WHILE: control.exec_while(m)
    elif op == Op.EXEC_DO_RANGE: control.exec_do_range(m)
    elif op == Op.EXEC_DO_COUNT: control.exec_do_count(m)
    elif op == Op.EXEC_DO_TIMES: control.exec_do_times(m)
    # Strings and vectors.
    elif op == Op.LENGTH: sequences.unary(m, t, Op.LENGTH)
    elif op == Op.IS_EMPTY: sequences.unary(m, t, Op.IS_EMPTY)
    elif op == Op.REVERSE: sequences.unary(m, t, Op.REVERSE)
    elif op == Op.REST: sequences.unary(m, t, Op.REST)
    elif op == Op.BUTLAST: sequences.unary(m, t, Op.BUTLAST)
    elif op == Op.FIRST: sequences.element(m, t, Op.FIRST)
    elif op == Op.LAST: sequences.element(m, t, Op.LAST)
    elif op == Op.NTH: sequences.element(m, t, Op.NTH)
    elif op == Op.TAKE: sequences.cut(m, t, Op.TAKE)
    elif op == Op.SLICE: sequences.cut(m, t, Op.SLICE)
    elif op == Op.CONJ: sequences.with_element(m, t, Op.CONJ)
    elif op == Op.CONTAINS: sequences.with_element(m, t, Op.CONTAINS)
    elif op == Op.OCCURRENCES: sequences.with_element(m, t, Op.OCCURRENCES)
    elif op == Op.INDEX: sequences.with_element(m, t, Op.INDEX)
    elif op == Op.REMOVE: sequences.with_element(m, t, Op.REMOVE)
    elif op == Op.REPLACE: sequences.replace(m, t, True)
    elif op == Op.REPLACE_FIRST: sequences.replace(m, t, False)
    elif op == Op.SET: sequences.set_element(m, t)
    elif op == Op.CONCAT: sequences.concat(m, t)
    elif op == Op.ITERATE: sequences.iterate(m, t)
    elif op == Op.VECTOR_INTEGER_PUSHALL: sequences.push_elements(m, Op.VECTOR_INTEGER)
    # Strings only.
    elif op == Op.STRING_DROP: sequences.cut(m, Op.STRING, Op.STRING_DROP)
    elif op == Op.STRING_CONTAINS: strings.contains(m)
    elif op == Op.STRING_REPLACE: strings.replace(m, True)
    elif op == Op.STRING_REPLACE_FIRST: strings.replace(m, False)
    elif op == Op.STRING_FROM_INTEGER: strings.text_of(m, Op.INTEGER)
    elif op == Op.STRING_FROM_BOOLEAN: strings.text_of(m, Op.BOOLEAN)
    elif op == Op.STRING_FROM_CHAR: strings.text_of(m, Op.CHAR)
    elif op == Op.STRING_PARSE_TO_CHARS: strings.parse_to_chars(m)
    elif op == Op.STRING_SPLIT: strings.split(m)
