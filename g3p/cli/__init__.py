"""The `g3p` command. Only the subcommand that is asked for is imported."""

import sys
from collections.abc import Sequence

from g3p.cli.console import run_job, show

COMMANDS = {
    "run": "evolve a program",
    "resume": "finish a run that was stopped",
    "list": "show the problems, systems, samplers and selectors",
    "eval": "show one program's outputs and errors",
    "grammar": "check a grammar, print its programs, or write a new one",
    "compare": "compare samplers, selectors or settings over many runs",
    "report": "write a page of tables and figures for a run or a study",
}
_SUMMARY = "Evolve programs from examples, by grammar-guided genetic programming or PushGP."


def main(argv: Sequence[str] | None = None) -> int:
    """Returns the exit status: 0 if the job ran, 2 for bad input, 130 if it was stopped."""
    words = list(sys.argv[1:] if argv is None else argv)
    return run_job(lambda: _dispatch(words))


def _dispatch(words: list[str]) -> None:
    if words and words[0] in COMMANDS:
        from importlib import import_module

        from g3p.cli.arguments import Parser

        command = import_module(f"g3p.cli.commands.{words[0]}")
        parser = Parser(f"g3p {words[0]}", command.__doc__)
        command.configure(parser)
        if arguments := parser.read(words[1:]):
            command.main(arguments)
    elif words[:1] in (["-h"], ["--help"]):
        show(_help())
    elif words == ["--version"]:
        from g3p._version import __version__

        show(f"g3p {__version__}")
    else:
        from g3p.errors import InputError, did_you_mean

        if not words:
            raise InputError(f"name a command\n\n{_help()}")
        hint = did_you_mean(words[0], [*COMMANDS, "--help", "--version"])
        raise InputError(
            f"there is no command {words[0]!r}.{hint} The commands are {', '.join(COMMANDS)}."
        )


def _help() -> str:
    width = max(map(len, COMMANDS))
    return "\n".join(
        [
            "usage: g3p COMMAND [options]",
            f"\n{_SUMMARY}\n",
            "commands:",
            *(f"  {name:{width}}  {summary}" for name, summary in COMMANDS.items()),
            "\nTry `g3p run fizz-buzz`. `g3p COMMAND --help` shows a command's options,",
            "and `g3p --version` the version.",
        ]
    )
