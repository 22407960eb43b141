"""Turning a definition into a plan: a grid of cells, each validated without being run."""

import os
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

from g3p.errors import G3PWarning, InputError
from g3p.problems import Problem
from g3p.problems.names import SUITE_NAMES, expand_suite, suite_problem
from g3p.problems.readers.psb_folder import known_problem
from g3p.registry.decorators import METHODS
from g3p.runner.build import GENERATED, problem_for
from g3p.runner.recognition import is_undecided, preset_for
from g3p.runner.run import Run
from g3p.settings.schema import (
    ABOUT,
    FILES,
    NO_BUDGET,
    PROBLEM_FILES,
    Settings,
    applies,
    flag_of,
    map_paths,
)
from g3p.study.plan.baselines import choose_baselines
from g3p.study.plan.definition import Definition, Variant, label_part, overlay
from g3p.study.plan.grid import (
    CASE_FILES,
    EXTRACTED,
    MACHINE_SETTINGS,
    RUNS_FOLDER,
    STRATEGIES,
    SUITE_SIZES,
    Cell,
    Grid,
    folder_name,
    format_value,
    identity_of,
    json_value,
    key_of,
    unique_label,
)
from g3p.study.plan.inputs import InputFiles
from g3p.study.plan.portable import MemoryFiles, StrategyLocator

# Where the seed draws the cases, planning uses this one, so that no identity depends on a seed.
_ANY_SEED = 0
_GRAMMAR_CHECK_SETTINGS = ("system", *(name for name in ABOUT if ABOUT[name].group == "problem"))


@dataclass(frozen=True)
class Plan:
    """A validated grid, with all that is needed to make its runs."""

    grid: Grid
    inputs: InputFiles
    settings: dict[str, dict[str, Any]]  # By cell key, including the machine settings.
    generations: dict[str, int | None]  # By cell key: the limit on generations, if known.
    name: str  # For its folder: the study file's name, or those of the problems.
    notes: list[str]  # How the user's own problems were understood.


def plan_for(definition: Definition) -> Plan:
    """Build and validate every cell. Raises InputError for the first that could not run."""
    planner = _Planner(definition)
    for problem in definition.problems:
        planner.add_problem(problem)
    planner.report_left_out()
    planner.warn_of_unused()
    grid = Grid.of(list(planner.cells.values()), planner.varied, definition.baseline)
    strategies = {
        grid.labels[cell.key]: {kind: cell.value(kind) for kind in STRATEGIES}
        for cell in grid.cells
    }
    choose_baselines(
        {label: strategies[label] | axes for label, axes in grid.configurations.items()},
        grid.baseline,
    )  # Only to reject a wrong baseline before any run is made.
    problems = _with_suites_collapsed([*grid.problems, *planner.left_out])
    name = definition.file.stem if definition.file else "+".join(problems)
    return Plan(grid, planner.inputs, planner.settings, planner.generations, name, [*planner.notes])


