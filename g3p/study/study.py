"""A study as one command sees it: the plan, the runs that its folder lacks, and the results."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any

from g3p._core.escaping import printable
from g3p.errors import G3PError, G3PWarning, InputError
from g3p.runner.cores import available_cores
from g3p.runner.interrupts import stop_requests
from g3p.runner.storage.folder import DEFAULT_PARENT
from g3p.settings import converters
from g3p.settings.schema import MAX_THREADS
from g3p.study.analysis.records import Record, Source, records_of
from g3p.study.execution.jobs import Outcome, Task
from g3p.study.execution.local import run_locally
from g3p.study.execution.shards import Shard
from g3p.study.plan.definition import Definition, convert_argument
from g3p.study.plan.grid import folder_name
from g3p.study.plan.planning import describe_plan, plan_for
from g3p.study.storage.folder import is_finished
from g3p.study.storage.registration import reconcile, registered

_BAR_FORMAT = "{percentage:3.0f}%|{bar}| {n:,}/{total:,} runs [{elapsed}<{remaining}]{postfix}"
_TERMINAL_REFRESH_SECONDS, _LOG_REFRESH_SECONDS = 0.2, 30.0
_MAX_WARNINGS = 20


class Study:
    """A planned set of runs.

    The constructor validates all settings and files; nothing is written until `run`.
    """

    def __init__(
        self,
        definition: Definition,
        *,
        out: object = None,
        jobs: object = None,
        scheduler: object = None,
        client: object = None,
        shard: object = None,
        replace_changed: bool = False,
    ) -> None:
        if scheduler is not None and client is not None:
            raise InputError("give a scheduler or a client, but not both")
        self._jobs = (
            None
            if jobs is None
            else convert_argument("jobs", converters.integer(1, MAX_THREADS), jobs)
        )
        self._address = (
            None if scheduler is None else convert_argument("scheduler", converters.text, scheduler)
        )
        self._client, self._replace_changed = client, replace_changed
        self.shard = Shard() if shard is None else Shard.read(shard)
        self.plan = plan_for(definition)
        self.folder = DEFAULT_PARENT / folder_name(self.plan.name)
        if out is not None:
            self.folder = Path(convert_argument("out", converters.path, out))
        self.grid, self._folder_grid, self._dropped = reconcile(
            self.plan.grid, self.folder, replace_changed
        )
        self.missing = self._missing_tasks()

    def summary(self) -> str:
        """Return the plan as the text that `g3p compare --dry-run` prints."""
        grid = self.grid
        asked = sum(1 for _ in self.shard.runs(grid))
        part = f"shard {self.shard.number}/{self.shard.total} has {asked:,}; "
        lines = [
            f"Study in {self.folder}",
            *(f"  {line}" for line in describe_plan(self.plan)),
            f"  Runs: {grid.planned:,}; {part if self.shard.total > 1 else ''}"
            f"{asked - len(self.missing):,} done, "
            f"{len(self.missing):,} to do{self._execution_note()}",
        ]
        if others := self._folder_grid.planned - grid.planned:
            lines.append(f"  Also in the folder and its report: {others:,} runs asked for earlier")
        if dropped := sum(len(cell.seeds) for cell in self._dropped):
            lines.append(f"  Leaving the study, as their settings differ: {dropped:,} earlier runs")
        return "\n".join(map(printable, lines))

    def run(self, progress: bool) -> None:
        """Make the missing runs. Ctrl-C or SIGTERM stops them, and raises KeyboardInterrupt."""
        with ExitStack() as stack:
            request = stack.enter_context(stop_requests())
            request.honor()
            client = None
            if not self.is_local and self.missing:
                from g3p.study.execution import dask

                client = stack.enter_context(dask.connected(self._address, self._client))
            registration = registered(
                self.plan.grid, self.plan.inputs, self.folder, self._replace_changed
            )
            self.grid = stack.enter_context(registration)
            tasks = self._missing_tasks()  # Again: another command may have been at work meanwhile.
            if not tasks:
                return
            if client is None:
                outcomes = run_locally(tasks, self.folder, self._local_jobs(), request)
            else:
                max_submitted = self._jobs or dask.MAX_SUBMITTED
                outcomes = dask.run_on_cluster(tasks, self.folder, client, max_submitted)
            self._monitor(stack.enter_context(closing(outcomes)), len(tasks), progress)

    def records(self) -> list[Record]:
        """Return a record for each ended run of this plan, whichever shard made it."""
        return records_of(self.grid, [Source.study(self.grid, self.folder)])

    def _missing_tasks(self) -> list[Task]:
        tasks = (
            Task(cell, seed, self.plan.settings[cell.key], self.folder / cell.run_folder(seed))
            for cell, seed in self.shard.runs(self.grid)
        )
        return [task for task in tasks if not is_finished(task.folder)]

    def _monitor(
        self, outcomes: Iterator[tuple[Task, Outcome] | None], total: int, progress: bool
    ) -> None:
        """Consume the outcomes as they arrive, updating the progress bar and issuing warnings."""
        from g3p.runner.progress import bar_class

        crashed, warned = 0, set[str]()
        interval = (
            _TERMINAL_REFRESH_SECONDS if progress and sys.stderr.isatty() else _LOG_REFRESH_SECONDS
        )
        options: dict[str, Any] = {
            "bar_format": _BAR_FORMAT,
            "mininterval": interval,
            "miniters": 0,
        }
        # Runs differ widely in length, so the time left goes by the mean of all so far.
        with bar_class()(
            total=total, disable=not progress, smoothing=0, dynamic_ncols=True, **options
        ) as bar:
            for ended in outcomes:
                if ended is not None:
                    self._warn_of(*ended, warned)
                    if ended[1].error is not None:
                        crashed += 1
                        bar.set_postfix_str(f"{crashed:,} crashed", refresh=False)
                bar.update(ended is not None)

    def _warn_of(self, task: Task, outcome: Outcome, warned: set[str]) -> None:
        """Issue a run's warnings, each once for the whole study. Raise if its error is fatal."""
        if outcome.fatal:
            raise G3PError(outcome.error)
        notes = {note: note for note in outcome.warnings}
        if outcome.error is not None:
            run = f"{self.grid.labels[task.cell.key]} on {task.cell.problem} with seed {task.seed}"
            notes[outcome.error] = f"{run} crashed: {outcome.error}"
        for cause, note in notes.items():
            if cause not in warned and len(warned) < _MAX_WARNINGS:
                warned.add(cause)
                warnings.warn(printable(note), G3PWarning, stacklevel=1)

    @property
    def is_local(self) -> bool:
        return self._address is None and self._client is None

    def _local_jobs(self) -> int:
        threads = max(settings["threads"] for settings in self.plan.settings.values())
        return int(self._jobs or max(1, available_cores() // threads))

    def _execution_note(self) -> str:
        if not self.missing:
            return ""
        if not self.is_local:
            return ", on Dask"
        return f", {min(self._local_jobs(), len(self.missing))} at a time"
