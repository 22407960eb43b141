"""What `run` and `resume` share: running to the end, and printing the result."""

import os
import re
import warnings
from argparse import Namespace
from typing import TYPE_CHECKING

from g3p.cli.arguments import Parser
from g3p.cli.console import say, show
from g3p.errors import G3PWarning

if TYPE_CHECKING:
    from g3p.runner.result import Result
    from g3p.runner.run import Run


def add_output_flags(parser: Parser) -> None:
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    parser.add_argument("--no-progress", action="store_true", help="show no progress bar")


def finish(run: "Run", arguments: Namespace, opening: str) -> "Result":
    from g3p._core.escaping import shell_command
    from g3p._core.stored_files import StorageError

    folder = str(run.folder)
    word = os.path.join(os.curdir, folder) if folder.startswith("-") else folder
    command = shell_command(["g3p", "resume", word])
    try:
        say(f"g3p: {opening}, in {folder}")
        warn_if_interpreted()
        result = run.finish(progress=not arguments.no_progress)
    except KeyboardInterrupt:
        say(f"g3p: stopped. To go on: {command}")
        raise
    except StorageError as error:
        raise StorageError(f"{error}. Once that is mended: {command}") from None
    show_result(result, arguments.json)
    return result


def warn_if_interpreted() -> None:
    from g3p._core.extensions import MISSING

    if MISSING:
        others = f" and {len(MISSING) - 1} more" if len(MISSING) > 1 else ""
        warnings.warn(
            f"running slowly, because compiled modules are missing ({MISSING[0]}{others}). The "
            "results are the same. To get them, install a C compiler and then g3p again",
            G3PWarning,
            stacklevel=1,
        )


def show_result(result: "Result", as_json: bool) -> None:
    """The summary is in comments, so that the output as a whole is the program."""
    from g3p.runner.result import summary_of

    if as_json:
        show(result.to_json())
    else:
        lines = "\n".join(summary_of(result)).splitlines()
        # In the first two lines, Python would take `coding=x` in a file's name for the encoding.
        lines[:2] = (re.sub("(?<=coding)(?=[:=])", " ", line) for line in lines[:2])
        comments = "".join(f"# {line}\n" for line in lines)
        show(f"{comments}\n{result.program}")
