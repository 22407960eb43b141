"""Reading a spreadsheet's workbook, as if its first sheet with a table had been saved as CSV."""

import re
from collections.abc import Iterator
from dataclasses import replace
from io import BytesIO
from typing import TYPE_CHECKING

from g3p._core.textfiles import MEGABYTE
from g3p.errors import InputError
from g3p.problems.readers.delimited import table_of_rows
from g3p.problems.readers.headers import HeaderHints, Row
from g3p.problems.readers.table import MAX_CELLS, Table, check_limit, warn

if TYPE_CHECKING:
    from zipfile import ZipFile

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"  # OLE is the container of .xls files.
MAX_UNPACKED_MEGABYTES = 1024
_CELL_WITH_VALUE = re.compile(rb'<(?:\w+:)?c r="([A-Z]{1,3})([0-9]{1,9})"[^>/]*>')


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLE))


def read_workbook(data: bytes, path: str, hints: HeaderHints) -> Table:
    """Read an .xlsx, .ods, .xls or .xlsb file. A row's line is its number in the sheet."""
    try:
        sheets = dict(_sheets(data, path))
    except (InputError, KeyboardInterrupt, MemoryError, SystemExit):
        raise
    except BaseException as error:  # A panic of the library's Rust code is no `Exception`.
        raise InputError(
            f"this is not a workbook that can be read ({error}). If it is a zip archive, unpack "
            "it. Otherwise save it as CSV, without a password.",
            path,
        ) from None
    if not sheets:
        raise InputError("the workbook has no sheet with data.", path)
    tables = [name for name, rows in sheets.items() if _holds_a_table(rows, hints.min_columns)]
    name = next(iter(tables or sheets))
    if len(tables) > 1:
        warn(f"the sheet {name!r} is read, as the first of {len(tables)} with data.", path)
    return replace(table_of_rows(sheets[name], path, ",", hints), decimal_mark=".")


def _sheets(data: bytes, path: str) -> Iterator[tuple[str, list[Row]]]:
    """Yield the name and the rows of each visible sheet that is not empty."""
    from zipfile import ZipFile

    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    if data.startswith(_ZIP):
        _check_size(ZipFile(BytesIO(data)), path)
    workbook = CalamineWorkbook.from_filelike(BytesIO(data))
    for about in workbook.sheets_metadata:
        if (about.typ, about.visible) == (SheetTypeEnum.WorkSheet, SheetVisibleEnum.Visible):
            sheet = workbook.get_sheet_by_name(about.name)
            check_limit(sheet.height * sheet.width, MAX_CELLS, "cells", path)
            numbered = enumerate(sheet.to_python(), sheet.start[0] + 1 if sheet.start else 1)
            rows = [(n, list(map(_text, row))) for n, row in numbered if row.count("") < len(row)]
            if rows:
                yield about.name, rows


def _check_size(archive: "ZipFile", path: str) -> None:
    """Refuse what would exhaust the memory: the library fills in all between the farthest cells."""
    size = sum(member.file_size for member in archive.infolist()) // MEGABYTE
    check_limit(size, MAX_UNPACKED_MEGABYTES, "MB when unpacked", path)
    for name in archive.namelist():
        if name.startswith("xl/worksheets/"):
            letters, height = b"", 0
            for cell in _CELL_WITH_VALUE.finditer(archive.read(name)):
                height = max(height, int(cell[2]))
                if (len(cell[1]), cell[1]) > (len(letters), letters):
                    letters = cell[1]
            width = sum((letter - 64) * 26**place for place, letter in enumerate(letters[::-1]))
            corner = f"cells, as a sheet reaches to {letters.decode()}{height}"
            check_limit(width * height, MAX_CELLS, corner, path)


def _holds_a_table(rows: list[Row], min_columns: int) -> bool:
    """Return False for a sheet with only a title or notes."""
    return sum(len(cells) - cells.count("") >= min_columns for _, cells in rows) > 1


def _text(value: object) -> str:
    """Return a cell's text. A workbook stores every number as a float, even 3."""
    if type(value) is float and value.is_integer() and abs(value) < 2**53:
        return str(int(value))
    return str(value)
