"""Calling a user's code, and reporting its mistakes with the line of their file."""

import sys
from collections.abc import Callable
from inspect import signature, unwrap
from numbers import Number
from traceback import walk_tb
from typing import Any

import numpy as np

from g3p.errors import G3PError, InputError

# A plug-in that calls `sys.exit` must not end a study. KeyboardInterrupt is not caught.
USER_ERRORS = (Exception, SystemExit)


def locate_error(doing: str, error: BaseException, file: str | None) -> InputError:
    """Return an InputError at the last line of `file` that ran, or else where `error` arose.

    `doing` starts the message, as in "selector rarity failed".
    """
    locations = [(frame.f_code.co_filename, line) for frame, line in walk_tb(error.__traceback__)]
    # The first frame is the one that caught the error.
    in_file = [location for location in locations if location[0] == file] or locations[1:]
    path, line = in_file[-1] if in_file else (file, None)
    cause = str(error)
    if isinstance(error, SyntaxError) and error.filename and error.lineno:
        path, line, cause = error.filename, error.lineno, error.msg
    if not isinstance(error, G3PError):
        cause = f"{type(error).__name__}: {cause}" if cause else type(error).__name__
    return InputError(f"{doing}: {cause}", path, line)


def file_of(cls: type) -> str | None:
    """Return the file that defines a strategy's class, even in a notebook."""
    for method in ("select", "sample", "vary", "create"):
        if code := getattr(vars(cls).get(method), "__code__", None):
            return str(code.co_filename)
    return getattr(sys.modules.get(cls.__module__), "__file__", None)


def function_name(function: object) -> str:
    return getattr(function, "__name__", type(function).__name__)


def is_error(value: Any) -> bool:
    """Return whether the value is a real number of at least 0. Infinity is one, and NaN is not."""
    is_real = type(value) in (float, int) or (
        isinstance(value, Number | np.bool_) and not isinstance(value, complex | np.complexfloating)
    )
    return is_real and value == value and bool(value >= 0)


class UserFunction:
    """A user's function in some `role`, such as "evaluator", and the errors that name it."""

    def __init__(self, role: str, function: Callable[..., Any]) -> None:
        self.function, self._title = function, f"the {role} {function_name(function)}"
        code = getattr(unwrap(function), "__code__", None)
        self._file = None if code is None else str(code.co_filename)

    def require_arguments(self, count: int, description: str) -> None:
        try:
            signature(self.function).bind(*range(count))
        except TypeError:
            raise self.mistake(f"must take {description}") from None
        except ValueError:
            pass  # A compiled function may not state its arguments.

    def mistake(self, cause: str) -> InputError:
        return InputError(f"{self._title} {cause}", self._file)

    def failed(self, when: str, error: BaseException, advice: str = "") -> InputError:
        located = locate_error(f"{self._title} failed {when}", error, self._file)
        cause = f"{located.cause}. {advice}" if advice else located.cause
        return InputError(cause, located.path, located.line)
