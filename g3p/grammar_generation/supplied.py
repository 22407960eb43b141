"""The user's constants and helper functions, with their types."""

import inspect
import typing
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from g3p.errors import InputError
from g3p.grammar_generation.columns import symbol_of
from g3p.grammar_generation.quoting import one_line, terminal
from g3p.problems.cases import Value
from g3p.problems.value_types import InvalidValueError, type_of

# Every grammar has these where they are of use. As a factor or a divisor they would be of none.
STANDARD_CONSTANTS: tuple[Value, ...] = (0, 1, -1, "", [])
_VALUES = "a finite number, a boolean, a string or a list of one of those"
_VARIADIC = (inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD)


@dataclass(frozen=True)
class Call:
    """A helper's call in BNF, and the symbols of its result and its arguments."""

    text: str
    result: str
    arguments: tuple[str, ...]


@dataclass(frozen=True)
class Constant:
    """A user's constant. `text` is its literal or its name, in BNF."""

    text: str
    symbol: str
    value: Value


class Supplied:
    """The user's constants and helpers. `notes` explain those that could not be given a type."""

    def __init__(
        self,
        literals: Sequence[Value],
        named: Mapping[str, Value],
        functions: Mapping[str, Callable[..., Any]],
    ) -> None:
        self.names = {*named, *functions}
        self.constants = [c for c in map(_literal, literals) if c.value not in STANDARD_CONSTANTS]
        self.calls: list[Call] = []
        self.notes: list[str] = []
        for name in sorted(named):
            if symbol := _symbol_of_value(named[name]):
                self.constants.append(Constant(name, symbol, named[name]))
            else:
                self.notes.append(
                    f"{name} is left out, as it is not {_VALUES}. To use it, write an expression "
                    "with it into the rule for that expression's type."
                )
        for name in sorted(functions):
            if call := call_of(name, functions[name]):
                self.calls.append(call)
            else:
                self.notes.append(
                    f"{name} is left out, as its types are not known. To use it, annotate it with "
                    f"int, float, bool, str or lists of them, as in `def {name}(n: int) -> int`, "
                    f"or add a call such as `| {name}(<int>)` to the rule for its result."
                )


def _literal(value: Value) -> Constant:
    symbol = _symbol_of_value(value)
    if symbol is None:
        raise InputError(f"the constant {one_line(ascii(value))} is not {_VALUES}")
    return Constant(terminal(value), symbol, value)


def _symbol_of_value(value: Any) -> str | None:
    """Return the value's type symbol, or None if no column could hold it, as with a dict."""
    try:
        return symbol_of(type_of(value))
    except InvalidValueError:
        return None


def call_of(name: str, function: Callable[..., Any]) -> Call | None:
    """Return the helper's call, or None unless its result and required parameters have types."""
    try:
        signature = inspect.signature(function, eval_str=True)
    except Exception:  # Annotations are the user's code, and some builtins have no signature.
        return None
    result = _symbol_of_annotation(signature.return_annotation)
    texts, arguments = [], []
    for parameter in signature.parameters.values():
        if parameter.default is parameter.empty and parameter.kind not in _VARIADIC:
            symbol = _symbol_of_annotation(parameter.annotation)
            if symbol is None:
                return None
            keyword = f"{parameter.name}=" if parameter.kind is parameter.KEYWORD_ONLY else ""
            texts.append(f"{keyword}<{symbol}>")
            arguments.append(symbol)
    return Call(f"{name}({', '.join(texts)})", result, tuple(arguments)) if result else None


def _symbol_of_annotation(annotation: Any) -> str | None:
    if annotation in (int, float, bool, str):
        return str(annotation.__name__)
    origin, items = typing.get_origin(annotation), typing.get_args(annotation)
    if isinstance(origin, type) and issubclass(list, origin) and len(items) == 1:
        item = _symbol_of_annotation(items[0])
        return item and f"{item}_list"
    return None
