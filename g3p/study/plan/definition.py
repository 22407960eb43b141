"""Reading what the user asks for: problems, configurations and seeds.

A request has up to three layers, each of which overrides the one before: a run's config file, the
study file, and flags or keywords. A setting with several values is an axis. `define` merges the
layers and expands the axes.
"""

import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from g3p._core.textfiles import read_text
from g3p.errors import InputError, did_you_mean
from g3p.problems.names import SUITE_NAMES, expand_suite, full_name
from g3p.registry.decorators import METHODS, StrategyId, id_of
from g3p.settings import converters
from g3p.settings.config import line_of_key, parse_toml, read_config
from g3p.settings.schema import ABOUT, PROBLEM_FILES, convert, map_paths, setting_named
from g3p.study.plan.grid import CASE_FILES, MAX_RUNS, STRATEGIES, flatten, format_value
from g3p.study.plan.portable import short_spec

DEFAULT_RUNS = 30
FIRST_SEED = 1
_PROBLEM_NAME_SETTINGS = ("problem", *CASE_FILES)
_TEST_CASE_SOURCES = {"test", "holdout"}
Axes: TypeAlias = dict[str, list[Any]]  # The values of each setting. A fixed one has one.

_TOP_LEVEL_KEYS = ("runs", "seed", "baseline", "configuration")
_FLAG_ONLY_KEYS = ("jobs", "out", "scheduler", "shard", "replace")


class SettingsTable(NamedTuple):
    """One `[[problem]]` or `[[configuration]]` table, before its axes are expanded."""

    name: str | None
    axes: Axes


@dataclass
class Layer:
    """What one source says of a study: a TOML file, or the flags or keywords."""

    axes: Axes = field(default_factory=dict)
    problems: list[SettingsTable] = field(default_factory=list)
    configurations: list[SettingsTable] = field(default_factory=list)
    runs: int | None = None
    baseline: str | None = None


class Variant(NamedTuple):
    """A problem or a configuration, with one value for each setting."""

    name: str | None
    settings: dict[str, Any]
    label_parts: list[str]  # Its values on its table's axes, such as `elites=0`.


@dataclass(frozen=True)
class Definition:
    """A study as requested: every configuration on every problem, with every seed."""

    problems: list[Variant]
    configurations: list[Variant]  # Each includes the study's fixed settings.
    seeds: list[int]
    baseline: str | None
    file: Path | None


def define(arguments: Sequence[Any], given: Mapping[str, Any], config: Path | None) -> Definition:
    """Merge the user's sources into one definition.

    `arguments` are problems and at most one study file, or lists of them. `given` overrides the
    study file, which overrides `config`, a file of a single run's settings.
    """
    arguments = [
        item for group in (*arguments, given.get("problem") or []) for item in _as_list(group)
    ]
    files = [Path(item) for item in arguments if _is_study_file(item)]
    if len(files) > 1:
        raise InputError(f"give one study file, not {len(files)}")
    layer = Layer() if config is None else _layer_of(read_config(config))
    for file in files:
        layer = _merge_layers(layer, _read_layer(file))
    problems = [item for item in arguments if not _is_study_file(item)]
    layer = _merge_layers(layer, _layer_of({**given, "problem": problems or None}))
    seeds = _seeds(layer.axes.pop("seed", [FIRST_SEED]), layer.runs)
    if not layer.problems:
        layer.problems = [
            SettingsTable(None, {n: layer.axes.pop(n) for n in CASE_FILES if n in layer.axes})
        ]
    problem_tables = map(_with_suites_expanded, layer.problems)
    tables = layer.configurations or [SettingsTable(None, {})]
    return Definition(
        [variant for table in problem_tables for variant in _expand(table, _PROBLEM_NAME_SETTINGS)],
        [
            p
            for name, own in tables
            for p in _expand(SettingsTable(name, overlay(layer.axes, own)), ())
        ],
        seeds,
        layer.baseline,
        files[0] if files else None,
    )


def _with_suites_expanded(table: SettingsTable) -> SettingsTable:
    """Return the table with each suite's problems in place of the suite's name."""
    if "problem" not in table.axes:
        return table
    names = [name for one in table.axes["problem"] for name in expand_suite(one)]
    return SettingsTable(table.name, {**table.axes, "problem": names})


def _is_study_file(argument: object) -> bool:
    return isinstance(argument, os.PathLike) or (
        isinstance(argument, str) and argument.endswith(".toml")
    )


