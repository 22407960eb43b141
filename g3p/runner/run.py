"""A run from start to result: the loop, with its folder, its checkpoints and its progress bar."""

import os
import re
import time
import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any

from g3p._core import stored_files
from g3p._core.user_code import USER_ERRORS, UserFunction, function_name
from g3p.errors import G3PWarning, InputError
from g3p.evolution.budget import Budget
from g3p.evolution.context import Context
from g3p.evolution.defaults import with_defaults
from g3p.evolution.loop import Evolution
from g3p.evolution.state import Tally
from g3p.problems import Problem
from g3p.registry import spec_of
from g3p.runner.build import measure_for, representation_for, with_grammar, with_tolerance
from g3p.runner.conclusion import conclude, last_generation
from g3p.runner.interrupts import StopRequest, stop_requests
from g3p.runner.progress import Progress
from g3p.runner.result import Individual, Result
from g3p.runner.storage.checkpoint import CHECKPOINT, Checkpoint, Checkpoints, Strategies
from g3p.runner.storage.folder import AS_FOUND, PROGRAM, RESULT, RUN, SOLUTION, Folder
from g3p.runner.storage.record import RunRecord, input_files, version_fields, versions
from g3p.runner.user_files import UserFiles
from g3p.settings.schema import FUNCTIONS, LENGTHS, NO_BUDGET, PROBLEM_FILES, Settings

_SEED_BYTES = 4


def seeded(settings: Settings) -> Settings:
    """Return the settings, with a seed drawn if they have none."""
    if settings.seed is not None:
        return settings
    return replace(settings, seed=int.from_bytes(os.urandom(_SEED_BYTES), "big"))


