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

Case = tuple[int | None, dict[str, Any]]  # Its line, if that is known, and its object.

_SPACE = re.compile(r"\s*")
_NEXT_CASE = re.compile(r'\}\s*(?:,\s*)?\{\s*"')
_EXAMPLE = '{"input1": 2, "output1": 4}'


def read_json(text: str, path: str, pick: RowPicker | None = None) -> Table:
    """Read a JSON file's text. The first object's keys give the columns and their order."""
    if not pick:
        check_limit(1 + sum(1 for _ in _NEXT_CASE.finditer(text)), MAX_CASES, "cases", path)
    cases: list[Case] = list(_picked_cases(text, path, pick) if pick else _cases(text, path))
    if len(cases) == 1 and cases[0][1].keys() == {field.name for field in fields(Cases)}:
        return _read_record(cases[0][1], path)
    if len(cases) == 1:
        cases = [(None, case) for case in _unwrapped(cases[0][1], path)] or cases
    header = list(cases[0][1]) if cases else []
    rows = [
        list(case.values()) if list(case) == header else _reordered(case, header, path, line)
        for line, case in cases
    ]
    return make_table(path, header, rows, [line for line, _ in cases])


def _unwrapped(outer: dict[str, Any], path: str) -> list[dict[str, Any]]:
    """Return the cases in `{"cases": [{...}, ...]}`, under any key; [] if `outer` is a case.

    pandas' default form, `{"x": {"0": 1, "1": 5}, ...}`, has an object for each column.
    """
    found = {
        key: value
        for key, value in outer.items()
        if type(value) is list and set(map(type, value)) == {dict}
    }
    if len(found) > 1:
        keys = " and ".join(map(short_repr, found))
        raise InputError(f"{keys} each hold cases. Give each list a file of its own.", path)
    if found or set(map(type, outer.values())) != {dict}:
        return next(iter(found.values()), [])
    labels = dict.fromkeys(label for column in outer.values() for label in column)
    return [{name: column.get(label) for name, column in outer.items()} for label in labels]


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


def _reordered(case: dict[str, Any], header: list[str], path: str, line: int | None) -> list[Any]:
    if case.keys() == set(header):
        return [case[name] for name in header]
    by_key = {normalize_name(name): value for name, value in case.items()}
    if len(by_key) == len(case) == len(header) and by_key.keys() == set(
        map(normalize_name, header)
    ):
        return [by_key[normalize_name(name)] for name in header]
    which, keys = "this" if line else "a", short_repr(list(case))
    cause = f"{which} case has the keys {keys}, but the first has {short_repr(header)}."
    raise InputError(cause, path, line)


def _skip_space(text: str, position: int) -> int:
    space = _SPACE.match(text, position)
    return space.end() if space else position
