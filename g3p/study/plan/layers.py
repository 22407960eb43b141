"""Reading what one source says of a study: a TOML file, or flags and keywords."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from g3p._core.textfiles import read_text
from g3p.errors import InputError, did_you_mean
from g3p.settings import converters
from g3p.settings.config import line_of_key, parse_toml
from g3p.settings.schema import ABOUT, convert, moved, name_of
from g3p.study.plan.cells import MAX_RUNS

Axes: TypeAlias = dict[str, list[Any]]  # The values of each setting. A fixed one has one.

_AT_THE_TOP = ("runs", "seed", "baseline", "configuration")
_FLAGS = ("jobs", "out", "scheduler", "shard", "replace")


class Table(NamedTuple):
    name: str | None
    axes: Axes


@dataclass
class Layer:
    axes: Axes = field(default_factory=dict)
    problems: list[Table] = field(default_factory=list)
    configurations: list[Table] = field(default_factory=list)
    runs: int | None = None
    baseline: str | None = None


def layer_of(given: Mapping[str, Any]) -> Layer:
    """A value of None is not given."""
    return _Reader(None, "").layer(given)


def layer_in(file: Path) -> Layer:
    """Its relative paths start from its own folder."""
    text = read_text(file)
    return _Reader(file, text).layer(parse_toml(text, file, str))  # Floats as a flag gives them.


def listed(value: Any) -> list[Any]:
    """One item alone stands for a list of one."""
    several = isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)
    return list(value) if several else [value]


def checked(name: str, converter: converters.Converter, value: object) -> Any:
    try:
        return converter(value)
    except ValueError as error:
        raise InputError(f"{name} {error}") from None


class _Reader:
    def __init__(self, file: Path | None, text: str) -> None:
        self._file, self._text = file, text

    def layer(self, given: Mapping[str, Any]) -> Layer:
        layer = Layer()
        for key, value in given.items():
            if key == "problem" and value is not None:
                layer.problems = self._tables(key, value)
            elif key == "configuration" and value is not None:
                layer.configurations = self._tables(key, value)
            elif value is not None:
                with self._at(key):
                    self._read_top(layer, key, value)
        return layer

    def _read_top(self, layer: Layer, key: str, value: object) -> None:
        if key == "runs":
            layer.runs = checked(key, converters.whole(1, MAX_RUNS), value)
        elif key == "baseline":
            layer.baseline = checked(key, converters.text, value)
        else:
            self._read_setting(layer.axes, key, value)
            if None in layer.axes.get("seed", ()):
                raise InputError("a study draws no seeds, so each must be a number")

    def _tables(self, kind: str, value: object) -> list[Table]:
        tables = []
        for number, item in enumerate(listed(value)):
            if isinstance(item, Mapping):
                tables.append(self._table(kind, item, self._start_of(kind, number)))
                continue
            with self._at(kind):
                if kind != "problem":
                    raise InputError(f"a {kind} is a table of settings, not {item!r}")
                tables.append(Table(None, {kind: [convert(kind, item)]}))
        return tables

    def _table(self, kind: str, given: Mapping[str, Any], start: int) -> Table:
        name, axes = None, Axes()
        for key, value in given.items():
            with self._at(str(key), start):
                if key in _AT_THE_TOP or (key == "problem" and kind != "problem"):
                    raise InputError(f"{key} is for the whole study: give it before any [[{kind}]]")
                if key == "name":
                    name = checked(key, converters.text, value)
                else:
                    self._read_setting(axes, str(key), value)
        return Table(name, axes)

    def _read_setting(self, axes: Axes, key: str, value: object) -> None:
        name = _name_of(key)
        if name in axes:
            raise InputError(f"{name} is given twice")
        axes[name] = [moved(name, one, self._beside) for one in _alternatives(name, value)]

    def _beside(self, path: str) -> str:
        return path if self._file is None else str(self._file.parent / os.path.expanduser(path))

    def _start_of(self, kind: str, number: int) -> int:
        headers = re.finditer(rf"^[ \t]*\[\[?[ \t]*{kind}[ \t]*\].*", self._text, re.MULTILINE)
        return next((found.end() for at, found in enumerate(headers) if at == number), 0)

    @contextmanager
    def _at(self, key: str, start: int = 0) -> Iterator[None]:
        """Blame the first line from `start` on that sets the key."""
        try:
            yield
        except InputError as error:
            line = line_of_key(key, self._text[start:])
            line = line and line + self._text.count("\n", 0, start)
            raise InputError(error.cause, self._file, line) from None


def _name_of(key: str) -> str:
    with suppress(InputError):
        return name_of(key)
    if key in _FLAGS:
        raise InputError(f"{key} is no part of a study's definition: give it as --{key}")
    hint = did_you_mean(key, [*ABOUT, *_AT_THE_TOP, *_FLAGS, "name"])
    if key == "name":
        hint = " Only a [[problem]] or a [[configuration]] has a name."
    raise InputError(f"there is no setting {key!r}.{hint}")


def _alternatives(name: str, value: object) -> list[Any]:
    """A list is an axis, unless the setting takes that very list as one value."""
    items = listed(value)
    if len(items) != 1 or items[0] is not value:
        with suppress(InputError):
            return [convert(name, items)]
    if not items:
        raise InputError(f"{name} is an empty list")
    return [None if item is None else convert(name, item) for item in items]
