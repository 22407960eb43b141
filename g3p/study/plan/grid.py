"""A study's grid. Each cell is one configuration on one problem, with a run for each seed.

A cell's identity is all that decides its results. Two cells with one identity share their runs,
whatever they are called and wherever their files lie.
"""

import hashlib
import json
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from pathlib import PurePath
from typing import Any

from g3p._core.user_code import function_name
from g3p.problems.measures import DEFAULT_TOLERANCE
from g3p.registry.decorators import BUILT_IN_OPERATORS
from g3p.runner.storage.record import IN_MEMORY
from g3p.settings.schema import (
    ABOUT,
    FILES,
    FUNCTIONS,
    PROBLEM_FILES,
    RUN_FILES,
    Settings,
    applies,
    map_paths,
)

STRATEGIES = ("sampler", "selector")
CASE_FILES = ("train", "test")
EXTRACTED = ".extracted.py"  # Ends the name of a file with code from a script or a notebook.
# These change how fast a run goes, and nothing else.
MACHINE_SETTINGS = tuple(name for name in ABOUT if ABOUT[name].group == "machine")
KEY_LENGTH = 16
# Follows the digest of a PSB folder that gives its own problem's numbers of cases, not the paper's.
SUITE_SIZES = "+suite-sizes"
_SUFFIX_LENGTH = 6


def json_value(value: Any) -> Any:
    """Return a setting's value as it comes back from JSON, where a tuple is a list."""
    return list(value) if isinstance(value, tuple) else value


_DEFAULTS = {setting.name: json_value(setting.default) for setting in fields(Settings)}
_DEFAULTS["tolerance"] = DEFAULT_TOLERANCE  # What a run gets, unless its problem has its own.

RUNS_FOLDER = "runs"  # The subfolder of a study that holds its cells.
MAX_RUNS = 1_000_000  # Of one cell.
_MAX_NAME_LENGTH = 60


@dataclass(frozen=True)
class Cell:
    """One configuration on one problem. The fields are stored under these names in study.json."""

    problem: str  # The problem's label.
    name: str | None  # The configuration's, if the user gave it one.
    settings: dict[str, Any]  # Only those given. Paths lead to the study folder's copies.
    own: list[str]  # The settings that came with the problem.
    identity: dict[str, Any]  # See `identity_of`.
    folder: str  # Relative to the study's folder.
    seeds: list[int]

    @cached_property
    def key(self) -> str:
        """A hash of the identity."""
        return key_of(self.identity)

    def has_setting(self, name: str) -> bool:
        """Return whether the setting applies to this cell's system."""
        return applies(name, self.value("system"))

    def value(self, name: str) -> Any:
        """Return the value that the runs get, given or default. For a file, that is its digest."""
        return self.identity.get(name, _DEFAULTS[name])

    def level(self, name: str) -> str:
        """Return the cell's level on that axis, as text that is comparable across problems.

        A default that depends on something else, such as a problem's own grammar, is one level.
        """
        if name == "tolerance" and name not in self.settings:
            return json.dumps(DEFAULT_TOLERANCE)
        is_derived_default = name not in self.settings and _DEFAULTS[name] is None
        return json.dumps(None if is_derived_default else self.value(name))

    def run_folder(self, seed: int) -> str:
        return f"{self.folder}/seed-{seed}"


def identity_of(
    settings: Settings,
    specs: Mapping[str, str],
    problem_digests: Mapping[str, str],
    digest: Callable[[str], str],
    axes: Collection[str] = (),
) -> dict[str, Any]:
    """Return all that decides a run's result but the seed. Files enter by digest, never by path.

    `settings` are those of a `Run`, which has resolved them. Defaults are left out, so that a
    setting added by a later version changes no identity.
    """
    ignored = {"seed", "force", *MACHINE_SETTINGS} - set(axes)
    identity = {name: getattr(settings, name) for name in ABOUT if name not in ignored}
    identity |= {name: map_paths(name, identity[name], digest) for name in RUN_FILES}
    identity |= {name: problem_digests.get(name) for name in PROBLEM_FILES}
    identity |= {**specs, "plugins": sorted(set(identity["plugins"]))}
    if settings.builtin_grammar == "generated":
        identity["builtin_grammar"] = "written"  # The word in the keys of stored studies.
    return {name: json_value(v) for name, v in identity.items() if json_value(v) != _DEFAULTS[name]}


def normalized(settings: Settings) -> Settings:
    """Return the settings with `generated` in place of its synonym, `written`."""
    is_synonym = settings.builtin_grammar == "written"
    return replace(settings, builtin_grammar="generated") if is_synonym else settings


def key_of(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:KEY_LENGTH]


