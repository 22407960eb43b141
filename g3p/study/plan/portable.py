"""Samplers and selectors in a form that another process can rebuild: SPECs and plug-in files."""

import sys
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

from g3p.errors import InputError
from g3p.registry import Catalog
from g3p.registry.decorators import Kind, StrategyId, id_of, is_built_in
from g3p.registry.options import default_of, options_of, write_value
from g3p.registry.plugins import find_entry_points, load_file
from g3p.registry.specs import strategy_name


class PortableStrategy(NamedTuple):
    """What a worker process needs to rebuild a sampler or a selector."""

    spec: str
    plugins: list[str]  # The plug-in files that are copied to the workers.
    installed: list[str]  # Its class's source file, if workers must have that installed.


class StrategyLocator:
    """Finds where strategies are defined. It loads each plug-in file once for a whole study."""

    def __init__(self) -> None:
        self._catalog = cache(Catalog)
        self._ids_in = cache(lambda path: set(load_file(Path(path))))
        self._entry_points = cache(find_entry_points)

    def locate(self, kind: Kind, choice: object, plugins: tuple[str, ...]) -> PortableStrategy:
        """Return the portable form of a SPEC or an object, or raise InputError if it has none.

        It names only the files that define the strategy, so editing another invalidates no run.
        """
        catalog = self._catalog(plugins)
        strategy = getattr(catalog, kind)(choice)
        strategy_id = id_of(type(strategy))
        if strategy_id is None:
            raise _not_portable(kind, strategy, f'its class has no @g3p.{kind}("name")')
        found = self._find_definition(strategy_id, strategy, plugins)
        if not isinstance(choice, str) and not catalog.rebuilds(kind, found.spec, strategy):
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
        if files := [path for path in plugins if strategy_id in self._ids_in(path)]:
            return PortableStrategy(spec, files, [])
        source = getattr(sys.modules.get(cls.__module__), "__file__", None)
        if cls.__module__ == "__main__" or "<locals>" in cls.__qualname__ or source is None:
            raise _not_portable(
                strategy_id.kind, strategy, "its class is defined in this process alone"
            )
        if strategy_id.name in self._entry_points(strategy_id.kind):
            return PortableStrategy(spec, [], [source])
        if not sys.modules[cls.__module__].__package__ and source.endswith(".py"):
            return PortableStrategy(spec, [source], [])
        if not plugins:
            raise _not_portable(
                strategy_id.kind, strategy, f"nothing there imports {cls.__module__}"
            )
        return PortableStrategy(spec, list(plugins), [source])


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
        f"as {reason}. Put the decorated class in a plug-in file, and give "
        f'plugins="that_file.py" and {kind}="name:option=value"'
    )
