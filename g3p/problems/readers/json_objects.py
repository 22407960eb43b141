"""Reading cases from JSON objects: one on each line, or an array of them."""

import json
import re
from collections.abc import Iterator
from dataclasses import fields
from typing import Any

from g3p.errors import InputError
from g3p.problems.cases import Cases
from g3p.problems.readers.in_memory import read_data
from g3p.problems.readers.table import (
    MAX_CASES,
    RowPicker,
    Table,
    check_limit,
    make_table,
    normalize_name,
    short_repr,
)
from g3p.problems.value_types import MAX_NESTING

_SPACE = re.compile(r"\s*")
_NEXT_CASE = re.compile(r'\}\s*(?:,\s*)?\{\s*"')
_EXAMPLE = '{"input1": 2, "output1": 4}'


def read_json(text: str, path: str, pick: RowPicker | None = None) -> Table:
    """Read a JSON file's text. The first object's keys give the columns and their order."""
    if not pick:
        check_limit(1 + sum(1 for _ in _NEXT_CASE.finditer(text)), MAX_CASES, "cases", path)
    header: list[str] = []
    rows: list[list[Any]] = []
    lines = []
    for line, case in _picked_cases(text, path, pick) if pick else _cases(text, path):
        header = header if rows else list(case)
        in_order = list(case) == header
        rows.append(list(case.values()) if in_order else _reordered(case, header, path, line))
        lines.append(line)
    if len(rows) == 1 and set(header) == {field.name for field in fields(Cases)}:
        return _read_record(dict(zip(header, rows[0], strict=True)), path)
    return make_table(path, header, rows, lines)


def _read_record(record: dict[str, Any], path: str) -> Table:
    """Read what `write_cases` writes: the attributes of `Cases`."""
    if any(type(value) is not list for value in record.values()) or any(
        type(row) is not list for row in record["inputs"] + record["outputs"]
    ):
        raise InputError("each key needs a list, and each case a list of values.", path)
    rows = {side: tuple(map(tuple, record[side])) for side in ("inputs", "outputs")}
    return read_data(Cases(**{**record, **rows}), path)


def _picked_cases(text: str, path: str, pick: RowPicker) -> Iterator[tuple[int, dict[str, Any]]]:
    """PSB's files have a million lines, so only the lines that are picked are parsed."""
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    if all(line.startswith("{") and line.endswith("}") for _, line in lines):
        for number, line in (lines[index] for index in pick(len(lines))):
            yield from _cases(line, path, number)
    else:
        cases = list(_cases(text, path))
        yield from (cases[index] for index in pick(len(cases)))


def _cases(text: str, path: str, line: int = 1) -> Iterator[tuple[int, dict[str, Any]]]:
    """Yield each object with its line number, which decoding them one at a time reveals."""
    decoder = json.JSONDecoder(object_pairs_hook=_dict_with_unique_keys)
    position, counted = _skip_space(text, 0), 0
    in_array = text.startswith("[", position)
    position = _skip_space(text, position + in_array)
    while position < len(text) and not (in_array and text[position] == "]"):
        line += text.count("\n", counted, position)
        counted = position
        case, end = _decode(decoder, text, position, path, line)
        yield line, case
        position = _skip_space(text, end)
        if text.startswith(",", position):
            position = _skip_space(text, position + 1)
    if in_array and text[position:].strip() != "]":
        cause = "more follows the array." if text[position:] else "the array is never closed."
        raise InputError(cause, path, line + text.count("\n", counted, position))


def _decode(
    decoder: json.JSONDecoder, text: str, start: int, path: str, line: int
) -> tuple[dict[str, Any], int]:
    if text[start] != "{":
        found = short_repr(text[start:].partition("\n")[0])
        raise InputError(f"expected a case such as {_EXAMPLE}, not {found}.", path, line)
    try:
        return decoder.raw_decode(text, start)
    except json.JSONDecodeError as error:
        line += text.count("\n", start, error.pos)
        cause = f"this is not valid JSON: {error.msg.removesuffix(' at')}."
        raise InputError(cause, path, line, error.colno) from None
    except RecursionError:
        cause = f"values are nested deeper than the limit of {MAX_NESTING}."
    except KeyError as error:
        cause = f"the key {short_repr(error.args[0])} appears twice."
    except ValueError:
        cause = "an integer has thousands of digits."
    raise InputError(cause, path, line)


def _dict_with_unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    case = {}
    for key, value in pairs:
        if key in case:
            raise KeyError(key)
        case[key] = value
    return case


def _reordered(case: dict[str, Any], header: list[str], path: str, line: int) -> list[Any]:
    if case.keys() == set(header):
        return [case[name] for name in header]
    by_key = {normalize_name(name): value for name, value in case.items()}
    if len(by_key) == len(case) == len(header) and by_key.keys() == set(
        map(normalize_name, header)
    ):
        return [by_key[normalize_name(name)] for name in header]
    cause = (
        f"this case has the keys {short_repr(list(case))}, but the first has {short_repr(header)}."
    )
    raise InputError(cause, path, line)


def _skip_space(text: str, position: int) -> int:
    space = _SPACE.match(text, position)
    return space.end() if space else position
