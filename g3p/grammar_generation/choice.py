"""Choosing the fragments that a plan calls for, and no others."""

from collections.abc import Iterator

from g3p.grammar_generation import fragments
from g3p.grammar_generation.columns import item_of
from g3p.grammar_generation.draft import Fragment
from g3p.grammar_generation.plan import Plan

LARGE_NUMBER = 20  # Cases with larger numbers than this get constants of two digits.


def fragments_for(plan: Plan) -> Iterator[Fragment]:
    for symbol in plan.types:
        if symbol != "bool":
            yield fragments.values(symbol, _favored_leaves(symbol, plan))
    yield fragments.BOOLEANS
    yield from _for_numbers(plan)
    yield from _for_strings(plan)
    yield from _for_lists(plan)
    for symbol in plan.output_types:
        yield fragments.conditional(symbol) if symbol != "bool" else {}
    if not plan.inputs or "bool_list" in plan.output_types:
        yield fragments.TRUTH_VALUES
    yield fragments.TABLE_LOOKUPS
    yield fragments.OPERATORS


def _favored_leaves(symbol: str, plan: Plan) -> list[str]:
    """Return the kinds of leaf to repeat. Integers have the most operations, so need the most."""
    given = {column.symbol for column in plan.inputs}
    if symbol == "int":
        if symbol in given:
            return ["input"] * 3 + ["var"]
        return ["const", "const", "taken", "var", "var"] if plan.has_statements else ["const"] * 4
    if symbol in given or (symbol == "float" and "int" in given):
        return ["input", "var"]
    if symbol == "str_list" and plan.separators:
        return ["taken"]
    if symbol == "int_list" and plan.reads_text:
        return ["taken"] * 2
    return ["const", "var", "var"] if plan.has_statements else ["const", "const"]


def _for_numbers(plan: Plan) -> Iterator[Fragment]:
    least, greatest = min(plan.numbers(), default=0), max(plan.numbers(), default=0)
    is_large = max(-least, greatest) > LARGE_NUMBER
    if "int" in plan.types:
        yield fragments.INTEGERS
        if is_large:
            yield fragments.LARGE_INTEGERS
    if "float" in plan.types:
        yield fragments.FLOATS
        if is_large:
            yield fragments.LARGE_FLOATS
        yield from _for_formulas(plan, is_signed=least < 0 or not plan.suggests)


def _for_formulas(plan: Plan, is_signed: bool) -> Iterator[Fragment]:
    yield fragments.REGRESSION if plan.is_regression else fragments.FLOAT_ARITHMETIC
    numeric = [column for column in plan.inputs if column.kind in ("int", "float")]
    if plan.is_regression and all(c.values and 0 not in c.values for c in numeric):
        yield fragments.PLAIN_DIVISION
    else:
        yield fragments.SIGNED_DIVISION if is_signed else fragments.DIVISION
    if plan.is_regression and any(column.kind == "int" for column in numeric):
        yield fragments.FLOOR_DIVISION


def _for_strings(plan: Plan) -> Iterator[Fragment]:
    if "str" in plan.types:
        yield fragments.STRINGS
    if plan.reads_text:
        yield fragments.STRING_QUERIES
        if "int_list" in plan.types:
            yield fragments.CHARACTER_CODES
        if "str_list" in plan.types:
            yield fragments.WORDS
    if "str" in plan.output_types:
        yield fragments.STRING_BUILDING
        if plan.reads_text:
            yield fragments.STRING_EDITING
        outputs = (text for c in plan.computed if "str" in c.kind for text in c.scalars)
        if not plan.suggests or any(c.isdigit() for text in outputs for c in text):
            yield fragments.NUMBERS_AS_TEXT


def _for_lists(plan: Plan) -> Iterator[Fragment]:
    sources = {column.symbol for column in plan.inputs} | {"str_list" if plan.separators else ""}
    for symbol in filter(item_of, plan.types):
        yield from fragments.list_queries(symbol)
        if symbol in plan.output_types or symbol in plan.argument_types:
            yield from fragments.list_building(symbol)
            if symbol not in sources:
                yield fragments.empty_list(symbol)
