"""Reading a command's arguments, and making flags from the settings."""

import argparse
from collections.abc import Iterable
from typing import Any, NoReturn

from g3p.cli.console import show
from g3p.errors import InputError, did_you_mean
from g3p.settings.schema import ABOUT, Settings, flag_of

TABLE_SETTINGS = ("outputs", "types", "header", "drop_missing")  # How a file of cases is read.


class Parser(argparse.ArgumentParser):
    """A parser that takes no abbreviations, suggests a flag for a typo, and raises InputError."""

    def __init__(self, prog: str, description: str | None) -> None:
        super().__init__(prog, description=description, allow_abbrev=False)

    def read(self, words: list[str]) -> argparse.Namespace | None:
        """Parse the words, or show the help and return None."""
        options = words[: words.index("--")] if "--" in words else words
        if "-h" in options or "--help" in options:
            show(self.format_help())
            return None
        # First, since the value of a mistyped flag would be blamed for being out of place.
        for flag in (word.partition("=")[0] for word in options):
            known = self._option_string_actions
            if flag.startswith("-") and flag.lstrip("-")[:1].isalpha() and flag not in known:
                self.error(f"there is no flag {flag}.{_near_flag(flag, known)}")
        return self.parse_args(words)

    def error(self, message: str) -> NoReturn:
        end = "" if message.endswith((".", "?")) else "."
        raise InputError(f"{message}{end} See `{self.prog} --help`.")

    def add_program(self, metavar: str) -> None:
        """Add the arguments that name a saved program."""
        self.add_argument(
            "program",
            metavar=metavar,
            help="a run folder, or a file: a solution, an expression, statements that read in0, "
            "... and set res0, ..., or Push",
        )
        self.add_argument(
            "--system",
            metavar="grammar|push",
            help="the kind of program (default: what it looks like)",
        )

    def add_settings(self, names: Iterable[str], grouped: bool = False) -> None:
        """Add a flag for each setting. Values stay text: `Settings` converts and checks them."""
        groups: dict[str, Any] = {}
        for name in names:
            about, default = ABOUT[name], getattr(Settings, name)
            if about.group not in groups:
                groups[about.group] = self.add_argument_group(about.group) if grouped else self
            options: dict[str, Any] = {"metavar": about.metavar, "help": about.help}
            if about.flag:
                options.update(action="append", help=f"{about.help}; may be repeated")
            elif not about.metavar:
                options = {"action": argparse.BooleanOptionalAction, "help": about.help}
            elif default is not None:
                options.update(help=f"{about.help} (default: {default})")
            groups[about.group].add_argument(flag_of(name), dest=name, **options)


def settings_in(arguments: argparse.Namespace) -> dict[str, Any]:
    return {name: value for name, value in vars(arguments).items() if name in ABOUT}


def _near_flag(flag: str, known: Iterable[str]) -> str:
    """Suggest the flags that it begins or resembles. Dashes are ignored, as all flags have them."""
    word = flag.lstrip("-").replace("_", "-")
    names = [name[2:] for name in known if name.startswith("--")]
    longer = [name for name in names if name.startswith(word)]
    if longer and word not in names:
        return f" Did you mean --{' or --'.join(longer)}?"
    return did_you_mean(word, names).replace("mean ", "mean --")
