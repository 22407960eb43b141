"""Leaving out the rows and columns of a table that are not data, each with a warning."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from g3p.errors import InputError
from g3p.problems.readers.cells import read_number
from g3p.problems.readers.table import Table, is_psb_header, normalize_name, short_repr, warn

# What pandas calls a column without a name, when it reads a file that it wrote with an index.
_UNNAMED = re.compile(r"(Unnamed: [0-9]+(\.[0-9]+)?)?")
_TOTAL = re.compile(
    r"\W*((grand|sub)\W?)?(totals?|sum|summe|gesamt|insgesamt|somme|suma|soma|totale|totaal"
    r"|razem|итого|合计|合計)\W*",
    re.IGNORECASE,
)
_MEAN = re.compile(
    r"\W*(average|avg|mean|mittelwert|durchschnitt|moyenne|promedio|m[eé]dia|gemiddelde)\W*",
    re.IGNORECASE,
)
_MIN_SUMMED_ROWS = 2
_ROUNDING = 0.005  # A spreadsheet sums the full values, and exports the rounded ones.


def tidy_columns(table: Table, min_columns: int = 2) -> Table:
    """Return the table without its index, with distinct, trimmed names, and PSB's in order."""
    if table.types:
        return table
    names = [" ".join(name.split()) for name in table.names]
    first = next((c for c, name in enumerate(names) if not _is_index(name, table.columns[c])), 0)
    if first:
        named = f" but {names[0]!r}" if names[0] else ""
        remark = f"the first column has no name{named} and numbers the rows, so it is skipped."
        warn(remark, table.path)
    order = list(range(first, len(names)))
    for column in order:
        if not names[column] and table.delimiter is not None:
            raise _unnamed_column(table, column)
    if len(order) < min_columns:
        raise InputError("a case needs at least two columns: an input and an output.", table.path)
    if is_psb_header(names[first:]):
        names = list(map(normalize_name, names))
        order.sort(key=lambda column: (names[column][0], len(names[column]), names[column]))
    for column in order:
        if names[column] in names[first:column]:
            cause = f"two columns are named {short_repr(names[column])}. Rename one."
            raise InputError(cause, table.path)
    return replace(table, names=tuple(names)).with_columns(order)


def _is_index(name: str, cells: Sequence[Any]) -> bool:
    """Return whether a column has no name, and holds integers or else distinct labels."""
    if not _UNNAMED.fullmatch(name):
        return False
    labels = [label for cell in cells if (label := str(cell).strip())]
    kinds = {type(read_number(label, ".")) for label in labels}
    return kinds == {int} or (float not in kinds and len(set(labels)) == len(labels) == len(cells))


def _unnamed_column(table: Table, column: int) -> InputError:
    row, cell = next((row, cell) for row, cell in enumerate(table.columns[column]) if cell.strip())
    cause = f"{short_repr(cell.strip())} is in column {column + 1}, which has no header."
    return InputError(f"{cause} Name or remove it.", table.path, table.lines[row])


def blank_rows(table: Table) -> list[int]:
    if table.delimiter is None or all(map(str.strip, table.columns[0])):
        return []
    rows = enumerate(zip(*table.columns, strict=True))
    return [row for row, cells in rows if not "".join(cells).strip()]


def skip_rows(table: Table, rows: Sequence[int], remark: str) -> Table:
    """Return the table without those rows, and warn with the remark at the first of them."""
    if rows:
        others = f", like {len(rows) - 1:,} more" if len(rows) > 1 else ""
        warn(f"{remark}{others}.", table.path, table.lines[rows[0]])
    return table.without_rows(rows)


def without_summary_rows(table: Table) -> Table:
    """Drop the last rows of a spreadsheet if they hold the others' totals or means."""
    if table.is_psb or table.types:
        return table
    blank = set(blank_rows(table))
    body = [row for row in range(len(table.lines)) if row not in blank]
    last = [body.pop()] if body else []
    while body and _label(table, last[0]) and _label(table, body[-1]):  # A total, then a mean.
        last.insert(0, body.pop())
    if len(body) < _MIN_SUMMED_ROWS or not all(_is_summary(table, row, body) for row in last):
        return table
    return skip_rows(table, last, "this row sums up the others, so it is skipped")


def _label(table: Table, row: int) -> re.Pattern[str] | None:
    """Return `_TOTAL` or `_MEAN`, if one of the row's cells says so."""
    texts = [column[row] for column in table.columns if type(column[row]) is str]
    return next((word for word in (_TOTAL, _MEAN) if any(map(word.fullmatch, texts))), None)


def _is_summary(table: Table, row: int, body: Sequence[int]) -> bool:
    """Return whether the row's numbers are the totals or the means of those in `body`.

    Under a label such as `Total`, half of them are enough. Otherwise two or more must all be
    totals, and the row must have no label, or a gap or a word in a column of numbers.
    """
    label = _label(table, row)
    numeric = [column for column in table.columns if _is_number(column[row])]
    others = [column for column in table.columns if not _is_number(column[row])]
    if label is None:
        is_unlabeled = bool(others) and all(column[row] in ("", None) for column in others)
        is_odd = any(all(_is_number(column[other]) for other in body) for column in others)
        if len(numeric) < 2 or not (is_unlabeled or is_odd):
            return False
    divisor = len(body) if label is _MEAN else 1
    fits = [_is_total(column[row], [column[r] for r in body], divisor) for column in numeric]
    return 2 * sum(fits) >= len(fits) > 0 if label else all(fits)


def _is_total(cell: Any, cells: Sequence[Any], divisor: int) -> bool:
    for mark in ".,":
        total, *terms = (_number(one, mark) for one in (cell, *cells))
        if total is None:
            continue
        exact = sum(term for term in terms if term is not None) / divisor
        is_whole = divisor == 1 and all(term is None or term.is_integer() for term in terms)
        if math.isclose(total, exact, rel_tol=1e-12 if is_whole else _ROUNDING):
            return True
    return False


def _is_number(cell: Any) -> bool:
    return _number(cell, ".") is not None or _number(cell, ",") is not None


def _number(cell: Any, decimal_mark: str) -> float | None:
    number: Any = read_number(cell.strip(), decimal_mark) if type(cell) is str else cell
    return float(number) if type(number) in (int, float) and abs(number) < 1e300 else None
