"""The task that runs on a Dask worker: it makes the runs that the command hands it, one by one."""

import json
import shutil
import tempfile
import time
import uuid
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack, closing, suppress
from dataclasses import asdict, replace
from pathlib import Path

from g3p.errors import G3PError
from g3p.study.execution.dask.connection import import_distributed
from g3p.study.execution.dask.mailbox import STOP, DisconnectedError, Inbox, Mailbox, Message
from g3p.study.execution.dask.transfer import Tracker, unpack
from g3p.study.execution.jobs import Job, Outcome
from g3p.study.execution.local import Worker

_POLL_SECONDS = 0.1
# A checkpoint waits this many times as long as the one before took to be stored. So a slow network
# or disk gets fewer of them, and pilots that want a run do not queue behind all the others.
_BACKOFF = 3


class _StoppedError(Exception):
    """The command, the scheduler or the Dask worker has no more use for this pilot."""


def serve(mailbox: str, version: str) -> None:
    """Work for the command that reads that mailbox, and that has that `code_version`."""
    with suppress(_StoppedError, DisconnectedError), ExitStack() as stack:
        _Pilot(mailbox, stack).serve(version)


class _Pilot:
    """Its runs share a process, whose death costs the Dask worker nothing, and a folder."""

    def __init__(self, mailbox: str, stack: ExitStack) -> None:
        distributed = import_distributed()
        self._dask_worker = worker = distributed.get_worker()
        self._key, client = worker.get_current_task(), distributed.get_client()
        self._command = stack.enter_context(closing(Mailbox(client, mailbox)))
        self._replies = stack.enter_context(closing(Inbox(client, f"g3p-{uuid.uuid4().hex}")))
        self._root = Path(tempfile.mkdtemp(prefix="g3p-", dir=worker.local_directory))
        self._folder = self._root / "run"
        stack.callback(shutil.rmtree, self._root, ignore_errors=True)
        self._process, self._thread = Worker(), stack.enter_context(ThreadPoolExecutor(1))
        stack.callback(self._end_process)

    def serve(self, version: str) -> None:
        # Before any run, so that none is blamed for a broken install or a death during start-up.
        if error := self._run(Job.check(version), lambda: None).error:
            self._raise_if_stopped()
            raise G3PError(self._blaming_worker(error))
        report: Message = {}
        while True:
            report = self._make(self._exchange(report))

    def _make(self, order: Message) -> Message:
        """Make a run or go on with it, sending its checkpoints. Return the report of its end."""
        shutil.rmtree(self._folder, ignore_errors=True)
        unpack(order["inputs"], self._root)
        unpack(order["folder"], self._folder)
        tracker, due = Tracker(self._folder), 0.0

        def send_checkpoint() -> None:
            nonlocal due
            start = time.monotonic()
            if start >= due and (changes := tracker.new_checkpoint()):
                self._exchange({"changes": changes})
                due = (now := time.monotonic()) + _BACKOFF * (now - start)

        outcome = self._run(Job(**json.loads(order["job"])), send_checkpoint)
        if outcome.fatal:
            outcome = replace(outcome, error=self._blaming_worker(outcome.error))
        return {"changes": tracker.rest(), "outcome": json.dumps(asdict(outcome))}

    def _run(self, job: Job, meanwhile: Callable[[], None]) -> Outcome:
        running = self._thread.submit(self._process.run, job, self._root, self._folder)
        while wait([running], _POLL_SECONDS).not_done:
            self._raise_if_stopped()
            meanwhile()
        return running.result()

    def _exchange(self, message: Message) -> Message:
        """Send the message, and return the command's reply."""
        self._raise_if_stopped()
        name, address = self._replies.name, self._dask_worker.address
        self._command.send({"pilot": name, "key": self._key, "worker": address, **message})
        while (reply := self._replies.receive(_POLL_SECONDS)) is None:
            self._raise_if_stopped()
        if reply == STOP:
            raise _StoppedError
        return reply

    def _raise_if_stopped(self) -> None:
        """Dask cannot stop a task that has begun: it only marks it, or waits for it to end."""
        task = self._dask_worker.state.tasks.get(self._key)
        is_closing = self._dask_worker.status.name in ("closing", "closed", "failed")
        if is_closing or task is None or task.state == "cancelled":
            raise _StoppedError

    def _blaming_worker(self, error: str | None) -> str:
        return f"the worker {self._dask_worker.address} cannot make runs: {error}"

    def _end_process(self) -> None:
        self._process.stop(kill=True)
        self._thread.submit(self._process.close)
