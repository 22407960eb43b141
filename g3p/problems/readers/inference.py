"""Inferring a column's type from its cells in the training and test files together.

A column whose cells are all numbers, all booleans or all lists has that type. Any other holds
strings, unless it looks like one of the former with a few typos: that is reported, never guessed.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from g3p.problems.readers.cells import PHONE_NUMBER, is_missing, read_number
from g3p.problems.readers.columns import Column, TextColumn
from g3p.problems.value_types import UNKNOWN, common_type, is_list

MAX_TYPO_FRACTION = 0.1  # So few cells of another type are typos, which are an error.
MAX_WARNING_FRACTION = 1 / 3  # In a PSB file. Fizz Buzz's words, 7 in 15, stay above it.

_PADDED_NUMBER = re.compile(r"[-+]?0[0-9]+(\.[0-9]+)?")
_CURRENCY = "[$\xa2-\xa5\u058f\u09f3\u0e3f\u17db\u20a0-\u20c0\ufdfc\uff04\uffe0-\uffe6元円]"
_UNIT = r"[^\W\d]{1,3}\.?"  # Such as CHF, kr or kg.
_FORMATTED_NUMBER = re.compile(
    rf"[-+(]?(?:[A-Z]{{0,3}}{_CURRENCY}|'|{_UNIT}\s|[A-Z]{{3}}(?=[0-9]+[.,]))?\s?[-+]?"
    r"[0-9][0-9.,'\u2019\xa0\u202f]*(?: [0-9]{3}[0-9.,]*)*"
    rf"(?:\s?(?:{_CURRENCY}|%)|\s{_UNIT})?[-)]?"
)
_DIGITS = re.compile(r"\s*\+?[0-9][0-9 ]*")
_VERSION = re.compile(r"[0-9]{1,4}(?:\.([0-9]{1,2}))?")
_NATIVE_INTEGERS = range(-(2**63), 2**63)
_BRACKETED = re.compile(r"\[.*\]", re.DOTALL)
_PLURALS = {"int": "numbers", "float": "numbers", "bool": "booleans", "str": "strings"}

Cell = tuple[Column, int]


def infer_type(columns: Sequence[Column]) -> str:
    """Return the type of a column, given that column in each file."""
    if _warn_of_codes(columns):
        return "str"
    counts: Counter[str] = Counter()
    for types in (column.types for column in columns):
        is_uniform = types and types.count(types[0]) == len(types)  # Far quicker to count.
        counts.update({types[0]: len(types)} if is_uniform else types)
    majority, count = _majority_type(counts)
    typed = [column for column in columns if not isinstance(column, TextColumn)]
    if strings := sum(column.types.count("str") for column in typed):
        _reject_mismatches(
            typed, "str" if 2 * strings >= sum(len(c.cells) for c in typed) else majority
        )
        _warn_of_quoted_numbers(typed)
        return "str"
    if count == counts.total() and majority != "str":
        return _finish_type(columns, majority)
    if typed or (counts and "str" not in counts):
        _reject_mismatches(columns, majority)
    if majority != "str":
        _check_mixture(columns, majority, count)
    _warn_of_suspicious_strings(columns)
    return "str"


def _warn_of_codes(columns: Sequence[Column]) -> bool:
    """Return whether cells that would be read as numbers are IP addresses or phone numbers."""
    texts = [column for column in columns if isinstance(column, TextColumn)]
    if len(texts) < len(columns) or any(column.table.is_psb for column in columns):
        return False
    if all(column.holds_ip_addresses for column in texts):
        kind, found = "an IP address", _mismatches(columns, "str")
    elif all(all(map(_DIGITS.fullmatch, column.cells)) for column in texts):
        cells = ((column, row, cell) for column in columns for row, cell in enumerate(column.cells))
        kind = "a phone number"
        found = ((column, row) for column, row, cell in cells if PHONE_NUMBER.match(cell))
    else:
        return False
    for column, row in found:
        fix = f"For numbers, pass {column.type_flag('int')}."
        column.warn(row, f"looks like {kind}, so the column is text. {fix}")
        return True
    return False


def _majority_type(counts: Counter[str]) -> tuple[str, int]:
    """Return the type other than `str` that holds the most cells, and how many it holds."""
    groups: Counter[str] = Counter()
    for type_name, count in counts.most_common():
        for group in groups:
            if joined := common_type(group, type_name):
                groups[joined] = groups.pop(group) + count
                break
        else:
            groups[type_name] = count
    groups.pop("str", None)
    return groups.most_common(1)[0] if groups else ("str", 0)


def _finish_type(columns: Sequence[Column], type_name: str) -> str:
    """Complete a type that fits every cell, and report cells that could be read another way."""
    for column in columns:
        if isinstance(column, TextColumn) and (row := column.ambiguous_row) is not None:
            _check_decimal_mark(column, row)
        if isinstance(column, TextColumn) and type_name == "int":
            _warn_of_spaced_digits(column)
        if type_name == "int" and not (column.stated_type or column.table.is_psb):
            _warn_of_wide_integers(column)
    if type_name == "float":
        _warn_of_versions(columns)
    for stated in filter(None, (column.stated_type for column in columns)):
        type_name = common_type(type_name, stated) or type_name
    if UNKNOWN in type_name:
        type_name = type_name.replace(UNKNOWN, "int")
        column = next(column for column in columns if column.cells)
        column.warn(
            0, f"is taken as {type_name}, as no list there has an item. --type can change that."
        )
    return type_name


def _check_decimal_mark(column: TextColumn, row: int) -> None:
    """Reject or warn of a cell like `1,234`, whose mark may separate thousands.

    `1.234` in a comma-separated file, and `1,234` in a semicolon-separated one, are floats.
    """
    as_int, as_float = column.type_flag("int"), column.type_flag("float")
    if column.types[row] == "int":
        fix = f"Pass {as_int} if its mark separates thousands, or {as_float} if it is decimal."
        raise column.error(row, f"is ambiguous. {fix}")
    if not column.table.is_psb and ("int" in column.types or column.table.delimiter == "\t"):
        fix = f"Pass {as_int} if its mark separates thousands."
        column.warn(row, f"is read as {column.values[row]}. {fix}")


def _warn_of_spaced_digits(column: TextColumn) -> None:
    """Spreadsheets group digits with a no-break space, so `100 200` may be two numbers."""
    for row, cell in enumerate(column.cells):
        if " " in cell.strip():
            as_text = column.type_flag("str")
            fix = f"Write a list in brackets, or pass {as_text} if the column is text."
            return column.warn(row, f"is read as {column.values[row]}. {fix}")


def _warn_of_wide_integers(column: Column) -> None:
    for extreme in (max(column.values, default=0), min(column.values, default=0)):
        if extreme not in _NATIVE_INTEGERS:
            fix = f"Pass {column.type_flag('str')} if the column holds ids, or else --integer-bits."
            return column.warn(column.values.index(extreme), f"needs more than 64 bits. {fix}")


def _warn_of_versions(columns: Sequence[Column]) -> None:
    """Warn of `1.10` beside `1.9`: a program that wrote floats would give both the same form."""
    fractions: dict[str, Cell] = {}
    for column in columns:
        for row, cell in enumerate(column.cells):
            if not isinstance(column, TextColumn) or not (version := _VERSION.fullmatch(cell)):
                return
            fractions.setdefault(version[1] or "", (column, row))
    padded = [digits for digits in fractions if digits[1:] == "0" and digits != "00"]
    if padded and any(len(digits) == 1 for digits in fractions):
        column, row = fractions[padded[0]]
        fix = f"Pass {column.type_flag('str')} if the column holds versions or other labels."
        column.warn(row, f"is read as {column.values[row]}. {fix}")


def _mismatches(columns: Sequence[Column], type_name: str) -> Iterator[Cell]:
    for column in columns:
        incompatible = {found for found in set(column.types) if not common_type(found, type_name)}
        yield from (
            (column, row) for row, found in enumerate(column.types) if found in incompatible
        )


def _reject_mismatches(columns: Sequence[Column], type_name: str) -> None:
    for column, row in _mismatches(columns, type_name):
        fix = f", or pass {column.type_flag('str')}" if type_name in ("str", "int", "float") else ""
        raise column.error(row, f"is unlike the {_plural(type_name)} there. Correct it{fix}.")


def _check_mixture(columns: Sequence[Column], type_name: str, count: int) -> None:
    """Reject or warn of a column in which only `count` of the cells have that type."""
    mismatches = list(_mismatches(columns, type_name))
    texts = [column.cells[row].strip() for column, row in mismatches]
    fraction = len(mismatches) / (len(mismatches) + count)
    column, row = mismatches[0]
    if type_name in ("int", "float") and all(map(_PADDED_NUMBER.fullmatch, texts)):
        return  # Codes such as 01234, which get a warning of their own.
    reason = (
        column.list_error(row) if is_list(type_name) and isinstance(column, TextColumn) else None
    )
    unlike = f"is unlike the {_plural(type_name)} there" + (f": {reason}" if reason else "")
    # PSB's files have no missing values, but do have strings that are empty.
    only_missing = all(map(is_missing, texts)) and (fraction <= 1 / 2 or not column.table.is_psb)
    if only_missing or fraction <= MAX_TYPO_FRACTION or len(mismatches) == 1 < count:
        fix = f"Correct it, or pass {column.type_flag('str')} if the column is text."
        raise column.error(row, f"{unlike}. {fix}")
    if fraction <= (MAX_WARNING_FRACTION if column.table.is_psb else 1 / 2):
        column.warn(
            row,
            f"{unlike}. With {len(mismatches):,} such cell{'s' * (len(mismatches) > 1)}, the "
            f"whole column is read as text. "
            f"Pass {column.type_flag('str')} if that is right.",
        )


def _warn_of_suspicious_strings(columns: Sequence[Column]) -> None:
    """Warn if a column of strings looks as if it was meant as numbers or lists."""
    cells = [
        (column, row)
        for column in columns
        for row, type_name in enumerate(column.types)
        if type_name == "str"
    ]
    if not cells:
        return
    texts = [column.cells[row].strip() for column, row in cells]
    column, row = cells[0]
    if not any(texts) and not column.table.is_psb:
        remark = "is like every other there, so the column holds only blank strings"
    elif all(map(_PADDED_NUMBER.fullmatch, texts)):
        as_int = column.type_flag("int")
        remark = f"has a leading zero, so the column is text. For numbers, pass {as_int}"
    elif all(map(_FORMATTED_NUMBER.fullmatch, texts)):
        remark = "is not a plain number, so the column is text. For numbers, save them unformatted"
    elif isinstance(column, TextColumn) and all(map(_BRACKETED.fullmatch, texts)):
        remark = f"is not a list ({column.list_error(row)}), so the column is text"
    else:
        return _warn_of_outer_spaces(cells)
    column.warn(row, f"{remark}.")


def _warn_of_outer_spaces(cells: Sequence[Cell]) -> None:
    for column, row in cells:
        if not column.table.is_psb and column.cells[row] != column.cells[row].strip():
            return column.warn(row, "starts or ends with white space, which is kept as data.")


def _warn_of_quoted_numbers(columns: Sequence[Column]) -> None:
    column = columns[0]
    numbers = (read_number(cell, ".") for other in columns for cell in other.cells)
    if column.table.lines[0] and not column.table.is_psb and None not in numbers:
        column.warn(0, "is in quotes, so the column is text. --type can make it numbers.")


def _plural(type_name: str) -> str:
    return _PLURALS.get(type_name) or f"lists ({type_name.replace(UNKNOWN, '...')})"
