"""One run of a study: the job that a worker gets, its outcome, and the claim on its folder."""

import os
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from g3p._core import stored_files
from g3p._version import __version__, code_digest
from g3p.errors import InputError
from g3p.registry.decorators import BUILT_IN_OPERATORS, METHODS
from g3p.runner.storage.folder import Folder, lease_path
from g3p.runner.storage.lease import Lease
from g3p.study.plan.grid import Cell
from g3p.study.storage.folder import crash_file

MAX_ATTEMPTS = 3  # For a run whose process dies. An exception would recur, so gets no retry.
TICK_SECONDS = 0.5  # How often waiting code wakes, to refresh the progress bar or to stop.


def code_version() -> str:
    """Return what a worker must have in common with the command, such as `0.4.0 (5d41402abc4b)`."""
    return f"{__version__} ({code_digest()})"


def code_mismatch(theirs: str, ours: str) -> str:
    return f"has g3p {theirs}, and this command has {ours}: install the same commit everywhere"


@dataclass(frozen=True)
class Job:
    """What a worker needs to make one run, as JSON. Paths are relative to the study's folder."""

    problem: str
    settings: dict[str, Any]
    specs: dict[str, str]
    version: str = field(default_factory=code_version)

    @classmethod
    def check(cls, version: str) -> "Job":
        """Return a job without a run, which shows that a process starts and has that code."""
        return cls("", {}, {}, version)


@dataclass(frozen=True)
class Outcome:
    """A worker's response to a job. The run's result itself is in its folder."""

    error: str | None = None  # Why the run crashed.
    traceback: str = ""
    fatal: bool = False  # Any run would fail alike, as on a full disk, so the study stops.
    warnings: list[str] = field(default_factory=list)


class Task(NamedTuple):
    """A run still to be made, as the coordinating process sees it."""

    cell: Cell
    seed: int
    settings: dict[str, Any]
    folder: Path

    @property
    def job(self) -> Job:
        specs = {
            str(kind): spec
            for kind in METHODS
            if (spec := self.cell.value(kind)) not in BUILT_IN_OPERATORS.get(kind, ())
        }
        return Job(self.cell.problem, {**self.settings, "seed": self.seed}, specs)


@contextmanager
def claim(run: Path, on_loss: Callable[[], object] | None = None) -> Iterator[bool]:
    """Try to take a run's lease for the block. Yields whether this command may write its files.

    `g3p status` shows the run as running meanwhile. A claim keeps no file open, so one command
    can hold thousands. See `Lease.take` for `on_loss`.
    """
    lease = Lease.take(lease_path(run), on_loss)
    if lease is None:
        yield False
        return
    with closing(lease):
        yield not _is_locked(run)


def record_outcome(run: Path, outcome: Outcome) -> None:
    """Write the run's crash file, or remove an old one. The caller must hold the `claim`."""
    if outcome.error is None:
        stored_files.remove_quietly(crash_file(run))
    elif not outcome.fatal:
        record = {"error": outcome.error, "traceback": outcome.traceback}
        stored_files.replace(crash_file(run), stored_files.encode(record))


def _is_locked(run: Path) -> bool:
    """Return whether the worker of a just-killed command still holds the folder."""
    try:
        if os.path.isdir(run):
            Folder(run).close()
    except InputError:
        return True
    return False
