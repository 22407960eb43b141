"""The `g3p` command: arguments and printing.

argparse's subparsers would need every command's flags at each start. So the command is looked up
here, and only its own module is imported and given a parser.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from types import ModuleType

from g3p._version import __version__
from g3p.cli import commands
from g3p.cli.console import run_job, show


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. Return the exit status: 0 if it ran, 2 for bad input, 130 if stopped."""
    words = list(sys.argv[1:] if argv is None else argv)
    if words == ["--version"]:
        return run_job(lambda: show(f"g3p {__version__}"))
    return run_job(lambda: _dispatch(commands, "g3p", words))


def _dispatch(command: ModuleType, prog: str, words: list[str]) -> None:
    """Give the words to a command, or to the subcommand that the first of them names."""
    if not hasattr(command, "COMMANDS"):
        from g3p.cli.arguments import Parser

        parser = Parser(prog, command.__doc__)
        command.configure(parser)
        if arguments := parser.read(words):
            command.main(arguments)
    elif words and words[0] in command.COMMANDS:
        _dispatch(import_module(f"{command.__name__}.{words[0]}"), f"{prog} {words[0]}", words[1:])
    elif words[:1] in (["-h"], ["--help"]):
        show(_help(command, prog))
    else:
        from g3p.errors import InputError, did_you_mean

        if not words:
            raise InputError(f"name a command\n\n{_help(command, prog)}")
        hint = did_you_mean(words[0], [*command.COMMANDS, "--help", "--version"])
        names = ", ".join(command.COMMANDS)
        raise InputError(f"there is no command {words[0]!r}.{hint} The commands are {names}.")


def _help(command: ModuleType, prog: str) -> str:
    width = max(map(len, command.COMMANDS))
    return "\n".join(
        [
            f"usage: {prog} COMMAND [options]",
            f"\n{command.__doc__}\n",
            "commands:",
            *(f"  {name:{width}}  {summary}" for name, summary in command.COMMANDS.items()),
            f"\n`{prog} COMMAND --help` shows its options, and `g3p --version` the version.",
        ]
    )
