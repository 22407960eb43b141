"""Ctrl-C and SIGTERM as requests to stop when the generation ends."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_SIGNALS = (signal.SIGINT, signal.SIGTERM)


class StopRequest:
    """While `deferred`, the first signal is only noted. Any other raises KeyboardInterrupt.

    One SIGTERM to a process group arrives twice where a parent passes its own on. So a second
    one within `echo_seconds` is no new request.
    """

    echo_seconds = 0.1

    def __init__(self) -> None:
        self.deferred = True
        self.made = False
        self.terminated_at: float | None = None  # When the first SIGTERM came.

    def handle(self, number: int, _frame: object) -> None:
        if number == signal.SIGTERM:
            if self.terminated_at is None:
                self.terminated_at = time.monotonic()
            elif time.monotonic() - self.terminated_at < self.echo_seconds:
                return
        again, self.made = self.made, True
        if again or not self.deferred:
            raise KeyboardInterrupt

    def honor(self) -> None:
        """Raise KeyboardInterrupt if a signal was noted, and defer no later one."""
        self.deferred = False
        if self.made:
            raise KeyboardInterrupt


@contextmanager
def stop_requests() -> Iterator[StopRequest]:
    """Catch the signals within the block. Only the main thread can: others get no request."""
    request = StopRequest()
    in_main = threading.current_thread() is threading.main_thread()
    # A handler set from C reads as None, and could not be put back.
    before = {
        s: signal.getsignal(s) for s in _SIGNALS if in_main and signal.getsignal(s) is not None
    }
    try:
        for number in before:
            signal.signal(number, request.handle)
        yield request
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
