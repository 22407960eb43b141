"""What can be done with each type. No fragment knows any problem.

A fragment may use any type: the draft leaves out whatever needs one that the cases lack. For each
type T there are the rules <T>, <T_input>, <T_var>, <T_const> and <T_op>. In a comprehension,
<T_item> is made from the current item `x`, and <T_item_test> asks something about it.
"""

from collections.abc import Iterator

from g3p.grammar.writing.draft import Fragment
from g3p.grammar.writing.plan import item_of

ITEM_VARIABLES = frozenset({"x", "i"})
EMPTY_STRING = "\"''\""

_GETTERS = {
    "int": "getIndexIntList(<int_list>, <index>)",
    "float": "getIndexFloatList(<float_list>, <index>)",
    "bool": "getIndexBoolList(<bool_list>, <index>)",
    "str": "getIndexStringList(<str_list>, <index>)",
}

SHARED: Fragment = {
    "bool": [
        *["<bool_input>"] * 2,
        *["<bool_test>"] * 3,
        *["<bool_split>"] * 2,
        "(<bool> <logic> <bool>)",
        "not <bool>",
    ],
    "logic": ["and", "or"],
    "compare": ["<", "<=", ">", ">=", "==", "!="],
    "order": ["<", "<=", ">", ">="],
    "arithmetic": ["+", "-", "*"],
    "digit": list("0123456789"),
    "nonzero": list("123456789"),
}

INTEGERS: Fragment = {
    "int_op": [
        *["(<int> <arithmetic> <int>)"] * 3,
        *["<int_function>(<int>, <int>)"] * 2,
        "abs(<int>)",
        "<int_rounding>(<float>)",
    ],
    "int_const": ["<digit>"] * 2,
    "int_function": ["divInt", "mod", "min", "max"],
    "int_rounding": ["round", "int", "math.ceil"],
    "int_item": [
        *["x"] * 3,
        "(<int_item> <arithmetic> <int_item_operand>)",
        "<int_function>(<int_item>, <int_item_operand>)",
        "abs(x)",
    ],
    "int_item_operand": ["<int_const>", "<int>", "<int_item>"],
    "int_item_test": [
        "<int_item> <compare> <int_const>",
        "<int_item> <compare> <int>",
        "mod(<int_item>, <int_const>) <equality> 0",
    ],
    "index": ["0", "1", "-1", "<int>"],
    "equality": ["==", "!="],
    "bool_test": [*["<int> <compare> <int>"] * 2, "mod(<int>, <int_const>) <equality> 0"],
    "float_op": ["<int>"],
}

FLOATS: Fragment = {
    "float_op": [
        *["(<float> <arithmetic> <float>)"] * 5,
        *["div(<float>, <float>)"] * 2,
        "<float_function>(<float>, <float>)",
        "abs(<float>)",
    ],
    "float_const": ["<nonzero>.0", "<digit>.<digit>"],
    "float_function": ["min", "max"],
    "float_item": [
        *["x"] * 3,
        "(<float_item> <arithmetic> <float_item_operand>)",
        "div(<float_item>, <float_item_operand>)",
        "abs(x)",
    ],
    "float_item_operand": ["<float_const>", "<float>", "<float_item>"],
    "float_item_test": ["<float_item> <order> <float_const>", "<float_item> <order> <float>"],
    "bool_test": ["<float> <order> <float>"],
}

# `div` gives up on a negative divisor.
SIGNED_DIVISION: Fragment = {"float_op": ["(<float> / (<float> or 1.0))"]}
WHOLE_DIVISION: Fragment = {"float_function": ["divInt", "mod"]}

CURVES: Fragment = {
    "float_op": ["<float_curve>"] * 3,
    "float_curve": [
        "(<float> ** 2)",
        "math.sqrt(abs(<float>))",
        "math.log(abs(<float>) or 1.0)",
        "math.exp(min(<float>, 50.0))",
        "math.sin(<float>)",
        "math.cos(<float>)",
    ],
    "float_const": ["<digit>.<digit><digit><digit>"],
}

BOOLEANS: Fragment = {"bool_item": ["x", "not x"], "bool_item_test": ["x", "not x"]}

