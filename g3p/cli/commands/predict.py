"""Print a table's rows in CSV, with a solution's outputs. The rows need no output column."""

from argparse import Namespace

from g3p.cli.arguments import TABLE_SETTINGS, Parser, settings_in
from g3p.cli.console import say, show
from g3p.errors import counted
from g3p.settings.schema import SANDBOX


def configure(parser: Parser) -> None:
    parser.usage = "%(prog)s SOLUTION --cases F [options]"
    parser.add_program("SOLUTION")
    parser.add_argument("--cases", metavar="F", required=True, help="the rows to run it on")
    parser.add_argument(
        "--output",
        dest="outputs",
        metavar="COLUMN",
        action="append",
        help="the name of an output's column (default: the solution's); may be repeated",
    )
    parser.add_argument("--problem", help="a built-in problem, for its types and constants")
    reading = [name for name in TABLE_SETTINGS if name != "outputs"]
    parser.add_settings([*reading, "helpers", "step_limit", *SANDBOX], grouped=True)


def main(arguments: Namespace) -> None:
    from g3p.problems.cases import describe_columns
    from g3p.runner.predict import predict, read_rows
    from g3p.runner.saved_program import read_program

    program = read_program(arguments.program, settings_in(arguments))
    rows = read_rows(arguments.cases, program)
    inputs = describe_columns("in", rows.cases.input_names, rows.cases.input_types)
    say(f"g3p: {counted(len(rows.cases), 'row')} from {arguments.cases}: {inputs}")
    show(predict(program, rows))
