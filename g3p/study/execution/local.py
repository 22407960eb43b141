"""Making a study's runs in processes on this machine."""

import threading
import time
from collections import deque
from collections.abc import Generator, Sequence
from contextlib import closing, suppress
from pathlib import Path
from queue import Empty, SimpleQueue

from g3p.study.execution.jobs import TICK_SECONDS, Outcome, Task, claim, note_outcome
from g3p.study.execution.processes import StoppedError, Worker
from g3p.study.storage.folder import is_finished

_SECONDS_TO_SAVE = 1.0  # After Ctrl-C. A run that needs longer keeps its previous checkpoint.
_BUSY_SECONDS = 0.02


def run_locally(
    tasks: Sequence[Task], root: Path, jobs: int
) -> Generator[tuple[Task, Outcome] | None, None, None]:
    """Yields each task as it ends, and None now and then. Closing this stops every worker."""
    pool = _Pool(tasks, root, min(jobs, len(tasks)))
    try:
        pool.start()
        for _ in tasks:
            while (ended := pool.next_ended()) is None:
                yield None
            yield ended
        pool.join(_SECONDS_TO_SAVE)
    finally:
        pool.stop()


class _Pool:
    """A thread for each worker, which hands it the next run that no other command has claimed."""

    def __init__(self, tasks: Sequence[Task], root: Path, size: int) -> None:
        self._waiting, self._root = deque(tasks), root
        self._ended: SimpleQueue[tuple[Task, Outcome] | Exception] = SimpleQueue()
        self._stopping = threading.Event()
        self._workers = [Worker() for _ in range(size)]
        self._threads = [
            threading.Thread(target=self._tend, args=(worker,), daemon=True)
            for worker in self._workers
        ]

    def start(self) -> None:
        for thread in self._threads:
            thread.start()

    def next_ended(self) -> tuple[Task, Outcome] | None:
        try:
            ended = self._ended.get(timeout=TICK_SECONDS)
        except Empty:
            return None
        if isinstance(ended, Exception):
            raise ended
        return ended

    def join(self, seconds: float) -> None:
        deadline = time.monotonic() + seconds
        for thread in filter(threading.Thread.is_alive, self._threads):
            thread.join(max(0, deadline - time.monotonic()))

    def stop(self) -> None:
        self._stopping.set()
        try:
            self._stop_workers(at_once=False)
        finally:
            self._stop_workers(at_once=True)

    def _stop_workers(self, at_once: bool) -> None:
        for worker in self._workers:
            worker.stop(at_once=at_once)
        self.join(_SECONDS_TO_SAVE)

    def _tend(self, worker: Worker) -> None:
        try:
            with closing(worker), suppress(StoppedError):
                while task := self._next_task():
                    if outcome := self._attempt(task, worker):
                        self._ended.put((task, outcome))
                    else:
                        self._waiting.append(task)
                        self._stopping.wait(_BUSY_SECONDS)
        except Exception as error:
            self._ended.put(error)

    def _next_task(self) -> Task | None:
        with suppress(IndexError):
            return None if self._stopping.is_set() else self._waiting.popleft()
        return None

    def _attempt(self, task: Task, worker: Worker) -> Outcome | None:
        """None if another command is at it."""
        with claim(task.folder) as ours:
            if is_finished(task.folder):
                return Outcome()
            if not ours:
                return None
            outcome = worker.run(task.job, self._root, task.folder)
            note_outcome(task.folder, outcome)
            return outcome