def overlay(below: Mapping[str, Any], above: Mapping[str, Any]) -> dict[str, Any]:
    """Return `below` overridden by `above`, where `test` or `holdout` replaces both of them."""
    return {**_not_overridden(below, above), **above}


def _not_overridden(below: Mapping[str, Any], above: Mapping[str, Any]) -> dict[str, Any]:
    hidden = {*above, *(_TEST_CASE_SOURCES if _TEST_CASE_SOURCES & above.keys() else ())}
    return {name: value for name, value in below.items() if name not in hidden}


def _merge_layers(below: Layer, above: Layer) -> Layer:
    """Return `below` overridden by `above`. A problem that is only named keeps its table."""

    def overridden(tables: list[SettingsTable]) -> list[SettingsTable]:
        return [SettingsTable(name, _not_overridden(axes, above.axes)) for name, axes in tables]

    def looked_up(table: SettingsTable) -> list[SettingsTable]:
        if [*table.axes] != ["problem"]:
            return [table]
        names = table.axes["problem"]
        suite = [str(names[0]).partition("/")[0]]
        found = [
            t
            for t in below.problems
            if names in ([t.name and full_name(t.name)], t.axes.get("problem"))
        ] or [
            SettingsTable(t.name, t.axes | table.axes)
            for t in below.problems
            if t.axes.get("problem") == suite and suite[0] in SUITE_NAMES
        ]
        return overridden(found) or [table]

    problems = [found for table in above.problems for found in looked_up(table)]
    return Layer(
        overlay(below.axes, above.axes),
        problems or overridden(below.problems),
        above.configurations or overridden(below.configurations),
        above.runs or below.runs,
        above.baseline or below.baseline,
    )


def _seeds(given: list[int], runs: int | None) -> list[int]:
    if len(given) > 1:
        if runs is not None:
            raise InputError("give a list of seeds, or runs and the first seed, but not both")
        return sorted(set(given))
    seeds = range(given[0], given[0] + (runs or DEFAULT_RUNS))
    convert("seed", seeds[-1])
    return list(seeds)


def _expand(table: SettingsTable, unlabeled: Sequence[str]) -> list[Variant]:
    """Return a variant for each combination of values. Lists of train and test files pair up.

    The `unlabeled` settings stay out of the labels of a table without a name.
    """
    axes = [[{name: value} for value in values] for name, values in table.axes.items()]
    train, test = (table.axes.get(name, []) for name in CASE_FILES)
    if len(train) > 1 and len(test) > 1:
        if len(train) != len(test):
            raise InputError(f"{len(train)} train files cannot pair with {len(test)} test files")
        axes = [axis for axis in axes if not axis[0].keys() & CASE_FILES]
        axes.append(
            [dict(zip(CASE_FILES, pair, strict=True)) for pair in zip(train, test, strict=True)]
        )
    varied = [name for name, values in table.axes.items() if len(values) > 1]
    labeled = [name for name in varied if table.name or name not in unlabeled]
    variants = []
    for choices in product(*axes):
        settings = {name: value for choice in choices for name, value in choice.items()}
        label_parts = [label_part(name, settings[name]) for name in labeled]
        variants.append(
            Variant(table.name, {n: v for n, v in settings.items() if v is not None}, label_parts)
        )
    return variants


def label_part(name: str, value: Any) -> str:
    """Return how a setting appears in a label: a SPEC or a problem bare, else `name=value`."""
    if name in METHODS and isinstance(value, type):
        value = (id_of(value) or StrategyId(name, value.__name__)).name
    elif name in METHODS and not isinstance(value, str | None):
        value = short_spec(value)
    elif (
        name in PROBLEM_FILES
        and value is not None
        and not converters.is_path(ABOUT[name].convert, value)
    ):
        value = "text" if name == "grammar" else "cases"
    if name in (*STRATEGIES, "problem") and value is not None:
        return str(value)
    return f"{name}={format_value(flatten(name, value))}"


def _layer_of(given: Mapping[str, Any]) -> Layer:
    """Read flags or keywords, where None means not given."""
    return _LayerReader(None, "").layer(given)


def _read_layer(file: Path) -> Layer:
    """Read a study file, whose relative paths start from its own folder."""
    text = read_text(file)
    return _LayerReader(file, text).layer(
        parse_toml(text, file, str)
    )  # Floats stay text, as in flags.


def _as_list(value: Any) -> list[Any]:
    """Return the items of a collection, or a list of the one value."""
    several = isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)
    return list(value) if several else [value]


