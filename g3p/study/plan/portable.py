"""Settings in a form that another process can rebuild: SPECs and files, in place of objects."""

import json
import sys
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from g3p.errors import InputError
from g3p.problems import Cases, write_cases
from g3p.problems.loading import is_grammar_text, is_path
from g3p.problems.readers.in_memory import read_data
from g3p.registry import Catalog
from g3p.registry.decorators import BUILT_IN_OPERATORS, Kind, StrategyId, id_of, is_built_in
from g3p.registry.options import default_of, options_of, write_value
from g3p.registry.plugins import find_entry_points, load_file
from g3p.registry.specs import strategy_name
from g3p.registry.strategy_state import UnsaveableError, snapshot
from g3p.settings.schema import FUNCTIONS
from g3p.study.plan.extraction import extract
from g3p.study.plan.grid import CASE_FILES, EXTRACTED, function_label
from g3p.study.plan.inputs import InputFiles


class MemoryFiles:
    """Gives a file to each table, grammar and function that is given in memory."""

    def __init__(self, inputs: InputFiles) -> None:
        self.data: dict[str, Any] = {}  # The tables and grammars, by the paths of their files.
        self._inputs = inputs
        self._paths: dict[tuple[str, int], str] = {}

    def portable(self, name: str, value: Any) -> Any:
        """Return the setting's value, or a path in its place. The value must outlive this."""
        is_data = is_grammar_text(value) if name == "grammar" else name in CASE_FILES
        is_function = name in FUNCTIONS and callable(value)
        if not (is_data or is_function) or (name in CASE_FILES and is_path(value)):
            return value
        key = name, id(value)
        if key not in self._paths:
            self._paths[key] = (self._write_data if is_data else self._write_function)(name, value)
        return self._paths[key]

    def _write_data(self, name: str, value: Any) -> str:
        if name == "grammar":
            path = self._inputs.write("grammar.bnf", value.encode(errors="backslashreplace"))
        else:
            path = self._inputs.write(f"cases-{name}.json", self._as_json(name, value))
        self.data[path] = value
        return path

    def _as_json(self, name: str, data: Any) -> bytes:
        """A table keeps its columns as they are, as `outputs` and `types` may differ by run."""
        table = read_data(data, f"<{name}>")
        if isinstance(data, Cases):
            write_cases(data, file := self._inputs.scratch / "cases.json")
            return file.read_bytes()
        rows = (
            dict(zip(table.names, row, strict=True)) for row in zip(*table.columns, strict=True)
        )
        # A value that JSON lacks is no case's either, and is refused when the table is read.
        return "".join(f"{json.dumps(row, default=repr)}\n" for row in rows).encode()

    def _write_function(self, name: str, function: Any) -> str:
        label = function_label(function)
        own = label if label == getattr(function, "__name__", None) else name
        try:
            source = extract(function, own)
        except InputError as error:
            raise InputError(
                f"the {name} function {label} cannot be copied to the processes that make a "
                f'study\'s runs, as {error}. Put it in a file, and give {name}="that_file.py:NAME"'
            ) from None
        return f"{self._inputs.write(label + EXTRACTED, source.encode())}:{own}"


class PortableStrategy(NamedTuple):
    """What a worker process needs to rebuild a strategy."""

    spec: str
    plugins: list[str]  # The plug-in files that are copied to the workers.
    installed: list[str]  # Its class's source file, if workers must have that installed.


