"""Compare samplers, selectors or any other settings over many runs. A setting that is repeated
is an axis. The same command again makes only the runs that are missing."""

from argparse import Action, ArgumentParser, Namespace
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from g3p.cli.arguments import Parser, settings_in
from g3p.cli.console import say, show
from g3p.cli.outcome import warn_if_interpreted
from g3p.errors import G3PError, InputError, counted
from g3p.settings.schema import ABOUT

if TYPE_CHECKING:
    from g3p.study.study import Study

_STRATEGIES = ("sampler", "selector")
_OWN_HELP = {"seed": "the first seed (default: 1)", "threads": "threads in each run (default: 1)"}


def configure(parser: Parser) -> None:
    parser.usage = "%(prog)s PROBLEM... [options]\n       %(prog)s STUDY.toml [options]"
    add = parser.add_argument
    add("words", nargs="*", metavar="PROBLEM", help="a built-in problem or suite, or a study file")
    for kind in _STRATEGIES:
        add(f"--{kind}", nargs="+", action="extend", metavar="SPEC", help=ABOUT[kind].help)
    add("--runs", metavar="N", help="of each configuration on each problem (default: 30)")
    add("--baseline", metavar="LABEL", help="the configuration, or SPEC, to test others against")
    add("--config", metavar="F.toml", help="read a run's settings from a file; flags win")
    add("--out", metavar="DIR", help="the study's folder (default: runs/PROBLEMS or runs/STUDY)")
    add("--replace", action="store_true", help="leave out earlier runs whose settings differ")
    add("--jobs", metavar="N", help="runs at a time (default: the cores available)")
    add("--scheduler", metavar="ADDRESS", help="make the runs on this Dask scheduler's workers")
    add("--shard", metavar="I/N", help="make only the I-th of N parts of the runs, from 1")
    add("--dry-run", action="store_true", help="print the plan, and write nothing")
    add("--json", action="store_true", help="print the plan, the runs and their errors as JSON")
    add("--no-progress", action="store_true", help="show no progress bar")
    parser.register("action", None, _Repeated)
    for name, text in _OWN_HELP.items():
        add(f"--{name}", metavar=ABOUT[name].metavar, help=text)
    own = ("problem", *_STRATEGIES, *_OWN_HELP)
    parser.add_settings([name for name in ABOUT if name not in own], grouped=True)


def main(arguments: Namespace) -> None:
    from g3p.study.plan.definition import define
    from g3p.study.study import Study

    if arguments.config == "":
        raise InputError("--config needs a path, not an empty word")
    words = _problems_in(arguments)
    given = {**settings_in(arguments), "runs": arguments.runs, "baseline": arguments.baseline}
    study = Study(
        define(words, given, arguments.config and Path(arguments.config)),
        out=arguments.out,
        jobs=arguments.jobs,
        scheduler=arguments.scheduler,
        shard=arguments.shard,
        replace_changed=arguments.replace,
    )
    if not arguments.dry_run:
        say(study.summary())
        _run_study(study, progress=not arguments.no_progress)
    if arguments.json:
        show(_as_json(study))
    elif arguments.dry_run:
        show(study.summary())
    else:
        _show_table(study)


class _Repeated(Action):
    """The parser's default action: it keeps every value, not just the last."""

    def __call__(
        self, parser: ArgumentParser, namespace: Namespace, value: Any, flag: str | None = None
    ) -> None:
        setattr(namespace, self.dest, [*(getattr(namespace, self.dest) or ()), value])


def _problems_in(arguments: Namespace) -> list[str]:
    """In `--sampler all random gcd`, the flag has taken the problem too.

    A bare name from a suite, such as `median`, may be a plug-in's. It is taken for a problem only
    where the command names no other.
    """
    from g3p.problems.builtin import BUILTIN_PROBLEMS
    from g3p.problems.names import SUITE_NAMES, suite_problem

    def is_no_spec(word: str) -> bool:
        is_file = word.endswith(".toml") and "=" not in word
        return is_file or word in BUILTIN_PROBLEMS or word.partition("/")[0] in SUITE_NAMES

    def take(is_problem: Callable[[str], object]) -> Iterator[str]:
        for kind in _STRATEGIES:
            specs = getattr(arguments, kind) or []
            for word in filter(is_problem, specs[1:]):
                specs.remove(word)
                yield word

    words = [*arguments.words, *take(is_no_spec)]
    return words if words or arguments.train or arguments.config else list(take(suite_problem))


def _run_study(study: "Study", progress: bool) -> None:
    if study.missing and study.is_local:
        warn_if_interpreted()
    try:
        study.run(progress)
    except KeyboardInterrupt:
        say("g3p: stopped. The same command goes on from here")
        raise
    except InputError:
        raise
    except G3PError as error:
        raise G3PError(f"{error}. Once that is mended, the same command goes on") from None


def _as_json(study: "Study") -> str:
    from g3p._core.stored_files import encode
    from g3p.study.analysis.errors import tabulate_errors
    from g3p.study.analysis.table import tabulate
    from g3p.study.analysis.versions import warn_if_mixed

    grid, records = study.grid, study.records()
    warn_if_mixed(records)
    table = tabulate(records, grid.baseline if records else None, (), grid.configurations)
    errors = tabulate_errors(table, grid.objectives)
    plan = {"problems": grid.problems, "configurations": grid.configurations, "fixed": grid.fixed}
    rest = {"baseline": grid.baseline, "planned": grid.planned, "runs": records}
    rest |= {"errors": errors.records(), "error_ranks": errors.rank_records()}
    return encode({"folder": str(study.folder), **plan, **rest}).decode()


def _show_table(study: "Study") -> None:
    from g3p._core.escaping import shell_command
    from g3p.study.analysis.printing import crash_lines, text_table

    records = study.records()
    if absent := study.grid.planned - len(records):
        say(f"g3p: this shard is done. The table lacks {counted(absent, 'run')} of the others")
    for line in (crashes := crash_lines(records)):
        say(f"g3p: {line}")
    if crashes:
        say("g3p: the same command tries those again. Tracebacks are in the .crash.json files")
    grid = study.grid
    show(text_table(records, grid.baseline, grid.configurations, grid.objectives))
    say(f"g3p: for figures and more: {shell_command(['g3p', 'report', str(study.folder)])}")
