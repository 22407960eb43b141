"""Each instruction, worked by hand. `left` also holds the reference to the same answers."""

import itertools

import pytest

from g3p.push.instructions import BLOCKS, INSTRUCTIONS, STACKS
from tests.push.support import agreed, genes, left, needs_compiled

pytestmark = needs_compiled
T, F = True, False
MILLION = 1_000_000
A, B, C = (f"{code} char_from_integer" for code in (97, 98, 99))
LONG, LONG_VECTOR = f'"{"a" * 1000}"', f"[{'1 ' * 1000}]"

# A program, and what it leaves: integer, boolean, string, char, vector, print and output.
# `v_` is short for `vector_integer_`.
EXAMPLES = [
    ("7 2 integer_add", {"i": [9]}),
    ("1000000 1 integer_add", {"i": [MILLION]}),
    ("7 2 integer_subtract -1000000 1 integer_subtract", {"i": [-MILLION, 5]}),
    ("7 2 integer_mult 1000000 -1000000 integer_mult", {"i": [-MILLION, 14]}),
    ("7 2 integer_max 7 2 integer_min", {"i": [2, 7]}),
    ("-7 2 integer_quot 7 -2 integer_quot 7 0 integer_quot", {"i": [1, -3, -3]}),
    ("-7 3 integer_mod 7 -3 integer_mod 6 -3 integer_mod 7 0 integer_mod", {"i": [1, 0, -2, 2]}),
    ("2 1 integer_gt 2 2 integer_gt 1 2 integer_gt", {"b": [F, F, T]}),
    ("2 1 integer_gte 2 2 integer_gte 1 2 integer_gte", {"b": [F, T, T]}),
    ("2 1 integer_lt 2 2 integer_lt 1 2 integer_lt", {"b": [T, F, F]}),
    ("2 1 integer_lte 2 2 integer_lte 1 2 integer_lte", {"b": [T, T, F]}),
    ("1 integer_inc 1000000 integer_inc", {"i": [MILLION, 2]}),
    ("1 integer_dec -1000000 integer_dec", {"i": [-MILLION, 0]}),
    ("true integer_from_boolean false integer_from_boolean", {"i": [0, 1]}),
    (f"{A} integer_from_char", {"i": [97]}),
    ('"+012" integer_from_string "-2147483648" integer_from_string', {"i": [-MILLION, 12]}),
    ('"2147483647" integer_from_string', {"i": [MILLION]}),
    *((f'"{s}" integer_from_string', {"s": [s]}) for s in ("", "-", "1 ", "1a", "2147483648")),
    ("true true boolean_and true false boolean_and", {"b": [F, T]}),
    ("false false boolean_or true false boolean_or", {"b": [T, F]}),
    ("true true boolean_xor true false boolean_xor", {"b": [T, F]}),
    ("true boolean_not false boolean_not", {"b": [T, F]}),
    ("false true boolean_invert_first_then_and", {"b": [T]}),
    ("true false boolean_invert_first_then_and", {"b": [F]}),
    ("false true boolean_invert_second_then_and", {"b": [F]}),
    ("true false boolean_invert_second_then_and", {"b": [T]}),
    ("0 boolean_from_integer -3 boolean_from_integer", {"b": [T, F]}),
    ("225 char_from_integer -1 char_from_integer", {"c": ["\x7f", "a"]}),
    ('"@A_z{" char_all_from_string' + " char_is_letter" * 5, {"b": [F, T, T, T, F]}),
    ('"/09:" char_all_from_string' + " char_is_digit" * 4, {"b": [F, T, T, F]}),
    (r'"\t\n \r" char_all_from_string' + " char_is_whitespace" * 4, {"b": [F, T, T, T]}),
    (f'"b{"a" * 99}z" char_all_from_string', {"c": ["b"] + ["a"] * 99}),
    ("1 output-one 2 output-two 3 output-one", {"i": [3, 2, 1], "o": [3, 2]}),
    ("print_newline 1 integer_print print_newline", {"p": "\n1\n"}),
    # Exec.
    ("true exec_if 1 close 2 close 3", {"i": [3, 1]}),
    ("false exec_if 1 close 2 close 3", {"i": [3, 2]}),
    ("exec_if 1 close 2", {"i": [2, 1]}),
    ("true exec_when 1 close false exec_when 2", {"i": [1]}),
    ("exec_k 1 close 2 close 3", {"i": [3, 1]}),
    ("exec_s 1 close 2 close 3", {"i": [3, 2, 3, 1]}),
    ("exec_y 1", {"i": [1] * 100}),
    ("false true true exec_do_while 1 close 2", {"i": [2, 1, 1, 1]}),
    ("true false true exec_while 1 close 2", {"i": [2, 1], "b": [T]}),
    ("exec_while 1 close 2", {"i": [2]}),
    ("1 3 exec_do_range close 6 5 exec_do_range", {"i": [5, 6, 3, 2, 1]}),
    ("9 9 exec_do_range 1", {"i": [1, 9]}),
    ("3 exec_do_count integer_print", {"p": "012"}),
    ("0 exec_do_count 7", {"i": [7, 0]}),
    ("3 exec_do_times 7", {"i": [7, 7, 7]}),
    ("-1 exec_do_times 7", {"i": [7, -1]}),
    ("2 1 exec_yank 7 exec_do_times", {"i": [7, 7]}),
    ("exec_pop 1 close 2", {"i": [2]}),
    ("1 exec_flush 2", {"i": [1]}),
    ("exec_dup 1 2", {"i": [2, 1, 2, 1]}),
    ("exec_empty exec_empty", {"b": [T, F]}),
    ("exec_stack_depth true true", {"i": [2], "b": [T, T]}),
    ("exec_eq 1 1 exec_eq 1 2 exec_eq 1 true exec_eq in1 in1", {"b": [T, F, F, T]}),
    ("exec_eq 2000000 1000000", {"b": [F]}),
    ("exec_swap 1 close 2", {"i": [1, 2]}),
    ("exec_rot 1 close 2 close 3", {"i": [2, 1, 3]}),
    ("3 exec_dup_times 7 close 0 exec_dup_times 8", {"i": [7, 7, 7]}),
    ("2 exec_dup_items 7 8 9", {"i": [9, 8, 7, 8, 7]}),
    ("1 exec_yank 7 8 9", {"i": [9, 7, 8]}),
    ("1 exec_yank_dup 7 8 9", {"i": [9, 8, 7, 8]}),
    ("0 exec_deep_dup 7 8 9", {"i": [9, 8, 7, 9]}),
    ("9 exec_shove 7 close 8 9", {"i": [9, 7, 8]}),
    (
        'exec_print -1 "a" [1 2] true in1 exec_k v_rest close close output-two',
        {"p": '(-1 "a" [1 2] true :in1 :exec_k (:vector_integer_rest) () :output-two)'},
    ),
    # Strings and vectors.
    ('"abc" string_length [1 2] v_length', {"i": [2, 3]}),
    ('"abc" string_reverse [1 2] v_reverse', {"s": ["cba"], "v": [[2, 1]]}),
    ('"abc" string_rest "" string_rest [1 2] v_rest', {"s": ["", "bc"], "v": [[2]]}),
    ('"abc" string_butlast [] v_butlast [1 2] v_butlast', {"s": ["ab"], "v": [[1], []]}),
    ('"abc" string_first [1 2] v_first', {"c": ["a"], "i": [1]}),
    ('"abc" string_last [1 2] v_last', {"c": ["c"], "i": [2]}),
    ('"abc" -1 string_nth [5 6] 3 v_nth', {"c": ["c"], "i": [6]}),
    ('"" 1 string_first string_last string_nth', {"s": [""], "i": [1]}),
    ("[] 1 v_first v_last v_nth", {"v": [[]], "i": [1]}),
    ('"abc" 2 string_take "abc" -1 string_take [1 2] 9 v_take', {"s": ["", "ab"], "v": [[1, 2]]}),
    ('"abc" 1 9 string_substr "abc" 2 1 string_substr', {"s": ["", "bc"]}),
    ("[1 2 3] -4 2 v_subvec [1 2 3] 1 -1 v_subvec", {"v": [[], [1, 2]]}),
    ('"" string_empty_string "a" string_empty_string [] v_emptyvector', {"b": [T, F, T]}),
    (f'"b" {A} string_conj_char [1] 2 v_conj', {"s": ["ba"], "v": [[1, 2]]}),
    (f"{LONG} {B} string_conj_char {LONG_VECTOR} 2 v_conj", {"s": ["a" * 1000], "v": [[1] * 1000]}),
    ("[1] 2 v_conj v_dup 3 v_conj v_swap 4 v_conj", {"v": [[1, 2, 4], [1, 2, 3]]}),
    (f'"ba" {A} string_contains_char [1] 2 v_contains', {"b": [F, T]}),
    (f'"aba" {A} string_occurencesof_char [1] 2 v_occurrencesof', {"i": [0, 2]}),
    (f'"baa" {A} string_indexof_char [1 2 2] 2 v_indexof [1] 2 v_indexof', {"i": [-1, 1, 1]}),
    (f'"b" {A} string_indexof_char', {"s": ["b"], "c": ["a"]}),
    (f'"aba" {A} string_remove_char [1 2 1] 1 v_remove', {"s": ["b"], "v": [[2]]}),
    (f'"aba" {A} {C} string_replace_char [1 2 1] 1 3 v_replace', {"s": ["cbc"], "v": [[3, 2, 3]]}),
    (f'"baa" {A} {C} string_replace_first_char', {"s": ["bca"]}),
    ("[2 1 1] 1 3 v_replacefirst [2] 1 3 v_replacefirst", {"v": [[2], [2, 3, 1]]}),
    (f'"ab" {C} -1 string_set_char [1 2] 7 4 v_set', {"s": ["ac"], "v": [[7, 2]]}),
    (f'"" {C} [] 7 4 string_set_char v_set', {"s": [""], "c": ["c"], "v": [[]], "i": [4, 7]}),
    ('"a" "b" string_concat [1] [2] v_concat', {"s": ["ab"], "v": [[2, 1]]}),
    (f'"b" {LONG} string_concat', {"s": ["b" + "a" * 999]}),
    (f"{LONG_VECTOR} [2] v_concat", {"v": [[2] + [1] * 999]}),
    ('"abc" string_iterate char_print close "" string_iterate 1', {"p": "abc"}),
    ("0 [1 2 3] v_iterate integer_add close [] v_iterate 1", {"i": [6]}),
    ("[1 2 3] v_pushall", {"i": [1, 2, 3]}),
    (f"7 {LONG_VECTOR} v_pushall", {"i": [1] * 99 + [7]}),
    ('"abc" 1 string_drop "abc" -1 string_drop "abc" 9 string_drop', {"s": ["", "abc", "bc"]}),
    ('"b" "abc" string_contains "abc" "b" string_contains "" "" string_contains', {"b": [T, F, T]}),
    ('"aaa" "aa" "x" string_replace "ab" "" "-" string_replace', {"s": ["-a-b-", "xa"]}),
    (f'{LONG} "a" "bc" string_replace', {"s": ["bc" * 500]}),
    ('"aa" "a" "" string_replace_first "ab" "" "-" string_replace_first', {"s": ["-ab", "a"]}),
    (f"-10 string_from_integer false string_from_boolean {A} string_from_char",
     {"s": ["a", "false", "-10"]}),
    ('"ab" string_parse_to_chars "" string_parse_to_chars', {"s": ["", "a", "b"]}),
    (f"{LONG} string_parse_to_chars", {"s": ["a"] * 100}),
    (r'"\u001c a\u001cb \r\nc\u001f" string_split " " string_split', {"s": ["", "a\x1cb", "c"]}),
    (f'"b {"a " * 200}" string_split', {"s": ["b"] + ["a"] * 99}),
]  # fmt: skip