def folder_name(text: str) -> str:
    """Return the text reduced to a folder name that is safe on every platform."""
    return re.sub(r"[^\w+]+", "-", text, flags=re.ASCII).strip("-")[:_MAX_NAME_LENGTH] or "unnamed"


@dataclass(frozen=True)
class Grid:
    """The cells of a study, and the axes that tell its configurations apart."""

    cells: list[Cell]
    axes: list[str]  # The settings in which configurations differ.
    baseline: str | None = None

    @classmethod
    def of(cls, cells: list[Cell], candidates: Collection[str], baseline: str | None) -> "Grid":
        """Make a grid whose axes are those that vary of the candidates, sampler and selector.

        Plug-ins follow the strategies that they define, so are an axis only as a last resort.
        """
        names = dict.fromkeys([*STRATEGIES, *candidates])
        axes = [name for name in names if name != "plugins" and _is_axis(cells, name)]
        versions = defaultdict(set)
        for cell in cells:
            versions[cell.problem, tuple(map(cell.level, axes))].add(cell.level("plugins"))
        if any(len(found) > 1 for found in versions.values()):
            axes.append("plugins")
        return cls(cells, axes, baseline)

    @property
    def problems(self) -> list[str]:
        return list(dict.fromkeys(cell.problem for cell in self.cells))

    @property
    def planned(self) -> int:
        """The number of runs."""
        return sum(len(cell.seeds) for cell in self.cells)

    @cached_property
    def labels(self) -> dict[str, str]:
        """The label of each cell's configuration, by the cell's key."""
        groups: dict[tuple[Any, ...], list[Cell]] = defaultdict(list)
        seen: Counter[tuple[str, tuple[str, ...]]] = Counter()
        for cell in self.cells:
            # Should cells differ in something that is no setting, each still gets its own label.
            levels = tuple(map(cell.level, self.axes))
            seen[cell.problem, levels] += 1
            groups[seen[cell.problem, levels], levels].append(cell)
        taken: set[str] = set()
        labels: dict[str, str] = {}
        for cells in groups.values():
            name = next((cell.name for cell in cells if cell.name), None)
            label = unique_label(name or self._label(cells[0]), taken)
            labels |= {cell.key: label for cell in cells}
        return labels

    @cached_property
    def configurations(self) -> dict[str, dict[str, Any]]:
        """Each configuration's values on the axes, by its label."""
        found: dict[str, dict[str, Any]] = {}
        for cell in self.cells:
            if self.labels[cell.key] not in found:
                found[self.labels[cell.key]] = {
                    name: self._axis_value(cell, name) for name in self.axes
                }
        return found

    @cached_property
    def fixed(self) -> dict[str, Any]:
        """The settings that have one and the same value in every run that they apply to."""
        shared = (
            name for name in ABOUT if name not in (*self.axes, *MACHINE_SETTINGS, "seed", "plugins")
        )
        values = {
            name: {display_value(c, name) for c in _cells_with(self.cells, name)} for name in shared
        }
        fixed = {name: found.pop() for name, found in values.items() if len(found) == 1}
        if "plugins" not in self.axes:
            paths = (path for cell in self.cells for path in cell.settings.get("plugins", ()))
            fixed["plugins"] = ",".join(dict.fromkeys(PurePath(p).name for p in paths)) or None
        return {name: fixed[name] for name in ABOUT if fixed.get(name) is not None}

    @property
    def objectives(self) -> dict[str, set[str]]:
        """What gives the runs their errors, on each problem that is not a benchmark's."""
        found = defaultdict(set)
        for cell in self.cells:
            if cell.value("problem") is None and not str(cell.value("train")).endswith(SUITE_SIZES):
                found[cell.problem].add(cell.value("evaluator") or cell.value("errors"))
        return dict(found)

    def _label(self, cell: Cell) -> str:
        words = []
        for name in filter(cell.has_setting, self.axes or STRATEGIES):
            if name in STRATEGIES:
                default = getattr(
                    Settings.of({**cell.settings, "preset": cell.value("preset")}), name
                )
                words.append(cell.settings.get(name, default))
            elif name in BUILT_IN_OPERATORS:
                words.append(f"{name}={cell.settings.get(name, cell.value(name))}")
            else:
                words.append(f"{name}={format_value(self._axis_value(cell, name))}")
        return " ".join(words)

    def _axis_value(self, cell: Cell, name: str) -> Any:
        value = (
            display_value(cell, name)
            if cell.has_setting(name) and cell.level(name) != "null"
            else None
        )
        if (name, value) in self._ambiguous_file_names:
            return f"{value}@{key_of(cell.level(name))[:_SUFFIX_LENGTH]}"
        return value

    @cached_property
    def _ambiguous_file_names(self) -> set[tuple[str, Any]]:
        """Each (axis, file name) that stands for more than one file. Labels add a hash to it."""
        contents = defaultdict(set)
        for name in set(self.axes) & set(FILES):
            for cell in self.cells:
                contents[name, display_value(cell, name)].add(cell.level(name))
        return {named for named, found in contents.items() if len(found) > 1}


