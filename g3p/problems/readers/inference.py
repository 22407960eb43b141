"""A column's type, from its cells in the training and test files together.

A column whose cells all spell numbers, booleans or lists has that type. Any other holds strings,
unless it looks like one of the former with a few slips: that is reported, never guessed.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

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
    if any("str" in column.types for column in typed):
        _refuse_misfits(typed, "str")
        return "str"
    if count == counts.total() and main != "str":
        return _settled(columns, main)
    if any(column.cells for column in typed):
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
        if isinstance(column, TextColumn) and (row := column.ambiguous_row) is not None:
            raise column.error(
                row,
                f"is ambiguous. Pass {column.fix('int')} if its mark separates thousands, "
                f"or {column.fix('float')} if it is a decimal mark.",
            )
    if UNKNOWN in kind:
        kind = kind.replace(UNKNOWN, "int")
        column = next(column for column in columns if column.cells)
        column.note(0, f"is taken as {kind}, as no list there has an item. --type can change that.")
    return kind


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
    if only_gaps or share <= STRAY_SHARE or len(odd) == 1:
        fix = f"Correct it, or pass {column.fix('str')} if the column is text."
        raise column.error(row, f"{unlike}. {fix}")
    if share <= (DOUBTFUL_SHARE if column.table.is_psb else 1 / 2):
        column.note(
            row,
            f"{unlike}. With {len(odd):,} such cells, the whole column is read as text. "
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
    if all(map(_PADDED_NUMBER.fullmatch, texts)):
        remark = f"has a leading zero, so the column is text. For numbers, pass {column.fix('int')}"
    elif all(map(_DRESSED_NUMBER.fullmatch, texts)):
        remark = "is not a plain number, so the column is text. For numbers, save them unformatted"
    elif isinstance(column, TextColumn) and all(map(_BRACKETED.fullmatch, texts)):
        remark = f"is not a list ({column.list_fault(row)}), so the column is text"
    else:
        return _note_outer_spaces(cells)
    column.note(row, f"{remark}.")


def _note_outer_spaces(cells: Sequence[Cell]) -> None:
    own_tables = {column for column in {cell[0] for cell in cells} if not column.table.is_psb}
    for column, row in cells:
        if column in own_tables and column.cells[row] != column.cells[row].strip():
            return column.note(row, "starts or ends with white space, which is kept as data.")


def _plural(kind: str) -> str:
    return _PLURALS.get(kind) or f"lists ({kind.replace(UNKNOWN, '...')})"
