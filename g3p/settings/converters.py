"""The kinds of value that a setting can have.

Each converter takes a value as a flag, a TOML file or Python gives it, and returns it in one plain
form. It raises ValueError with the end of a sentence that starts with the setting's name.
"""

import math
import os
import re
from collections.abc import Callable, Mapping
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, TypeAlias

from g3p.errors import did_you_mean

Converter: TypeAlias = Callable[[Any], Any]
ERROR_KINDS = ("pass-fail", "distance", "squared", "hinge", "f1")
_MAX_INTEGER = 2**64 - 1
_DOTTED_THOUSANDS = re.compile(r"\s*[1-9]\d{0,2}(\.\d{3})+\s*")


def integer(minimum: int = 0, maximum: int = _MAX_INTEGER) -> Converter:
    """Return a converter to an integer in that range. It reads 60_000_000 and 60e6 alike."""

    def convert(value: object) -> int:
        if isinstance(value, str) and _DOTTED_THOUSANDS.fullmatch(value):
            raise ValueError(f"must be written without a dot, as {value} can be read in two ways")
        exact = _decimal(value)
        if not exact.is_finite() or exact != exact.to_integral_value():
            raise ValueError(f"must be a whole number, not {value!r}")
        if exact < minimum:
            raise ValueError(f"must be at least {minimum:,}, not {value}")
        if exact > maximum:
            raise ValueError(f"must be at most {maximum:,}, not {value}")
        return int(exact)

    return convert


def number(value: object) -> float:
    exact = _decimal(value)
    if not exact.is_finite() or exact < 0 or math.isinf(exact):
        raise ValueError(f"must be a number of at least 0, not {value!r}")
    return float(exact)


def _decimal(value: object) -> Decimal:
    """Return the exact value, or NaN for anything that is not a number."""
    try:
        if isinstance(value, Real) and not isinstance(value, bool):
            return Decimal(int(value) if isinstance(value, Integral) else float(value))
        return Decimal(value if isinstance(value, str) else "NaN")
    except ArithmeticError:
        return Decimal("NaN")


def switch(value: object) -> bool:
    if not isinstance(value, bool):
        raise ValueError(f"must be true or false, not {value!r}")
    return value


def text(value: object) -> str:
    if not isinstance(value, str) or not value:
        raise ValueError(f"must be a name, not {value!r}")
    return value


def path(value: object) -> str:
    name = os.fspath(value) if isinstance(value, os.PathLike) else value
    if not isinstance(name, str) or not name or "\0" in name:
        raise ValueError(f"must be a path, not {value!r}")
    return name


def function(value: object) -> object:
    """Accept `F.py`, `F.py:name` or a callable."""
    return value if callable(value) else path(value)


def errors(value: object) -> object:
    """Accept the name of a built-in measure, or what `function` does."""
    if isinstance(value, str) and not re.search(r"[./\\:]", value):
        try:
            return one_of(*ERROR_KINDS)(value)
        except ValueError as error:
            raise ValueError(f"{error} For a function of your own, give F.py[:FUNCTION]") from None
    return function(value)


def cases(value: object) -> object:
    """Accept a path, or cases in memory, which are checked when they are read."""
    is_data = isinstance(value, list | tuple | Mapping) or hasattr(value, "columns")
    return value if is_data or hasattr(value, "input_types") else path(value)


def is_path(convert: Converter, value: object) -> bool:
    """Return whether a value that the converter gave names a file. A grammar's text does not."""
    if convert not in (path, function, errors, cases) or not isinstance(value, str):
        return False
    return not (convert is errors and value in ERROR_KINDS) and "::=" not in value


def file_and_function(value: str) -> tuple[str, str | None]:
    """Split `F.py:name`. The colon of `C:\\F.py` is part of the path."""
    file, _, name = value.rpartition(":")
    return (file, name) if file and name.isidentifier() else (value, None)


def constant(value: object) -> str:
    """Return the constant as it would be typed after the flag, so 3 and "3" are the same."""
    if isinstance(value, str):
        return value
    if not isinstance(value, int | float | list):
        raise ValueError(f"must be numbers, booleans, strings or lists, not {value!r}")
    return repr(value)


def one_of(*choices: str, also: str | None = None) -> Converter:
    """Return a converter that accepts those words. `also` is accepted too, but never offered."""

    def convert(value: object) -> object:
        if value not in choices and (also is None or value != also):
            hint = did_you_mean(str(value), choices)
            offered = " or ".join(filter(None, [", ".join(choices[:-1]), choices[-1]]))
            raise ValueError(f"must be {offered}, not {value!r}.{hint}")
        return value

    return convert


def strategy(method: str) -> Converter:
    """Return a converter that accepts a SPEC, or an object with that method."""

    def convert(value: object) -> object:
        if not isinstance(value, str) and not hasattr(value, method):
            raise ValueError(
                f"must be name or name:key=value,... or an object with a `{method}` method, "
                f"not {value!r}"
            )
        return value

    return convert


def several(item: Converter) -> Converter:
    """Return a converter to a tuple of such items. One item alone stands for a list of one."""
    return lambda value: tuple(map(item, value if isinstance(value, list | tuple) else [value]))


paths = several(path)


def column_types(value: object) -> tuple[str, ...]:
    """Return COLUMN=TYPE items, from such items or from a mapping of column to type."""
    if isinstance(value, Mapping):
        value = [f"{column}={text(kind)}" for column, kind in value.items()]
    items: tuple[str, ...] = several(text)(value)
    for item in items:
        if not all(item.rpartition("=")):
            raise ValueError(f"must have the form COLUMN=TYPE, not {item!r}")
    return items