def display_value(cell: Cell, name: str) -> Any:
    """Return a cell's setting as labels and records show it."""
    # As given: a baseline may name the label, and the identity has a digest or nothing.
    if name in ("builtin_grammar", "errors", "force"):
        return flatten(name, cell.settings.get(name, cell.value(name)))
    return flatten(name, cell.settings.get(name) if name in FILES else cell.value(name))


def flatten(name: str, value: Any) -> Any:
    """Return a setting's value as a scalar: a file's or function's name, or a list with commas."""
    value = map_paths(name, tuple(value) if isinstance(value, list) else value, _file_name)
    if name in FUNCTIONS and value is not None:
        text = value if isinstance(value, str) else function_label(value)
        return text.partition(f"{EXTRACTED}:")[0].removeprefix(f"{IN_MEMORY}:")
    return (",".join(value) or None) if isinstance(value, tuple) else value


def function_label(function: object) -> str:
    """Return the name of a function, or of the one in a `partial`."""
    return function_name(getattr(function, "func", function)).strip("<>")


def format_value(value: object) -> str:
    """Return a value as a flag would spell it, and None as `default`."""
    if isinstance(value, float):
        return str(value).removesuffix(".0")
    if isinstance(value, bool):
        return str(value).lower()
    return "default" if value is None else str(value)


def unique_label(label: str, taken: set[str]) -> str:
    """Return the label, with a number if it is in `taken`, and add it to `taken`."""
    free, number = label, 1
    while free in taken:
        number += 1
        free = f"{label} ({number})"
    taken.add(free)
    return free


def differing_settings(cells: Sequence[Cell]) -> list[str]:
    """Return the settings that some of these cells were given, and on which they disagree.

    Problems may differ in their own settings, and in those that define the problem.
    """
    found = set()
    for row in _group_by_problem(cells):
        for name in {name for cell in row for name in cell.settings}:
            if len({repr(cell.value(name)) for cell in _cells_with(row, name)}) > 1:
                found.add(name)
    for name in {name for cell in cells for name in cell.settings}:
        if ABOUT[name].group != "problem" and _differs_across_problems(cells, name):
            found.add(name)
    return [name for name in ABOUT if name in found and name != "plugins"]


def merge_grids(grids: Sequence[Grid]) -> Grid:
    """Return a grid with each cell once, with all its seeds. Any disagreement becomes an axis.

    A later grid's names and baseline win, and so does its order if it contains all earlier cells.
    """
    cells: dict[str, Cell] = {}
    seeds: dict[str, set[int]] = defaultdict(set)
    for grid in grids:
        own = {cell.key: cell for cell in grid.cells}
        if own.keys() >= cells.keys():
            cells.clear()
        cells.update(own)
        for key, cell in own.items():
            seeds[key].update(cell.seeds)
    merged_cells = [replace(cell, seeds=sorted(seeds[key])) for key, cell in cells.items()]
    axes = [*(name for grid in grids for name in grid.axes), *differing_settings(merged_cells)]
    merged = Grid.of(merged_cells, axes, None)
    with_baseline = next((grid for grid in reversed(grids) if grid.baseline), None)
    if with_baseline is None:
        return merged
    keys = (key for key, label in with_baseline.labels.items() if label == with_baseline.baseline)
    return replace(
        merged, baseline=next((merged.labels[key] for key in keys), with_baseline.baseline)
    )


def _is_axis(cells: Sequence[Cell], name: str) -> bool:
    rows = _group_by_problem(_cells_with(cells, name))
    within = any(len({cell.level(name) for cell in row}) > 1 for row in rows)
    return within or _differs_across_problems(cells, name)


def _differs_across_problems(cells: Iterable[Cell], name: str) -> bool:
    return len({cell.level(name) for cell in _cells_with(cells, name) if name not in cell.own}) > 1


def _cells_with(cells: Iterable[Cell], name: str) -> list[Cell]:
    """Return the cells whose system has the setting, the only ones that it can tell apart."""
    return [cell for cell in cells if cell.has_setting(name)]


def _group_by_problem(cells: Iterable[Cell]) -> Iterable[list[Cell]]:
    rows = defaultdict(list)
    for cell in cells:
        rows[cell.problem].append(cell)
    return rows.values()


def _file_name(path: str) -> str:
    return PurePath(path).name
