"""Looking samplers and selectors up by name."""

import copy
import dataclasses
import warnings
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple, cast

from g3p._core.user_code import FAULTS, blame, file_of
from g3p.errors import G3PWarning, InputError, did_you_mean
from g3p.protocols import Sampler, Selector
from g3p.registry.decorators import BUILT_IN, METHODS, Kind, Mark, declared, mark_of
from g3p.registry.options import default_of, options_of, write_value
from g3p.registry.plugins import find_entry_points, load_entry_point, load_file
from g3p.registry.specs import parse_spec, read_options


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
        self._from_files: dict[Mark, type] = {}
        origins: dict[Mark, Path] = {}
        for path in {Path(path).resolve(): Path(path) for path in paths}.values():
            for mark, cls in load_file(path).items():
                if mark in origins:
                    raise InputError(f"{mark} is already defined in {origins[mark]}", path)
                self._from_files[mark], origins[mark] = cls, path

    def sampler(self, spec: str | Sampler) -> Sampler:
        """A fresh sampler, from a SPEC or as a copy of an object."""
        return cast(Sampler, self._make("sampler", spec))

    def selector(self, spec: str | Selector) -> Selector:
        """A fresh selector, from a SPEC or as a copy of an object."""
        return cast(Selector, self._make("selector", spec))

    def entries(self) -> list[Entry]:
        """Every sampler, then every selector. A broken entry point is a warning."""
        entries = []
        for kind in BUILT_IN:
            classes = {name: self._find(Mark(kind, name)) for name in self._names(kind)}
            for name, points in sorted(find_entry_points(kind).items()):
                try:
                    classes.setdefault(name, load_entry_point(Mark(kind, name), points))
                except InputError as error:
                    warnings.warn(str(error), G3PWarning, stacklevel=2)
            entries += [_describe(kind, name, cls) for name, cls in classes.items()]
        return entries

    def _make(self, kind: Kind, spec: object) -> object:
        if isinstance(spec, str):
            name, settings = parse_spec(spec)
            return _build(Mark(kind, name), self._find(Mark(kind, name)), settings)
        if not callable(getattr(spec, METHODS[kind], None)):
            raise InputError(
                f"a {kind} is a SPEC or an object with a {METHODS[kind]} method, not {spec!r}"
            )
        if isinstance(spec, type):
            return _build(mark_of(spec) or Mark(kind, spec.__name__), spec, {})
        try:
            return copy.deepcopy(spec)
        except TypeError:  # It holds something like an open file, which the copy has to share.
            return copy.copy(spec)

    def _names(self, kind: Kind) -> list[str]:
        """The names that are known without scanning the entry points."""
        plugged = {mark.name for mark in declared() | self._from_files if mark.kind == kind}
        return [*BUILT_IN[kind], *sorted(plugged)]

    def _find(self, mark: Mark) -> type:
        if mark.is_built_in:
            module, _, name = BUILT_IN[mark.kind][mark.name].rpartition(".")
            return cast(type, getattr(import_module(module), name))
        if cls := self._from_files.get(mark) or declared().get(mark):
            return cls
        installed = find_entry_points(mark.kind)
        if mark.name in installed:
            return load_entry_point(mark, installed[mark.name])
        known = dict.fromkeys([*self._names(mark.kind), *sorted(installed)])
        other: Kind = "sampler" if mark.kind == "selector" else "selector"
        hint = did_you_mean(mark.name, known)
        if mark.name in self._names(other):
            hint = f" That is a {other}."
        raise InputError(
            f"there is no {mark.kind} {mark.name!r}.{hint} The {mark.kind}s are {', '.join(known)}."
        )


def make_sampler(spec: str | Sampler) -> Sampler:
    """The sampler that a SPEC such as `informed:rate=0.1` describes."""
    return Catalog().sampler(spec)


def make_selector(spec: str | Selector) -> Selector:
    """The selector that a SPEC such as `tournament:size=3` describes."""
    return Catalog().selector(spec)


def _build(mark: Mark, cls: type, settings: dict[str, str]) -> Any:
    try:
        return cls(**read_options(cls, settings))
    except InputError as error:
        raise InputError(f"{mark}: {error}") from None
    except FAULTS as error:
        raise blame(f"{mark} could not be made", error, file_of(cls)) from error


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
