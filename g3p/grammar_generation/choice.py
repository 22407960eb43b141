"""Which fragments a plan calls for. What the cases give no reason to use stays out."""

from collections.abc import Iterator

from g3p.grammar_generation import fragments
from g3p.grammar_generation.columns import Column, item_of
from g3p.grammar_generation.plan import Plan


def fragments_for(plan: Plan) -> Iterator[str]:
    """Yield the rules of each of the plan's types."""
    yield from _for_numbers(plan)
    yield fragments.CONDITIONS
    if not plan.inputs:
        yield fragments.TRUTH_VALUES
    yield from _for_strings(plan)
    for symbol in filter(item_of, plan.types):
        yield for_list(fragments.LIST, symbol)
        if symbol in plan.source_types:
            yield for_list(fragments.READING_LIST, symbol)
            if item_of(symbol) in ("int", "float"):
                yield for_list(fragments.NUMBER_LIST, symbol)
        if symbol in (*plan.output_types, *plan.argument_types):
            yield for_list(fragments.WRITING_LIST, symbol)


def for_list(template: str, symbol: str) -> str:
    """Return the template's rules for one type of list, such as `int_list`."""
    rules = template.replace("$LIST", symbol).replace("$ITEM", str(item_of(symbol)))
    return rules.replace("<bool> <member>", "(<bool>) <member>")  # Else comparisons would chain.


def _for_numbers(plan: Plan) -> Iterator[str]:
    if "int" in plan.types:
        yield fragments.INTEGERS
        if not plan.sequences:
            yield fragments.ONLY_NUMBERS
        if "int" in plan.output_types and "int" not in plan.source_types:
            yield fragments.INTEGERS_FROM_OTHER_TYPES
    if "float" in plan.types:
        yield fragments.FLOATS
        if not any("float" in column.kind for column in plan.inputs):
            yield fragments.FLOATS_FROM_OTHER_TYPES
        if plan.is_regression:
            yield fragments.REGRESSION


def _for_strings(plan: Plan) -> Iterator[str]:
    def may_hold_digits(columns: list[Column]) -> bool:
        texts = (text for column in columns if "str" in column.kind for text in column.scalars)
        return not plan.suggests or any(char.isdigit() for text in texts for char in text)

    if plan.reads_text:
        yield fragments.READING_TEXT + fragments.SPLITTING
        if " " in plan.separators or not plan.suggests:
            yield fragments.SPLITTING_AT_SPACES
        if any(column.kind == "list[str]" for column in plan.inputs):
            yield fragments.READING_STRING_LISTS
        if may_hold_digits(plan.inputs):
            yield fragments.READING_DIGITS
    if "str" in (*plan.output_types, *plan.argument_types):
        yield fragments.WRITING_TEXT
        yield fragments.EDITING_TEXT if plan.reads_text else fragments.TEXT_FROM_OTHER_TYPES
        if may_hold_digits(plan.computed):
            yield fragments.WRITING_NUMBERS
