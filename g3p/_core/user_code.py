"""Reporting an exception from a user's code, with the line of their file that raised it."""

import sys
from traceback import walk_tb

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
    """Return the file that defines a sampler or selector class, even in a notebook."""
    for method in ("select", "sample"):
        if code := getattr(vars(cls).get(method), "__code__", None):
            return str(code.co_filename)
    return getattr(sys.modules.get(cls.__module__), "__file__", None)
