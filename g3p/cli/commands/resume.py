"""Finish a run from its last checkpoint, print its result, or go on to a greater length."""

from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from g3p.cli.arguments import Parser, settings_in
from g3p.cli.outcome import add_output_flags, finish, show_result
from g3p.errors import InputError
from g3p.settings.schema import LENGTHS, canonical

if TYPE_CHECKING:
    from g3p.runner.run import Run


def configure(parser: Parser) -> None:
    parser.add_argument("folder", metavar="DIR", help="the run's folder")
    add_output_flags(parser)
    parser.add_settings(["threads"])
    longer = parser.add_argument_group("going on in a new folder; DIR is not changed")
    longer.add_argument("--generations", metavar="N", help="the new total of generations")
    longer.add_argument("--budget", metavar="EXECUTIONS", help="the new total of executions")
    longer.add_argument("--time-limit", metavar="SECONDS", help="the new total of seconds")
    longer.add_argument("--out", metavar="NEW", help="the new folder (default: one in ./runs)")


def main(arguments: Namespace) -> None:
    from g3p.runner.run import Run, finished_result
    from g3p.runner.storage.folder import DEFAULT_PARENT, apart_from_study
    from g3p.runner.storage.record import RunRecord

    changes = canonical(settings_in(arguments))
    record = RunRecord.read(arguments.folder)
    if changes.keys() & LENGTHS:
        run = Run.extend(record, changes)
        if arguments.out:
            run.save_as(Path(arguments.out))
        else:
            run.save_under(DEFAULT_PARENT)
        _go_on(run, arguments)
    elif arguments.out is not None:
        raise InputError("--out is for a longer run: give --generations, --budget or --time-limit")
    elif result := finished_result(record):
        show_result(result, arguments.json)
    else:
        with apart_from_study(record.path):
            _go_on(Run.reopen(record, changes), arguments)


def _go_on(run: "Run", arguments: Namespace) -> None:
    done = run.evolution.state.tally.generations
    finish(run, arguments, f"resuming {run.problem.name} from generation {done:,}")