class _Planner:
    """Collects the cells, problem by problem."""

    def __init__(self, definition: Definition) -> None:
        self.cells: dict[str, Cell] = {}
        self.settings: dict[str, dict[str, Any]] = {}
        self.generations: dict[str, int | None] = {}
        self.notes: dict[str, None] = {}
        self.inputs = InputFiles()
        first, *others = (item.settings for item in definition.configurations)
        given = dict.fromkeys(name for own in (first, *others) for name in own)
        self.varied = [n for n in given if any(not _same(o.get(n), first.get(n)) for o in others)]
        self._definition = definition
        self._strategies = StrategyLocator(self.inputs)
        self._memory = MemoryFiles(self.inputs)
        self._problems: dict[Settings, Problem] = {}
        self._preset_for = cache(lambda settings: preset_for(self._problems[settings].train))
        self._labels: set[str] = set()
        self._checked_problems: set[str] = set()
        self._requested: set[str] = set()
        self.left_out: dict[str, list[str]] = {}  # The types that Push lacks, by problem.

    def add_problem(self, problem: Variant) -> None:
        """Add a cell for each configuration on this problem."""
        for name in problem.settings.keys() & set(self.varied) - {"plugins"}:
            raise InputError(f"{name} is an axis, so a problem cannot have its own")
        label = None
        for configuration in self._definition.configurations:
            requested = overlay(configuration.settings, problem.settings)
            system = requested.get("system", Settings.system)
            applicable = {name: value for name, value in requested.items() if applies(name, system)}
            self._requested.update(requested)
            given, installed = self._portable_settings(applicable, problem, configuration)
            if system == "push" and self._leave_out_for_push(given):
                continue
            run = self._trial_run(given, problem)
            name = " ".join([problem.name or run.problem.name, *problem.label_parts])
            label = label or unique_label(name, self._labels)
            cell = self._cell(label, problem, configuration, given, run, installed)
            self._check_grammar(cell, given, run)
            # A cell repeats along any axis that its system lacks, which needs no warning.
            if cell.key not in self.cells or all(map(cell.has_setting, self.varied)):
                self._add(cell, given, run)

    def _leave_out_for_push(self, given: dict[str, Any]) -> bool:
        """Note a suite's problem whose types Push lacks, so that it runs the rest of the suite."""
        from g3p.push.setups import missing_types

        known = None if "train" in given else suite_problem(given.get("problem"))
        missing = missing_types(known) if known else []
        if missing:
            self.left_out[given["problem"]] = missing
        return bool(missing)

    def report_left_out(self) -> None:
        """Warn of the problems that Push cannot run. Raise InputError if there is nothing else."""
        if not self.left_out:
            return
        types = dict.fromkeys(kind for missing in self.left_out.values() for kind in missing)
        cause = f"Push has no {' or '.join(types)}, so it cannot run {', '.join(self.left_out)}"
        if not self.cells:
            raise InputError(f"{cause}. Use --system grammar")
        warnings.warn(f"{cause}. The study goes on without those runs", G3PWarning, stacklevel=1)

    def warn_of_unused(self) -> None:
        """Warn of settings that no cell has: no error, so that `--system` can narrow a study."""
        for name in (name for name in ABOUT if name in self._requested):
            if not any(cell.has_setting(name) for cell in self.cells.values()):
                message = f"{flag_of(name)} is ignored, as no system in this study has it"
                warnings.warn(message, G3PWarning, stacklevel=1)

    def _portable_settings(
        self, given: dict[str, Any], problem: Variant, configuration: Variant
    ) -> tuple[dict[str, Any], list[str]]:
        """Return the settings with SPECs and files for objects, and the installed files needed."""
        given = {name: self._memory.portable(name, value) for name, value in given.items()}
        offered = (*configuration.settings.get("plugins", ()), *problem.settings.get("plugins", ()))
        with self._naming_cell(given):
            settings = Settings.of(given)
        plugins, installed = self._strategies.without_strategies(offered), []
        for kind in METHODS:
            found = self._strategies.locate(kind, getattr(settings, kind), offered)
            given |= {kind: found.spec} if kind in given else {}
            plugins += found.plugins
            installed += found.installed
        given.pop("plugins", None)
        return given | ({"plugins": tuple(dict.fromkeys(plugins))} if plugins else {}), installed

    def _trial_run(self, given: dict[str, Any], problem: Variant) -> Run:
        """Construct a run without starting it, which validates its settings and files."""
        if problem.name and not given.keys() & {"problem", "train"}:
            raise InputError(
                f"the problem {problem.name!r} has no cases: give it train, or name a built-in "
                'one, as in problem = "gcd"'
            )
        trial = {**given, "seed": _ANY_SEED, "threads": 1}
        settings = Settings.of(trial)
        for path in settings.files(FILES):
            self.inputs.digest(path)
        key = self._load_problem(settings)
        with self._naming_cell(given):
            if is_undecided(given):
                settings = Settings.of({**trial, "preset": self._preset_for(key)})
            return Run(self._problems[key], settings)

    def _load_problem(self, settings: Settings) -> Settings:
        """Load each problem once, and return its key.

        Data is read from memory, so that messages name no temporary file.
        """
        own = {name: getattr(settings, name) for name in ABOUT if ABOUT[name].group == "problem"}
        key = Settings(**own, seed=_ANY_SEED)
        if key not in self._problems:
            paths = {name: getattr(settings, name) for name in PROBLEM_FILES}
            data = {name: self._memory.data.get(path, path) for name, path in paths.items()}
            self._problems[key] = problem_for(replace(key, **data))
        return key

    def _cell(
        self,
        label: str,
        problem: Variant,
        configuration: Variant,
        given: dict[str, Any],
        run: Run,
        installed: list[str],
    ) -> Cell:
        resolved = replace(
            run.settings, plugins=(*run.settings.plugins, *installed), threads=given.get("threads")
        )
        digests = run.problem.digests()
        for item in CASE_FILES:  # One seed draws only a few of the cases in a folder.
            if item in given and os.path.isdir(given[item]):
                known = known_problem(Path(given[item]), given.get("problem"))
                digests[item] = self.inputs.digest(given[item]) + (SUITE_SIZES if known else "")
        identity = identity_of(resolved, run.specs, digests, self.inputs.digest, self.varied)
        strategies = "-".join(run.specs[kind].partition(":")[0] for kind in STRATEGIES)
        name = configuration.name and " ".join([configuration.name, *configuration.label_parts])
        kept = {
            n: v
            for n, v in self._stored_settings(given).items()
            if n not in MACHINE_SETTINGS or n in self.varied
        }
        folder = folder_name(run.problem.name), f"{folder_name(strategies)}-{key_of(identity)}"
        return Cell(
            problem=label,
            name=name,
            settings=kept,
            own=[name for name in problem.settings if name in kept],
            identity=identity,
            folder="/".join([RUNS_FOLDER, *folder]),
            seeds=self._definition.seeds,
        )

    def _check_grammar(self, cell: Cell, given: dict[str, Any], run: Run) -> None:
        """Run the quick grammar checks, once for each version of a problem."""
        version = key_of([cell.value(name) for name in _GRAMMAR_CHECK_SETTINGS])
        if version not in self._checked_problems:
            self._checked_problems.add(version)
            with self._naming_cell(given):
                run.check()

    def _add(self, cell: Cell, given: dict[str, Any], run: Run) -> None:
        if cell.key in self.cells:
            place = self._describe_cell(given, *STRATEGIES)
            warnings.warn(
                f"{place} repeats an earlier part of the study, so it is run once",
                G3PWarning,
                stacklevel=1,
            )
            return
        self.cells[cell.key] = cell
        self.settings[cell.key] = {
            "threads": 1,
            **self._stored_settings(given),
            "preset": run.settings.preset,
        }
        self.generations[cell.key] = run.evolution.budget.generations
        self.notes |= dict.fromkeys(f"{cell.problem}: {note}" for note in _problem_notes(run))

    def _stored_settings(self, given: dict[str, Any]) -> dict[str, Any]:
        """Return the settings as JSON values, with paths to the study's copies of their files."""
        return {n: json_value(map_paths(n, given[n], self.inputs.add)) for n in ABOUT if n in given}

    def _describe_cell(self, given: dict[str, Any], *also: str) -> str:
        names = dict.fromkeys(["problem" if "problem" in given else "train", *self.varied, *also])
        return " ".join(label_part(name, given[name]) for name in names if name in given)

    @contextmanager
    def _naming_cell(self, given: dict[str, Any]) -> Iterator[None]:
        """Prefix an InputError with the cell that caused it, if the study has several."""
        try:
            yield
        except InputError as error:
            if str(error.path).endswith(EXTRACTED):  # The file is about to be deleted.
                raise InputError(error.cause) from None
            if error.path is not None or not (self.varied or self._definition.problems[1:]):
                raise
            raise InputError(f"{self._describe_cell(given)}: {error.cause}") from None


