"""The generator's steps, from cases to the text of a grammar."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from g3p.grammar_generation import comments
from g3p.grammar_generation.choice import fragments_for
from g3p.grammar_generation.columns import Column
from g3p.grammar_generation.constants import numbers
from g3p.grammar_generation.constants.measurements import MAX_MAGNITUDE
from g3p.grammar_generation.draft import OPENING_LINE, Draft
from g3p.grammar_generation.plan import Plan
from g3p.grammar_generation.quoting import terminal
from g3p.grammar_generation.shapes import VARIABLES, add_shapes
from g3p.grammar_generation.suggestions import Suggestions
from g3p.grammar_generation.supplied import STANDARD_CONSTANTS, Supplied
from g3p.problems.cases import Cases, Value


def generate_grammar(
    cases: Cases,
    *,
    constants: Sequence[Value] = (),
    named: Mapping[str, Value] = {},
    functions: Mapping[str, Callable[..., Any]] = {},
    suggest: bool = True,
) -> str:
    """Return a commented BNF grammar for programs from the cases' inputs to their outputs.

    Args:
        cases: The training cases.
        constants: Values that programs may use as literals.
        named: Values that programs may use by name.
        functions: Helpers that programs may call, wherever their type annotations fit.
        suggest: Whether to look for constants in the cases. If false, the cases give only their
            types, and whether an output is always one of the `constants`.

    Example:
        >>> cases = Cases(((1,), (2,)), ((43,), (44,)), ("int",), ("int",))
        >>> "<int_given> ::= 42" in " ".join(generate_grammar(cases, constants=[42]).split())
        True
    """
    supplied = Supplied(constants, named, functions)
    plan = Plan(cases, supplied, suggest)
    suggestions = Suggestions(plan)
    draft = Draft(supplied.names, VARIABLES)
    add_shapes(draft, plan, _rounding(plan) if "round" not in supplied.names else [])
    for output in plan.outputs:
        _add_output(draft, output, plan, suggestions)
    for fragment in fragments_for(plan):
        draft.add(fragment)
    for column in plan.inputs:
        draft.add_verbatim(f"{column.symbol}_input", [column.variable])
    _add_supplied(draft, plan, supplied)
    _add_suggested(draft, plan, suggestions)
    heading = comments.heading(plan, supplied.notes)
    return "\n".join([OPENING_LINE, *heading, "", draft.text(comments.sections(plan))])


def _rounding(plan: Plan) -> list[str]:
    """Return a last line for each float output that is rounded in the cases."""
    floats = (c for c in plan.outputs if c.kind == "float" and plan.suggests)
    places = {column.variable: numbers.decimals(column) for column in floats}
    return [f"{name} = round({name}, {count})" for name, count in places.items() if count]


def _add_output(draft: Draft, output: Column, plan: Plan, suggestions: Suggestions) -> None:
    """Add the rule for an output that is one expression."""
    name, value = output.variable, f"<{output.symbol}_any>"
    if output in plan.labels:
        label = f"<{name}_label>"
        draft.add_alternatives(name, [f"{label} @3", f"({label} if <bool> else <{name}>) @3"])
        draft.add_alternatives(name, [f"(<{name}> if <bool> else <{name}>)"])
        draft.add_verbatim(f"{name}_label", map(terminal, output.categories))
    elif output.kind == "str":
        given = "<str_given>"
        framed = [f"{given} + {value}", f"{value} + {given}", f"{given} + {value} + {given}"]
        draft.add_alternatives(name, [f"{value} @3", *framed])
        for parts in suggestions.templates.get(output, ()):
            joined = " + ".join(terminal(part) if part else "<str>" for part in parts)
            draft.add_verbatim(name, [f"{joined} @6"])
    else:
        is_number = output.kind in ("int", "float") and plan.inputs
        draft.add_alternatives(name, [f"<{output.symbol}>" if is_number else value])


def _add_supplied(draft: Draft, plan: Plan, supplied: Supplied) -> None:
    for constant in supplied.constants:
        for symbol in _symbols_of(constant.value, constant.symbol):
            draft.add_verbatim(f"{symbol}_given", [constant.text])
            draft.comments[f"{symbol}_given"] = comments.GIVEN
    draft.add_alternatives("bool_any", ["<bool_given>"])
    if not plan.suggests:
        draft.add_alternatives("separator", ["<char_given>"])
    for call in supplied.calls:
        draft.add_verbatim(f"{call.result}_call", [call.text])
        draft.comments[f"{call.result}_call"] = comments.CALLS


def _add_suggested(draft: Draft, plan: Plan, suggestions: Suggestions) -> None:
    """Add the constants that the cases suggest. They go wherever the user's own would."""
    whole = [int(n) for n in suggestions.numbers if n == int(n) and abs(n) < MAX_MAGNITUDE]
    values: list[tuple[Value, str]] = [(number, "int") for number in whole]
    values += [(float(number), "float") for number in suggestions.numbers if number not in whole]
    values += [(string, "str") for string in suggestions.strings]
    for value, kind in values:
        for symbol in _symbols_of(value, kind) if value not in STANDARD_CONSTANTS else ():
            draft.add_verbatim(f"{symbol}_suggested", [terminal(value)])
            draft.add_verbatim(f"{symbol}_given", [f"<{symbol}_suggested>"])
            draft.comments[f"{symbol}_suggested"] = comments.SUGGESTED
    tests = [test for threshold in suggestions.thresholds for test in threshold.tests]
    draft.add_alternatives("bool_suggested", tests)
    for column in plan.inputs:
        tests = [f"{column.variable} == {terminal(value)}" for value in column.categories]
        draft.add_verbatim("bool_suggested", tests)
    draft.comments["bool_suggested"] = comments.SUGGESTED
    draft.add_verbatim("separator", (terminal(text) for text in plan.separators if text != " "))


def _symbols_of(value: Value, symbol: str) -> list[str]:
    """Return the kinds of constant that a value of that type can serve as."""
    if isinstance(value, str) and len(value) == 1:
        return ["char"]
    return ["int", "float"] if symbol == "int" else [symbol]
