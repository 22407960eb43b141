"""Reading the results of studies and of single runs, as plain records."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from g3p._core.stored_files import FORMAT, decode, reading, require_types
from g3p.errors import InputError
from g3p.problems.measures import DEFAULT_TOLERANCE
from g3p.problems.scores import NUMERIC_SCORES
from g3p.registry import Catalog
from g3p.registry.decorators import BUILT_IN, StrategyId
from g3p.runner.result import Result
from g3p.runner.storage.folder import RESULT, RUN
from g3p.runner.storage.record import RunRecord, version_fields
from g3p.settings.schema import ABOUT, FUNCTIONS, Settings
from g3p.study.plan.grid import (
    MACHINE_SETTINGS,
    STRATEGIES,
    Cell,
    Grid,
    identity_of,
    json_value,
    key_of,
    merge_grids,
    normalized,
)
from g3p.study.plan.inputs import digest_of
from g3p.study.plan.portable import short_spec
from g3p.study.storage.folder import STUDY_JSON, crash_file, is_finished
from g3p.study.storage.recovery import holds_study, study_grid
from g3p.study.storage.study_file import study_file

AnyPath: TypeAlias = str | os.PathLike[str]
Record: TypeAlias = dict[str, Any]

_SCORE_KEYS = {
    f"{part}_{score}": (f"{part}_scores", score)
    for part in ("train", "test")
    for score in ("accuracy", *NUMERIC_SCORES)
}
RESULT_KEYS = (
    "format",
    *(item.name for item in fields(Result) if item.name != "folder"),
    *_SCORE_KEYS,
)
_RUN_DEPTH = 4  # runs/PROBLEM/CONFIGURATION/seed-N


@dataclass(frozen=True)
class StudyDescription:
    """The plan of one or more folders, whether or not its runs have ended."""

    problems: list[str]
    configurations: dict[str, dict[str, Any]]  # The values of the axes, by label.
    fixed: dict[str, Any]  # The settings common to all runs.
    planned: int  # The number of runs asked for.
    baseline: str | None  # The user's choice.
    toml: str  # A study file that reproduces it.
    objectives: dict[str, set[str]] = field(default_factory=dict)  # See `Grid.objectives`.


class Source(NamedTuple):
    """A folder of results: its grid, and where each run lies."""

    grid: Grid
    run_folder: Callable[[Cell, int], Path]  # The folder of a cell's run with that seed.

    @classmethod
    def study(cls, grid: Grid, folder: Path) -> "Source":
        return cls(grid, lambda cell, seed: folder / cell.run_folder(seed))


def load_results(*folders: AnyPath) -> list[Record]:
    """Read the results of studies, shards and single runs.

    A run that is in several folders counts once. A setting or an input on which the folders differ
    becomes an axis, so runs that differ never share a configuration.

    Args:
        *folders: One or more folders, each of a study, of a shard of one, or of a single run.

    Returns:
        A dictionary for each run that has ended, in the order of problems, configurations and
        seeds; `pandas.DataFrame` makes a table of them. Each has the keys of `result.json`, each
        score under a key of its own such as `test_r2`, `configuration` (its label), `folder`,
        `status` (`"done"` or `"crashed"`), `error` (the message of a crash, else None), and its
        value on each axis.

    Raises:
        InputError: If a folder holds no study and no run, or a file in it is damaged.

    Example:
        >>> import g3p
        >>> for size in (10, 20):
        ...     _ = g3p.run("gcd", population=size, generations=2, seed=1, out=f"gcd-{size}")
        >>> records = g3p.load_results("gcd-10", "gcd-20")
        >>> [(run["configuration"], run["seed"], run["status"]) for run in records]
        [('population=10', 1, 'done'), ('population=20', 1, 'done')]
    """
    sources = sources_of(folders)
    return records_of(merge_grids([source.grid for source in sources]), sources)


def describe(*folders: AnyPath) -> StudyDescription:
    """Return the merged plan of those folders, with the labels that `load_results` gives."""
    grid = merge_grids([source.grid for source in sources_of(folders)])
    return StudyDescription(
        grid.problems,
        grid.configurations,
        grid.fixed,
        grid.planned,
        grid.baseline,
        study_file(grid),
        grid.objectives,
    )


def records_of(grid: Grid, sources: Iterable[Source]) -> list[Record]:
    """Return a record for each ended run of the grid, by problem, configuration and seed."""
    folders: dict[str, dict[int, list[Path]]] = {cell.key: {} for cell in grid.cells}
    for source in sources:
        for cell in source.grid.cells:
            for seed in cell.seeds:
                folders[cell.key].setdefault(seed, []).append(source.run_folder(cell, seed))
    problems = {problem: rank for rank, problem in enumerate(grid.problems)}
    labels = {label: rank for rank, label in enumerate(grid.configurations)}
    records = []
    for cell in sorted(grid.cells, key=lambda c: (problems[c.problem], labels[grid.labels[c.key]])):
        label = grid.labels[cell.key]
        axes = {_record_key(name): value for name, value in grid.configurations[label].items()}
        for seed in sorted(cell.seeds):
            if outcome := _read_outcome(cell, folders[cell.key][seed]):
                names = {"problem": cell.problem, "configuration": label, "seed": seed}
                records.append({**names, **axes, **outcome, **names})
    return records


def _record_key(axis: str) -> str:
    """Return an axis's key in a record, with a suffix if a result has that key too."""
    return f"{axis}_setting" if axis in RESULT_KEYS and axis not in STRATEGIES else axis


