"""What `check`, `sample` and `expand` share: a grammar, its cases and its depths."""

import os
import re
from argparse import Namespace
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from g3p.cli.arguments import TABLE_SETTINGS, Parser, settings_in
from g3p.cli.console import say
from g3p.errors import InputError
from g3p.settings.converters import integer
from g3p.settings.schema import Settings, flag_of

if TYPE_CHECKING:
    from g3p.problems import Problem
    from g3p.problems.cases import Cases

TREE_SETTINGS = ("min_init_depth", "max_init_depth", "max_depth", "max_size")
MAX_PROGRAMS = 1_000_000

_COUNTED_RANGE = re.compile(r"^[^#\n]*GE_RANGE *: *dataset_n_(vars|is|os)\b", re.MULTILINE)


@dataclass(frozen=True)
class GrammarInput:
    """What the command line gave.

    Attributes:
        text: The grammar in BNF.
        path: Its file.
        problem: The cases and constants, if any were given.
        inputs: The number of inputs for `GE_RANGE:dataset_n_vars`, if there are no cases.
        count: The number of programs to grow.
        seed: Picks those programs.
        settings: The limits on trees, and the sandbox's settings.
    """

    text: str
    path: str
    problem: "Problem | None"
    inputs: int | None
    count: int
    seed: int
    settings: Settings

    @property
    def cases(self) -> "Cases | None":
        """The training cases, if any were given."""
        return self.problem.train if self.problem else None


def add_arguments(parser: Parser, count: int | None) -> None:
    """Add the shared arguments. `count` is the default of `-n`, or None if no program is grown."""
    parser.add_argument("file", metavar="F", help="a BNF file, or a built-in problem")
    if count is not None:
        parser.add_argument(
            "-n",
            default=count,
            metavar="N",
            help="how many programs to grow (default: %(default)s)",
        )
        parser.add_argument(
            "--seed", default=0, metavar="N", help="picks the programs (default: 0)"
        )
    parser.add_argument("--problem", help="a built-in problem, for its cases and constants")
    parser.add_argument(
        "--inputs", metavar="N", help="the number of inputs for GE_RANGE, if no cases are given"
    )
    limits = () if count is None else TREE_SETTINGS
    parser.add_settings(["train", *TABLE_SETTINGS, *limits], grouped=True)


def read_input(arguments: Namespace) -> GrammarInput:
    """Read the grammar and the cases that the arguments name."""
    from g3p._core.textfiles import read_text
    from g3p.grammar.checks.limits import MAX_BYTES, MAX_PRODUCTIONS
    from g3p.problems import BUILTIN_PROBLEMS, load_problem
    from g3p.problems.names import suggest_problem, suite_problem
    from g3p.runner.build import problem_for, with_grammar
    from g3p.runner.user_files import UserFiles

    settings, path = Settings.of({"seed": 0, **settings_in(arguments)}), arguments.file
    count = _positive_integer("-n", arguments.n, MAX_PROGRAMS) if "n" in arguments else 0
    if path in BUILTIN_PROBLEMS and not os.path.isfile(path):
        built_in = load_problem(path)
        text, path = built_in.grammar or "", built_in.grammar_path
        settings = replace(settings, problem=settings.problem or built_in.name)
    elif not os.path.isfile(path) and suite_problem(path):
        settings = replace(settings, problem=settings.problem or path)
        generated = with_grammar(
            load_problem(path), replace(settings, problem=path), UserFiles(settings)
        )
        text, path = generated.grammar or "", generated.grammar_path
    elif not os.path.exists(path) and "." not in path and (hint := suggest_problem(path)):
        raise InputError(f"no such file or problem.{hint}", path)
    else:
        text = read_text(path, max_bytes=MAX_BYTES)
    problem = inputs = None
    if settings.problem is not None or settings.train is not None:
        if arguments.inputs is not None:
            raise InputError("--inputs is not needed, as the cases give the number of inputs")
        problem = problem_for(settings)
    elif given := [name for name in TABLE_SETTINGS if getattr(arguments, name) is not None]:
        raise InputError(f"{flag_of(given[0])} describes the cases: give those with --train")
    elif arguments.inputs is not None:
        inputs = _positive_integer("--inputs", arguments.inputs, MAX_PRODUCTIONS)
    counted = set(_COUNTED_RANGE.findall(text)) if problem is None else set()
    if counted - {"vars"}:
        say("g3p: this grammar counts the values in the cases: give --train F")
    elif counted and inputs is None:
        say("g3p: this grammar needs the number of inputs: give --train F or --inputs N")
    return GrammarInput(text, path, problem, inputs, count, settings.seed or 0, settings)


def _positive_integer(flag: str, value: object, maximum: int) -> int:
    try:
        number: int = integer(1, maximum)(value)
    except ValueError as error:
        raise InputError(f"{flag} {error}") from None
    return number
