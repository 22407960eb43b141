"""Finding a table's header, which may lie under a title or be missing."""

import re
from collections import Counter
from collections.abc import Sequence

from g3p.errors import InputError
from g3p.problems.readers.cells import is_value
from g3p.problems.readers.table import is_psb_header, psb_header, short_repr, warn

Row = tuple[int, list[str]]  # The line it starts on, and its cells.

_SEARCHED_ROWS = 50
_MIN_BODY_ROWS = 2
_DIGIT_OR_PUNCTUATION = re.compile(r"[^\w\s]|\d")


def find_header(rows: list[Row], path: str) -> tuple[list[str], list[Row]]:
    """Return the header's cells and the rows under it. A missing header becomes PSB's."""
    start = rows[:_SEARCHED_ROWS]
    index = psb_header_index(start)
    if index is None:
        index = _guess_header_index(start, path)
    for line, cells in rows[:index]:
        if nonblank := _nonblank(cells):
            warn(
                f"{short_repr(nonblank[0])} is above the header, and skipped as a title.",
                path,
                line,
            )
            break
    line, header = rows[index]
    values = [cell for cell in header if is_value(cell)]
    if len(values) == len(_nonblank(header)):
        warn("there is no header, so this row is read as a case.", path, line)
        margin = header.index(values[0])
        return [""] * margin + psb_header(_used_width(header) - margin - 1, 1), rows[index:]
    if warning := _header_warning(start[index], start[index + 1 :]):
        warn(f"this row is read as the header, though {warning}", path, line)
    return header, rows[index + 1 :]


def psb_header_index(rows: Sequence[Row]) -> int | None:
    """Return the index of the first row like `input1,...,output1`, or None."""
    found = (index for index, (_, cells) in enumerate(rows) if is_psb_header(_nonblank(cells)))
    return next(found, None)


def _header_warning(header: Row, below: Sequence[Row]) -> str | None:
    """Return why the supposed header may be a case or a title, or None.

    Above columns of text, nothing proves that a row is a header.
    """
    line, names = header
    advice = "If it is a case, put a header above it."
    if value := next(filter(is_value, names), None):
        return f"it holds {short_repr(value)}. {advice}"
    body = [cells for _, cells in below if len(cells) == len(names) and _nonblank(cells)]
    if (
        len(body) < _MIN_BODY_ROWS
        or is_psb_header(_nonblank(names))
        or _is_above_values(header, below)
    ):
        return None
    if _looks_like_a_case(names, body):
        return f"it looks like the rows under it. {advice}"
    if below[0][0] > line + 1 and below[1][0] == below[0][0] + 1:
        return "an empty line follows it. If it is a title, remove it."
    return None


def _looks_like_a_case(names: Sequence[str], body: Sequence[Sequence[str]]) -> bool:
    """Return whether a name recurs in its column, or the row shares a trait with all others."""
    for name, *cells in zip(names, *body, strict=True):
        marks = set(_DIGIT_OR_PUNCTUATION.findall(name)).intersection(*cells)
        recurs = len(name.strip()) > 1 and name in cells  # One letter may do so by chance.
        if marks or (recurs and list(names) not in body):
            return True
    return all(map(_output_uses_input_characters, [names, *body]))


def _output_uses_input_characters(cells: Sequence[str]) -> bool:
    *inputs, output = ({*filter(str.isalnum, cell.casefold())} for cell in cells)
    return bool(output) and output <= set().union(*inputs)


def _guess_header_index(rows: Sequence[Row], path: str) -> int:
    """Return the index of the first row with two cells, unless a later is clearly the header.

    A clear header is a row of names, as wide as most rows, above a column of values. If the first
    such row is a comment or has an empty line under it, the second is preferred.
    """
    wide = [index for index, (_, cells) in enumerate(rows) if len(_nonblank(cells)) > 1]
    if not wide:
        raise InputError(
            "no header with two columns was found. Cases need an input and an output, "
            "separated by commas, semicolons or tabs.",
            path,
        )
    usual = Counter(_used_width(rows[index][1]) for index in reversed(wide)).most_common(1)[0][0]
    full = [index for index in wide if _used_width(rows[index][1]) == usual]
    first, *later = (rows[index] for index in full)
    if later and not _has_values(first[1]):
        apart = first[1][0].startswith("#") or later[0][0] > first[0] + 1
        if apart and _is_above_values(later[0], later[1:]):
            return full[1]
    return full[0] if _is_above_values(first, later) else wide[0]


def _is_above_values(row: Row, below: Sequence[Row]) -> bool:
    """Return whether the row holds only names, and some column under it only values."""
    columns = zip(*(cells for _, cells in below), strict=False)
    return not _has_values(row[1]) and any(all(map(is_value, column)) for column in columns)


def _has_values(cells: Sequence[str]) -> bool:
    return any(map(is_value, cells))


def _nonblank(cells: Sequence[str]) -> list[str]:
    return [cell for cell in cells if cell.strip()]


def _used_width(cells: Sequence[str]) -> int:
    """Return the number of cells in the row, not counting empty ones at its end."""
    return max((count for count, cell in enumerate(cells, 1) if cell.strip()), default=0)
