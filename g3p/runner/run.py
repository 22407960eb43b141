"""A run from start to result: the loop, with its folder, its checkpoints and its progress bar."""

import os
import re
import time
import warnings
from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from g3p._core import stored_files
from g3p.errors import G3PWarning, InputError
from g3p.evolution.budget import Budget
from g3p.evolution.loop import Evolution, State
from g3p.languages.custom import evaluator_name
from g3p.problems import Problem
from g3p.registry import Catalog, spec_of
from g3p.registry.decorators import METHODS
from g3p.runner.build import measure_for, representation_for, with_grammar, with_tolerance
from g3p.runner.interrupts import StopRequest, stop_requests
from g3p.runner.progress import Progress
from g3p.runner.result import Result, conclude
from g3p.runner.storage.checkpoint import Checkpoints
from g3p.runner.storage.folder import PROGRAM, RESULT, SOLUTION, Folder
from g3p.runner.storage.record import RunRecord, input_files, versions
from g3p.runner.user_files import UserFiles
from g3p.settings.schema import PROBLEM_FILES, Settings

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
        errors = measure_for(settings, problem.train).kind
        settings = replace(seeded(settings), errors=errors, elites=settings.elite_count)
        assert settings.seed is not None
        self._files = UserFiles(settings)
        problem = with_grammar(problem, settings, self._files)
        self.problem, self.settings = problem, settings
        self._catalog = Catalog(settings.plugins)
        sampler = self._catalog.sampler(settings.sampler)
        selector = self._catalog.selector(settings.selector)
        self.specs = {"sampler": _spec(sampler), "selector": _spec(selector)}
        if callable(settings.evaluator):
            self.specs["evaluator"] = evaluator_name(settings.evaluator)
        cases, size = len(problem.train), settings.population
        self.evolution: Evolution[Any] = Evolution(
            representation_for(settings, problem, self._files),
            sampler,
            selector,
            Budget.plan(settings.budget, settings.generations, sampler, cases, size),
            seed=settings.seed,
            size=size,
            elites=settings.elite_count,
            keep_going=settings.keep_going,
            state=State(np.arange(cases)),
            restart=settings.restart,
            archive=settings.archive,
            extra_attempts=settings.extra_attempts,
        )
        self._folder: Folder | None = None
        self._checkpoints: Checkpoints | None = None
        self._is_new = True

    @classmethod
    def reopen(cls, record: RunRecord, changes: Mapping[str, Any]) -> "Run":
        """Load the run in a folder at its last checkpoint. `changes` must not affect the result."""
        for kind in record.objects:
            if kind not in changes:
                raise InputError(
                    f"its {kind} was a Python object, so give that again: "
                    f"g3p.resume(folder, {kind}=...)",
                    record.path,
                )
        if "evaluator" in changes and "evaluator" not in record.objects:
            raise InputError("it did not begin with an evaluator from Python", record.path)
        with ExitStack() as unless_opened:
            folder = Folder(record.path)
            unless_opened.callback(folder.close)
            run = cls(record.problem(), replace(record.settings_to_resume(), **changes))
            _require_same_run(record, run.specs)
            run._is_new = False
            run._keep_in(folder).load()
            unless_opened.pop_all()
        return run

    @property
    def folder(self) -> Path | None:
        return self._folder.path if self._folder else None

    def check(self) -> None:
        """Look for mistakes in the user's grammar. A built-in problem as it comes has none."""
        if self.settings.files((*PROBLEM_FILES, "helpers")):
            self.evolution.representation.check()

    def save_as(self, path: Path) -> None:
        """Keep the run in that folder, which must be new or empty."""
        self._keep_in(Folder.create(path, self._input_files()))

    def save_under(self, parent: Path) -> None:
        """Keep the run in a folder of its own in `parent`."""
        name = f"{self.problem.name}-seed{self.settings.seed}"
        self._keep_in(Folder.create_named(parent, name, self._input_files()))

    def finish(self, progress: bool = False) -> Result:
        """Evolve to the end, store the result, and unlock the folder.

        With a folder, Ctrl-C or SIGTERM saves a checkpoint and then raises KeyboardInterrupt.
        """
        if self._folder is None:
            self._evolve(progress, StopRequest())
            return conclude(self.evolution, self.problem, self.specs, None)[0]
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

    def _evolve(self, progress: bool, request: StopRequest) -> None:
        evolution, checkpoints = self.evolution, self._checkpoints
        tally, bar = evolution.state.tally, Progress(evolution.budget)
        saved = time.perf_counter()
        origin = saved - tally.seconds
        try:
            while not evolution.finished:
                if done := evolution.step():
                    if checkpoints:
                        checkpoints.history.add(*done)
                    if progress:
                        bar.show(done[0])
                now = time.perf_counter()
                tally.seconds = now - origin
                stop = request.made
                due = now - saved >= self.settings.checkpoint_seconds
                if checkpoints and (due or stop or evolution.finished):
                    checkpoints.save()
                    saved = time.perf_counter()
                if stop:
                    return
        finally:
            bar.close()

    def _conclude_in(self, folder: Path) -> Result:
        representation = self.evolution.representation
        result, program = conclude(self.evolution, self.problem, self.specs, folder)
        for name, text in (
            (PROGRAM, representation.text(program)),
            (SOLUTION + representation.suffix, result.program),
            (RESULT, result.to_json()),
        ):
            stored_files.replace(folder / name, text.encode())
        return result

    def _keep_in(self, folder: Folder) -> Checkpoints:
        self._folder, self._checkpoints = folder, Checkpoints(self.evolution, folder.path)
        return self._checkpoints

    def _input_files(self) -> dict[str, bytes]:
        objects: list[str] = [
            kind
            for kind in METHODS
            if not isinstance(getattr(self.settings, kind), str)
            and not self._catalog.rebuilds(kind, self.specs[kind], getattr(self.evolution, kind))
        ]
        objects += ["evaluator"] if callable(self.settings.evaluator) else []
        return input_files(self.problem, self.settings, self.specs, objects, self._files.text)


def finished_result(record: RunRecord) -> Result | None:
    """Return the stored result, or None if the folder's run has anything left to do."""
    return record.result() if _has_solution(record.path) else None


def _has_solution(folder: Path) -> bool:
    return any(path.stem == SOLUTION for path in folder.glob(f"{SOLUTION}.*"))


def _spec(strategy: object) -> str:
    """Return the SPEC without memory addresses, which an option that holds a function shows."""
    return re.sub(r" at 0x[0-9a-fA-F]+>", ">", spec_of(strategy))


def _require_same_run(record: RunRecord, specs: Mapping[str, str]) -> None:
    for kind, spec in specs.items():
        if spec != record.specs.get(kind):
            raise InputError(f"its {kind} was {record.specs.get(kind)}, not {spec}", record.path)
    for name, version in versions().items():
        if record.versions.get(name) != version:
            warnings.warn(
                f"the run began with {name} {record.versions.get(name)} and goes on with "
                f"{version}, so its result may differ from an undisturbed run's",
                G3PWarning,
                stacklevel=1,
            )
