"""Working variables, assignments and loops."""

from collections.abc import Iterator

from g3p.grammar.writing.columns import item_of
from g3p.grammar.writing.draft import Fragment
from g3p.grammar.writing.fragments import EMPTY_STRING
from g3p.grammar.writing.plan import Plan

MOST_BUILT = 3

_ZEROS = {"int": "0", "float": "0.0", "str": EMPTY_STRING}

BLOCKS: Fragment = {
    "code": ["''", "<block>"],
    "block": ["<statement>", "<statement>", "<statement>{::}<block>"],
    "statement": ["<assignment>", "<assignment>", "<control>"],
    "control": ["if <bool>:{:<block>:}"],
}
COUNTING: Fragment = {
    "assignment": ["<int_input> = <int>", "<int_target>, <int_target> = <int>, <int>"],
    "control": [
        "for <int_var> in range(<int>):{:<block>:}",
        "for <int_var> in range(1, <int> + 1):{:<block>:}",
        "while <int_target> > <int>:{:<block>:}",
    ],
    "int_target": ["<int_var>", "<int_input>"],
}


def working_variables(plan: Plan) -> dict[str, list[str]]:
    """For each type, one variable for a loop to walk with, and one for each output to be built in.

    There are always two integers, to count with.
    """
    if not plan.has_statements:
        return {}
    walked = {item_of(column.symbol) for column in plan.inputs}
    walked |= {"int", "str"} if plan.reads_text else {"int"}
    variables = {}
    for symbol in plan.types:
        built = sum(column.symbol == symbol for column in plan.computed)
        count = (symbol in walked) + min(max(built, symbol == "int"), MOST_BUILT)
        if count and symbol != "bool":
            stem = "".join(word[0] for word in reversed(symbol.split("_")))
            variables[symbol] = [f"{stem}{number}" for number in range(count)]
    return variables


def first_values(variables: dict[str, list[str]]) -> list[str]:
    """A line for each type, so that any statement may read any variable."""
    return [
        "; ".join(f"{name} = {_ZEROS.get(symbol, '[]')}" for name in names)
        for symbol, names in variables.items()
    ]


def statements(plan: Plan, variables: dict[str, list[str]]) -> Iterator[Fragment]:
    if not variables:
        return
    yield BLOCKS
    for symbol, names in variables.items():
        target = f"<{symbol}_var>"
        yield {f"{symbol}_var": names, "assignment": [f"{target} = <{symbol}>"]}
        yield {"control": [f"for {target} in <{symbol}_list>:{{:<block>:}}"]}
        if item := item_of(symbol):
            yield {"assignment": [f"{target} = {target} + [<{item}>]"]}
        else:
            sign = "+" if symbol == "str" else "<arithmetic>"
            yield {"assignment": [f"{target} {sign}= <{symbol}>"]}
    if plan.reads_text:
        yield {"control": ["for <str_var> in <str>:{:<block>:}"]}
    if any(column.kind == "int" for column in plan.inputs):
        yield COUNTING
