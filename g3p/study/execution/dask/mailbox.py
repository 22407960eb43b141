"""Messages between the command and its pilots, through queues on the Dask scheduler.

A pilot waits for the reply to each message, so the scheduler holds at most one for each slot.

| A pilot's message has | Meaning | The reply |
|---|---|---|
| Only its `pilot`, `key` and `worker` | It is ready | A `job`, its `inputs` and its `folder` |
| Also `changes` | Its run has a new checkpoint | Empty, to go on |
| Also `changes` and `outcome` | Its run has ended, and it is ready | The next job |

`STOP` may be the reply to any of them.
"""

import threading
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from queue import Empty, SimpleQueue
from typing import Any, TypeAlias

from g3p.errors import G3PError
from g3p.study.execution.dask.connection import import_distributed

Message: TypeAlias = dict[str, Any]
STOP: Message = {"stop": True}
_CLOSING_SECONDS = 2.0


class DisconnectedError(G3PError):
    """The scheduler cannot be reached."""

    def __init__(self) -> None:
        super().__init__("the connection to the Dask scheduler is lost")


@contextmanager
def talking(client: Any) -> Iterator[None]:
    """Raise DisconnectedError for whatever Dask raises in the block without a scheduler."""
    if client.status != "running":
        raise DisconnectedError
    try:
        yield
    except Exception as error:
        if isinstance(error, OSError | RuntimeError | CancelledError) or client.status != "running":
            raise DisconnectedError from error
        raise


class Mailbox:
    """A queue on the scheduler, to send to. It lasts until all who opened it have closed it."""

    def __init__(self, client: Any, name: str) -> None:
        self._client, self.name = client, name
        with talking(client):
            self._queue = import_distributed().Queue(name, client)

    def send(self, message: Message) -> None:
        with talking(self._client):
            self._queue.put(message)

    def close(self) -> None:
        with suppress(DisconnectedError), talking(self._client):
            self._queue.close()


class Inbox(Mailbox):
    """The receiving end, until `STOP` comes. A thread waits, as Dask logs a timeout as an error."""

    def __init__(self, client: Any, name: str) -> None:
        super().__init__(client, name)
        self._arrived: SimpleQueue[Message | BaseException] = SimpleQueue()
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._listener.start()

    def receive(self, seconds: float) -> Message | None:
        """Return the next message, or None if none comes in that time."""
        try:
            message = self._arrived.get(timeout=seconds)
        except Empty:
            return None
        if isinstance(message, BaseException):
            raise DisconnectedError from message
        return message

    def close(self) -> None:
        if self._listener.is_alive():
            with suppress(DisconnectedError):
                self.send(STOP)
                self._listener.join(_CLOSING_SECONDS)
        super().close()

    def _listen(self) -> None:
        message = None
        try:
            while message != STOP:
                self._arrived.put(message := self._queue.get())
        except BaseException as error:  # Also asyncio's CancelledError, when the client closes.
            self._arrived.put(error)
