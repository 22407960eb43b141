"""Looking samplers, selectors and operators up by name."""

import copy
import dataclasses
import warnings
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple, cast

from g3p._core.user_code import USER_ERRORS, file_of, locate_error
from g3p.errors import G3PWarning, InputError, did_you_mean
from g3p.protocols import AnySelector, Sampler, Selector
from g3p.registry.decorators import (
    BUILT_IN,
    BUILT_IN_OPERATORS,
    METHODS,
    Kind,
    StrategyId,
    declared,
    id_of,
)
from g3p.registry.options import default_of, options_of, write_value
from g3p.registry.plugins import find_entry_points, load_entry_point, load_file
from g3p.registry.specs import parse_spec, read_options
from g3p.registry.strategy_state import UnsaveableError, snapshot


class Entry(NamedTuple):
    """One line of `g3p list`."""

    kind: Kind
    name: str
    summary: str
    options: dict[str, str]  # Each default as a SPEC writes it; empty where there is none.


class Catalog:
    """The strategies that a run can name.

    A name is sought among the built-ins, in the plug-in files, among the classes decorated in this
    process, and last among the entry points, which are slow to scan.
    """

    def __init__(self, plugins: Sequence[str | Path] = ()) -> None:
        paths = [plugins] if isinstance(plugins, str | Path) else plugins
        self._from_files: dict[StrategyId, type] = {}
        origins: dict[StrategyId, Path] = {}
        for path in {Path(path).resolve(): Path(path) for path in paths}.values():
            for strategy_id, cls in load_file(path).items():
                if strategy_id in origins:
                    raise InputError(
                        f"{strategy_id} is already defined in {origins[strategy_id]}", path
                    )
                self._from_files[strategy_id], origins[strategy_id] = cls, path

    def sampler(self, spec: str | Sampler) -> Sampler:
        """Return a new sampler, from a SPEC or as a copy of an object."""
        return cast(Sampler, self.make("sampler", spec))

    def selector(self, spec: str | AnySelector) -> Selector:
        """Return a new selector, from a SPEC or as a copy of an object."""
        return cast(Selector, self.make("selector", spec))

    def rebuilds(self, kind: Kind, spec: str, strategy: object) -> bool:
        """Return whether the SPEC gives a strategy equal to that one, its memory included."""
        try:
            rebuilt = self.make(kind, spec)
            # A plug-in file makes new classes each time it is loaded, so they are known by name.
            is_same_class = id_of(type(rebuilt)) == id_of(type(strategy))
            return is_same_class and snapshot(rebuilt) == snapshot(strategy)
        except (InputError, UnsaveableError):
            return False

    def entries(self) -> list[Entry]:
        """List every strategy that has a class, by kind. A broken entry point is a warning."""
        entries = []
        for kind in METHODS:
            installed, classes = find_entry_points(kind), {}
            names = [n for n in self._names(kind) if n not in BUILT_IN_OPERATORS.get(kind, ())]
            for name in dict.fromkeys([*names, *sorted(installed)]):
                try:
                    classes[name] = self._find(StrategyId(kind, name))
                    if name in installed:
                        load_entry_point(StrategyId(kind, name), installed[name])
                except InputError as error:
                    warnings.warn(str(error), G3PWarning, stacklevel=2)
            entries += [_describe(kind, name, cls) for name, cls in classes.items()]
        return entries

    def make(self, kind: Kind, spec: object) -> object:
        """Return a new strategy of any kind, from a SPEC or as a copy of an object."""
        if isinstance(spec, str):
            name, settings = parse_spec(spec)
            if name in BUILT_IN_OPERATORS.get(kind, ()):
                raise InputError(f"{kind} {name} has no options: flags such as --max-depth set it")
            return _build(StrategyId(kind, name), self._find(StrategyId(kind, name)), settings)
        if not callable(getattr(spec, METHODS[kind], None)):
            raise InputError(
                f"the {kind} is a SPEC or an object with a {METHODS[kind]} method, not {spec!r}"
            )
        if isinstance(spec, type):
            return _build(id_of(spec) or StrategyId(kind, spec.__name__), spec, {})
        try:
            return copy.deepcopy(spec)
        except TypeError:  # It holds something like an open file, which the copy has to share.
            return copy.copy(spec)

    def _names(self, kind: Kind) -> list[str]:
        """Return the names that are known without scanning the entry points."""
        plugged = {
            strategy_id.name
            for strategy_id in declared() | self._from_files
            if strategy_id.kind == kind
        }
        return list(
            dict.fromkeys([*(BUILT_IN.get(kind) or BUILT_IN_OPERATORS[kind]), *sorted(plugged)])
        )

    def _find(self, strategy_id: StrategyId) -> type:
        kind, name = strategy_id
        if cls := self._from_files.get(strategy_id) or declared().get(strategy_id):
            return cls
        installed = {} if strategy_id.is_reserved else find_entry_points(kind)
        if name in installed:
            return load_entry_point(strategy_id, installed[name])
        if path := BUILT_IN.get(kind, {}).get(name):
            module, _, class_name = path.rpartition(".")
            return cast(type, getattr(import_module(module), class_name))
        known = dict.fromkeys([*self._names(kind), *sorted(installed)])
        hint = did_you_mean(name, known)
        for other in (other for other in METHODS if name in self._names(other)):
            hint = f" That is {'an' if other == 'initializer' else 'a'} {other}."
        raise InputError(f"there is no {kind} {name!r}.{hint} The {kind}s are {', '.join(known)}.")


def make_sampler(spec: str | Sampler) -> Sampler:
    """Return a new sampler.

    Args:
        spec: `name` or `name:key=value,...`, as `--sampler` takes it, or an object to copy.

    Example:
        >>> import g3p
        >>> g3p.make_sampler("informed:rate=0.1").rate
        0.1
    """
    return Catalog().sampler(spec)


def make_selector(spec: str | AnySelector) -> Selector:
    """Return a new selector.

    Args:
        spec: `name` or `name:key=value,...`, as `--selector` takes it, or an object to copy.

    Example:
        >>> import g3p, numpy as np
        >>> errors = np.array([[1.0, 1.0], [0.0, 0.0], [0.0, 1.0]])  # [individual, case]
        >>> g3p.make_selector("lexicase").select(errors, 4, np.random.default_rng(1)).tolist()
        [1, 1, 1, 1]
    """
    return Catalog().selector(spec)


def _build(strategy_id: StrategyId, cls: type, settings: dict[str, str]) -> Any:
    try:
        return cls(**read_options(cls, settings))
    except InputError as error:
        raise InputError(f"{strategy_id}: {error}") from None
    except USER_ERRORS as error:
        raise locate_error(f"{strategy_id} could not be made", error, file_of(cls)) from error


def _describe(kind: Kind, name: str, cls: type) -> Entry:
    summary = (cls.__doc__ or "").strip().partition("\n")[0]
    if summary.startswith(f"{cls.__name__}("):  # What `dataclass` writes for want of a docstring.
        summary = ""
    defaults = {key: default_of(option) for key, option in options_of(cls).items()}
    options = {
        key: "" if default is dataclasses.MISSING else write_value(default)
        for key, default in defaults.items()
    }
    return Entry(kind, name, summary, options)
