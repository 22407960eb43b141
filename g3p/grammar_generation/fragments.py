"""What can be done with each type. No fragment is for any one problem.

A fragment may use any rule: the draft leaves out whatever needs one that the cases do not call for.
The rule for a type T chooses among <T_input>, <T_var>, <T_const>, <T_taken> (out of a string or a
list) and <T_op>. In a comprehension, <T_item> is made from the current item `x`, and <T_item_test>
asks something about it.
"""

from collections.abc import Iterator

from g3p.grammar_generation.columns import item_of
from g3p.grammar_generation.draft import Fragment

ITEM_VARIABLES = frozenset({"x", "i"})
EMPTY_STRING = "\"''\""

_GETTERS = {
    "int": "getIndexIntList",
    "float": "getIndexFloatList",
    "bool": "getIndexBoolList",
    "str": "getIndexStringList",
}

OPERATORS: Fragment = {
    "arithmetic": ["+", "-", "*"],
    "compare": ["<", "<=", ">", ">=", "==", "!="],
    "order": ["<", "<=", ">", ">="],
    "equality": ["==", "!="],
    "membership": ["in", "not in"],
    "logic": ["and", "or"],
    "quantifier": ["any", "all"],
    "extreme": ["min", "max"],
    "index": ["0", "1", "-1", "<int>"],
    "slice": [":<int>", "<int>:", ":-<int>", "-<int>:", "::-1"],
    "digit": list("0123456789"),
    "nonzero": list("123456789"),
}

BOOLEANS: Fragment = {
    "bool": [
        *["<bool_input>"] * 2,
        *["<bool_suggested>"] * 2,
        *["<bool_test>"] * 3,
        "(<bool> <logic> <bool>)",
        "not <bool>",
    ],
    "bool_item": ["x", "not x"],
    "bool_item_test": ["x", "not x"],
}
TRUTH_VALUES: Fragment = {"bool": ["True", "False"]}

INTEGERS: Fragment = {
    "int": ["(<int> <arithmetic> <int>)", "<int_division>(<int>, <int>)"],
    "int_const": ["<digit>"],
    "int_op": [
        *["<extreme>(<int>, <int>)"] * 2,
        "abs(<int>)",
        "int(<bool_input>)",
        "<int_rounding>(<float>)",
    ],
    "int_division": ["divInt", "mod"],
    "int_rounding": ["round", "int", "math.ceil"],
    "int_item": [
        *["x"] * 4,
        "(<int_item> <arithmetic> <int_operand>)",
        "<int_division>(<int_item>, <int_operand>)",
        "<extreme>(<int_item>, <int_operand>)",
        "(<int> - x)",
        "abs(x)",
    ],
    "int_operand": ["<int_const>", "<int>", "x"],
    "int_item_test": [
        "x <compare> <int_const>",
        "<int_item> <compare> <int>",
        "mod(x, <int_const>) <equality> 0",
    ],
    "bool_test": [*["<int> <compare> <int>"] * 2, "mod(<int>, <int_const>) <equality> 0"],
    "float_op": ["<int>"],
}
LARGE_INTEGERS: Fragment = {"int_const": ["<digit>", "<nonzero><digit>"]}

FLOATS: Fragment = {
    "float_const": ["<nonzero>.0", "<digit>.<digit>"],
    "float_op": ["<extreme>(<float>, <float>)", "abs(<float>)"],
    "float_item": [
        *["x"] * 2,
        "(<float_item> <arithmetic> <float_operand>)",
        "div(<float_item>, <float_operand>)",
        "abs(x)",
    ],
    "float_operand": ["<float_const>", "<float>", "x"],
    "float_item_test": ["x <order> <float_const>", "<float_item> <order> <float>"],
    "bool_test": ["<float> <order> <float>"],
}
LARGE_FLOATS: Fragment = {"float_const": ["<nonzero><digit>.<digit>"]}
FLOAT_ARITHMETIC: Fragment = {"float": ["(<float> <arithmetic> <float>)"]}
DIVISION: Fragment = {"float_op": ["div(<float>, <float>)"] * 2}
# `div` gives up on a negative divisor.
SIGNED_DIVISION: Fragment = {"float_op": ["(<float> / (<float> or 1.0))"] * 2}
FLOOR_DIVISION: Fragment = {"float_op": ["divInt(<float>, <float>)", "mod(<float>, <float>)"]}

REGRESSION: Fragment = {
    "float": [
        "<float_input>",
        "(<float_input> ** 2)",
        *["(<float> <float_sign> <float>)"] * 2,
        "<float_op>",
    ],
    "float_sign": ["+", "-", "*"],
    # Left to find a scale and an offset by chance, a run settles on an approximation instead.
    "float_scaled": [
        "<float>",
        "<float> <float_offset> <float_const>",
        "<float_const> * <float> <float_offset> <float_const>",
    ],
    "float_offset": ["+", "-"],
    "float_const": ["0.<digit><digit><digit>"],
    "float_op": [
        "(<float> ** 2)",
        "math.sqrt(abs(<float>))",
        "math.log(abs(<float>) or 1.0)",
        "math.exp(min(<float>, 50.0))",
        "math.<float_wave>(<float>)",
    ],
    "float_wave": ["sin", "cos"],
}
# As one of four operators, division is a single mutation away from the others.
PLAIN_DIVISION: Fragment = {"float_sign": ["/"]}

