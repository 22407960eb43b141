"""Which run each pilot gets, and what the loss of a pilot means for its run.

A lost run goes on from its last checkpoint, before any other run starts. That is all, as long as
it gets further each time. One that does not may be unlucky, may share a worker with a run that
kills it, or may be that run. So it saves checkpoints more often from then on. After
`_DEATHS_IN_COMPANY` deaths it has a worker to itself until its next checkpoint. It has crashed
once `MAX_ATTEMPTS` such workers have died too, or as many more as it takes to rule out bad luck,
given how often this cluster's workers die anyway.
"""

import json
import math
import time
import warnings
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import asdict, dataclass, field, replace
from functools import cache
from pathlib import Path

from g3p.errors import G3PWarning
from g3p.settings.schema import FILES, Settings
from g3p.study.execution.dask.mailbox import STOP, Message
from g3p.study.execution.dask.transfer import Changes, Files, apply, pack, pack_run
from g3p.study.execution.jobs import MAX_ATTEMPTS, Outcome, Task, claim, record_outcome
from g3p.study.plan.inputs import files_in
from g3p.study.storage.folder import is_finished

_DEATHS_IN_COMPANY = 2
_MAX_CHANCE = 1e-4
_LOSSES_TO_WARN = 10
_HURRIED_CHECKPOINT_SECONDS = 0.25
# A pilot takes new runs for this long. `adapt()` goes by the length of tasks, and would add no
# workers for short ones. Yet other users of the cluster get their turn.
_PILOT_SECONDS = 60.0


@dataclass(eq=False)
class Pilot:
    """A pilot, as the command sees it."""

    worker: str
    reply: Callable[[Message], None]
    joined_at: float = 0.0
    inputs: set[str] = field(default_factory=set)  # Those that it has been sent.
    task: Task | None = None
    claim: ExitStack = field(default_factory=ExitStack)
    has_begun: bool = False  # A run that needs the worker to itself waits for the others to leave.
    begun_at: float = 0.0
    has_advanced: bool = False
    has_lost_claim: bool = False  # This command stalled, and another has taken the run.

    def lose_claim(self) -> None:
        self.has_lost_claim = True


@dataclass
class _Setbacks:
    """How often in a row a run was lost with no new checkpoint, and how often by a death."""

    losses: int = 0
    deaths: int = 0
    chance: float = 1.0  # That the workers which it had to itself would all have died without it.