def convert_argument(name: str, converter: converters.Converter, value: object) -> Any:
    """Return the converted value, or raise an InputError that names the argument."""
    try:
        return converter(value)
    except ValueError as error:
        raise InputError(f"{name} {error}") from None


class _LayerReader:
    """Validates a layer's keys and values. Errors in a file get its path and line."""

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
                with self._locating_errors(key):
                    self._read_top(layer, key, value)
        return layer

    def _read_top(self, layer: Layer, key: str, value: object) -> None:
        if key == "runs":
            layer.runs = convert_argument(key, converters.integer(1, MAX_RUNS), value)
        elif key == "baseline":
            layer.baseline = convert_argument(key, converters.text, value)
        else:
            self._read_setting(layer.axes, key, value)
            if None in layer.axes.get("seed", ()):
                raise InputError("a study draws no seeds, so each must be a number")

    def _tables(self, kind: str, value: object) -> list[SettingsTable]:
        tables = []
        for number, item in enumerate(_as_list(value)):
            if isinstance(item, Mapping):
                tables.append(self._table(kind, item, self._table_offset(kind, number)))
                continue
            with self._locating_errors(kind):
                if kind != "problem":
                    raise InputError(f"a {kind} is a table of settings, not {item!r}")
                tables.append(SettingsTable(None, {kind: [convert(kind, item)]}))
        return tables

    def _table(self, kind: str, given: Mapping[str, Any], start: int) -> SettingsTable:
        name, axes = None, Axes()
        for key, value in given.items():
            with self._locating_errors(str(key), start):
                if key in _TOP_LEVEL_KEYS or (key == "problem" and kind != "problem"):
                    raise InputError(f"{key} is for the whole study: give it before any [[{kind}]]")
                if key == "name":
                    name = convert_argument(key, converters.text, value)
                else:
                    self._read_setting(axes, str(key), value)
        return SettingsTable(name, axes)

    def _read_setting(self, axes: Axes, key: str, value: object) -> None:
        name = _setting_name(key)
        if name in axes:
            raise InputError(f"{name} is given twice")
        if self._file and name in CASE_FILES and (_is_table(value) or isinstance(value, Mapping)):
            raise InputError(f"{name} must be a path, or a list of paths")
        axes[name] = [map_paths(name, one, self._resolve_path) for one in _axis_values(name, value)]

    def _resolve_path(self, path: str) -> str:
        return path if self._file is None else str(self._file.parent / os.path.expanduser(path))

    def _table_offset(self, kind: str, number: int) -> int:
        headers = re.finditer(rf"^[ \t]*\[\[?[ \t]*{kind}[ \t]*\].*", self._text, re.MULTILINE)
        return next((found.end() for at, found in enumerate(headers) if at == number), 0)

    @contextmanager
    def _locating_errors(self, key: str, start: int = 0) -> Iterator[None]:
        """Give an InputError the first line that sets the key, from offset `start` on."""
        try:
            yield
        except InputError as error:
            line = line_of_key(key, self._text[start:])
            line = line and line + self._text.count("\n", 0, start)
            raise InputError(error.cause, self._file, line) from None


def _setting_name(key: str) -> str:
    with suppress(InputError):
        return setting_named(key)
    if key in _FLAG_ONLY_KEYS:
        raise InputError(f"{key} is no part of a study's definition: give it as --{key}")
    if key == "callback":
        raise InputError(
            "a study takes no callback, as its runs are made in other processes. Limit them with "
            "generations, budget or time_limit, or watch one run with g3p.run(callback=...)"
        )
    hint = did_you_mean(key, [*ABOUT, *_TOP_LEVEL_KEYS, *_FLAG_ONLY_KEYS, "name"])
    if key == "name":
        hint = " Only a [[problem]] or a [[configuration]] has a name."
    raise InputError(f"there is no setting {key!r}.{hint}")


def _is_table(value: object) -> bool:
    """Return whether this is a data frame or a list of rows, which only look like an axis."""
    is_rows = isinstance(value, list | tuple) and any(isinstance(row, Mapping) for row in value)
    return is_rows or hasattr(value, "columns")


def _axis_values(name: str, value: object) -> list[Any]:
    """Return a setting's values. A list is an axis, unless it is itself one valid value."""
    if name in CASE_FILES:
        items = [value] if _is_table(value) else _as_list(value)
    elif len(items := _as_list(value)) != 1 or items[0] is not value:
        with suppress(InputError):
            return [convert(name, items)]
    if not items:
        raise InputError(f"{name} is an empty list")
    return [None if item is None else convert(name, item) for item in items]
