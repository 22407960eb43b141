"""Working variables, assignments and loops."""

from collections.abc import Iterator
from itertools import pairwise

from g3p.grammar_generation.columns import item_of
from g3p.grammar_generation.draft import Fragment
from g3p.grammar_generation.fragments import EMPTY_STRING
from g3p.grammar_generation.plan import Plan

MAX_OUTPUT_VARIABLES = 3

_ZEROS = {"int": "0", "float": "0.0", "str": EMPTY_STRING}
_ONES = {"int": "1", "float": "1.0"}

# One rule holds statements and runs of them, so that crossover can put any in place of any other,
# and a small mutation can hold a whole loop.
BLOCKS: Fragment = {
    "code": ["''", "<block>"],
    "block": [*["<block>{::}<block>"] * 2, "if <bool>:{:<block>:}"],
}
COUNTING: Fragment = {
    "block": [
        "<int_pair> = <int>, <int>",
        "for <int_var> in range(<int>):{:<block>:}",
        "for <int_var> in range(1, <int> + 1):{:<block>:}",
        "while <int_target> > 0:{:<block>:}",
        "while <int_target> > <int>:{:<block>:}",
    ],
}


def working_variables(plan: Plan) -> dict[str, list[str]]:
    """Name each type's variables: one for a loop to iterate with, and one for each output.

    There are always two integers, to count with.
    """
    if not plan.has_statements:
        return {}
    iterated = {item_of(column.symbol) for column in plan.inputs}
    iterated |= {"int", "str"} if plan.reads_text else {"int"}
    variables = {}
    for symbol in plan.types:
        outputs = sum(column.symbol == symbol for column in plan.computed)
        count = (symbol in iterated) + min(max(outputs, symbol == "int"), MAX_OUTPUT_VARIABLES)
        if count and symbol != "bool":
            stem = "".join(word[0] for word in reversed(symbol.split("_")))
            variables[symbol] = [f"{stem}{number}" for number in range(count)]
    return variables


def initializations(variables: dict[str, list[str]]) -> list[str]:
    """Return a line that sets each type's variables, so that any statement may read any of them.

    Sums start from 0 and products from 1, so the second variable for numbers starts at 1.
    """
    lines = []
    for symbol, names in variables.items():
        values = dict.fromkeys(names, _ZEROS.get(symbol, "[]"))
        if symbol in _ONES and len(names) > 1:
            values[names[1]] = _ONES[symbol]
        lines.append("; ".join(f"{name} = {value}" for name, value in values.items()))
    return lines


def statements(plan: Plan, variables: dict[str, list[str]]) -> Iterator[Fragment]:
    if not variables:
        return
    yield BLOCKS
    counters = [column.variable for column in plan.inputs if column.kind == "int"]
    for symbol, names in variables.items():
        variable = f"<{symbol}_var>"
        target = "<int_target>" if symbol == "int" and counters else variable
        yield {f"{symbol}_var": names, "block": [f"{target} = <{symbol}>"] * 2}
        if item := item_of(symbol):
            yield {"block": [f"{target} = {target} + [<{item}>]"]}
        else:
            operator = "+" if symbol == "str" else "<arithmetic>"
            yield {"block": [f"{target} {operator}= <{symbol}>"]}
        yield {"block": [f"for {variable} in <{symbol}_list>:{{:<block>:}}"] * 2}
    if plan.reads_text:
        yield {"block": ["for <str_var> in <str>:{:<block>:}"] * 2}
    if counters:
        yield COUNTING
        yield _targets([*counters, *variables["int"]])


def _targets(names: list[str]) -> Fragment:
    """Return the assignment targets. Only neighbors are paired, so that pairs stay few."""
    return {"int_target": names, "int_pair": [f"{a}, {b}" for a, b in pairwise(names)]}
