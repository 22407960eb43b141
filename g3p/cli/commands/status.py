"""Show which runs of a study are done, running, waiting and crashed, and its table so far. This
only reads, so it is safe while the study is under way, from any machine that sees the folder."""

from argparse import Namespace
from typing import TYPE_CHECKING

from g3p.cli.arguments import Parser
from g3p.cli.console import show

if TYPE_CHECKING:
    from g3p.study.analysis.status import Status


def configure(parser: Parser) -> None:
    parser.add_argument("folders", metavar="DIR", nargs="+", help="a study, or all of its shards")
    parser.add_argument("--json", action="store_true", help="print the counts and runs as JSON")


def main(arguments: Namespace) -> None:
    from g3p.study.analysis.status import status_of

    show((_as_json if arguments.json else _as_text)(status_of(arguments.folders)))


def _as_text(status: "Status") -> str:
    from g3p.study.analysis.printing import crash_lines, text_table
    from g3p.study.analysis.status import status_text

    grid, records = status.grid, status.records
    table = text_table(records, grid.baseline, grid.configurations, grid.objectives)
    if 0 < len(records) < grid.planned:
        table += "\nWarning: Runs that solve tend to end first, so these rates may be too high."
    return "\n\n".join(filter(None, [status_text(status), "\n".join(crash_lines(records)), table]))


def _as_json(status: "Status") -> str:
    from g3p._core.stored_files import encode

    cells = [
        {"problem": problem, "configuration": label, **counts}
        for (problem, label), counts in status.counts().items()
    ]
    under_way = [run._asdict() for run in status.running]
    totals = {"planned": status.grid.planned, **status.totals(), "commands": status.commands}
    return encode(
        {**totals, "cells": cells, "under_way": under_way, "runs": status.records}
    ).decode()
