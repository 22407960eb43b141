"""Write a page of results for a run or a study, with CSV, LaTeX tables and vector figures."""

from argparse import Namespace

from g3p.cli.arguments import Parser
from g3p.cli.console import show


def configure(parser: Parser) -> None:
    parser.add_argument(
        "folders", metavar="DIR", nargs="+", help="a run, a study, or all of its shards"
    )
    parser.add_argument("--out", metavar="DIR", help="where to write (default: the first folder)")
    parser.add_argument(
        "--baseline",
        metavar="X",
        help="the configuration to test the others against, by its label or a SPEC (default: the "
        "study's own, else random sampling at the same rate, else the first)",
    )


def main(arguments: Namespace) -> None:
    from g3p.report.api import write_report

    show(str(write_report(arguments.folders, arguments.out, arguments.baseline)))