READING_TEXT: Fragment = {
    "str_op": [
        "<str>.<str_method>()",
        "getCharFromString(<str>, <index>)",
        "<str>[<slice>]",
        "<str>.replace(<str_const>, <str_const>)",
    ],
    "str_method": ["lower", "upper", "strip"],
    "str_item": [*["x"] * 2, "<str_item>.<str_method>()", "<str_item>[<slice>]"],
    "str_item_test": [
        "x.<str_class>()",
        "<str_item> <membership> <str>",
        "len(x) <compare> <int>",
    ],
    "str_class": ["isalpha", "isdigit", "isupper", "islower", "isspace"],
    "membership": ["in", "not in"],
    "int_op": [
        *["len(<str>)"] * 2,
        "<str>.<str_search>(<str>)",
        "sum(<str_item_test> for x in <str>)",
        "saveOrd(<str>)",
    ],
    "str_search": ["count", "find"],
    "bool_test": [
        "<str> <equality> <str>",
        "<str> <membership> <str>",
        "<str>.<str_end>(<str>)",
        "<quantifier>(<str_item_test> for x in <str>)",
    ],
    "str_end": ["startswith", "endswith"],
}

WRITING_TEXT: Fragment = {"str_op": ["(<str> + <str>)"] * 3}
NUMBERS_AS_TEXT: Fragment = {"str_op": ["str(<int>)", "str(<float>)"]}

EDITING_TEXT: Fragment = {
    "str_op": [
        "<str>.<str_method>()",
        "(<str> + <str_const> + <str>)",
        f"{EMPTY_STRING}.join(x for x in <str> if <str_item_test>)",
        "<str_const>.join(<str_list>)",
    ],
    "str_method": ["capitalize", "title"],
    "str_item": ["(<str_item> + <str_const>)"],
}

WORDS: Fragment = {"str_list_split": ["<str>.split()"]}


def values(symbol: str) -> Fragment:
    """Leaves outnumber operations, so that a random expression soon ends."""
    leaves = [f"<{symbol}_input>"] * 2 + [f"<{symbol}_{leaf}>" for leaf in ("var", "const")]
    return {
        symbol: [*leaves, *[f"<{symbol}_split>"] * 3, *[f"<{symbol}_op>"] * 2],
    }


def choices(symbol: str) -> Fragment:
    return {f"{symbol}_op": [f"(<{symbol}> if <bool> else <{symbol}>)"]}


def lists(symbol: str) -> Iterator[Fragment]:
    """Looking into a list, and picking from it."""
    item = str(item_of(symbol))
    whole, test = f"<{symbol}>", f"<{item}_item_test>"
    yield {
        f"{symbol}_op": [
            f"{whole}[<slice>]",
            f"sorted({whole})",
            f"[x for x in {whole} if {test}]",
            f"[<{item}_item> for x in {whole}]",
        ],
        "int_op": [f"len({whole})", f"sum({test} for x in {whole})"],
        "bool_test": [f"<quantifier>({test} for x in {whole})", f"{whole} == {whole}"],
    }
    yield {"int_list_op": [f"[i for i, x in enumerate({whole}) if {test}]"]}
    getter = _GETTERS.get(item, f"(getIndexIntList({whole}, <index>) or [])")
    yield {"bool_test" if item == "bool" else f"{item}_op": [getter]}
    if item in ("int", "float"):
        yield {f"{item}_op": [f"sum({whole})"] * 2 + [f"<extreme>({whole} or [0])"] * 2}
        yield {"float_op": [f"div(sum({whole}), len({whole}))"]}
    if item != "bool":
        yield {"bool_test": [f"<{item}> in {whole}"]}
    if item not in ("int", "float", "bool"):
        yield {"int_list_op": [f"[len(x) for x in {whole}]"]}


SEQUENCES: Fragment = {
    "slice": [":<int>", "<int>:", ":-<int>", "-<int>:", "::-1"],
    "quantifier": ["any", "all"],
    "extreme": ["min", "max"],
}


def building(symbol: str) -> Fragment:
    """Making a list that is an output."""
    return {
        f"{symbol}_op": [f"(<{symbol}> + <{symbol}>)", f"[<{item_of(symbol)}>]"],
    }