class Run:
    """One run. The constructor validates the problem and the settings, and writes nothing.

    `save_as` or `save_under` gives it a folder, and `finish` evolves it.
    """

    def __init__(self, problem: Problem, settings: Settings) -> None:
        settings = with_tolerance(settings, problem)
        errors = settings.errors or measure_for(settings, problem.train).kind
        settings = replace(seeded(settings), errors=errors, elites=settings.elite_count)
        assert settings.seed is not None
        self._files = files = UserFiles(settings)
        problem = with_grammar(problem, settings, files)
        self.problem, self.settings = problem, settings
        sampler = files.catalog.sampler(settings.sampler)
        selector = files.catalog.selector(settings.selector)
        self._strategies: Strategies = {"sampler": sampler, "selector": selector, **files.operators}
        self.specs = {str(kind): _spec(strategy) for kind, strategy in self._strategies.items()}
        functions = {name: getattr(settings, name) for name in FUNCTIONS}
        self.specs |= {name: function_name(f) for name, f in functions.items() if callable(f)}
        cases, size = len(problem.train), settings.population
        self.evolution: Evolution[Any] = Evolution(
            representation_for(settings, problem, files),
            problem.train,
            sampler,
            selector,
            Budget.plan(settings.budget, settings.generations, sampler, cases, size),
            seed=settings.seed,
            size=size,
            elites=settings.elite_count,
            keep_going=settings.keep_going,
            immigrants=settings.immigrants,
            restart=settings.restart,
            archive=settings.archive,
            extra_attempts=settings.extra_attempts,
        )
        self._folder: Folder | None = None
        self._checkpoints: Checkpoints | None = None
        self._is_new = True
        self._versions = [versions()]  # All that have had a part in it.
        self._inputs: dict[str, bytes] | None = None  # Of a run that goes on from another's,
        self._origin: Checkpoint | None = None  # and that other's checkpoint, if it is of use.

    @classmethod
    def reopen(cls, record: RunRecord, changes: Mapping[str, Any]) -> "Run":
        """Load the run in a folder at its last checkpoint. `changes` must not affect the result."""
        with ExitStack() as unless_opened:
            folder = Folder(record.path)
            unless_opened.callback(folder.close)
            folder.remove_drafts()
            run = cls._again(record, changes)
            run._is_new = False
            if (record.path / CHECKPOINT).exists():
                run._origin = Checkpoint(record.path)
                run._origin.restore(run.evolution, run._strategies)
                run._inherit_versions(record)
            if run._versions != record.all_versions:
                stored_files.replace(record.path / RUN, record.amended({}, run._versions))
            run._keep_in(folder)
            unless_opened.pop_all()
        return run

    @classmethod
    def extend(cls, record: RunRecord, changes: Mapping[str, Any]) -> "Run":
        """Return a run that goes on from a folder's, with the greater length among `changes`.

        The limit that ended the stored run is lifted, unless it is given anew. That folder is only
        read. If its checkpoint lacks the strategies' state, the run starts again from generation 0.
        """
        checkpoint = Checkpoint(record.path) if (record.path / CHECKPOINT).exists() else None
        tally = checkpoint.tally() if checkpoint else Tally()
        lengths = {name: changes[name] for name in LENGTHS if name in changes}
        if tally.generations == record.settings.generations:
            lengths.setdefault("generations", None)
        if tally.stopped_by == "time-limit":
            lengths.setdefault("time_limit", None)
        run = cls._again(record, {**changes, **lengths})
        limit = run.evolution.budget.generations
        if "budget" not in lengths and (tally.out_of_budget or limit == tally.generations):
            lengths["budget"] = NO_BUDGET
            run = cls._again(record, {**changes, **lengths})
        _require_longer(run, tally, record)
        if checkpoint and checkpoint.can_go_on:
            checkpoint.restore(run.evolution, run._strategies)
            run.evolution.state.tally.stopped_by, run._origin = None, checkpoint
            run._inherit_versions(record)
        run._inputs = record.files_with(lengths, run._versions)
        return run

    @classmethod
    def _again(cls, record: RunRecord, changes: Mapping[str, Any]) -> "Run":
        run = cls(record.problem(), _settings_to_resume(record, changes, record.objects))
        for kind, spec in run.specs.items():
            if spec != record.specs.get(kind):
                raise InputError(
                    f"its {kind} was {record.specs.get(kind)}, not {spec}", record.path
                )
        return run

    def _inherit_versions(self, record: RunRecord) -> None:
        earlier = record.all_versions
        self._versions = earlier + [each for each in self._versions if each not in earlier]

    @property
    def folder(self) -> Path | None:
        return self._folder.path if self._folder else None

    def check(self) -> None:
        """Look for mistakes in the user's grammar. A built-in problem as it comes has none."""
        if any(getattr(self.settings, name) is not None for name in (*PROBLEM_FILES, "helpers")):
            self.evolution.representation.check()

    def watch(self, callback: Callable[[Context], object]) -> None:
        """Call the user's function after each generation's evaluation. True ends the run."""
        if not callable(callback):
            raise InputError(f"callback must be a function, not {callback!r}")
        user = UserFunction("callback", callback)
        user.require_arguments(1, "one argument: the context")

        def must_stop(context: Context) -> bool:
            try:
                return bool(callback(context))
            except USER_ERRORS as error:
                raise user.failed(f"in generation {context.generation:,}", error) from error

        self.evolution.callback = must_stop

    def save_as(self, path: Path) -> None:
        """Keep the run in that folder, which must be new or empty."""
        self._keep_in(Folder.create(path, self._inputs or self._input_files()))

    def save_under(self, parent: Path) -> None:
        """Keep the run in a folder of its own in `parent`."""
        name = f"{self.problem.name}-seed{self.settings.seed}"
        self._keep_in(Folder.create_named(parent, name, self._inputs or self._input_files()))

    def finish(self, progress: bool = False) -> Result:
        """Evolve to the end, store the result, and unlock the folder.

        With a folder, Ctrl-C or SIGTERM saves a checkpoint and then raises KeyboardInterrupt.
        """
        if self._folder is None:
            self._evolve(progress, StopRequest())
            return self._conclude(None)[0]
        try:
            with stop_requests() as request:
                self._evolve(progress, request)
                request.honor()
                return self._conclude_in(self._folder.path)
        except Exception:
            if self._is_new and not self.evolution.state.tally.generations:
                self._folder.discard()  # So that the same command works once the fault is mended.
            raise
        finally:
            self._folder.close()

    def population(self) -> list[Individual]:
        evolution, state = self.evolution, self.evolution.state
        return last_generation(
            evolution.representation, state.population, state.sample, evolution.last_errors
        )

    def _evolve(self, progress: bool, request: StopRequest) -> None:
        evolution, checkpoints, limit = self.evolution, self._checkpoints, self.settings.time_limit
        tally, bar = evolution.state.tally, Progress(evolution.budget, limit)
        saved = time.perf_counter()
        origin = saved - tally.seconds
        try:
            while not evolution.finished:
                done = evolution.step()
                now = time.perf_counter()
                tally.seconds = now - origin
                if done and checkpoints:
                    checkpoints.history.add(*done)
                if done and progress:
                    bar.show(done[0], tally.seconds)
                if limit is not None and tally.seconds >= limit and not evolution.finished:
                    tally.stopped_by = "time-limit"
                if self.settings.helpers:
                    self._files.helpers.warn_of_failures()
                stop = request.made
                due = now - saved >= self.settings.checkpoint_seconds
                if checkpoints and (due or stop or evolution.finished):
                    checkpoints.save()
                    saved = time.perf_counter()
                if stop:
                    return
        finally:
            bar.close()

    def _conclude(self, folder: Path | None) -> tuple[Result, Any]:
        result, program = conclude(self.evolution, self.problem, self.settings, self.specs, folder)
        return replace(result, **version_fields(self._versions)), program

    def _conclude_in(self, folder: Path) -> Result:
        representation = self.evolution.representation
        result, program = self._conclude(folder)
        for name, text in (
            (PROGRAM, representation.text(program)),
            (AS_FOUND + representation.suffix, result.as_found),
            (SOLUTION + representation.suffix, result.program),
            (RESULT, result.to_json()),
        ):
            if text is not None:
                stored_files.replace(folder / name, text.encode())
        return result

    def _keep_in(self, folder: Folder) -> None:
        self._folder = folder
        self._checkpoints = Checkpoints(self.evolution, self._strategies, folder.path)
        if self._origin:
            self._origin.rewind(self._checkpoints.history)
            if self._is_new:
                self._checkpoints.save()
        self._origin = None

    def _input_files(self) -> dict[str, bytes]:
        objects = [
            str(kind)
            for kind, strategy in self._strategies.items()
            if not isinstance(getattr(self.settings, kind), str)
            and not self._files.catalog.rebuilds(kind, self.specs[kind], strategy)
        ]
        objects += [name for name in FUNCTIONS if name in self.specs]
        return input_files(self.problem, self.settings, self.specs, objects, self._files.text)


