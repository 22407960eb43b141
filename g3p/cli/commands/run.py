"""Evolve a program for a built-in problem, or for your own cases, with or without a grammar."""

from argparse import Namespace
from pathlib import Path

from g3p.cli.arguments import Parser, settings_in
from g3p.cli.console import say
from g3p.cli.outcome import add_output_flags, finish
from g3p.errors import InputError, counted
from g3p.settings.schema import ABOUT


def configure(parser: Parser) -> None:
    parser.usage = "%(prog)s [PROBLEM] [options]"
    parser.add_argument("problem", nargs="?", metavar="PROBLEM", help=ABOUT["problem"].help)
    parser.add_argument(
        "--config", metavar="F.toml", help="settings in TOML, or PonyGE2's parameters; flags win"
    )
    parser.add_argument(
        "--out", metavar="DIR", help="a new or empty folder for the run (default: one in ./runs)"
    )
    add_output_flags(parser)
    parser.add_settings([name for name in ABOUT if name != "problem"], grouped=True)


def main(arguments: Namespace) -> None:
    from g3p.settings.config import merged

    if "" in (arguments.out, arguments.config):
        raise InputError("--out and --config need a path, not an empty word")
    given = merged(arguments.config, settings_in(arguments))

    from g3p.runner.build import GENERATED
    from g3p.runner.recognition import is_undecided, possible_fit, prepare
    from g3p.runner.run import Run
    from g3p.runner.storage.folder import DEFAULT_PARENT, GRAMMAR

    problem, settings = prepare(given, lambda message: say(f"g3p: {message}"))
    for role, path, cases in (
        ("training", settings.train, problem.train),
        ("test", settings.test, problem.test),
    ):
        if path is not None and cases is not None:
            say(f"g3p: {role} cases from {path}: {cases.describe()}")
    if problem.test is None and problem.train.output_types:
        say(
            "g3p: there are no test cases, so the result will be untested. Give --test, "
            "or keep some training cases back with --holdout 0.2"
        )
    if is_undecided(given) and settings.preset != "tuned":
        say(
            f"g3p: no program is likely to pass these cases exactly, so this is --preset "
            f"{settings.preset}. To search for an exact one, give --preset tuned"
        )
    run = Run(problem, settings)
    run.check()
    if arguments.out is None:
        run.save_under(DEFAULT_PARENT)
    else:
        run.save_as(Path(arguments.out))
    if run.problem.grammar_path == GENERATED:
        say(
            f"g3p: no grammar was given, so one was generated for these cases. To change it, "
            f"copy {Path(str(run.folder), GRAMMAR)}, and give the copy with --grammar and "
            f"--preset {settings.preset}"
        )
    limit = run.evolution.budget.generations
    length = f"up to {counted(limit, 'generation')}" if limit else "until the budget is spent"
    opening = f"running {problem.name} with seed {settings.seed}, {length}"
    is_exact_search = is_undecided(given) and settings.preset == "tuned"
    is_solved = finish(run, arguments, opening).solved
    if is_exact_search and not is_solved and (fit := possible_fit(problem.train)):
        say(f"g3p: if these cases are noisy, give --preset {fit}")