class StrategyLocator:
    """Finds where strategies are defined. It loads each plug-in file once for a whole study."""

    def __init__(self, inputs: InputFiles) -> None:
        self._inputs = inputs
        self._extracted: dict[type, str] = {}
        self._catalog = cache(Catalog)
        self._ids_in = cache(lambda path: set(load_file(Path(path))))
        self._entry_points = cache(find_entry_points)

    def locate(self, kind: Kind, choice: object, plugins: tuple[str, ...]) -> PortableStrategy:
        """Return the portable form of a SPEC or an object, or raise InputError if it has none.

        It names only the files that define the strategy, so editing another invalidates no run.
        """
        if isinstance(choice, str) and choice in BUILT_IN_OPERATORS.get(kind, ()):
            return PortableStrategy(choice, [], [])
        strategy = self._catalog(plugins).make(kind, choice)
        found = self._find_definition(StrategyId(kind, strategy_name(strategy)), strategy, plugins)
        if not isinstance(choice, str) and not self._rebuilds(kind, found, strategy):
            raise _not_portable(kind, strategy, f"it is not what its SPEC, {found.spec}, gives")
        return found

    def without_strategies(self, plugins: Sequence[str]) -> list[str]:
        """Return the plug-ins that define no strategy. Every run loads them, for side effects."""
        return [path for path in plugins if not self._ids_in(path)]

    def _find_definition(
        self, strategy_id: StrategyId, strategy: object, plugins: tuple[str, ...]
    ) -> PortableStrategy:
        spec, cls = short_spec(strategy), type(strategy)
        if is_built_in(cls):
            return PortableStrategy(spec, [], [])
        is_named = id_of(cls) == strategy_id
        if files := [path for path in plugins if is_named and strategy_id in self._ids_in(path)]:
            return PortableStrategy(spec, files, [])
        source = getattr(sys.modules.get(cls.__module__), "__file__", None)
        is_local = cls.__module__ == "__main__" or "<locals>" in cls.__qualname__
        if is_local or source is None or not is_named:
            return PortableStrategy(spec, [self._extract(strategy_id, strategy)], [])
        if strategy_id.name in self._entry_points(strategy_id.kind):
            return PortableStrategy(spec, [], [source])
        if not sys.modules[cls.__module__].__package__ and source.endswith(".py"):
            return PortableStrategy(spec, [source], [])
        line = f"from {cls.__module__} import {cls.__qualname__.partition('.')[0]}\n"
        importers = [*plugins] or [self._inputs.write(strategy_id.name + EXTRACTED, line.encode())]
        return PortableStrategy(spec, importers, [source])

    def _extract(self, strategy_id: StrategyId, strategy: object) -> str:
        """Return the path of a plug-in file with a copy of the strategy's class."""
        (kind, name), cls = strategy_id, type(strategy)
        if cls not in self._extracted:
            try:
                source = extract(cls, cls.__name__)
            except InputError as error:
                raise _not_portable(kind, strategy, str(error)) from None
            source += f"\n\n__import__('g3p').{kind}({name!r})({cls.__name__})\n"
            self._extracted[cls] = self._inputs.write(name + EXTRACTED, source.encode())
        return self._extracted[cls]

    def _rebuilds(self, kind: Kind, found: PortableStrategy, strategy: object) -> bool:
        """Return whether a worker would get an equal object, its memory included."""
        try:
            rebuilt = self._catalog(tuple(found.plugins)).make(kind, found.spec)
            return snapshot(rebuilt) == snapshot(strategy)
        except (InputError, UnsaveableError):
            return False


def short_spec(strategy: object) -> str:
    """Return the strategy's SPEC without the options that have their default."""
    settings = ",".join(
        f"{key}={text}"
        for key, option in options_of(type(strategy)).items()
        if (text := write_value(getattr(strategy, key))) != write_value(default_of(option))
    )
    return f"{strategy_name(strategy)}:{settings}" if settings else strategy_name(strategy)


def _not_portable(kind: Kind, strategy: object, reason: str) -> InputError:
    return InputError(
        f"{kind} {strategy_name(strategy)} cannot be rebuilt in the processes that make a "
        "study's runs, "
        f"as {reason}. Put it in a plug-in file, as a dataclass with @g3p.{kind}, and give "
        f'plugins="that_file.py" and {kind}="name:option=value"'
    )
