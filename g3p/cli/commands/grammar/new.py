"""Write a commented grammar for the types in the cases: the one `g3p run` uses if given none."""

from argparse import Namespace
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from g3p.cli.arguments import TABLE_SETTINGS, Parser, settings_in
from g3p.cli.console import say, show
from g3p.errors import InputError


def configure(parser: Parser) -> None:
    parser.usage = "%(prog)s --train F [options]"
    parser.add_settings(["train", "test", "preset", "constants", "helpers", *TABLE_SETTINGS])
    parser.add_argument("--problem", help="a built-in problem, for its cases and constants")
    parser.add_argument("--out", metavar="F", help="a new file for the grammar (default: stdout)")


def main(arguments: Namespace) -> None:
    from g3p.runner.build import with_grammar
    from g3p.runner.recognition import prepare
    from g3p.runner.user_files import UserFiles

    if arguments.train is None and arguments.problem is None:
        raise InputError("give the cases with --train F, or a built-in problem's with --problem")
    if arguments.out == "":
        raise InputError("--out needs a path, not an empty word")
    problem, settings = prepare({**settings_in(arguments), "seed": 0})
    problem = replace(problem, grammar=None, grammar_path=None)
    say(f"g3p: training cases from {settings.train or problem.name}: {problem.train.describe()}")
    text = with_grammar(problem, settings, UserFiles(settings)).grammar or ""
    if settings.fit != "none":
        say(f"g3p: this is a formula's grammar, so give it with --preset {settings.fit}")
    if arguments.out is None:
        show(text)
    else:
        _create(Path(arguments.out), text)
        say(f"g3p: wrote {arguments.out}. After editing it, try `g3p grammar check` on it")


def _create(path: Path, text: str) -> None:
    """Write a new file. If the write fails, leave no part of it behind."""
    from g3p._core.stored_files import writing

    with writing(path):
        try:
            path.touch(exist_ok=False)
        except FileExistsError:
            raise InputError(
                "already exists, and is left as it is. Name a new file", path
            ) from None
        try:
            path.write_bytes(text.encode("utf-8"))
        except OSError:
            with suppress(OSError):
                path.unlink()
            raise