def _problem_notes(run: Run) -> Iterator[str]:
    settings = run.settings
    if settings.train is not None:
        yield f"trains on {run.problem.train.describe()}"
    if settings.fit != "none":
        yield f"it is fitted by {settings.fit}, so the runs are compared by their errors"
    if run.problem.grammar_path == GENERATED and not suite_problem(settings.problem):
        yield "no grammar was given, so one is generated for these cases"
    if run.problem.test is None:
        yield "no test cases, so the results will be untested"


def _same(first: Any, second: Any) -> bool:
    """Compare two settings. Objects count by identity, as `==` fails on any arrays in them."""
    simple = isinstance(first, str | int | float | tuple)
    return first is second or (simple and first == second)


def _with_suites_collapsed(problems: Sequence[str]) -> list[str]:
    """Return the names, with a suite's own in place of its problems' if they are all there."""
    suites = {name.partition("/")[0] for name in problems}.intersection(SUITE_NAMES)
    whole = {
        name: suite
        for suite in suites
        if set(expand_suite(suite)) <= set(problems)
        for name in expand_suite(suite)
    }
    return list(dict.fromkeys(whole.get(name, name) for name in problems))


def describe_plan(plan: Plan) -> Iterator[str]:
    """Yield the lines that list a plan's problems, configurations, settings and seeds."""
    seeds = plan.grid.cells[0].seeds
    yield f"Problems: {', '.join(_with_suites_collapsed(plan.grid.problems))}"
    yield from (f"  {note}" for note in plan.notes)
    yield "Configurations:"
    yield from (f"  {line}" for line in _configuration_lines(plan))
    yield f"Settings: {_settings_line(plan.grid)}"
    yield f"Seeds: {len(seeds):,}, from {seeds[0]} to {seeds[-1]}"


def _configuration_lines(plan: Plan) -> Iterator[str]:
    grid = plan.grid
    limits: dict[str, set[int | None]] = {label: set() for label in grid.configurations}
    for cell in grid.cells:
        limits[grid.labels[cell.key]].add(plan.generations[cell.key])
    width = max(map(len, limits))
    for label, found in limits.items():
        length = "until the budget is spent"
        if None not in found:
            limit = max(filter(None, found))
            length = f"up to {limit:,} generation{'' if limit == 1 else 's'}"
        seconds = {c.value("time_limit") for c in grid.cells if grid.labels[c.key] == label}
        if None not in seconds:
            length += f", or for {max(seconds):,g} s"
        yield f"{label:{width}}  {length}"


def _settings_line(grid: Grid) -> str:
    given = {name for cell in grid.cells for name in cell.settings} - {"problem"}
    shown = {*given, "population", *["budget"] * (grid.fixed.get("budget") != NO_BUDGET)}
    return " ".join(f"{n}={format_value(v)}" for n, v in grid.fixed.items() if n in shown)
