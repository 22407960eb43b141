"""Finding a table's header, which may lie under a title or be missing."""

from collections.abc import Sequence
from statistics import mode

from g3p.errors import InputError
from g3p.problems.readers.cells import is_value
from g3p.problems.readers.table import is_psb_header, note, psb_header, shown

Row = tuple[int, list[str]]  # The line it starts on, and its cells.

_SEARCHED_ROWS = 50


def find_header(rows: list[Row], path: str) -> tuple[list[str], list[Row]]:
    """The header's cells, and the rows under it."""
    start = rows[:_SEARCHED_ROWS]
    index = psb_header_index(start)
    if index is None:
        index = _own_header_index(start, path)
    for line, cells in rows[:index]:
        if filled := _filled(cells):
            note(f"{shown(filled[0])} is above the header, and skipped as a title.", path, line)
            break
    line, header = rows[index]
    values = [cell for cell in header if is_value(cell)]
    if len(values) == len(_filled(header)):
        note("there is no header, so this row is read as a case.", path, line)
        width = max(column for column, cell in enumerate(header, 1) if cell.strip())
        return psb_header(width - 1, 1), rows[index:]
    if values:
        doubt = f"this row is read as the header, though it holds {shown(values[0])}."
        note(f"{doubt} If it is a case, put a header above it.", path, line)
    return header, rows[index + 1 :]


def psb_header_index(rows: Sequence[Row]) -> int | None:
    found = (index for index, (_, cells) in enumerate(rows) if is_psb_header(_filled(cells)))
    return next(found, None)


def _own_header_index(rows: Sequence[Row], path: str) -> int:
    """The first row that is as full as most, if it is all names; else the first of two cells."""
    wide = [index for index, (_, cells) in enumerate(rows) if len(_filled(cells)) > 1]
    if not wide:
        raise InputError(
            "no header with two columns was found. Cases need an input and an output, "
            "separated by commas, semicolons or tabs.",
            path,
        )
    usual = mode(_extent(rows[index][1]) for index in reversed(wide))
    for index in wide:
        cells = rows[index][1]
        if any(map(is_value, cells)) and _extent(cells) == usual:
            break
        if _extent(cells) == usual and not _is_set_apart(rows, index):
            return index
    return wide[0]


def _is_set_apart(rows: Sequence[Row], index: int) -> bool:
    """Whether the row is a comment or stands alone, above a row of names with values under it."""
    line, cells = rows[index]
    below = [row for row in rows[index + 1 :] if _filled(row[1])]
    if len(below) < 2 or any(map(is_value, below[0][1])):
        return False
    apart = cells[0].startswith("#") or below[0][0] > line + 1
    columns = zip(*(cells for _, cells in below[1:]), strict=False)
    return apart and any(all(map(is_value, column)) for column in columns)


def _filled(cells: Sequence[str]) -> list[str]:
    return [cell for cell in cells if cell.strip()]


def _extent(cells: Sequence[str]) -> int:
    """How many cells the row has, without the empty ones at its end."""
    return max((count for count, cell in enumerate(cells, 1) if cell.strip()), default=0)
