"""The generator's steps, from cases to the text of a grammar."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from g3p.grammar_generation import comments, statements
from g3p.grammar_generation.choice import fragments_for
from g3p.grammar_generation.columns import Column
from g3p.grammar_generation.constants import numbers
from g3p.grammar_generation.constants.measurements import MAX_MAGNITUDE
from g3p.grammar_generation.draft import START, Draft
from g3p.grammar_generation.fragments import ITEM_VARIABLES
from g3p.grammar_generation.plan import Plan
from g3p.grammar_generation.quoting import terminal
from g3p.grammar_generation.suggestions import Suggestions
from g3p.grammar_generation.supplied import Supplied
from g3p.problems.cases import Cases, Value

DIGITS = range(10)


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
    variables = statements.working_variables(plan)
    draft = Draft(supplied.names, ITEM_VARIABLES.union(*variables.values()))

    lines = [*statements.initializations(variables), "<code>"] if variables else []
    results = [f"{column.variable} = <{column.variable}>" for column in plan.outputs]
    draft.add({START: ["\n".join([*lines, *results])]})
    for output in plan.outputs:
        _add_output(draft, output, plan, suggestions)
    for symbol in plan.types:
        draft.extend(symbol, [])  # A type's own rule leads its section.
    _add_inputs(draft, plan)
    for fragment in (*statements.statements(plan, variables), *fragments_for(plan)):
        draft.add(fragment)
    _add_suggested(draft, plan, suggestions)
    _add_supplied(draft, plan, supplied)
    heading = comments.heading(plan, supplied.notes)
    return "\n".join([*heading, "", draft.text(comments.sections(plan))])


def _add_output(draft: Draft, output: Column, plan: Plan, suggestions: Suggestions) -> None:
    name = output.variable
    if output in plan.labels:
        label, choice = f"<{name}_label>", f"<{name}>"
        draft.extend(name, [label, label, f"({label} if <bool> else {choice})"])
        draft.extend(name, [f"({choice} if <bool> else {choice})"])
        draft.extend(f"{name}_label", map(terminal, output.categories))
        return
    value = "<float_scaled>" if plan.is_regression else f"<{output.symbol}>"
    if plan.suggests and output.kind == "float" and (places := numbers.decimals(output)):
        draft.add({name: [f"round({value}, {places})"]})
    if not draft.rules.get(name):
        # What the statements do counts only once an output reads a variable.
        draft.extend(name, [value, f"<{output.symbol}_var>"])
    gap = "<str>" if plan.reads_text else "<str_number>"
    for parts in suggestions.templates.get(output, ()):
        joined = " + ".join(terminal(part) if part else gap for part in parts)
        draft.extend(name, [joined] * 2)
        draft.comments[name] = "Many of the outputs have this form."


def _add_inputs(draft: Draft, plan: Plan) -> None:
    for column in plan.inputs:
        draft.extend(f"{column.symbol}_input", [column.variable])
        if column.kind == "int":
            draft.extend("float_input", [column.variable])


def _add_suggested(draft: Draft, plan: Plan, suggestions: Suggestions) -> None:
    integers = (int(n) for n in suggestions.numbers if n == int(n) and abs(n) < MAX_MAGNITUDE)
    constants: dict[str, Sequence[Value]] = {
        "int": [number for number in integers if number not in DIGITS],
        "float": list(map(float, suggestions.numbers)),
        "str": suggestions.strings,
    }
    for symbol, values in constants.items():
        draft.extend(f"{symbol}_suggested", map(terminal, values))
        draft.extend(f"{symbol}_const", [f"<{symbol}_suggested>"] * 2)
    if constants["int"] and "int" in plan.types:  # The task probably depends on its constants.
        draft.extend("int", ["<int_const>"] * 2)
    draft.add(
        {
            "bool_suggested": [
                test for threshold in suggestions.thresholds for test in threshold.tests
            ]
        }
    )
    for column in plan.inputs:
        tests = (f"{column.variable} == {terminal(value)}" for value in column.categories)
        draft.extend("bool_suggested", tests)
    for symbol in (*constants, "bool"):
        draft.comments[f"{symbol}_suggested"] = comments.SUGGESTED
    separators = ("" if text == " " else terminal(text) for text in plan.separators)
    draft.extend("str_list_taken", (f"<str>.split({argument})" for argument in separators))


def _add_supplied(draft: Draft, plan: Plan, supplied: Supplied) -> None:
    for constant in supplied.constants:
        for symbol in ("int", "float") if constant.symbol == "int" else (constant.symbol,):
            draft.extend(f"{symbol}_given", [constant.text])
    for call in supplied.calls:
        draft.extend(f"{call.result}_call", [call.text])
    for symbol in plan.types:
        draft.extend("bool" if symbol == "bool" else f"{symbol}_const", [f"<{symbol}_given>"] * 2)
        draft.extend(symbol, [f"<{symbol}_call>"])
        draft.comments |= {f"{symbol}_given": comments.GIVEN, f"{symbol}_call": comments.CALLS}
