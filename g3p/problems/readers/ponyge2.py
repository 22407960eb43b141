"""Reading PonyGE2's `Train.txt` and `Test.txt`: `inval = [[...], ...]` and `outval = [...]`."""

import re
from itertools import accumulate, pairwise
from typing import Any

from g3p.errors import InputError
from g3p.problems.readers.literals import LiteralError, LiteralParser
from g3p.problems.readers.table import (
    MAX_CASES,
    Table,
    check_limit,
    make_table,
    psb_header,
    short_repr,
)

ASSIGNMENT = re.compile(r"(inval|outval)\s*=\s*", re.IGNORECASE)
_ROWS_DEPTH = -1  # The list of cases, and each case's own list, do not count as nesting.


def read_ponyge2(text: str, path: str) -> Table:
    """Parse the two assignments as literals. Unlike PonyGE2, never execute the file."""
    check_limit(text.count("[") - 2, 2 * MAX_CASES, "lists", path)  # A case is two of them.
    try:
        found = _assignments(text)
    except LiteralError as error:
        position = error.position
        line, column = text.count("\n", 0, position) + 1, position - text.rfind("\n", 0, position)
        rest = short_repr(text[position:].partition("\n")[0])
        cause = f"{error}, at {rest}. The file is read as literals, and never executed."
        raise InputError(cause, path, line, column) from None
    for name in ("inval", "outval"):
        if name not in found:
            raise InputError(f"there is no `{name} = [...]`.", path)
    (inputs, lines), (outputs, _) = found["inval"], found["outval"]
    if len(inputs) != len(outputs):
        raise InputError(f"inval has {len(inputs)} cases, but outval has {len(outputs)}.", path)
    header = psb_header(*(_width(name, *found[name], path) for name in ("inval", "outval")))
    rows = [given + expected for given, expected in zip(inputs, outputs, strict=True)]
    return make_table(path, header, rows, lines)


def _assignments(text: str) -> dict[str, tuple[list[Any], list[int]]]:
    """Return, for `inval` and `outval`, the rows and the line on which each starts."""
    literals, found = LiteralParser(text, python=True), {}
    position = literals.skip_space(0)
    while position < len(text):
        assignment = ASSIGNMENT.match(text, position)
        if assignment is None:
            raise LiteralError("expected `inval = [...]` or `outval = [...]`", position)
        name = assignment[1].casefold()
        if name in found:
            raise LiteralError(f"{name} is set twice", position)
        if not text.startswith("[", assignment.end()):
            raise LiteralError("expected a list", assignment.end())
        rows, starts, end = literals.items_at(assignment.end(), _ROWS_DEPTH)
        breaks = (text.count("\n", before, start) for before, start in pairwise([0, *starts]))
        found[name] = rows, [count + 1 for count in accumulate(breaks)]
        position = literals.skip_space(end)
    return found


def _width(name: str, rows: list[Any], lines: list[int], path: str) -> int:
    for number, (row, line) in enumerate(zip(rows, lines, strict=True), 1):
        place = f"case {number} of {name} is {short_repr(row)}"
        if type(row) is not list or not row:
            raise InputError(
                f"{place}, but should be a list of values, as in [[1], [2]].", path, line
            )
        if len(row) != len(rows[0]):
            raise InputError(f"{place}, but the first has {len(rows[0])} values.", path, line)
    return len(rows[0]) if rows else 0
