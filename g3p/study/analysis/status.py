"""How far a study has come. Reading that writes nothing, and takes no lock."""

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from g3p._core.escaping import printable
from g3p._core.stored_files import reading
from g3p.errors import InputError, counted
from g3p.runner.storage.folder import RUN, lease_path
from g3p.runner.storage.history import read_statistics
from g3p.runner.storage.lease import holder_of
from g3p.study.analysis.printing import aligned
from g3p.study.analysis.records import AnyPath, Record, Source, records_of, sources_of
from g3p.study.plan.grid import Cell, Grid, merge_grids
from g3p.study.storage.registration import active_commands

STATES = ("done", "running", "waiting", "crashed")
_MAX_RUNNING_SHOWN = 20


class Running(NamedTuple):
    """A run that a command has claimed."""

    problem: str
    configuration: str
    seed: int
    host: str  # Of that command: for a Dask run, the client's.
    generations: int  # As far as the last checkpoint in the study's folder.


@dataclass(frozen=True)
class Status:
    """A study at one moment. A crashed run that is being tried again counts as running."""

    grid: Grid
    records: list[Record]  # Of the runs that are done or crashed.
    running: list[Running]
    commands: list[str]  # The host of each command that is at work on the study.

    def counts(self) -> dict[tuple[str, str], dict[str, int]]:
        """Return the number of runs in each state, by problem and configuration."""
        found = Counter((r["problem"], r["configuration"], r["status"]) for r in self.records)
        found.update((run.problem, run.configuration, "running") for run in self.running)
        counts = {}
        for cell in self.grid.cells:
            key = cell.problem, self.grid.labels[cell.key]
            own = counts[key] = {state: found[(*key, state)] for state in STATES}
            own["waiting"] = len(cell.seeds) - sum(own.values())
        return counts

    def totals(self) -> dict[str, int]:
        cells = self.counts().values()
        return {state: sum(cell[state] for cell in cells) for state in STATES}


def status_of(folders: Sequence[AnyPath]) -> Status:
    """Read the status of a study, or of its shards' folders together."""
    for folder in folders:
        if os.path.exists(os.path.join(folder, RUN)):
            raise InputError("holds a single run, and no study. Try g3p report", folder)
    sources = sources_of(folders)
    grid = merge_grids([source.grid for source in sources])
    cells = {cell.key: cell for cell in grid.cells}
    # Before the results, so that a run which ends meanwhile is not taken for a waiting one.
    running = {}
    for cell, seed, host, generations in (run for source in sources for run in _claimed(source)):
        key = cells[cell.key].problem, grid.labels[cell.key], seed
        running[key] = Running(*key, host, generations)
    records = []
    for record in records_of(grid, sources):
        key = record["problem"], record["configuration"], record["seed"]
        if record["status"] == "done":
            running.pop(key, None)
        if key not in running:
            records.append(record)
    commands = [holder.host for folder in folders for holder in active_commands(Path(folder))]
    return Status(grid, records, list(running.values()), commands)


def _claimed(source: Source) -> Iterator[tuple[Cell, int, str, int]]:
    """Yield the cell, the seed, the host and the saved generations of each run that is claimed."""
    for cell in source.grid.cells:
        parent = source.run_folder(cell, 0).parent
        with reading(parent):
            names = set(os.listdir(parent)) if os.path.isdir(parent) else set()
            for seed in cell.seeds if names else ():
                lease = lease_path(run := source.run_folder(cell, seed))
                if lease.name in names and (holder := holder_of(lease)):
                    yield cell, seed, holder.host, _saved_generations(run)


def _saved_generations(run: Path) -> int:
    with suppress(InputError):  # Its command may be replacing the folder.
        return sum(1 for _ in read_statistics(run))
    return 0


def status_text(status: Status) -> str:
    """Return the totals, the counts wherever runs are left to make, and the runs under way."""
    totals = status.totals()
    parts = ", ".join(f"{count:,} {state}" for state, count in totals.items())
    blocks = [f"{counted(status.grid.planned, 'run')}: {parts}{_activity(status, totals)}"]
    rows: dict[str, list[list[str]]] = {}
    for (problem, label), counts in status.counts().items():
        if counts["done"] < sum(counts.values()):
            heading = [problem, *map(str.capitalize, STATES), ""]
            numbers = [f"{count:,}" for count in counts.values()]
            rows.setdefault(problem, [heading]).append([f"  {label}", *numbers, ""])
    if rows:
        blocks.append("\n".join(aligned([row for own in rows.values() for row in own])))
    if status.running:
        lines = [["Under way", "Seed", "Generations saved", "Host"]]
        lines += [
            [f"  {problem} {label}", str(seed), f"{generations:,}", host]
            for problem, label, seed, host, generations in status.running[:_MAX_RUNNING_SHOWN]
        ]
        more = len(status.running) - _MAX_RUNNING_SHOWN
        blocks.append("\n".join(aligned(lines) + [f"  and {more:,} more"] * (more > 0)))
    return "\n\n".join(blocks)


def _activity(status: Status, totals: dict[str, int]) -> str:
    if hosts := sorted(set(status.commands)):
        where = printable(hosts[0]) if len(hosts) == 1 else f"{len(hosts):,} hosts"
        return f"\n{counted(len(status.commands), 'command')} at work, on {where}"
    if totals["waiting"] and not totals["running"]:
        return "\nNo command is at work. Give the same g3p compare command to go on"
    return ""
