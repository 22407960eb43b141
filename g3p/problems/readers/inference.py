"""A column's type, from its cells in the training and test files together.

A column whose cells all spell numbers, booleans or lists has that type. Any other holds strings,
unless it looks like one of the former with a few slips: that is reported, never guessed.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from g3p.problems.readers.cells import read_number
from g3p.problems.readers.columns import Column, TextColumn
from g3p.problems.value_types import UNKNOWN, common_type, is_list

STRAY_SHARE = 0.1  # Up to this share of odd cells are slips, and an error.
DOUBTFUL_SHARE = 1 / 3  # Up to this share get a note. Fizz Buzz's words are 7 in 15.

_MISSING = re.compile(r"[-\u2013\u2014?.]*|n/?a|nan|null|none|[-+]?inf(inity)?|#\S+[!?A]", re.I)
_PADDED_NUMBER = re.compile(r"[-+]?0[0-9]+(\.[0-9]+)?")
_DRESSED_NUMBER = re.compile(r"[-+(]?[$€£¥']?\s?[-+]?[0-9][0-9.,]*\s?[$€£¥%]?[-)]?")
_BRACKETED = re.compile(r"\[.*\]", re.DOTALL)
_PLURALS = {"int": "numbers", "float": "numbers", "bool": "booleans", "str": "strings"}

Cell = tuple[Column, int]


def infer_type(columns: Sequence[Column]) -> str:
    """`columns` are the same column in each file."""
    counts = Counter(kind for column in columns for kind in column.types)
    main, count = _commonest(counts)
    typed = [column for column in columns if not isinstance(column, TextColumn)]
    if strings := sum(column.types.count("str") for column in typed):
        _refuse_misfits(typed, "str" if 2 * strings >= sum(len(c.cells) for c in typed) else main)
        _note_quoted_numbers(typed)
        return "str"
    if count == counts.total() and main != "str":
        return _settled(columns, main)
    if typed or (counts and "str" not in counts):
        _refuse_misfits(columns, main)
    if main != "str":
        _check_mixture(columns, main, count)
    _note_doubtful_strings(columns)
    return "str"


def _commonest(counts: Counter[str]) -> tuple[str, int]:
    """The type other than `str` that holds the most cells, and how many."""
    groups: Counter[str] = Counter()
    for kind, count in counts.most_common():
        for group in groups:
            if joined := common_type(group, kind):
                groups[joined] = groups.pop(group) + count
                break
        else:
            groups[kind] = count
    groups.pop("str", None)
    return groups.most_common(1)[0] if groups else ("str", 0)


def _settled(columns: Sequence[Column], kind: str) -> str:
    for column in columns:
        if isinstance(column, TextColumn) and (row := column.two_way_row) is not None:
            _check_decimal_mark(column, row)
        if isinstance(column, TextColumn) and kind == "int":
            _note_spaced_digits(column)
    if UNKNOWN in kind:
        kind = kind.replace(UNKNOWN, "int")
        column = next(column for column in columns if column.cells)
        column.note(0, f"is taken as {kind}, as no list there has an item. --type can change that.")
    return kind


def _check_decimal_mark(column: TextColumn, row: int) -> None:
    """`1.234` with commas, and `1,234` with semicolons, are floats. Otherwise there is doubt."""
    as_int, as_float = column.fix("int"), column.fix("float")
    if column.types[row] == "int":
        fix = f"Pass {as_int} if its mark separates thousands, or {as_float} if it is decimal."
        raise column.error(row, f"is ambiguous. {fix}")
    if not column.table.is_psb and ("int" in column.types or column.table.delimiter == "\t"):
        fix = f"Pass {as_int} if its mark separates thousands."
        column.note(row, f"is read as {column.values[row]}. {fix}")


def _note_spaced_digits(column: TextColumn) -> None:
    """Spreadsheets group digits with a no-break space, so `100 200` may be two numbers."""
    for row, cell in enumerate(column.cells):
        if " " in cell.strip():
            fix = f"Write a list in brackets, or pass {column.fix('str')} if the column is text."
            return column.note(row, f"is read as {column.values[row]}. {fix}")


def _misfits(columns: Sequence[Column], kind: str) -> Iterator[Cell]:
    for column in columns:
        unfit = {found for found in set(column.types) if not common_type(found, kind)}
        yield from ((column, row) for row, found in enumerate(column.types) if found in unfit)


def _refuse_misfits(columns: Sequence[Column], kind: str) -> None:
    for column, row in _misfits(columns, kind):
        fix = f", or pass {column.fix('str')}" if kind in ("str", "int", "float") else ""
        raise column.error(row, f"is unlike the {_plural(kind)} there. Correct it{fix}.")


def _check_mixture(columns: Sequence[Column], kind: str, count: int) -> None:
    """`count` cells have that type, and the rest do not."""
    odd = list(_misfits(columns, kind))
    texts = [column.cells[row].strip() for column, row in odd]
    share = len(odd) / (len(odd) + count)
    column, row = odd[0]
    if kind in ("int", "float") and all(map(_PADDED_NUMBER.fullmatch, texts)):
        return  # Codes such as 01234, which get a note of their own.
    fault = column.list_fault(row) if is_list(kind) and isinstance(column, TextColumn) else None
    unlike = f"is unlike the {_plural(kind)} there" + (f": {fault}" if fault else "")
    # PSB's files have no missing values, but do have strings that are empty.
    only_gaps = all(map(_MISSING.fullmatch, texts)) and (share <= 1 / 2 or not column.table.is_psb)
    if only_gaps or share <= STRAY_SHARE or len(odd) == 1 < count:
        fix = f"Correct it, or pass {column.fix('str')} if the column is text."
        raise column.error(row, f"{unlike}. {fix}")
    if share <= (DOUBTFUL_SHARE if column.table.is_psb else 1 / 2):
        column.note(
            row,
            f"{unlike}. With {len(odd):,} such cell{'s' * (len(odd) > 1)}, the "
            f"whole column is read as text. "
            f"Pass {column.fix('str')} if that is right.",
        )


def _note_doubtful_strings(columns: Sequence[Column]) -> None:
    """Say so where a column of strings may have been meant otherwise."""
    cells = [
        (column, row)
        for column in columns
        for row, kind in enumerate(column.types)
        if kind == "str"
    ]
    if not cells:
        return
    texts = [column.cells[row].strip() for column, row in cells]
    column, row = cells[0]
    if not any(texts) and not column.table.is_psb:
        remark = "is like every other there, so the column holds only blank strings"
    elif all(map(_PADDED_NUMBER.fullmatch, texts)):
        remark = f"has a leading zero, so the column is text. For numbers, pass {column.fix('int')}"
    elif all(map(_DRESSED_NUMBER.fullmatch, texts)):
        remark = "is not a plain number, so the column is text. For numbers, save them unformatted"
    elif isinstance(column, TextColumn) and all(map(_BRACKETED.fullmatch, texts)):
        remark = f"is not a list ({column.list_fault(row)}), so the column is text"
    else:
        return _note_outer_spaces(cells)
    column.note(row, f"{remark}.")


def _note_outer_spaces(cells: Sequence[Cell]) -> None:
    for column, row in cells:
        if not column.table.is_psb and column.cells[row] != column.cells[row].strip():
            return column.note(row, "starts or ends with white space, which is kept as data.")


def _note_quoted_numbers(columns: Sequence[Column]) -> None:
    column = columns[0]
    numbers = (read_number(cell, ".") for other in columns for cell in other.cells)
    if not column.table.is_psb and None not in numbers:
        column.note(0, "is in quotes, so the column is text. --type can make it numbers.")


def _plural(kind: str) -> str:
    return _PLURALS.get(kind) or f"lists ({kind.replace(UNKNOWN, '...')})"