def _read_outcome(cell: Cell, folders: Sequence[Path]) -> Record | None:
    """Return one run's result from any of its folders, else its crash, else None."""
    for folder in filter(is_finished, folders):
        path = folder / RESULT
        with reading(path, f" Delete {RESULT}, and going on writes it again."):
            result = decode(path.read_bytes(), path)
            require_types(Result, {**result, "folder": None})
            run = {**dict.fromkeys(RESULT_KEYS), "format": FORMAT, **result}
            run |= {key: (run[part] or {}).get(name) for key, (part, name) in _SCORE_KEYS.items()}
        if run["python_version"] is None:  # Stored before results had versions.
            with suppress(InputError):
                run |= version_fields(RunRecord.read(folder).all_versions)
        return {"status": "done", "error": None, **run, "folder": str(folder)}
    for folder in folders:
        path = crash_file(folder)
        with reading(path):
            try:
                error = str(decode(path.read_bytes(), path)["error"])
            except FileNotFoundError:
                continue
        known = {**{kind: cell.value(kind) for kind in STRATEGIES}, "folder": str(folder)}
        return {"status": "crashed", "error": error, **dict.fromkeys(RESULT_KEYS), **known}
    return None


def sources_of(folders: Sequence[AnyPath]) -> list[Source]:
    """Return a source for each folder of a study or of a run."""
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
    if holds_study(folder):
        return Source.study(study_grid(folder), folder)
    if not os.path.exists(folder / RUN):
        raise InputError(f"holds no study and no run, as it has no {STUDY_JSON} or {RUN}", folder)
    return Source(_study_run_grid(folder.resolve()) or _single_run_grid(folder), lambda *_: folder)


def _study_run_grid(run: Path) -> Grid | None:
    """Return a one-run grid from the enclosing study, or None if the run is in no study."""
    study = Path(*run.parts[:-_RUN_DEPTH])
    seed = run.name.removeprefix("seed-")
    if seed.isdecimal() and holds_study(study):
        for cell in study_grid(study).cells:
            if study / cell.folder == run.parent:
                return Grid([replace(cell, seeds=[int(seed)])], [])
    return None


def _single_run_grid(folder: Path) -> Grid:
    """Return a grid of one cell and one seed for a run that was made outside a study."""
    record = RunRecord.read(folder)
    settings, result = record.settings_to_resume(), record.result()
    # A function from Python has no file, and goes by its name among the SPECs.
    unstored: dict[str, Any] = {name: None for name in FUNCTIONS if name in record.objects}
    settings = replace(settings, **unstored)
    strategy_ids = [StrategyId(kind, record.specs[kind].partition(":")[0]) for kind in BUILT_IN]
    given = _non_default_settings(record.settings)
    built_in = [each.kind for each in strategy_ids if each.is_reserved]
    if set(built_in) == record.specs.keys() - FUNCTIONS:
        settings = replace(settings, plugins=())
        given.pop("plugins", None)
    for kind in built_in:
        with reading(folder):
            given[kind] = short_spec(getattr(Catalog(), kind)(record.specs[kind]))
    assert settings.seed is not None
    cell = Cell(
        problem=result.problem if result else record.problem().name,
        name=None,
        settings=given,
        own=[name for name in given if ABOUT[name].group == "problem"],
        identity=identity_of(settings, record.specs, _problem_digests(record), digest_of),
        folder="",
        seeds=[settings.seed],
    )
    return Grid([cell], [])


def _non_default_settings(settings: Settings) -> dict[str, object]:
    defaults = Settings.of({"system": settings.system, "preset": settings.preset})
    defaults = replace(
        defaults, system=Settings.system, preset=Settings.preset, tolerance=DEFAULT_TOLERANCE
    )
    if settings.elites == replace(settings, elites=defaults.elites).elite_count:
        settings = replace(settings, elites=defaults.elites)
    return {
        name: json_value(getattr(settings, name))
        for name in ABOUT
        if name not in ("seed", *MACHINE_SETTINGS)
        and getattr(normalized(settings), name) != getattr(defaults, name)
    }


def _problem_digests(record: RunRecord) -> Mapping[str, str]:
    """Return the problem's digests. Where the seed draws the cases, digest the whole pool."""
    settings = record.settings
    if any(os.path.isdir(path) for path in settings.files(["train", "test"])):
        pool = key_of([settings.train, settings.test, len(record.problem().train)])
    elif settings.holdout is not None:
        problem = record.problem()
        parts = [cases for cases in (problem.train, problem.test) if cases]
        rows = (row for cases in parts for row in zip(cases.inputs, cases.outputs, strict=True))
        pool = key_of(sorted(map(repr, rows)))
    else:
        return record.digests
    is_generated = "grammar" in record.digests and not (settings.grammar or settings.problem)
    generated = {"grammar": pool} if is_generated else {}
    return {**record.digests, **generated, "train": pool, "test": pool}
