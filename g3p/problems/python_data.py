"""Splitting data in memory into columns of plain Python values.

Arrays and data frames are known by their attributes, so that pandas is never imported.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from g3p.errors import InputError
from g3p.problems.value_types import MAX_NESTING

NamedColumns = tuple[list[str], list[list[Any]]]

_PLAIN = {int, float, bool, str}
_PANDAS_MISSING = ("NAType", "NaTType")


def named_columns(data: Any, what: str) -> NamedColumns | None:
    """Split a data frame, a record array, a dictionary of columns or a list of dictionaries.

    Other data has no names, and gives None. `what` is the data's name in messages.
    """
    if isinstance(data, list | tuple) and data and isinstance(data[0], Mapping):
        data = _columns_of_dictionaries(data, what)
    if isinstance(data, Mapping):
        keys = list(data)
    elif hasattr(type(data), "columns"):
        keys = list(data.columns)
    elif not (keys := list(getattr(getattr(data, "dtype", None), "names", None) or ())):
        return None
    names = list(map(str, keys))
    if len(set(names)) < len(names):
        raise InputError(f"two columns of {what} are named {max(names, key=names.count)!r}.")
    columns = [plain_values(items_of(data[key], f"column {key!r} of {what}")) for key in keys]
    for name, column in zip(names, columns, strict=True):
        if len(column) != len(columns[0]):
            raise InputError(
                f"the columns of {what} differ in length: {names[0]!r} has "
                f"{len(columns[0]):,} values, and {name!r} has {len(column):,}."
            )
    return names, columns


def items_of(data: Any, what: str) -> list[Any]:
    """Return the items of a list, an array or a series, one for each case."""
    items = data.tolist() if _is_array(data) else data
    if not isinstance(items, Iterable) or isinstance(items, str | bytes | set | Mapping):
        raise InputError(
            f"{what} must be a list or an array with an item for each case, "
            f"not of type {type(items).__name__}."
        )
    return list(items)


def plain_values(values: Sequence[Any], depth: int = 0) -> list[Any]:
    """Return a copy with Python's scalars for NumPy's, and with lists for tuples and arrays."""
    if set(map(type, values)) <= _PLAIN or depth > MAX_NESTING:
        return list(values)
    copies = []
    for given in values:
        value = given.tolist() if _is_array(given) else given
        if isinstance(value, list | tuple):
            value = plain_values(value, depth + 1)
        copies.append(None if type(value).__name__ in _PANDAS_MISSING else value)
    return copies


def _is_array(data: Any) -> bool:
    """Return whether `tolist` gives the data's values. It would turn dates into integers."""
    kind = getattr(getattr(data, "dtype", None), "kind", None)
    return hasattr(data, "tolist") and kind not in ("m", "M")


def _columns_of_dictionaries(rows: Sequence[Any], what: str) -> dict[Any, list[Any]]:
    keys = rows[0].keys()
    for number, row in enumerate(rows, 1):
        if not isinstance(row, Mapping) or row.keys() != keys:
            found = f"has the keys {list(row)}" if isinstance(row, Mapping) else "has no keys"
            raise InputError(f"case {number} of {what} {found}, but the first has {list(keys)}.")
    return {key: [row[key] for row in rows] for key in keys}