# For each stack but exec: programs that push three values, those values, and their text.
THREE = {
    "integer": (["5", "-6", "7"], [5, -6, 7], "7-65"),
    "boolean": (["true", "false", "false"], [T, F, F], "falsefalsetrue"),
    "string": (['"a"', '"b c"', '""'], ["a", "b c", ""], "b ca"),
    "char": ([A, B, C], ["a", "b", "c"], "cba"),
    "vector_integer": (["[1]", "[]", "[2 -3]"], [[1], [], [2, -3]], "[2 -3][][1]"),
}
# What follows the pushes of a, b and c, and the stack that is left, top first.
MOVES = [
    ("_pop", "ba"),
    ("_flush", ""),
    ("_dup", "ccba"),
    ("_swap", "bca"),
    ("_rot", "acb"),
    ("3 _dup_times", "cccba"),
    ("0 _dup_times", "ba"),
    ("2 _dup_items", "cbcba"),
    ("9 _dup_items", "cbacba"),
    ("-1 _dup_items", "cba"),
    ("1 _yank", "bca"),
    ("9 _yank", "acb"),
    ("9 _yank_dup", "acba"),
    ("-1 _yank_dup", "ccba"),
    ("0 _deep_dup", "acba"),
    ("9 _deep_dup", "ccba"),
    ("9 _shove", "bca"),
    ("0 _shove", "cba"),
]
OTHERS_OF_ANY_STACK = ("empty", "stack_depth", "eq", "print")


