"""The errors and the warning that g3p raises, and helpers for wording them."""

from collections.abc import Iterable
from difflib import get_close_matches
from os import PathLike


class G3PError(Exception):
    """The base class of g3p's errors. The command prints the message without a traceback.

    Example:
        >>> import g3p
        >>> try:
        ...     g3p.Sandbox().run("res0 = undefined")
        ... except g3p.G3PError as error:
        ...     print(error)
        NameError: name 'undefined' is not defined
    """


class InputError(G3PError, ValueError):
    """A file, a setting or an argument is wrong.

    The message starts with `path:line:column: `, as far as those are known. Each argument is kept
    as
    an attribute of the same name.

    Args:
        cause: What is wrong and, if possible, how to correct it.
        path: The file that holds the mistake.
        line: The line of the mistake, counted from 1.
        column: The column of the mistake, counted from 1.

    Example:
        >>> import g3p
        >>> error = g3p.InputError("a quote is never closed.", "cases.csv", 3)
        >>> print(error)
        cases.csv:3: a quote is never closed.
        >>> error.line
        3
    """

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
    """A program is invalid, raised an exception, or exceeded one of the sandbox's limits.

    A user's evaluator raises it to give one program the worst error without stopping the run.

    Example:
        >>> import g3p
        >>> g3p.Sandbox().run("while True: pass")
        Traceback (most recent call last):
        g3p.errors.ProgramError: limit passed: more than 1,000 loop iterations
    """


class G3PWarning(UserWarning):
    """An input may be a mistake, or g3p had to guess its meaning. The work continues."""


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
    """Return " Did you mean X?" for the known name closest to `word`, or "" if none is close."""
    by_folded = {name.casefold(): name for name in known}
    matches = get_close_matches(word.casefold(), by_folded, n=1)
    return f" Did you mean {by_folded[matches[0]]}?" if matches else ""


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
