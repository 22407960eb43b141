"""Readers of case files.

Reading has two steps. `read_table` detects a file's format and calls its reader (`delimited`,
`workbook`, `json_objects` or `ponyge2`), which returns a `Table`, as `in_memory` does for Python
data. Then `assembly` turns the tables of all a problem's files into `Cases`: `tidying` drops what
is not data, `roles` finds the outputs, and `inference` each column's type.
"""

import re
from pathlib import Path

from g3p._core.textfiles import MAX_BYTES, decode_text, read_bytes
from g3p.errors import InputError
from g3p.problems.readers.delimited import read_delimited
from g3p.problems.readers.headers import NO_HINTS, HeaderHints
from g3p.problems.readers.json_objects import read_json
from g3p.problems.readers.ponyge2 import ASSIGNMENT, read_ponyge2
from g3p.problems.readers.table import RowPicker, Table
from g3p.problems.readers.workbook import is_workbook, read_workbook

_JSON_START = re.compile(r'\s*(\[\s*)?\{\s*["}]|\s*\[\s*\]\s*\Z')
_JSON_SUFFIXES = {".json", ".jsonl", ".ndjson"}
_PONYGE2_LINE = re.compile(rf"^[ \t]*{ASSIGNMENT.pattern}", re.MULTILINE | re.IGNORECASE)
_SNIFFED_CHARACTERS = 2**16


def read_table(
    path: str | Path,
    *,
    hints: HeaderHints = NO_HINTS,
    pick: RowPicker | None = None,
    max_bytes: int = MAX_BYTES,
) -> Table:
    """Detect a file's format from its text and name, and read it.

    `pick` chooses the rows to keep, so that most of a large PSB file need not be parsed.
    """
    data = read_bytes(Path(path), max_bytes)
    if is_workbook(data):
        return read_workbook(data, str(path), hints)
    text = decode_text(data, path, keep_returns=True)
    del data  # It may be a gigabyte.
    if not text or text.isspace():
        raise InputError("the file is empty.", path)
    suffix = Path(Path(path).name.lower().removesuffix(".gz")).suffix
    if _JSON_START.match(text) or (suffix in _JSON_SUFFIXES and text.lstrip()[0] in "[{"):
        return read_json(text, str(path), pick)
    if _PONYGE2_LINE.search(text, 0, _SNIFFED_CHARACTERS):
        return read_ponyge2(text, str(path))
    if suffix in _JSON_SUFFIXES:
        return read_json(text, str(path), pick)
    return read_delimited(text, str(path), hints, pick)