def spelled(program):
    return program.replace(" v_", " vector_integer_")


@pytest.mark.parametrize(("program", "expected"), EXAMPLES, ids=[p[:60] for p, _ in EXAMPLES])
def test_an_instruction_does_what_was_worked_by_hand(program, expected):
    assert left(spelled(program), [0]) == expected


@pytest.mark.parametrize("stack", THREE)
def test_every_stack_has_the_same_moves(stack):
    pushes, values, _ = THREE[stack]
    for move, order in MOVES:
        state = left(f"{' '.join(pushes)} {move.replace('_', f'{stack}_', 1)}")
        assert state.get(stack[0], []) == [values["abc".index(letter)] for letter in order], move


@pytest.mark.parametrize("stack", THREE)
def test_every_stack_can_be_measured_compared_and_printed(stack):
    (a, b, c), _, text = THREE[stack]
    assert left(f"{stack}_empty") == {"b": [T]}
    assert left(f"{a} {stack}_empty")["b"][0] is F
    assert left(f"{a} {b} {stack}_stack_depth")["i"][0] == 2
    assert left(f"{a} {a} {stack}_eq") == {"b": [T]}
    assert left(f"{a} {b} {stack}_eq") == {"b": [F]}
    assert left(f"{a} {b} {c}" + f" {stack}_print" * 3) == {"p": text}