def finished_result(record: RunRecord) -> Result | None:
    """Return the stored result, or None if the folder's run has anything left to do."""
    return record.result() if _has_solution(record.path) else None


def stored_population(record: RunRecord, changes: Mapping[str, Any]) -> list[Individual]:
    """Return the last generation of the run in a folder, which is only read."""
    needed = [name for name in record.objects if name in FUNCTIONS]
    settings = _settings_to_resume(record, changes, needed)
    settings = replace(settings, variation=Settings.variation, initializer="grow")
    problem, checkpoint = record.problem(), Checkpoint(record.path)
    representation = with_defaults(representation_for(settings, problem))
    population = checkpoint.population(representation)
    return last_generation(representation, population, checkpoint.sample(len(problem.train)))


def _has_solution(folder: Path) -> bool:
    return any(path.stem == SOLUTION for path in folder.glob(f"{SOLUTION}.*"))


def _spec(strategy: object) -> str:
    """Return the SPEC without memory addresses, which an option that holds a function shows."""
    return re.sub(r" at 0x[0-9a-fA-F]+>", ">", spec_of(strategy))


def _settings_to_resume(
    record: RunRecord, changes: Mapping[str, Any], objects: Sequence[str]
) -> Settings:
    """Return the stored settings with those changes, which must give those Python objects again."""
    for kind in objects:
        if kind not in changes:
            raise InputError(
                f"its {kind} was a Python object, so give that again: "
                f"g3p.resume(folder, {kind}=...)",
                record.path,
            )
    for name in FUNCTIONS:
        if name in changes and name not in record.objects:
            what = "an evaluator" if name == "evaluator" else "an errors function"
            raise InputError(f"it did not begin with {what} from Python", record.path)
    now = versions()
    if record.versions.get("g3p") != now["g3p"] or "code" not in record.versions:
        del now["code"]  # It would tell nothing more.
    for name, version in now.items():
        if record.versions.get(name) != version:
            warnings.warn(
                f"the run began with {name} {record.versions.get(name)} and goes on with "
                f"{version}, so its result may differ from an undisturbed run's",
                G3PWarning,
                stacklevel=1,
            )
    return replace(record.settings_to_resume(), **changes)


def _require_longer(run: Run, tally: Tally, record: RunRecord) -> None:
    budget, seconds = run.evolution.budget, run.settings.time_limit
    is_spent = budget.generations is None and budget.executions <= tally.executions
    is_done = budget.generations is not None and budget.generations <= tally.generations
    if is_spent or is_done or (seconds is not None and seconds <= tally.seconds):
        raise InputError(
            f"has run for {tally.generations:,} generations, {tally.executions:,} executions and "
            f"{tally.seconds:.1f} s already. Give the new total, which must be greater",
            record.path,
        )
