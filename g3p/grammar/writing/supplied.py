"""The types of the user's constants and helper functions."""

import inspect
import typing
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from g3p.grammar.writing.plan import symbol_of
from g3p.problems.value_types import SCALARS, UnfitError, type_of

_GATHERING = (inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD)


@dataclass(frozen=True)
class Call:
    """A helper's call in BNF, and the symbols of its result and its arguments."""

    text: str
    result: str
    arguments: tuple[str, ...]


def symbol_of_value(value: Any) -> str | None:
    """None for a value, such as a dict, that no column could hold."""
    try:
        return symbol_of(type_of(value))
    except UnfitError:
        return None


def call_of(name: str, function: Callable[..., Any]) -> Call | None:
    """None unless the result and every parameter without a default are annotated with our types."""
    try:
        signature = inspect.signature(function, eval_str=True)
    except Exception:  # Annotations are the user's code, and some builtins have no signature.
        return None
    result = _symbol_of_annotation(signature.return_annotation)
    texts, arguments = [], []
    for parameter in signature.parameters.values():
        if parameter.default is parameter.empty and parameter.kind not in _GATHERING:
            symbol = _symbol_of_annotation(parameter.annotation)
            if symbol is None:
                return None
            keyword = f"{parameter.name}=" if parameter.kind is parameter.KEYWORD_ONLY else ""
            texts.append(f"{keyword}<{symbol}>")
            arguments.append(symbol)
    return Call(f"{name}({', '.join(texts)})", result, tuple(arguments)) if result else None


def _symbol_of_annotation(annotation: Any) -> str | None:
    if annotation in (int, float, bool, str):
        return SCALARS[(int, float, bool, str).index(annotation)]
    origin, items = typing.get_origin(annotation), typing.get_args(annotation)
    if isinstance(origin, type) and issubclass(list, origin) and len(items) == 1:
        item = _symbol_of_annotation(items[0])
        return item and f"{item}_list"
    return None
