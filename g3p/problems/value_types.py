"""The types of the values in cases. A type is its name: `int`, `str`, `list[float]`, ..."""

import math
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from g3p.errors import InputError, did_you_mean

MAX_NESTING = 10
SCALARS = ("int", "float", "bool", "str")
UNKNOWN = "?"  # The type of an empty list's items.

_NAMES = {int: "int", float: "float", bool: "bool", str: "str"}
_SYNONYMS = {"integer": "int", "boolean": "bool", "string": "str", "text": "str"}


class InvalidValueError(ValueError):
    """A value that cases cannot hold. The message completes a sentence about the value.

    `index` is the value's position, where a whole column was given.
    """

    def __init__(self, cause: str, index: int = 0) -> None:
        super().__init__(cause)
        self.index = index


def parse_type(text: str) -> str:
    """Return the canonical name of a type that a user wrote, such as `int` for `Integer`."""
    compact = "".join(str(text).lower().split())
    depth = compact.count("list[")
    scalar = compact[len("list[") * depth : len(compact) - depth]
    name = _in_lists(_SYNONYMS.get(scalar, scalar), depth)
    if compact != _in_lists(scalar, depth) or _SYNONYMS.get(scalar, scalar) not in SCALARS:
        known = [*SCALARS, *(f"list[{scalar}]" for scalar in SCALARS)]
        raise InputError(
            f"{text!r} is not a type. The types are int, float, bool, str, "
            f"and lists such as list[int].{did_you_mean(compact, known)}"
        )
    if depth > MAX_NESTING:
        raise InputError(f"lists may be nested {MAX_NESTING} deep, not {depth}.")
    return name


def type_of(value: Any, depth: int = 0) -> str:
    """Return the narrowest type of a value. Raise InvalidValueError if it has none."""
    if type(value) is list:
        if depth == MAX_NESTING:
            raise InvalidValueError(f"has lists nested deeper than the limit of {MAX_NESTING}")
        if set(map(type, value)) == {int}:  # The commonest list needs no look at each item.
            return "list[int]"
        item_type: str | None = UNKNOWN
        for other in {type_of(item, depth + 1) for item in value}:
            item_type = item_type and common_type(item_type, other)
        if item_type is None:
            raise InvalidValueError("is a list that mixes types")
        return f"list[{item_type}]"
    if value is None and not depth:
        raise InvalidValueError("is a missing value")
    if type(value) is float and not math.isfinite(value):
        raise InvalidValueError("has a number that is not finite")
    if type(value) is str and not value.isascii() and re.search("[\ud800-\udfff]", value):
        raise InvalidValueError("holds half of a Unicode surrogate pair")
    if type(value) not in _NAMES:
        raise InvalidValueError("has something other than a number, boolean, string or list")
    return _NAMES[type(value)]


def types_of(values: Sequence[Any]) -> list[str]:
    """Return the type of each value of a column. Numbers need no look at each from Python."""
    kinds = set(map(type, values))
    with suppress(OverflowError):  # From an integer that is too large for a float.
        if kinds <= {int, bool} or (kinds <= {int, float} and math.isfinite(sum(values))):
            if len(kinds) == 1:
                return [_NAMES[kinds.pop()]] * len(values)
            return list(map(_NAMES.__getitem__, map(type, values)))
    return _map_column(type_of, values)


def has_type(values: Sequence[Any], type_name: str) -> bool:
    """Return whether that type holds every value."""
    try:
        return all(common_type(type_name, found) == type_name for found in set(types_of(values)))
    except InvalidValueError:
        return False


def common_type(first: str, second: str) -> str | None:
    """Return the narrowest type that holds both, or None. `float` holds `int`."""
    if first == second or second == UNKNOWN:
        return first
    if first == UNKNOWN:
        return second
    if is_list(first) and is_list(second):
        items = common_type(_item_type(first), _item_type(second))
        return items and f"list[{items}]"
    return "float" if {first, second} == {"int", "float"} else None


def convert(value: Any, type_name: str) -> Any:
    """Convert a value to that type. Raise InvalidValueError if that would lose anything."""
    if is_list(type_name) and type(value) is list:
        item_type = _item_type(type_name)
        return [convert(item, item_type) for item in value]
    found = type_of(value)
    if found == type_name:
        return value
    if (found, type_name) == ("int", "float"):
        try:
            return float(value)
        except OverflowError:
            raise InvalidValueError("is too large for a float") from None
    if (found, type_name) == ("float", "int") and value.is_integer():
        return int(value)
    if (found, type_name) == ("int", "bool") and value in (0, 1):
        return bool(value)
    if found in ("int", "float") and type_name == "str":
        return str(value)
    raise InvalidValueError(f"is not of type {type_name}")


def convert_all(values: Sequence[Any], type_name: str) -> list[Any]:
    """Convert each value of a column to that type, as `convert` does."""
    found = set(types_of(values))
    if all(needs_no_conversion(one, type_name) for one in found):
        return list(values)
    if type_name == "float" and found <= {"int", "float"}:
        with suppress(OverflowError):
            return list(map(float, values))
    return _map_column(lambda value: convert(value, type_name), values)


def _map_column(function: Callable[[Any], Any], values: Sequence[Any]) -> list[Any]:
    results = []
    for index, value in enumerate(values):
        try:
            results.append(function(value))
        except InvalidValueError as error:
            raise InvalidValueError(str(error), index) from None
    return results


def needs_no_conversion(found: str, type_name: str) -> bool:
    """Return whether values of type `found` have that type. An empty list has any list type."""
    return (
        type_name.startswith(found.partition(UNKNOWN)[0])
        if UNKNOWN in found
        else found == type_name
    )


def is_list(type_name: str) -> bool:
    return type_name.startswith("list[")


def _item_type(type_name: str) -> str:
    return type_name.removeprefix("list[").removesuffix("]")


def _in_lists(scalar: str, depth: int) -> str:
    return "list[" * depth + scalar + "]" * depth