STRINGS: Fragment = {"str_const": [EMPTY_STRING]}

STRING_QUERIES: Fragment = {
    "str_taken": ["getCharFromString(<str>, <index>)", "<str>[<slice>]"],
    "str_op": ["<str>.<str_method>()", "<str>.replace(<str_const>, <str_const>)"],
    "str_method": ["lower", "upper", "strip"],
    "str_item": ["x", "x.<str_method>()"],
    "str_item_test": ["x.<str_class>()", "<str_item> <membership> <str>"],
    "str_class": ["isalpha", "isdigit", "isupper", "islower", "isspace"],
    "str_search": ["count", "find"],
    "str_end": ["startswith", "endswith"],
    "int_taken": [
        "len(<str>)",
        "<str>.<str_search>(<str>)",
        "sum(<str_item_test> for x in <str>)",
    ],
    "int_op": ["saveOrd(<str>)"],
    "bool_test": [
        "<str> <equality> <str>",
        "<str> <membership> <str>",
        "<str>.<str_end>(<str>)",
        "<quantifier>(<str_item_test> for x in <str>)",
    ],
}

STRING_BUILDING: Fragment = {"str": ["(<str> + <str>)"], "str_op": ["(<str> * <int>)"]}
NUMBERS_AS_TEXT: Fragment = {"str": ["<str_number>"], "str_number": ["str(<int>)", "str(<float>)"]}

STRING_EDITING: Fragment = {
    "str_op": [
        "<str>.<str_method>()",
        f"{EMPTY_STRING}.join(x for x in <str> if <str_item_test>)",
        "<str_const>.join(<str_list>)",
    ],
    "str_method": ["capitalize", "title"],
}

WORDS: Fragment = {
    "str_item": ["x[<slice>]", "getCharFromString(x, <index>)"],
    "str_item_test": ["len(x) <compare> <int>"],
}
# The user's own lists are tables, to look things up in.
TABLE_LOOKUPS: Fragment = {
    **{f"{item}_taken": [f"{get}(<{item}_list_given>, <int>)"] for item, get in _GETTERS.items()},
    "int_item": ["getIndexIntList(<int_list_given>, x)"] * 2,
}
CHARACTER_CODES: Fragment = {"int_list_taken": ["[ord(x) for x in <str>]"]}


def values(symbol: str, favored: list[str]) -> Fragment:
    """Return a type's own rule. The `favored` leaves are repeated, so that expressions soon end."""
    kinds = [*favored, "input", "var", "const", "taken", "op"]
    return {symbol: [f"<{symbol}_{kind}>" for kind in kinds]}


def conditional(symbol: str) -> Fragment:
    return {f"{symbol}_op": [f"(<{symbol}> if <bool> else <{symbol}>)"]}


def list_queries(symbol: str) -> Iterator[Fragment]:
    item = str(item_of(symbol))
    items, test = f"<{symbol}>", f"<{item}_item_test>"
    yield {
        f"{symbol}_op": [
            f"{items}[<slice>]",
            f"sorted({items})",
            f"[x for x in {items} if {test}]",
            f"[<{item}_item> for x in {items}]",
        ],
        "int_taken": [f"len({items})", f"sum({test} for x in {items})"],
        "bool_test": [f"<quantifier>({test} for x in {items})", f"{items} == {items}"],
    }
    yield {"int_list_op": [f"[i for i, x in enumerate({items}) if {test}]"]}
    if item == "bool":
        yield {"bool_test": [f"{_GETTERS[item]}({items}, <index>)"]}
    elif item in _GETTERS:
        yield {
            f"{item}_taken": [f"{_GETTERS[item]}({items}, <index>)"],
            f"{item}_item_test": [f"<{item}_item> <membership> {items}"],
            "bool_test": [f"<{item}> in {items}"],
        }
    else:
        yield {
            f"{item}_taken": [f"(getIndexIntList({items}, <index>) or [])"],
            f"{item}_item": ["x", "x[<slice>]", "sorted(x)"],
            f"{item}_item_test": ["len(x) <compare> <int>"],
        }
    if item in ("int", "float"):
        sums = [f"sum({items})", f"sum(<{item}_item> for x in {items})"]
        yield {f"{item}_taken": [*sums, *[f"<extreme>({items} or [0])"] * 2]}
        yield {"float_taken": [f"div(sum({items}), len({items}))"]}
    elif item != "bool":
        lengths = f"[len(x) for x in {items}]"
        yield {"int_list_taken": [lengths], "int_taken": [f"<extreme>({lengths} or [0])"]}
    if item in ("int_list", "float_list"):
        yield {f"{item}_taken": [f"[sum(x) for x in {items}]"]}


def list_building(symbol: str) -> Iterator[Fragment]:
    yield {f"{symbol}_op": [f"(<{symbol}> + <{symbol}>)", f"[<{item_of(symbol)}>]"]}
    yield {"int_list_op": ["list(range(<int>, <int>))"]}
    for item in ("int", "float", "str"):
        yield {"bool_list_op": [f"[<{item}_item_test> for x in <{item}_list>]"]}


def empty_list(symbol: str) -> Fragment:
    return {f"{symbol}_const": ["[]"]}
