"""Check a grammar, print its programs, or write a new one for your cases."""

from argparse import Namespace
from importlib import import_module

from g3p.cli.arguments import Parser
from g3p.cli.console import show
from g3p.errors import InputError, did_you_mean

ACTIONS = {
    "check": ("F", "find mistakes in the rules, and in the programs that they give"),
    "sample": ("F", "print programs, and their derivation trees"),
    "new": ("--train F", "write a grammar for the types in the cases"),
}


def configure(parser: Parser) -> None:
    """The flags depend on the action, so its own parser reads them."""
    parser.read = _read  # type: ignore[method-assign]


def main(arguments: Namespace) -> None:
    arguments.main(arguments)


def _read(words: list[str]) -> Namespace | None:
    if words[:1] in (["-h"], ["--help"]):
        show(_help())
        return None
    if not words or words[0] not in ACTIONS:
        fault = (
            f"there is no action {words[0]!r}.{did_you_mean(words[0], ACTIONS)}" if words else ""
        )
        raise InputError(f"{fault or 'name an action.'}\n\n{_help()}")
    action = import_module(f"{__name__}_{words[0]}")
    parser = Parser(f"g3p grammar {words[0]}", action.__doc__)
    parser.usage = f"%(prog)s {ACTIONS[words[0]][0]} [options]"
    parser.set_defaults(main=action.main)
    action.configure(parser)
    return parser.read(words[1:])


def _help() -> str:
    rows = [f"  {f'{name} {needs}':15}{summary}" for name, (needs, summary) in ACTIONS.items()]
    usage = f"usage: g3p grammar {'|'.join(ACTIONS)} ...\n\n{__doc__}\n\nactions:"
    return "\n".join([usage, *rows, "\n`g3p grammar ACTION --help` shows an action's options."])
