"""Finish a run from its last checkpoint, or print its result if it has one."""

from argparse import Namespace

from g3p.cli.arguments import Parser, settings_in
from g3p.cli.outcome import add_output_flags, finish, show_result
from g3p.settings.schema import canonical


def configure(parser: Parser) -> None:
    parser.add_argument("folder", metavar="DIR", help="the run's folder")
    add_output_flags(parser)
    parser.add_settings(["threads"])


def main(arguments: Namespace) -> None:
    from g3p.runner.run import Run, finished_result
    from g3p.runner.storage.record import RunRecord

    changes = canonical(settings_in(arguments))
    record = RunRecord.read(arguments.folder)
    if result := finished_result(record):
        show_result(result, arguments.json)
        return
    run = Run.reopen(record, changes)
    done = run.evolution.state.tally.generations
    finish(run, arguments, f"resuming {run.problem.name} from generation {done:,}")
