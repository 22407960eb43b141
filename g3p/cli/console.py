"""Results go to stdout and everything else to stderr, in any locale, even if no one is reading."""

import io
import os
import sys
import warnings
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout, suppress

TYPE_CHECKING = False  # Type checkers take it as true. Importing `typing` is slow.
if TYPE_CHECKING:
    from typing import TextIO

BAD_INPUT = 2
STOPPED = 130


def run_job(job: Callable[[], None]) -> int:
    """Turn what the job raises into a message and an exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Python source is UTF-8, so a program sent to a file has to be.
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    with (
        redirect_stdout(_Diverted(sys.stdout, sys.stderr)),  # type: ignore[type-var]
        redirect_stderr(_Lossy(sys.stderr)),  # type: ignore[type-var]
        warnings.catch_warnings(),
    ):
        warnings.showwarning = _show_warning
        try:
            job()
        except KeyboardInterrupt:
            return STOPPED
        except MemoryError:
            say("g3p: error: out of memory")
            return BAD_INPUT
        except Exception as error:
            from g3p.errors import G3PError

            if not isinstance(error, G3PError):
                raise
            say(f"g3p: error: {error}")
            return BAD_INPUT
    return 0


def show(text: str) -> None:
    """Print a result. A reader that has left, as `head` does, is no fault."""
    stream = sys.stdout.results if isinstance(sys.stdout, _Diverted) else sys.stdout
    try:
        if stream is not None:
            print(text.removesuffix("\n"), file=stream, flush=True)
    except OSError as error:
        _silence(stream)
        if not isinstance(error, BrokenPipeError):
            from g3p.errors import G3PError

            raise G3PError(f"the output cannot be written: {error.strerror}") from None


def say(text: str) -> None:
    """Print a note on stderr, above the progress bar if there is one."""
    if "tqdm" in sys.modules:
        sys.modules["tqdm"].tqdm.write(text, file=sys.stderr)
    else:
        print(text, file=sys.stderr)


def _show_warning(
    message: Warning | str,
    category: type[Warning],
    filename: str,
    lineno: int,
    file: object = None,
    line: object = None,
) -> None:
    """g3p's own warnings name their place. Any other, as from a plug-in, is given its line."""
    from g3p.errors import G3PWarning

    place = "" if issubclass(category, G3PWarning) else f"{filename}:{lineno}: "
    say(f"g3p: warning: {place}{message}")


def _silence(stream: "TextIO") -> None:
    """Send what is still in a broken stream's buffer nowhere, or Python would complain at exit."""
    with suppress(OSError), open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())


class _Lossy:
    """A stream that drops what it cannot write, so that a closed stderr does not end a run."""

    def __init__(self, stream: "TextIO | None") -> None:
        self._stream = stream or io.StringIO()

    def write(self, text: str) -> int:
        try:
            self._stream.write(text)
            self._stream.flush()
        except OSError:
            _silence(self._stream)
        return len(text)

    def __getattr__(self, name: str) -> object:
        return getattr(self._stream, name)


class _Diverted(_Lossy):
    """Stands for stdout, so that what a user's helper or plug-in prints stays out of a result."""

    def __init__(self, results: "TextIO", notes: "TextIO | None") -> None:
        super().__init__(notes)
        self.results = results
