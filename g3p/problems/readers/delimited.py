"""Reading CSV and TSV files, with detection of the delimiter and repair of uneven rows."""

import csv
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice

from g3p.errors import InputError
from g3p.problems.readers.cells import is_value
from g3p.problems.readers.headers import Row, find_header, psb_header_index
from g3p.problems.readers.table import (
    MAX_CASES,
    MAX_CELLS,
    MAX_COLUMNS,
    RowPicker,
    Table,
    check_limit,
    make_table,
    short_repr,
    warn,
)

_DELIMITERS = "\t;,|"  # In a tie the earlier wins, as the later are commoner inside cells.
_SNIFFED_ROWS = 50
_SNIFFED_CHARACTERS = 2**20
_EXCEL_HINT = re.compile(r'"?sep=([^\w"\n])"?[,;\t]*(?=\n)', re.IGNORECASE)
_MARKDOWN_RULE = re.compile(r"[: ]*--[-: ]*")
_LINE = re.compile(r".*\n|.+")


def read_delimited(text: str, path: str, pick: RowPicker | None = None) -> Table:
    """Read a CSV or TSV file's text. `path` names the file in messages."""
    check_limit(text.count("\n") - 1, MAX_CASES, "lines", path)
    hint = _EXCEL_HINT.match(text)
    text = text[hint.end() :] if hint else text
    delimiter = hint[1] if hint else _find_delimiter(text[:_SNIFFED_CHARACTERS])
    check_limit(text.count(delimiter), MAX_CELLS, "delimiters", path)
    spaced = delimiter == " " or _has_space_after(delimiter, text)
    header, rows = find_header(list(_rows(text, delimiter, path, spaced=spaced)), path)
    if delimiter == "|" and rows and _MARKDOWN_RULE.fullmatch("".join(rows[0][1])):
        raise InputError("this is a Markdown table. Save it as CSV.", path, rows[0][0])
    rows = _without_repeated_headers(header, rows, path)
    if pick:
        rows = [rows[index] for index in pick(len(rows))]
    width = len(header)
    cells = [
        row[1] if len(row[1]) == width else _fit_to_width(row, width, delimiter, path)
        for row in rows
    ]
    lines = [line for line, _ in rows]
    kept = [column for column in range(width) if _keeps_column(column, header, cells, lines, path)]
    if len(kept) < width:
        header = [header[column] for column in kept]
        cells = [[row[column] for column in kept] for row in cells]
    return make_table(path, header, cells, lines, delimiter)


def _rows(text: str, delimiter: str, path: str, *, spaced: bool = False) -> Iterator[Row]:
    """Yield each row with its line number, skipping empty lines."""
    lines = (line[0] for line in _LINE.finditer(text))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=spaced, strict=True)
    line = 1
    try:
        for cells in reader:
            check_limit(len(cells), MAX_COLUMNS, "columns", path)
            if len(cells) > 1 or (cells and cells[0].strip()):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        if "field limit" in str(error):
            limit = f"the limit of {csv.field_size_limit():,} characters"
            cause = f"a cell is longer than {limit}, or its quote is never closed."
        elif "end of data" in str(error):
            cause = "a quote is never closed."
        else:
            cause = 'text follows a closing quote. Quote the whole cell, and write " as "" in it.'
        raise InputError(cause, path, line) from None


def _first_rows(text: str, delimiter: str, *, spaced: bool = False) -> list[Row]:
    rows = []
    try:
        for row in islice(_rows(text, delimiter, "", spaced=spaced), _SNIFFED_ROWS):
            rows.append(row)
    except InputError:
        pass  # It may be the wrong delimiter. If not, reading the whole file reports the error.
    return rows


def _find_delimiter(start: str) -> str:
    """Return the delimiter that gives PSB's header, or else the most rows of one length."""
    scores = {}
    for delimiter in _DELIMITERS:
        rows = _first_rows(start, delimiter, spaced=True)
        if psb_header_index(rows) is not None:
            return delimiter
        lengths = Counter(len(cells) for _, cells in rows if len(cells) > 1)
        scores[delimiter] = max(lengths.values(), default=0)
    best = max(scores, key=scores.__getitem__)
    if scores[best]:
        return best
    # PonyGE2's regression data has numbers with only spaces between them.
    body = [line.split() for line in start.strip().split("\n")[1:_SNIFFED_ROWS]]
    if any(len(words) > 1 and all(map(is_value, words)) for words in body):
        return " "
    return max(",;\t|", key=start.count)


def _has_space_after(delimiter: str, text: str) -> bool:
    """Return whether every row is typed as `a, b`. Otherwise such spaces are data."""
    seconds = [cells[1] for _, cells in _first_rows(text, delimiter) if len(cells) > 1 and cells[1]]
    return bool(seconds) and all(cell.startswith(" ") for cell in seconds)


def _without_repeated_headers(header: list[str], rows: list[Row], path: str) -> list[Row]:
    """Drop repeats of the header, which concatenated files have."""
    repeat = next((line for line, cells in rows if cells == header), None)
    if repeat is None:
        return rows
    warn("the header is repeated here, and skipped.", path, repeat)
    return [row for row in rows if row[1] != header]


def _fit_to_width(row: Row, width: int, delimiter: str, path: str) -> list[str]:
    """Return the row with as many cells as the header, or raise InputError."""
    line, cells = row
    if len(cells) > width:
        cells = _with_lists_joined(cells, delimiter)
        while len(cells) > width and not cells[-1].strip():
            cells.pop()
    if len(cells) == width:
        return cells
    if not "".join(cells).strip():
        return [""] * width
    fix = f"Quote cells that hold {delimiter!r}" if len(cells) > width else "Complete or remove it"
    count = f"{len(cells)} cell{'s' * (len(cells) != 1)}"
    found = short_repr(delimiter.join(row[1]))
    raise InputError(f"the row {found} has {count}, but the header has {width}. {fix}.", path, line)


def _with_lists_joined(cells: list[str], delimiter: str) -> list[str]:
    """Rejoin the cells of a list that was typed without quotes, as in `[1, 2],3`."""
    joined: list[str] = []
    depth = 0
    for cell in cells:
        if depth > 0:
            joined[-1] += delimiter + cell
        else:
            joined.append(cell)
        if depth > 0 or cell.lstrip().startswith("["):
            depth = max(0, depth + cell.count("[") - cell.count("]"))
    return list(cells) if depth else joined


def _keeps_column(
    column: int, header: list[str], rows: Sequence[list[str]], lines: list[int], path: str
) -> bool:
    """Return False for an unnamed column that is empty or only numbers the rows."""
    if header[column].strip():
        return True
    filled = [(line, row[column].strip()) for line, row in zip(lines, rows, strict=True)]
    filled = [(line, cell) for line, cell in filled if cell]
    if not filled:
        return False
    line, first = filled[0]
    counts = (list(map(str, range(start, start + len(filled)))) for start in (0, 1))
    if column == 0 and [cell for _, cell in filled] in counts:
        warn("the first column has no name and numbers the rows, so it is skipped.", path)
        return False
    cause = (
        f"{short_repr(first)} is in column {column + 1}, which has no header. Name or remove it."
    )
    raise InputError(cause, path, line)
