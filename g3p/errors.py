"""The errors and the warning that g3p raises on purpose."""

from collections.abc import Iterable
from difflib import get_close_matches
from os import PathLike


class G3PError(Exception):
    """The root of g3p's errors. The command prints the message, without a traceback."""


class InputError(G3PError, ValueError):
    """A file or a setting is wrong. The message starts with the place, where there is one."""

    def __init__(
        self,
        cause: str,
        path: str | PathLike[str] | None = None,
        line: int | None = None,
        column: int | None = None,
    ) -> None:
        self.cause, self.path, self.line, self.column = cause, path, line, column
        super().__init__(located(cause, path, line, column))


class ProgramError(G3PError):
    """A program is not valid, raised an exception or passed one of the sandbox's limits."""


class G3PWarning(UserWarning):
    """Something doubtful that does not stop the job."""


def located(
    message: str,
    path: str | PathLike[str] | None = None,
    line: int | None = None,
    column: int | None = None,
) -> str:
    """Prefix a message with `path:line:column: `, as far as those are known."""
    place = ":".join(str(part) for part in (path, line, column) if part is not None)
    return f"{place}: {message}" if place else message


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A sentence to append to an error, naming the near miss; empty if there is none."""
    by_folded = {name.casefold(): name for name in known}
    matches = get_close_matches(word.casefold(), by_folded, n=1)
    return f" Did you mean {by_folded[matches[0]]}?" if matches else ""
