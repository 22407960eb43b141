"""Running jobs in a process of their own, so that a run that dies takes no other with it.

The process is a fresh interpreter that imports only g3p. So the user's script needs no `__main__`
guard, and nothing is pickled.
"""

import json
import os
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

from g3p.errors import G3PError
from g3p.study.execution.jobs import ATTEMPTS, Job, Outcome
from g3p.study.storage.folder import is_finished

_START = (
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


class StoppedError(G3PError):
    """The worker was told to stop."""


class Worker:
    """One thread runs jobs and closes it: on Linux, the process ends with that thread."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._stopped = False
        self._lock = threading.Lock()

    def run(self, job: Job, root: Path, folder: Path) -> Outcome:
        """If the process dies, a new one goes on from the checkpoint."""
        request = json.dumps([asdict(job), str(root.absolute()), str(folder.absolute())])
        for _ in range(ATTEMPTS):
            process = self._started()
            assert process.stdin and process.stdout
            with suppress(OSError):
                process.stdin.write(f"{request}\n".encode())
                process.stdin.flush()
            if (answer := process.stdout.readline()).endswith(b"\n"):
                return Outcome(**json.loads(answer))
            self.close()
            if is_finished(folder):
                return Outcome()
        self._require_going()
        return Outcome(f"its process died {ATTEMPTS} times, last {_cause(process.returncode)}")

    def stop(self, *, at_once: bool) -> None:
        """From any thread. Unless `at_once`, the run ends its generation and saves a checkpoint."""
        with self._lock:
            self._stopped = True
            if process := self._process:
                (process.kill if at_once else process.terminate)()

    def close(self) -> None:
        if process := self._process:
            assert process.stdin and process.stdout
            with suppress(OSError):
                process.stdin.close()
            process.wait()
            process.stdout.close()
            self._process = None

    def _started(self) -> "subprocess.Popen[bytes]":
        with self._lock:
            self._require_going()
            if self._process is None:
                self._process = _start()
            return self._process

    def _require_going(self) -> None:
        if self._stopped:
            raise StoppedError("the run was stopped")


def _start() -> "subprocess.Popen[bytes]":
    # Ctrl-C reaches every process of a terminal. The worker inherits this mask, so it stops only
    # when it is told to, and prints no traceback if it is still starting.
    masks = hasattr(signal, "pthread_sigmask")
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT}) if masks else set()
    try:
        return subprocess.Popen(
            [sys.executable, "-c", _START, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, **dict.fromkeys(_THREAD_LIMITS, "1")},
        )
    except OSError as error:
        raise G3PError(f"a worker process cannot be started: {error}. Try fewer --jobs") from None
    finally:
        if masks:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _cause(status: int) -> str:
    with suppress(ValueError):
        return f"of {signal.Signals(-status).name}"
    return f"with exit status {status}"
