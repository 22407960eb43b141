"""Making a study's runs in worker processes on this machine.

A run that dies takes no other with it. Each process is a fresh interpreter that imports only g3p,
so the user's script needs no `__main__` guard, and nothing is pickled.
"""

import json
import os
import signal
import subprocess
import sys
import threading
import time
from collections import deque
from collections.abc import Generator, Sequence
from contextlib import closing, suppress
from dataclasses import asdict
from pathlib import Path
from queue import Empty, SimpleQueue

from g3p.errors import G3PError
from g3p.runner.interrupts import StopRequest
from g3p.study.execution.jobs import (
    MAX_ATTEMPTS,
    TICK_SECONDS,
    Job,
    Outcome,
    Task,
    claim,
    record_outcome,
)
from g3p.study.storage.folder import is_finished

# The time that runs get to save a checkpoint. One that needs longer keeps its previous one.
_GRACE_SECONDS = 1.0
_SIGTERM_GRACE_SECONDS = 5.0  # No one is waiting at a keyboard, and a cluster's disk is busy.
_RETRY_SECONDS = 0.05
_WORKER_CODE = (
    "import sys; sys.path[:] = sys.argv[1:]; from g3p.study.execution.worker import serve; serve()"
)
_THREAD_LIMITS = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "BLIS_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "NUMEXPR_NUM_THREADS",
)


def run_locally(
    tasks: Sequence[Task], root: Path, jobs: int, request: StopRequest
) -> Generator[tuple[Task, Outcome] | None, None, None]:
    """Yield each task with its outcome as it ends, and None on each idle tick.

    Closing the generator stops every worker. The `request` says which signal caused that, if any.
    """
    pool = _Pool(tasks, root, min(jobs, len(tasks)))
    try:
        pool.start()
        for _ in tasks:
            while (ended := pool.next_ended()) is None:
                yield None
            yield ended
        pool.join(_GRACE_SECONDS)
    finally:
        pool.stop(_GRACE_SECONDS if request.terminated_at is None else _SIGTERM_GRACE_SECONDS)


class StoppedError(G3PError):
    """The worker was told to stop."""


class _AbandonedError(Exception):
    """The worker's run has gone to another command."""


class Worker:
    """A handle on one process that runs `worker.serve`, started on demand.

    Call `run` and `close` from one thread: on Linux, the process ends with that thread.
    """

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._stopped = self._abandoned = False
        self._lock = threading.Lock()

    def run(self, job: Job, root: Path, folder: Path) -> Outcome:
        """Make the run in `folder`. If the process dies, a new one resumes from the checkpoint."""
        request = json.dumps([asdict(job), str(root.absolute()), str(folder.absolute())])
        self._abandoned = False
        for _ in range(MAX_ATTEMPTS):
            process = self._ensure_process()
            assert process.stdin and process.stdout
            with suppress(OSError):
                process.stdin.write(f"{request}\n".encode())
                process.stdin.flush()
            if (response := process.stdout.readline()).endswith(b"\n"):
                return Outcome(**json.loads(response))
            self.close()
            if is_finished(folder):
                return Outcome()
        self._raise_if_stopped()
        return Outcome(
            f"its process died {MAX_ATTEMPTS} times, last {_describe_exit(process.returncode)}"
        )

    def stop(self, *, kill: bool) -> None:
        """Stop the process, from any thread. Unless `kill`, it first saves a checkpoint."""
        with self._lock:
            self._stopped = True
            if process := self._process:
                (process.kill if kill else process.terminate)()

    def abandon(self) -> None:
        """Kill the present run, from any thread. The worker can still make others."""
        with self._lock:
            self._abandoned = True
            if process := self._process:
                process.kill()

    def close(self) -> None:
        if process := self._process:
            assert process.stdin and process.stdout
            with suppress(OSError):
                process.stdin.close()
            process.wait()
            process.stdout.close()
            self._process = None

    def _ensure_process(self) -> "subprocess.Popen[bytes]":
        with self._lock:
            self._raise_if_stopped()
            if self._process is None:
                self._process = _start_process()
            return self._process

    def _raise_if_stopped(self) -> None:
        if self._stopped:
            raise StoppedError("the run was stopped")
        if self._abandoned:
            raise _AbandonedError


class _Pool:
    """A thread for each worker, which hands it the next run that no other command has claimed."""

    def __init__(self, tasks: Sequence[Task], root: Path, size: int) -> None:
        self._waiting, self._root = deque(tasks), root
        self._ended: SimpleQueue[tuple[Task, Outcome] | Exception] = SimpleQueue()
        self._stopping = threading.Event()
        self._workers = [Worker() for _ in range(size)]
        self._threads = [
            threading.Thread(target=self._feed, args=(worker,), daemon=True)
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

    def stop(self, seconds: float) -> None:
        self._stopping.set()
        try:
            self._stop_workers(seconds, kill=False)
        finally:
            self._stop_workers(_GRACE_SECONDS, kill=True)

    def _stop_workers(self, seconds: float, kill: bool) -> None:
        for worker in self._workers:
            worker.stop(kill=kill)
        self.join(seconds)

    def _feed(self, worker: Worker) -> None:
        try:
            with closing(worker), suppress(StoppedError):
                while task := self._next_task():
                    if outcome := self._attempt(task, worker):
                        self._ended.put((task, outcome))
                    else:
                        self._waiting.append(task)
                        self._stopping.wait(_RETRY_SECONDS)
        except Exception as error:
            self._ended.put(error)

    def _next_task(self) -> Task | None:
        with suppress(IndexError):
            return None if self._stopping.is_set() else self._waiting.popleft()
        return None

    def _attempt(self, task: Task, worker: Worker) -> Outcome | None:
        """Make the run, or return None if another command has claimed it."""
        if is_finished(task.folder):
            return Outcome()
        with claim(task.folder, on_loss=worker.abandon) as claimed:
            if not claimed:
                return None
            if is_finished(task.folder):
                return Outcome()
            try:
                outcome = worker.run(task.job, self._root, task.folder)
            except _AbandonedError:
                return None
            record_outcome(task.folder, outcome)
            return outcome


def _start_process() -> "subprocess.Popen[bytes]":
    # Ctrl-C reaches every process of a terminal. The worker inherits this mask, so it stops only
    # when it is told to, and prints no traceback if it is still starting.
    has_masks = hasattr(signal, "pthread_sigmask")
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT}) if has_masks else set()
    try:
        return subprocess.Popen(
            [sys.executable, "-c", _WORKER_CODE, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, **dict.fromkeys(_THREAD_LIMITS, "1")},
        )
    except OSError as error:
        raise G3PError(f"a worker process cannot be started: {error}. Try fewer --jobs") from None
    finally:
        if has_masks:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _describe_exit(status: int) -> str:
    with suppress(ValueError):
        return f"of {signal.Signals(-status).name}"
    return f"with exit status {status}"
