"""The comments in a generated grammar."""

from g3p.grammar_generation.columns import item_of, scalar_of
from g3p.grammar_generation.draft import START, Section, commented
from g3p.grammar_generation.plan import Plan
from g3p.grammar_generation.quoting import one_line

SUGGESTED = "Suggested by the cases."
GIVEN = "Your own constants."
CALLS = "Your own helpers."

_INTRODUCTION = (
    "Edit it freely: delete what the task does not need, and add what it lacks. An alternative "
    "that is written twice is drawn twice as often. The repeats below favor short programs."
)
_STATEMENTS = Section(
    "Statements. {: and :} enclose an indented block, and {::} ends a line.",
    ("code", "block"),
)
_SCALARS = {
    "int": "Integers. divInt and mod are // and %, but give the left side unless the right is "
    "positive.",
    "float": "Floats. div is /, but gives the left side unless the right is positive.",
    "bool": "Conditions.",
    "str": "Strings.",
}
_PLURALS = {"int": "integers", "float": "floats", "bool": "booleans", "str": "strings"}
_INDEXING = (
    "A function named get... wraps its index around. x is the item that a `for` has reached."
)


def heading(plan: Plan, notes: list[str]) -> list[str]:
    """Return the opening comment's lines: the columns, advice on editing, and the `notes`."""
    columns = [*plan.inputs, *plan.outputs]
    width = max(len(column.kind) for column in columns)
    table = [f"#   {c.variable:6} {c.kind:{width}}  {one_line(c.header)}".rstrip() for c in columns]
    lines = ["# A grammar that g3p wrote for cases with these columns:", "#", *table]
    has_items = plan.reads_text or any(map(item_of, plan.types))
    for paragraph in (_INTRODUCTION, *[_INDEXING] * has_items, *notes):
        lines += ["#", *commented(paragraph)]
    return lines


def sections(plan: Plan) -> list[Section]:
    return [
        Section("The program.", (START, *(column.variable for column in plan.outputs))),
        _STATEMENTS,
        *(Section(_SCALARS.get(symbol) or _lists(symbol), (symbol,)) for symbol in plan.types),
        Section("Shared by the rules above.", ("",)),
    ]


def _lists(symbol: str) -> str:
    return f"Lists of {'lists of ' * (symbol.count('_list') - 1)}{_PLURALS[scalar_of(symbol)]}."