class Dispatcher:
    """Answers the pilots, and keeps the runs' folders up to date. It knows nothing of Dask."""

    def __init__(self, tasks: Sequence[Task], root: Path) -> None:
        self.remaining = len(tasks)
        self.ended: deque[tuple[Task, Outcome]] = deque()  # For the caller to take.
        self._waiting = deque(tasks)
        self._pilots: dict[str, list[Pilot]] = {}  # By worker.
        self._setbacks: dict[Path, _Setbacks] = {}
        self._dead_workers: set[str] = set()  # But for those that a run had to itself.
        self._worker_seconds, self._counted_at = 0.0, time.monotonic()
        self._packed: Callable[[str], Files] = cache(lambda path: pack(files_in(root / path), root))

    def join(self, pilot: Pilot) -> None:
        pilot.joined_at = self._count_time()
        self._pilots.setdefault(pilot.worker, []).append(pilot)
        self._dispatch(pilot.worker)

    def checkpoint(self, pilot: Pilot, changes: Changes) -> None:
        assert pilot.task
        pilot.has_advanced = True
        if pilot.task.folder in self._setbacks:
            self._setbacks[pilot.task.folder] = _Setbacks()
        is_stored = _store(pilot, changes)
        if is_stored and not any(map(self._needs_worker_alone, self._pilots[pilot.worker])):
            pilot.reply({})
        else:
            self._dismiss(pilot)
        self._dispatch(pilot.worker)

    def finish(self, pilot: Pilot, changes: Changes, outcome: Outcome) -> None:
        if _store(pilot, changes):
            self._end(pilot, outcome)
        else:
            self._dismiss(pilot)
        self._dispatch(pilot.worker)

    def lose(self, pilot: Pilot, *, died: bool) -> None:
        """Take back the pilot's run. Unless it `died`, it was ended on purpose."""
        self._count_time()
        if pilot.task and pilot.has_begun:
            if died and not self._needs_worker_alone(pilot):
                self._dead_workers.add(pilot.worker)
            if not pilot.has_advanced:
                self._note_setback(pilot, died)
        self._dismiss(pilot)

    def dispatch(self) -> None:
        """Answer the pilots that wait, for what a loss or another command has set free."""
        is_any_free = True
        for worker in list(self._pilots):
            is_any_free = self._dispatch(worker, is_any_free)

    def close(self) -> None:
        for pilots in self._pilots.values():
            for pilot in pilots:
                pilot.claim.close()

    def _dispatch(self, worker: str, is_any_free: bool = True) -> bool:
        """Answer that worker's pilots. Return False if other commands have all that is left."""
        pilots = self._pilots.get(worker, [])
        for pilot in [pilot for pilot in pilots if not pilot.task]:
            if not self._waiting or time.monotonic() - pilot.joined_at > _PILOT_SECONDS:
                self._dismiss(pilot)
            elif is_any_free and not any(map(self._needs_worker_alone, pilots)):
                is_any_free = self._assign(pilot)
        busy = [pilot for pilot in pilots if pilot.task]
        for pilot in busy:
            if not pilot.has_begun and (len(busy) == 1 or not self._needs_worker_alone(pilot)):
                self._begin(pilot)
        return is_any_free

    def _assign(self, pilot: Pilot) -> bool:
        """Give the pilot the first run that no other command has claimed, if there is one."""
        for _ in range(len(self._waiting)):
            task = self._waiting.popleft()
            with ExitStack() as stack:
                is_claimed = stack.enter_context(claim(task.folder, pilot.lose_claim))
                if is_finished(task.folder):
                    self._count(task, Outcome())
                elif is_claimed:
                    pilot.task, pilot.claim = task, stack.pop_all()
                    pilot.has_begun = pilot.has_advanced = False
                    return True
                else:
                    self._waiting.append(task)
        return False

    def _begin(self, pilot: Pilot) -> None:
        assert pilot.task
        job, settings = pilot.task.job, Settings.of(pilot.task.settings)
        if pilot.task.folder in self._setbacks:
            seconds = min(settings.checkpoint_seconds, _HURRIED_CHECKPOINT_SECONDS)
            job = replace(job, settings={**job.settings, "checkpoint_seconds": seconds})
        needed = set(settings.files(FILES)) - pilot.inputs
        inputs = {name: file for path in needed for name, file in self._packed(path).items()}
        folder = pack_run(pilot.task.folder)
        pilot.inputs |= needed
        pilot.has_begun, pilot.begun_at = True, time.monotonic()
        pilot.reply({"job": json.dumps(asdict(job)), "inputs": inputs, "folder": folder})

    def _needs_worker_alone(self, pilot: Pilot) -> bool:
        setbacks = self._setbacks.get(pilot.task.folder) if pilot.task else None
        return setbacks is not None and setbacks.deaths >= _DEATHS_IN_COMPANY

    def _note_setback(self, pilot: Pilot, died: bool) -> None:
        assert pilot.task
        setbacks = self._setbacks.setdefault(pilot.task.folder, _Setbacks())
        setbacks.losses += 1
        setbacks.deaths += died
        alone = setbacks.deaths - _DEATHS_IN_COMPANY
        if died and alone > 0:
            others = max(0, len(self._dead_workers) - _DEATHS_IN_COMPANY)
            rate = others / self._worker_seconds if self._worker_seconds else 0.0
            setbacks.chance *= 1 - math.exp(-rate * (time.monotonic() - pilot.begun_at))
        if alone >= MAX_ATTEMPTS and setbacks.chance < _MAX_CHANCE:
            error = (
                f"it kills its Dask workers, unless none lives until its next checkpoint: "
                f"{setbacks.deaths} died in a row, and the last {alone} had no other run"
            )
            self._end(pilot, Outcome(error))
        elif setbacks.losses == _LOSSES_TO_WARN:
            warnings.warn(
                f"{pilot.task.folder} has lost {setbacks.losses} workers in a row before its "
                "next checkpoint: it may need workers that live longer",
                G3PWarning,
                stacklevel=1,
            )

    def _count_time(self) -> float:
        """Add up how long the workers have lived, and return the present time."""
        before, self._counted_at = self._counted_at, time.monotonic()
        self._worker_seconds += len(self._pilots) * (self._counted_at - before)
        return self._counted_at

    def _end(self, pilot: Pilot, outcome: Outcome) -> None:
        task, pilot.task = pilot.task, None
        assert task
        with pilot.claim:
            record_outcome(task.folder, outcome)
        self._count(task, outcome)

    def _count(self, task: Task, outcome: Outcome) -> None:
        self._setbacks.pop(task.folder, None)
        self.ended.append((task, outcome))
        self.remaining -= 1

    def _dismiss(self, pilot: Pilot) -> None:
        if pilot.task:
            self._waiting.appendleft(pilot.task)
        pilot.claim.close()
        self._pilots[pilot.worker].remove(pilot)
        if not self._pilots[pilot.worker]:
            del self._pilots[pilot.worker]
        pilot.reply(STOP)


def _store(pilot: Pilot, changes: Changes) -> bool:
    """Write the changes to the folder of the pilot's run, unless that is no longer ours."""
    assert pilot.task
    if pilot.has_lost_claim or is_finished(pilot.task.folder):
        return False
    apply(changes, pilot.task.folder)
    return True
