"""Reading the results of studies and of single runs, as plain records."""

import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from g3p._core.stored_files import FORMAT, decode, reading, require_types
from g3p.errors import InputError
from g3p.runner.result import Result
from g3p.runner.storage.folder import RESULT, RUN
from g3p.study.analysis.single import single_run
from g3p.study.plan.cells import STRATEGIES, Cell
from g3p.study.plan.grid import Grid, join
from g3p.study.storage.folder import STUDY, crash_file, is_finished, read_grid
from g3p.study.storage.study_file import study_file

AnyPath: TypeAlias = str | os.PathLike[str]
Record: TypeAlias = dict[str, Any]

_RESULT_KEYS = ("format", *(item.name for item in fields(Result) if item.name != "folder"))
_RUN_DEPTH = 4  # runs/PROBLEM/CONFIGURATION/seed-N


@dataclass(frozen=True)
class Description:
    problems: list[str]
    configurations: dict[str, dict[str, Any]]  # The values of the axes, by label.
    fixed: dict[str, Any]  # The settings common to all runs.
    planned: int  # Runs asked for.
    baseline: str | None  # The user's choice.
    toml: str  # A study file that reproduces it.


class Source(NamedTuple):
    grid: Grid
    place: Callable[[Cell, int], Path]  # The folder of a cell's run with that seed.

    @classmethod
    def study(cls, grid: Grid, folder: Path) -> "Source":
        return cls(grid, lambda cell, seed: folder / cell.run_folder(seed))


def load_results(*folders: AnyPath) -> list[Record]:
    """A flat record for each run that has ended, in study folders or single runs' folders.

    A record has the keys of `result.json`, `configuration`, `folder`, `status`, `error` and the
    axes. A run that is in several folders counts once. Runs that differ in a setting or an input
    never share a configuration.
    """
    sources = _sources(folders)
    return records_of(join([source.grid for source in sources]), sources)


def describe(*folders: AnyPath) -> Description:
    """What was asked for in those folders, in the terms of `load_results`."""
    grid = join([source.grid for source in _sources(folders)])
    return Description(
        grid.problems,
        grid.configurations,
        grid.fixed,
        grid.planned,
        grid.baseline,
        study_file(grid),
    )


def records_of(grid: Grid, sources: Iterable[Source]) -> list[Record]:
    """In the order of the grid's problems, its configurations and the seeds."""
    places: dict[str, dict[int, list[Path]]] = {cell.key: {} for cell in grid.cells}
    for source in sources:
        for cell in source.grid.cells:
            for seed in cell.seeds:
                places[cell.key].setdefault(seed, []).append(source.place(cell, seed))
    problems = {problem: rank for rank, problem in enumerate(grid.problems)}
    labels = {label: rank for rank, label in enumerate(grid.configurations)}
    records = []
    for cell in sorted(grid.cells, key=lambda c: (problems[c.problem], labels[grid.labels[c.key]])):
        label = grid.labels[cell.key]
        axes = {_key_for(name): value for name, value in grid.configurations[label].items()}
        for seed in sorted(cell.seeds):
            if ending := _ending(cell, places[cell.key][seed]):
                names = {"problem": cell.problem, "configuration": label, "seed": seed}
                records.append({**names, **axes, **ending, **names})
    return records


def _key_for(axis: str) -> str:
    """A result's `generations` is how many there were, and the setting is a limit."""
    return f"{axis}_setting" if axis in _RESULT_KEYS and axis not in STRATEGIES else axis


def _ending(cell: Cell, folders: Sequence[Path]) -> Record | None:
    """A result in any folder outweighs a crash in another."""
    for folder in filter(is_finished, folders):
        path = folder / RESULT
        with reading(path, f" Delete {RESULT}, and going on writes it again."):
            result = decode(path.read_bytes(), path)
            require_types(Result, {**result, "folder": None})
        return {"status": "done", "error": None, "format": FORMAT, **result, "folder": str(folder)}
    for folder in folders:
        path = crash_file(folder)
        with reading(path):
            try:
                error = str(decode(path.read_bytes(), path)["error"])
            except FileNotFoundError:
                continue
        known = {**{kind: cell.content(kind) for kind in STRATEGIES}, "folder": str(folder)}
        return {"status": "crashed", "error": error, **dict.fromkeys(_RESULT_KEYS), **known}
    return None


def _sources(folders: Sequence[AnyPath]) -> list[Source]:
    if not folders:
        raise InputError("name the folder of a study or of a run")
    for folder in folders:
        if not isinstance(folder, str | os.PathLike) or folder == "":
            raise InputError(f"a folder must be a path, not {folder!r}")
    return [_source(Path(folder)) for folder in folders]


def _source(folder: Path) -> Source:
    if not os.path.isdir(folder):
        exists = os.path.exists(folder)
        raise InputError("is not a folder" if exists else "there is no such folder", folder)
    if os.path.exists(folder / STUDY):
        return Source.study(read_grid(folder), folder)
    if not os.path.exists(folder / RUN):
        raise InputError(f"holds no study and no run, as it has no {STUDY} or {RUN}", folder)
    return Source(_as_part_of_study(folder.resolve()) or single_run(folder), lambda *_: folder)


def _as_part_of_study(run: Path) -> Grid | None:
    """One run of a study is known by what the study says of it."""
    study = Path(*run.parts[:-_RUN_DEPTH])
    seed = run.name.removeprefix("seed-")
    if seed.isdecimal() and os.path.exists(study / STUDY):
        for cell in read_grid(study).cells:
            if study / cell.folder == run.parent:
                return Grid([replace(cell, seeds=[int(seed)])], [])
    return None
