"""Reading CSV and TSV files, with detection of the delimiter and repair of uneven rows."""

import csv
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import dropwhile, islice

from g3p.errors import InputError
from g3p.problems.readers.cells import is_value
from g3p.problems.readers.headers import HeaderHints, Row, find_header, psb_header_index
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
_LINE_WITH_ANY_END = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")
_STARTS_WITH_NUMBER = re.compile(r'\s*"?[-+]?\.?[0-9]')
_CELL_WITH_SIGN = re.compile(r"#([A-Z/0]+[!?A])?[,;|\t]")  # The name `#`, or an error like #N/A.
_COMMENT_SIGN = re.compile(r"^#[#\s]*(?=[^#\s])(?!of )")  # `#` and `# of rooms` are names.


def read_delimited(
    text: str, path: str, hints: HeaderHints, pick: RowPicker | None = None
) -> Table:
    """Read a CSV or TSV file's text. `path` names the file in messages."""
    check_limit(text.count("\n") - 1, MAX_CASES, "lines", path)
    hint = _EXCEL_HINT.match(text)
    text, comments = _without_comments(text[hint.end() :] if hint else text)
    delimiter = hint[1] if hint else _find_delimiter(text[:_SNIFFED_CHARACTERS], hints)
    check_limit(text.count(delimiter), MAX_CELLS, "delimiters", path)
    spaced = delimiter == " " or _has_space_after(delimiter, text)
    try:
        rows = list(_rows(text, delimiter, path, spaced=spaced))
    except InputError:
        if not (rows := _unquoted_rows(text, delimiter)):
            raise
    if rows and hints.present is not False:
        rows[:0] = _header_in_comments(comments, rows[0][1])
    return table_of_rows(rows, path, delimiter, hints, pick)


def table_of_rows(
    rows: list[Row], path: str, delimiter: str, hints: HeaderHints, pick: RowPicker | None = None
) -> Table:
    """Find the header among rows of text, and make a table of those under it."""
    header, first, has_header = find_header(rows, path, hints)
    rows = rows[first:]
    if delimiter == "|" and rows and _MARKDOWN_RULE.fullmatch("".join(rows[0][1])):
        raise InputError("this is a Markdown table. Save it as CSV.", path, rows[0][0])
    rows = _without_repeated_headers(header, rows, path)
    if header[0].startswith("# ") and _COMMENT_SIGN.match(header[0]):
        rows = [row for row in rows if not row[1][0].startswith("# ")]
    if pick:
        rows = [rows[index] for index in pick(len(rows))]
    width = len(header)
    cells = [
        row[1] if len(row[1]) == width else _fit_to_width(row, width, delimiter, path)
        for row in rows
    ]
    names = [_COMMENT_SIGN.sub("", header[0]), *header[1:]]
    table = make_table(path, names, cells, [line for line, _ in rows], delimiter)
    used = [c for c in range(width) if names[c].strip() or any(map(str.strip, table.columns[c]))]
    return replace(table.with_columns(used), has_header=has_header)


def _without_comments(text: str) -> tuple[str, list[tuple[int, str]]]:
    """Empty the `#` lines of a table of numbers. Also return those above it, with their lines.

    Where rows start with text, such a line may be a case, like `#ff0000,red`.
    """
    if not text.startswith("#") and "\n#" not in text:
        return text, []
    lines = text.split("\n")
    signs = "#" if text.lstrip().startswith("#") else ("# ", "##")
    found = {
        number: line
        for number, line in enumerate(lines, 1)
        if line.startswith(signs) and not _CELL_WITH_SIGN.match(line)
    }
    lines = ["" if number in found else line for number, line in enumerate(lines, 1)]
    start = list(islice(filter(str.strip, lines), _SNIFFED_ROWS))
    body = start[1:] or start
    is_numeric = 2 * len(list(filter(_STARTS_WITH_NUMBER.match, body))) > len(body)
    if not is_numeric or any(line.count('"') % 2 for line in lines):  # A cell may span lines.
        return text, []
    first = lines.index(start[0])
    return "\n".join(lines), [(number, line) for number, line in found.items() if number <= first]


def _header_in_comments(comments: Sequence[tuple[int, str]], first: list[str]) -> list[Row]:
    """Return the last comment that names each cell of the first row, if that row is a case.

    `numpy.savetxt` writes its header so, and spaces may separate the names whatever the delimiter.
    """
    if not any(map(is_value, first)):
        return []
    widths = {len(first), len(first) - (not first[-1])}  # A row may end with a delimiter.
    for line, comment in reversed(comments):
        text = _COMMENT_SIGN.sub("", comment).strip()
        for separator in f"{_DELIMITERS} ":
            for _, names in _first_rows(text, separator, spaced=True):
                if len(names) in widths and not any(map(is_value, names)):
                    return [(line, names)]
    return []


def _rows(text: str, delimiter: str, path: str, *, spaced: bool = False) -> Iterator[Row]:
    """Yield each row with its line number, skipping empty lines."""
    lines = (line[0] for line in (_LINE_WITH_ANY_END if "\r" in text else _LINE).finditer(text))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=spaced, strict=True)
    line = 1
    try:
        for cells in reader:
            check_limit(len(cells), MAX_COLUMNS, "columns", path)
            if len(cells) > 1 or cells == [""] or (cells and cells[0].strip()):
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


def _unquoted_rows(text: str, delimiter: str) -> list[Row]:
    """Split a TSV file in which quotes are data, as in `"Hi" she said`; [] if rows are uneven."""
    if delimiter not in "\t|":
        return []
    lines = enumerate(text.replace("\r\n", "\n").split("\n"), 1)
    rows = [(number, line.split(delimiter)) for number, line in lines if line.strip()]
    widths = {len(cells) for _, cells in dropwhile(lambda row: len(row[1]) == 1, rows)}
    return rows if len(widths) == 1 else []


def _first_rows(text: str, delimiter: str, *, spaced: bool = False) -> list[Row]:
    """Return the first rows, or those before an error, which reading the whole file reports."""
    rows: list[Row] = []
    start = text[:_SNIFFED_CHARACTERS]
    with suppress(InputError):
        rows.extend(islice(_rows(start, delimiter, "", spaced=spaced), _SNIFFED_ROWS))
        return rows
    whole_lines = start if len(start) < _SNIFFED_CHARACTERS else start.rpartition("\n")[0]
    return _unquoted_rows(whole_lines, delimiter)[:_SNIFFED_ROWS] or rows


def _find_delimiter(start: str, hints: HeaderHints) -> str:
    """Return the delimiter that gives PSB's header, or else the most rows of one length."""
    lines = list(islice(filter(str.strip, start.split("\n")), _SNIFFED_ROWS))
    # A single column has no delimiter, and its cells may hold commas.
    may_be_single = hints.min_columns == 1
    unused = "," if '"' in start else min("\t|;,", key=start.count)
    if may_be_single and lines and hints.match([lines[0].strip('"')]):
        return unused
    scores = {}
    for delimiter in _DELIMITERS:
        rows = _first_rows(start, delimiter, spaced=True)
        if psb_header_index(rows) is not None:
            return delimiter
        lengths = Counter(len(cells) for _, cells in rows if len(cells) > 1)
        scores[delimiter] = max(lengths.values(), default=0)
    best = max(scores, key=scores.__getitem__)
    if scores[best] > (len(lines) // 2 if may_be_single and '"' not in start else 0):
        return best
    # PonyGE2's regression data has numbers with only spaces between them.
    if any(len(words) > 1 and all(map(is_value, words)) for words in map(str.split, lines)):
        return " "
    return unused if may_be_single else max(",;\t|", key=start.count)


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
