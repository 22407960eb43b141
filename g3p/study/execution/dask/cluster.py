"""The command's side of Dask: it submits pilots, hears them, and notices when one is lost."""

import json
import threading
import time
import uuid
from collections.abc import Generator, Sequence
from contextlib import closing, suppress
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from g3p.errors import G3PError, InputError
from g3p.study.execution.dask.connection import check_workers, import_distributed
from g3p.study.execution.dask.dispatch import Dispatcher, Pilot
from g3p.study.execution.dask.mailbox import (
    STOP,
    DisconnectedError,
    Inbox,
    Mailbox,
    Message,
    talking,
)
from g3p.study.execution.jobs import TICK_SECONDS, Outcome, Task, code_version

MAX_SUBMITTED = 10_000
_PILOTS_PER_SLOT = 2  # The spare ones are the demand that makes `adapt()` add workers.
# Text for `eval`: a worker without g3p would die of unpickling the function itself.
_SERVE = "__import__('pkgutil').resolve_name('g3p.study.execution.dask.pilot:serve')(box, version)"


def run_on_cluster(
    tasks: Sequence[Task], root: Path, client: Any, max_submitted: int
) -> Generator[tuple[Task, Outcome] | None, None, None]:
    """Yield each task with its outcome as it ends, and None at least on each tick.

    Closing the generator stops the runs under way. Their folders keep their last checkpoints.
    """
    with (
        closing(Dispatcher(tasks, root)) as runs,
        closing(_Cluster(client, runs, max_submitted)) as cluster,
    ):
        while runs.remaining:
            cluster.step()
            while runs.ended:
                yield runs.ended.popleft()
            yield None


class _Contact(NamedTuple):
    """A pilot that has spoken. Dask may run one task, with one key, several times."""

    pilot: Pilot
    key: str
    mailbox: Mailbox


class _Cluster:
    def __init__(self, client: Any, runs: Dispatcher, max_submitted: int) -> None:
        self._client, self._runs, self._max_submitted = client, runs, max_submitted
        self._inbox = Inbox(client, f"g3p-{uuid.uuid4().hex}")
        self._futures: dict[str, Any] = {}  # By key.
        self._contacts: dict[str, _Contact] = {}  # By the name of the pilot's mailbox.
        self._missed: set[str] = set()  # Those of them whose loss is on its way to the inbox.
        self._workers: dict[str, int] = {}  # The threads of each.
        self._refusals: list[InputError] = []
        self._peak_slots = 1
        self._next_survey = 0.0

    def step(self) -> None:
        """Look at the cluster if that is due, and then wait up to a tick for one message."""
        if self._refusals:
            raise self._refusals[0]
        if time.monotonic() >= self._next_survey:
            self._survey()
            self._next_survey = time.monotonic() + TICK_SECONDS
        if message := self._inbox.receive(max(0, self._next_survey - time.monotonic())):
            self._handle(message)

    def close(self) -> None:
        for future in self._futures.values():
            future.release()
        for contact in self._contacts.values():
            contact.mailbox.close()
        self._inbox.close()

    def _handle(self, message: Message) -> None:
        name = message["pilot"]
        contact = self._contacts.get(name)
        if "died" in message:
            if contact:
                self._runs.lose(contact.pilot, died=message["died"])
            self._missed.discard(name)
        elif contact is None:
            self._greet(name, message)
        elif "outcome" in message:
            outcome = Outcome(**json.loads(message["outcome"]))
            self._runs.finish(contact.pilot, message["changes"], outcome)
        else:
            self._runs.checkpoint(contact.pilot, message["changes"])

    def _greet(self, name: str, message: Message) -> None:
        key, pilot = message["key"], Pilot(message["worker"], partial(self._reply, name))
        # A worker that restarts at the same address shows only in that its task runs again.
        self._report_lost([other for other, known in self._contacts.items() if known.key == key])
        self._contacts[name] = _Contact(pilot, key, Mailbox(self._client, name))
        if "changes" in message or key not in self._futures:  # It was given up for lost.
            pilot.reply(STOP)
        else:
            self._runs.join(pilot)

    def _reply(self, name: str, message: Message) -> None:
        self._contacts[name].mailbox.send(message)
        if message == STOP:
            self._contacts.pop(name).mailbox.close()

    def _survey(self) -> None:
        with talking(self._client):
            before, self._workers = self._workers, self._client.nthreads()
        if joined := [address for address in self._workers if address not in before]:
            # On a thread, since Dask tries for half a minute to reach a worker that just died.
            threading.Thread(target=self._check, args=(joined,), daemon=True).start()
        ended = {key for key, future in self._futures.items() if future.done()}
        self._report_lost(
            [
                name
                for name, contact in self._contacts.items()
                if contact.key in ended or contact.pilot.worker not in self._workers
            ]
        )
        for key in ended:
            self._raise_if_failed(self._futures[key])
            self._futures.pop(key).release()
        if not self._missed:
            self._runs.dispatch()
        self._submit()

    def _submit(self) -> None:
        """After workers are lost, the demand stays at its peak, so that they are all replaced."""
        slots = sum(self._workers.values())
        self._peak_slots = max(self._peak_slots, slots)
        wanted = max(_PILOTS_PER_SLOT * slots, self._peak_slots)
        for _ in range(min(wanted, self._max_submitted, self._runs.remaining) - len(self._futures)):
            key = f"g3p-pilot-{uuid.uuid4().hex}"
            names = {"box": self._inbox.name, "version": code_version()}
            with talking(self._client):
                self._futures[key] = self._client.submit(eval, _SERVE, names, key=key)

    def _report_lost(self, names: list[str]) -> None:
        """Put each loss in the inbox, behind the last checkpoint that the pilot has sent."""
        for name in names:
            if name not in self._missed:
                self._missed.add(name)
                self._inbox.send({"pilot": name, "died": self._has_died(self._contacts[name])})

    def _has_died(self, contact: _Contact) -> bool:
        """Return False for the work of `client.restart()`, `adapt()` or `--lifetime`."""
        future = self._futures.get(contact.key)
        if future is None or future.cancelled():
            return False
        with talking(self._client):
            events = self._client.get_events(contact.pilot.worker)
        notes = [note for _, note in events if isinstance(note, dict)]
        return not any(note.get("expected") or note.get("action") == "retired" for note in notes)

    def _raise_if_failed(self, future: Any) -> None:
        error = None
        with suppress(Exception):  # A restart may cancel it at any moment.
            error = future.exception() if future.status == "error" else None
        if error is None or isinstance(error, import_distributed().KilledWorker):
            return
        self._check(list(self._workers))  # Which can name the worker, where Dask's error does not.
        if self._refusals:
            raise self._refusals[0]
        if isinstance(error, G3PError):
            raise error
        raise G3PError(f"the cluster cannot make runs: {type(error).__name__}: {error}")

    def _check(self, addresses: list[str]) -> None:
        try:
            with suppress(DisconnectedError), talking(self._client):
                check_workers(self._client, addresses)
        except InputError as error:
            self._refusals.append(error)
