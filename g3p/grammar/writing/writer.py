"""From cases to the text of a grammar."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from g3p.errors import InputError
from g3p.grammar.writing import fragments, numbers, statements
from g3p.grammar.writing.draft import START, Draft, Fragment, commented
from g3p.grammar.writing.plan import Column, Plan, item_of, scalar_of
from g3p.grammar.writing.quoting import one_line, terminal
from g3p.grammar.writing.suggestions import Suggestions, suggest
from g3p.grammar.writing.supplied import call_of, symbol_of_value
from g3p.problems.cases import Cases, Value

DIGITS = range(10)
LARGE_NUMBER = 20  # Cases with larger numbers than this get constants of two digits.

_INTRODUCTION = (
    "Edit it freely: delete what the task does not need, and add what it lacks. Alternatives are "
    "drawn with equal chances, so one that is written twice is drawn twice as often. The repeats "
    "below favor inputs over operations, which keeps programs small."
)
_SECTIONS = {
    START: "A program.",
    "code": "Statements. {: and :} enclose an indented block, and {::} ends a line.",
    "int": "Integers. divInt and mod are // and %, but give the left side unless the right is "
    "positive.",
    "float": "Floats. div is /, but gives the left side unless the right is positive.",
    "bool": "Conditions.",
    "str": "Strings.",
}


def write_grammar(
    cases: Cases,
    *,
    constants: Sequence[Value] = (),
    named: Mapping[str, Value] = {},
    functions: Mapping[str, Callable[..., Any]] = {},
) -> str:
    """A commented BNF grammar for programs from the cases' inputs to their outputs.

    `constants` enter it as literals, and `named` ones by name. `functions` enter where their type
    annotations say.
    """
    calls = {name: call_of(name, functions[name]) for name in sorted(functions)}
    symbols = {name: symbol_of_value(named[name]) for name in sorted(named)}
    given = [(_symbol_of_constant(value), value) for value in constants]
    extra = [s for call in calls.values() if call for s in (call.result, *call.arguments)]
    extra += [s for s in (*symbols.values(), *dict(given)) if s and s not in ("int", "bool")]
    plan = Plan(cases, extra)
    found = suggest(plan)
    types = list(plan.types)
    if plan.reads_text and found.separators and "str_list" not in types:
        types.append("str_list")
    variables = statements.working_variables(plan) if plan.has_statements else {}
    ours = fragments.ITEM_VARIABLES.union(*variables.values())
    draft = Draft({*named, *functions}, ours)

    _add_program(draft, plan, variables)
    for fragment in _fragments(plan, types):
        draft.add(fragment)
    _add_inputs(draft, plan)
    _add_suggestions(draft, plan, found)
    for symbol, text in [
        *((s, terminal(v)) for s, v in given),
        *((s, n) for n, s in symbols.items()),
    ]:
        if symbol:
            _add_given(draft, plan, symbol, text)
    for call in filter(None, calls.values()):
        draft.extend("bool" if call.result == "bool" else call.result, [call.text])
    unused = [name for name, typed in (*symbols.items(), *calls.items()) if not typed]
    return "\n".join([*_heading(plan, unused, functions), "", draft.text(_sections(plan, types))])


def _symbol_of_constant(value: Value) -> str:
    symbol = symbol_of_value(value)
    if symbol is None:
        raise InputError(
            f"the constant {one_line(ascii(value))} is not a finite number, a boolean, a string "
            "or a list of one of those"
        )
    return symbol


def _add_program(draft: Draft, plan: Plan, variables: dict[str, list[str]]) -> None:
    lines = [*statements.first_values(variables), "<code>"] if variables else []
    lines += [f"{column.variable} = {_result(column, plan, draft)}" for column in plan.outputs]
    draft.add({START: ["\n".join(lines)]})
    for fragment in statements.statements(plan, variables) if variables else ():
        draft.add(fragment)
    for column in plan.labels:
        name = column.variable
        label = f"<{name}_label>"
        draft.extend(name, [label, f"({label} if <bool> else <{name}>)"] * 2)
        draft.extend(name, [f"(<{name}> if <bool> else <{name}>)", label])
        draft.extend(f"{name}_label", map(terminal, column.categories))


def _result(output: Column, plan: Plan, draft: Draft) -> str:
    if output in plan.labels:
        return f"<{output.variable}>"
    places = numbers.decimals(output) if output.kind == "float" else None
    if places and "round" not in draft.taken:
        return f"round(<float>, {places})"
    return f"<{output.symbol}>"


def _fragments(plan: Plan, types: list[str]) -> Iterator[Fragment]:
    built = {column.symbol for column in plan.computed}
    yield fragments.SHARED
    for symbol in types:
        if symbol != "bool":
            yield fragments.values(symbol)
    if "int" in types:
        yield fragments.INTEGERS
        if any(abs(number) > LARGE_NUMBER for number in plan.numbers()):
            yield {"int_const": ["<nonzero><digit>"]}
    if "float" in types:
        yield fragments.FLOATS
        if any(number < 0 for number in plan.numbers()):
            yield fragments.SIGNED_DIVISION
    if plan.is_regression:
        yield fragments.CURVES
        if any(column.kind == "int" for column in plan.inputs):
            yield fragments.WHOLE_DIVISION
    if plan.has_sequences:
        yield fragments.SEQUENCES
    if "str" in types:
        yield {"str_const": [fragments.EMPTY_STRING]}
    if plan.reads_text:
        yield fragments.READING_TEXT
    if plan.writes_text:
        yield fragments.WRITING_TEXT
        if plan.reads_text:
            yield fragments.EDITING_TEXT
        if any(c.isdigit() for o in plan.computed if "str" in o.kind for t in o.scalars for c in t):
            yield fragments.NUMBERS_AS_TEXT
    yield fragments.BOOLEANS
    given = {column.symbol for column in plan.inputs}
    for symbol in types:
        if item_of(symbol):
            yield from fragments.lists(symbol)
            if symbol in built:
                yield fragments.building(symbol)
            if symbol in plan.types and symbol not in given:
                yield {f"{symbol}_const": ["[]"]}
        if symbol in built or symbol in map(item_of, built):
            yield fragments.choices(symbol)
    if not any(column.kind != "bool" for column in plan.inputs) or "bool_list" in built:
        yield {"bool": ["True", "False"]}


def _add_inputs(draft: Draft, plan: Plan) -> None:
    for column in plan.inputs:
        name = column.variable
        draft.extend(f"{column.symbol}_input", [name])
        if column.kind == "int":
            draft.extend("float_input", [name])
        if column.categories:
            draft.extend("bool_split", [f"{name} == <{name}_category>"])
            draft.extend(f"{name}_category", map(terminal, column.categories))


def _add_suggestions(draft: Draft, plan: Plan, found: Suggestions) -> None:
    for code, values in found.thresholds.items():
        rule = "_".join([*re.findall(r"\w+", code), "threshold"])
        if draft.taken.isdisjoint(re.findall(r"\w+", code)):
            draft.extend("bool_split", [f"{code} <order> <{rule}>"])
            draft.extend(rule, map(terminal, values))
    every = sorted({*found.numbers, *(v for values in found.thresholds.values() for v in values)})
    whole = [int(number) for number in every if number == int(number) and number not in DIGITS]
    suggested: dict[str, Sequence[Value]] = {
        "int": whole,
        "float": [float(number) for number in every],
        "str": [text for text in dict.fromkeys(found.strings) if text],
    }
    for symbol, constants in suggested.items():
        draft.extend(f"{symbol}_suggested", map(terminal, constants))
        draft.extend(f"{symbol}_const", [f"<{symbol}_suggested>"] * 3)
        draft.comments[f"{symbol}_suggested"] = "Suggested by the cases."
    if plan.reads_text:
        cuts = ("" if text == " " else terminal(text) for text in found.separators)
        draft.extend("str_list_split", (f"<str>.split({cut})" for cut in cuts))


def _add_given(draft: Draft, plan: Plan, symbol: str, text: str) -> None:
    for each in (symbol, "float") if symbol == "int" else (symbol,):
        if f"{each}_given" not in draft.rules:
            draft.extend("bool" if each == "bool" else f"{each}_const", [f"<{each}_given>"] * 2)
            draft.comments[f"{each}_given"] = "Your own constants."
        draft.extend(f"{each}_given", [text])


def _sections(plan: Plan, types: list[str]) -> dict[str, str]:
    labels = {c.variable: f"{c.variable} is one of a few labels." for c in plan.labels}
    lists = {s: f"Lists of {_plural(s)}." for s in types if item_of(s)}
    return {START: _SECTIONS[START], **labels, **_SECTIONS, **lists}


def _plural(symbol: str) -> str:
    scalars = {"int": "integers", "float": "floats", "bool": "booleans", "str": "strings"}
    return "lists of " * (symbol.count("_list") - 1) + scalars[scalar_of(symbol)]


def _heading(plan: Plan, unused: list[str], functions: Mapping[str, Any]) -> list[str]:
    columns = [*plan.inputs, *plan.outputs]
    width = max(len(column.kind) for column in columns)
    table = [f"#   {c.variable:6} {c.kind:{width}}  {one_line(c.header)}".rstrip() for c in columns]
    lines = ["# A grammar that g3p wrote for cases with these columns:", "#", *table, "#"]
    lines += commented(_INTRODUCTION)
    for name in unused:
        if name in functions:
            advice = (
                f"{name} is not used, as its types are not known. Annotate it with int, float, "
                f"bool, str or lists of them, as in `def {name}(n: int) -> int`. Or add a call "
                f"such as `| {name}(<int>)` to the rule for its result."
            )
        else:
            advice = (
                f"{name} is not used, as it is not a number, a boolean, a string or a list of one "
                "of those. Add an alternative that uses it to the rule for that one's type."
            )
        lines += ["#", *commented(advice)]
    return lines
