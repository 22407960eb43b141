"""The comments in a generated grammar."""

from g3p.grammar_generation.columns import Column, item_of, scalar_of
from g3p.grammar_generation.draft import START, Section, commented
from g3p.grammar_generation.plan import Plan
from g3p.grammar_generation.quoting import one_line

SUGGESTED = "Suggested by the cases."
GIVEN = "Your own constants."
CALLS = "Your own helpers."

_INTRODUCTION = (
    "Edit it freely. An alternative with @3 is drawn three times as often. <int(x=int)> sets the "
    "parameter x for every rule below it, and as a rule's head it adds alternatives where x has "
    "that value. A parameter gives the type of the variable of that name, and `of` that of a "
    "comprehension's items."
)
_LOOPS = Section(
    "Loops. {: and :} enclose an indented block, and {::} ends a line.",
    (
        "each",
        "item",
        "update",
        "branch",
        "steps",
        "step",
        "countdown",
        "smaller",
        "counter",
        "floor",
    ),
)
_SCALARS = {
    "int": Section("Integers.", ("int", "factor", "divisor")),
    "float": Section("Floats.", ("float",)),
    "bool": Section("Conditions.", ("bool", "filter")),
    "str": Section(
        "Strings: <text> is read, and <str> is built.", ("str", "text", "char", "words")
    ),
}
_PLURALS = {"int": "integers", "float": "floats", "bool": "booleans", "str": "strings"}


def heading(plan: Plan, notes: list[str]) -> list[str]:
    """Return the opening comment's lines: the columns, advice on editing, and the `notes`."""
    lines = column_lines([*plan.inputs, *plan.outputs])
    for paragraph in (_INTRODUCTION, *notes):
        lines += commented(paragraph)
    return lines


def column_lines(columns: list[Column]) -> list[str]:
    width = max(len(column.kind) for column in columns)
    table = [f"#   {c.variable:6} {c.kind:{width}}  {one_line(c.header)}".rstrip() for c in columns]
    return ["# A grammar that g3p generated for cases with these columns:", *table]


def sections(plan: Plan) -> list[Section]:
    return [
        Section("The shapes of a program.", (START, *(c.variable for c in plan.outputs))),
        _LOOPS,
        *(_lists(symbol) if item_of(symbol) else _SCALARS[symbol] for symbol in plan.types),
        Section("Shared by the rules above.", ("",)),
    ]


def _lists(symbol: str) -> Section:
    plural = "lists of " * (symbol.count("_list") - 1) + _PLURALS[scalar_of(symbol)]
    return Section(f"Lists of {plural}.", (symbol,))