@pytest.mark.parametrize("stack", THREE)
def test_no_stack_is_filled_beyond_100_items(stack):
    (a, _, c), values, _ = THREE[stack]
    assert left(f"{a} " * 100 + f"{c} {stack}_dup")[stack[0]] == [values[0]] * 100
    most = 99 if stack == "integer" else 100  # The count itself takes a place.
    assert left(f"{a} 999 {stack}_dup_times")[stack[0]] == [values[0]] * most
    assert left(f"{a} " * 60 + f"999 {stack}_dup_items")[stack[0]] == [values[0]] * most


def test_no_instruction_lacks_an_example():
    covered = {word for program, _ in EXAMPLES for word in spelled(program).split()}
    rests = [*(move.partition("_")[2] for move, _ in MOVES), *OTHERS_OF_ANY_STACK]
    covered |= {f"{stack}_{rest}" for stack in THREE for rest in rests}
    assert not INSTRUCTIONS.keys() - covered


@pytest.mark.parametrize("name", sorted(INSTRUCTIONS))
def test_an_instruction_on_empty_stacks_changes_nothing(name):
    special = {
        **{f"{stack}_empty": {"b": [T]} for stack in STACKS},
        **{f"{stack}_stack_depth": {"i": [0]} for stack in STACKS},
        "print_newline": {"p": "\n"},
        "exec_print": {"p": "()"},
    }
    assert left(name) == special.get(name, {})


FILLERS = {
    "integer": [{"int": 2}],
    "boolean": [{"bool": True}],
    "string": [{"str": "1 1"}],
    "char": [{"int": 49}, "char_from_integer"],
    "vector_integer": [{"ints": [2, 1]}],
}


@pytest.mark.parametrize("name", sorted(INSTRUCTIONS.keys() - {"close"}))
def test_an_instruction_that_lacks_an_argument_or_meets_a_full_stack_is_as_the_reference(name):
    own = [stack for stack in INSTRUCTIONS[name].types if stack in FILLERS]
    varied = list(dict.fromkeys([*own, "integer", "boolean"]))
    after = ["close"] * BLOCKS.get(name, 0) + ["exec_stack_depth", "in1"]
    for odd_one, depth in itertools.product(varied, (0, 1, 2, 100)):
        # Chars come before integers, as they pass through that stack.
        filled = sorted((stack, depth if stack == odd_one else 3) for stack in varied)
        before = [gene for stack, count in filled for gene in FILLERS[stack] * count]
        agreed([*before, name, *after], [4], len(before) + 12)


@pytest.mark.parametrize("name", sorted(n for n in INSTRUCTIONS if n in BLOCKS or "exec" in n))
def test_an_instruction_at_the_limits_of_exec_is_as_the_reference(name):
    arguments = genes('true 1 3 "ab" [4 5]')
    for inside, behind in [*((1, n) for n in range(95, 102)), *((n, 1) for n in range(93, 101))]:
        blocks = [*["integer_inc"] * inside, "close"] * BLOCKS.get(name, 0)
        agreed([*arguments, name, *blocks, *["exec_stack_depth"] * behind], (), 130)
    for count in range(3):  # With that few items under it, and none of them a block.
        tail = [{"int": 7}] * count
        bring_last_to_top = [{"int": 99}, "exec_yank"]
        agreed([*arguments, *bring_last_to_top, *tail, name], (), 40)
        agreed([*arguments, {"int": 0}, "exec_yank_dup", name, *tail], (), 40)
