"""Finding a table's header, which may lie under a title or be missing."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from g3p.errors import InputError
from g3p.problems.readers.cells import is_missing, is_value
from g3p.problems.readers.table import is_psb_header, normalize_name, psb_header, short_repr, warn

Row = tuple[int, list[str]]  # The line it starts on, and its cells.
Cells = Sequence[str]

_SEARCHED_ROWS = 50
_MIN_BODY_ROWS = 2
_DIGIT_OR_PUNCTUATION = re.compile(r"[^\w\s]|\d")
_UNLIKE_A_NAME = re.compile(r"^9|[^\w\s]")  # In a cell's shape.
_YEAR = re.compile(r"(19|20)[0-9]{2}")
_COMMON_NAME = re.compile(
    r"(in|out|(in|out)put|name|word|text|string|sentence|label|class|category|target|result"
    r"|expected|question|answer|key|value|before|after)s?[ _]?[0-9]*",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class HeaderHints:
    """What is known about a table's header before its file is read.

    Attributes:
        present: Whether there is one, or None to judge by the rows.
        names: The names that it should hold: the training file's, or a solution's.
        min_columns: 1 for a file that needs no output.
    """

    present: bool | None = None
    names: Sequence[str] = ()
    min_columns: int = 2

    def match(self, cells: Cells) -> bool:
        """Return whether any of the cells is an expected name."""
        return not set(map(normalize_name, self.names)).isdisjoint(map(normalize_name, cells))


NO_HINTS = HeaderHints()


def find_header(rows: list[Row], path: str, hints: HeaderHints) -> tuple[list[str], int, bool]:
    """Return the columns' names, the index of the first case, and whether there is a header.

    Without one, the names are PSB's.
    """
    start = rows[:_SEARCHED_ROWS]
    index = None if hints.present is False else psb_header_index(start)
    if index is None:
        index = _guess_header_index(start, path, hints)
    for line, cells in rows[:index]:
        if nonblank := _nonblank(cells):
            title = short_repr(nonblank[0])
            warn(f"{title} is above the header, and skipped as a title.", path, line)
            break
    header = rows[index][1]
    present = hints.present
    if present is None:
        known = is_psb_header(_nonblank(header)) or hints.match(_nonblank(header))
        present = known or _judge_header(start[index], start[index + 1 :], path, hints)
    if present:
        return header, index + 1, True
    used = [c for _, cells in start[index:] for c, cell in enumerate(cells) if cell.strip()]
    margin, width = min(used), min(max(used) + 1, len(header))
    return [""] * margin + psb_header(width - margin - 1, 1), index, False


def psb_header_index(rows: Sequence[Row]) -> int | None:
    """Return the index of the first row like `input1,...,output1`, or None."""
    found = (index for index, (_, cells) in enumerate(rows) if is_psb_header(_nonblank(cells)))
    return next(found, None)


def _guess_header_index(rows: Sequence[Row], path: str, hints: HeaderHints) -> int:
    """Return the index of the first row with two cells, unless a later is clearly the header.

    A clear header is a row of names, as wide as most rows, above a column of values. If the first
    such row is a comment or has an empty line under it, the second is preferred.
    """
    counts = [len(_nonblank(cells)) for _, cells in rows]
    wide = [index for index, count in enumerate(counts) if count > 1]
    if not wide and hints.min_columns == 1 and 1 in counts:
        return counts.index(1)
    if not wide:
        raise InputError(
            "no header with two columns was found. Cases need an input and an output, "
            "separated by commas, semicolons or tabs.",
            path,
        )
    usual = Counter(_used_width(rows[index][1]) for index in reversed(wide)).most_common(1)[0][0]
    full = [index for index in wide if _used_width(rows[index][1]) == usual]
    first, *later = (rows[index] for index in full)
    body = [cells for _, cells in later]
    if later and not _has_values(first[1]):
        apart = first[1][0].startswith("#") or later[0][0] > first[0] + 1
        if apart and _is_clear_header(body[0], body[1:]):
            return full[1]
    return full[0] if _is_clear_header(first[1], body) else wide[0]


def _judge_header(row: Row, below: Sequence[Row], path: str, hints: HeaderHints) -> bool:
    """Return whether the row is a header and not a case. Warn unless it clearly is one."""
    line, cells = row
    body = [other for _, other in below if len(other) == len(cells) and _nonblank(other)]
    if _is_clear_header(cells, body):
        return True
    if _has_values(cells):
        is_case = _values_are_a_case(cells, body)
        doubt = f"it holds {short_repr(next(filter(_is_data, cells)))}"
    else:
        is_case = not _has_common_name(cells) and (bool(hints.names) or _is_like(cells, body))
        doubt = "it looks like the rows under it" if _may_be_a_case(cells, body) else ""
    if is_case:
        fix = "If it is the header, pass --header."
        warn(f"there is no header, so this row is read as a case. {fix}", path, line)
    elif doubt:
        fix = "Pass --no-header if it is a case, or --header if not."
        warn(f"this row is read as the header, though {doubt}. {fix}", path, line)
    elif len(body) >= _MIN_BODY_ROWS and line + 1 < below[0][0] == below[1][0] - 1:
        doubt = "an empty line follows it. If it is a title, remove it"
        warn(f"this row is read as the header, though {doubt}.", path, line)
    return not is_case


def _is_clear_header(cells: Cells, body: Sequence[Cells]) -> bool:
    return not _has_values(cells) and _has_name_above_values(cells, body)


def _has_name_above_values(cells: Cells, body: Sequence[Cells]) -> bool:
    for cell, *column in zip(cells, *body, strict=False):
        known = [other for other in column if not is_missing(other)]
        if known and not (_is_data(cell) or is_missing(cell)) and all(map(_is_data, known)):
            return True
    return False


def _values_are_a_case(cells: Cells, body: Sequence[Cells]) -> bool:
    """Return whether a row with values is a case. Headers may hold years, or 0, 1, 2, ..."""
    if not body:
        return True
    if _has_name_above_values(cells, body):
        return False
    columns = [column for column in zip(cells, *body, strict=True) if _is_data(column[0])]
    values = [column[0].strip() for column in columns]
    has_text = len(values) < len(_nonblank(cells))
    if has_text and not all(_has_values(column[1:]) for column in columns):
        return False
    has_index = not cells[0].strip() and all(other[0].strip() for other in body)
    is_long = len(values) >= (2 if has_text or has_index else 3)  # `0,1` alone may well be a case.
    counts_up = is_long and values == list(map(str, range(len(values))))
    if not counts_up and not (has_text and all(map(_YEAR.fullmatch, values))):
        return True
    return not has_index and any(
        other.isdigit() and len(other) == len(cell) for cell, *rest in columns for other in rest
    )


def _is_like(cells: Cells, body: Sequence[Cells]) -> bool:
    """Return whether a row of text is shaped like the others, in a way that names seldom are.

    That is so if a column holds codes, such as dates, or if every output derives from its input.
    """
    if len(body) < _MIN_BODY_ROWS or not _has_shapes_of(cells, body):
        return False
    shapes = (set(map(_shape, column)) for column in zip(*body, strict=True))
    has_codes = any(not others and _UNLIKE_A_NAME.search(shape) for shape, *others in shapes)
    return has_codes or all(map(_output_derives_from_input, [cells, *body]))


def _may_be_a_case(cells: Cells, body: Sequence[Cells]) -> bool:
    """Return whether a row of text shares a trait with the others, or nothing sets it apart."""
    for name, *column in zip(cells, *body, strict=True) if len(body) >= _MIN_BODY_ROWS else ():
        marks = set(_DIGIT_OR_PUNCTUATION.findall(name)).intersection(*column)
        recurs = len(name.strip()) > 1 and name in column  # One letter may do so by chance.
        if marks or (recurs and list(cells) not in body):
            return True
    if not body or _has_common_name(cells) or all(len(cell.strip()) <= 1 for cell in cells):
        return False
    differs = all(map(_output_derives_from_input, body)) and not _output_derives_from_input(cells)
    return _has_shapes_of(cells, body) and not differs


def _has_shapes_of(cells: Cells, body: Sequence[Cells]) -> bool:
    return all(_shape(cell) in map(_shape, rest) for cell, *rest in zip(cells, *body, strict=True))


def _shape(cell: str) -> str:
    """Return the cell with one character for each run of a kind: `Aa 9` for `Room 101`."""
    kinds = (
        "9" if c.isdigit() else "A" if c.isupper() else "a" if c.isalpha() else c for c in cell
    )
    return re.sub(r"(.)\1+", r"\1", "".join(kinds).strip())


def _output_derives_from_input(cells: Cells) -> bool:
    """Return whether the last cell has only the others' characters, or starts with one's stem."""
    *inputs, output = ("".join(filter(str.isalnum, cell.casefold())) for cell in cells)
    stems = tuple(text[:-1] for text in inputs if len(text) > 2)
    return bool(output) and (set(output) <= set("".join(inputs)) or output.startswith(stems))


def _has_common_name(cells: Cells) -> bool:
    return any(_COMMON_NAME.fullmatch(cell.strip()) for cell in cells)


def _is_data(cell: str) -> bool:
    return cell.strip().isdigit() or is_value(cell)  # `02134` is no number, but no name either.


def _has_values(cells: Cells) -> bool:
    return any(map(_is_data, cells))


def _nonblank(cells: Cells) -> list[str]:
    return [cell for cell in cells if cell.strip()]


def _used_width(cells: Cells) -> int:
    """Return the number of cells in the row, not counting empty ones at its end."""
    return max((count for count, cell in enumerate(cells, 1) if cell.strip()), default=0)
