"""A strategy's options: its dataclass fields, and their values as text."""

import dataclasses
import json
import math
import sys
from collections.abc import Callable
from contextlib import suppress
from enum import Enum
from fractions import Fraction
from pathlib import Path
from types import NoneType, SimpleNamespace, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

import numpy as np

from g3p.errors import InputError, did_you_mean

_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
# Beyond this, a whole float is shorter with an exponent.
_MAX_WITHOUT_EXPONENT = 1e16


def _number(text: str) -> float:
    if math.isnan(number := float(text)):
        raise ValueError(text)
    return number


# How each type is read and described. A union tries its members in this order.
_READERS: dict[Any, tuple[Callable[[str], object], str]] = {
    int: (int, "a whole number"),
    float: (_number, "a number"),
    Fraction: (Fraction, "a fraction"),
    bool: (lambda text: _TRUTH[text.lower()], "true or false"),
    Path: (Path, "a path"),
    str: (str, "text"),
}


def options_of(cls: type) -> dict[str, "dataclasses.Field[Any]"]:
    """Return the fields that the constructor takes. The others are the strategy's memory."""
    fields = dataclasses.fields(cls) if dataclasses.is_dataclass(cls) else ()
    return {field.name: field for field in fields if field.init}


def default_of(option: "dataclasses.Field[Any]") -> object:
    """Return the option's default, or `dataclasses.MISSING`."""
    if option.default_factory is not dataclasses.MISSING:
        return option.default_factory()
    return option.default


def write_value(value: object) -> str:
    """Return the text that `read_value` turns back into an equal value."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, Enum):
        return value.name
    if value is None or isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float) and value.is_integer() and abs(value) < _MAX_WITHOUT_EXPONENT:
        return str(int(value))
    text = str(value)
    is_plain = text.isprintable() and text == text.strip() and not set(text) & set(',"')
    if is_plain and text.lower() not in ("", "none"):
        return text
    return json.dumps(text, ensure_ascii=False)


def read_value(cls: type, option: "dataclasses.Field[Any]", text: str) -> object:
    """Convert an option's text to the type that its field is annotated with."""
    types = _types_of(cls, option)
    if text.startswith('"'):
        text = _unquote(option.name, text)
        if str in types:
            return text
    choices = {write_value(choice): choice for kind in types for choice in _choices_of(kind)}
    for word, choice in sorted(choices.items(), key=lambda item: item[0] != text):
        if word.lower() == text.lower():
            return choice
    readers = [reader for kind, reader in _READERS.items() if kind in types]
    for read, _ in readers:
        with suppress(ValueError, KeyError, ZeroDivisionError):
            return read(text)
    allowed = [description for _, description in readers] + list(choices)
    if not allowed:
        raise InputError(f"{option.name} has a type that a SPEC cannot give: {option.type}")
    raise InputError(
        f"{option.name} must be {' or '.join(allowed)}, not {text!r}.{did_you_mean(text, choices)}"
    )


def _unquote(name: str, text: str) -> str:
    try:
        return str(json.loads(text))
    except ValueError:
        raise InputError(f"{name} has a quoted value that is not a JSON string: {text}") from None


def _types_of(cls: type, option: "dataclasses.Field[Any]") -> tuple[Any, ...]:
    """Return the types in the option's annotation or, without one, its default's type."""
    owner = next(base for base in cls.__mro__[::-1] if options_of(base).get(option.name) is option)
    namespace = getattr(sys.modules.get(owner.__module__), "__dict__", {})
    # One field at a time: another may name a type that is imported for type checkers only.
    holder = SimpleNamespace(__annotations__={option.name: option.type})
    try:
        annotation = get_type_hints(holder, namespace)[option.name]
    except (NameError, AttributeError, SyntaxError, TypeError):
        annotation = Any
    if annotation in (Any, object):
        default = default_of(option)
        if default is None or default is dataclasses.MISSING:
            return (NoneType, int, float, str)
        return (type(default),)
    return get_args(annotation) if get_origin(annotation) in (Union, UnionType) else (annotation,)


def _choices_of(kind: Any) -> tuple[object, ...]:
    """Return the values of None, a Literal or an Enum, and nothing for other types."""
    if kind is NoneType:
        return (None,)
    if get_origin(kind) is Literal:
        return get_args(kind)
    return tuple(kind) if isinstance(kind, type(Enum)) else ()
