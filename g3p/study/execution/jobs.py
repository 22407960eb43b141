"""One run of a study: what a worker is told, what it answers, and who may work on it."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from g3p._core import stored_files
from g3p._version import __version__
from g3p.errors import InputError
from g3p.runner.storage.folder import Folder
from g3p.study.plan.grid import STRATEGIES, Cell
from g3p.study.storage.folder import crash_file, is_finished
from g3p.study.storage.registration import remove_quietly, try_lock

MAX_ATTEMPTS = 3  # At a run whose process dies. An exception would only come again.
TICK_SECONDS = 0.5


@dataclass(frozen=True)
class Job:
    """Plain data. Its paths start from a folder that holds the study's inputs."""

    problem: str
    settings: dict[str, Any]
    specs: dict[str, str]
    version: str = __version__


@dataclass(frozen=True)
class Outcome:
    error: str | None = None  # Why the run crashed.
    traceback: str = ""
    fatal: bool = False  # The fault is the machine's, and would meet any run.
    warnings: list[str] = field(default_factory=list)


class Task(NamedTuple):
    cell: Cell
    seed: int
    settings: dict[str, Any]
    folder: Path

    @property
    def job(self) -> Job:
        specs = {kind: self.cell.value(kind) for kind in STRATEGIES}
        return Job(self.cell.problem, {**self.settings, "seed": self.seed}, specs)


@contextmanager
def claim(run: Path) -> Iterator[bool]:
    """Whether this command may write the run's folder and its crash file, for a while."""
    path = run.with_name(f".{run.name}.lock")
    with stored_files.writing(run.parent):
        run.parent.mkdir(parents=True, exist_ok=True)
    lock = try_lock(path)
    if lock is None:
        yield False
        return
    with lock:
        yield not _is_locked(run)
    if is_finished(run):  # Whoever locks this file or a new one from now on finds nothing to do.
        remove_quietly(path)


def record_outcome(run: Path, outcome: Outcome) -> None:
    """Call this under the claim."""
    if outcome.error is None:
        remove_quietly(crash_file(run))
    elif not outcome.fatal:
        record = {"error": outcome.error, "traceback": outcome.traceback}
        stored_files.replace(crash_file(run), stored_files.encode(record))


def _is_locked(run: Path) -> bool:
    """By `g3p resume`, or by the worker of a command that has just been killed."""
    try:
        if os.path.isdir(run):
            Folder(run).close()
    except InputError:
        return True
    return False
