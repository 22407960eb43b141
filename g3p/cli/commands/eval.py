"""Run one program, and show its outputs and its error on each case."""

import json
import math
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from g3p.cli.arguments import TABLE_SETTINGS, Parser, settings_in
from g3p.cli.console import say, show
from g3p.errors import counted
from g3p.settings.schema import SANDBOX

if TYPE_CHECKING:
    from g3p.problems.cases import Cases
    from g3p.runner.evaluate import Outcome

_MAX_COLUMN_WIDTH = 40  # A longer value is shown whole, and pushes the rest of its row along.


def configure(parser: Parser) -> None:
    parser.usage = "%(prog)s PROGRAM --cases F [options]"
    parser.add_program("PROGRAM")
    parser.add_argument("--cases", metavar="F", help="the cases to run it on")
    parser.add_argument(
        "--problem",
        help="a built-in problem: its types and constants and, without --cases, its test cases",
    )
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    scoring = [*TABLE_SETTINGS, "errors", "tolerance", "helpers", "evaluator"]
    parser.add_settings([*scoring, "step_limit", *SANDBOX], grouped=True)


def main(arguments: Namespace) -> None:
    from g3p.runner.build import measure_for, with_tolerance
    from g3p.runner.evaluate import evaluate, problem_to_evaluate_on
    from g3p.runner.saved_program import read_program

    program = read_program(arguments.program, settings_in(arguments))
    problem = problem_to_evaluate_on(arguments.cases, program)
    cases, settings = problem.train, with_tolerance(program.settings, problem)
    if arguments.cases is not None:
        say(f"g3p: cases from {arguments.cases}: {cases.describe()}")
    outcomes = evaluate(replace(program, settings=settings), cases, problem.constants)
    measure = settings.errors or measure_for(settings, cases).kind
    if arguments.json:
        show(_as_json(outcomes, measure))
    else:
        show(_as_table(outcomes, measure, _scores(outcomes, cases)))


def _scores(outcomes: list["Outcome"], cases: "Cases") -> list[str]:
    """Return a line on how near the outputs are, if they are floats and some do not pass."""
    from g3p.problems.scores import numeric_scores
    from g3p.runner.result import score_lines

    answers = [tuple(each.outputs) if each.outputs else None for each in outcomes]
    is_near = any(each.error and float in map(type, each.outputs or ()) for each in outcomes)
    return score_lines("Scores", numeric_scores(answers, cases)) if is_near else []


def _totals(outcomes: list["Outcome"]) -> tuple[int, float]:
    errors = [outcome.error for outcome in outcomes]
    return errors.count(0), math.fsum(errors)


def _as_json(outcomes: list["Outcome"], measure: str) -> str:
    from g3p._core.stored_files import FORMAT

    passed, error = _totals(outcomes)
    cases = [_jsonable(outcome._asdict()) for outcome in outcomes]
    totals = {"measure": measure, "passed": passed, "total": len(cases), "total_error": error}
    return json.dumps({"format": FORMAT, **totals, "cases": cases})


def _jsonable(value: object) -> object:
    """Return the value with a string for each part that JSON cannot hold, such as infinity."""
    if isinstance(value, list | tuple):
        return [_jsonable(item) for item in value]
    if isinstance(value, dict) and all(isinstance(key, str) for key in value):
        return {key: _jsonable(item) for key, item in value.items()}
    plain = isinstance(value, str | int | None) or (
        isinstance(value, float) and math.isfinite(value)
    )
    return value if plain else repr(value)


def _as_table(outcomes: list["Outcome"], measure: str, scores: list[str]) -> str:
    rows = [("case", "inputs", "expected", "error", "outputs")]
    for number, (inputs, outputs, expected, error, failure) in enumerate(outcomes):
        result = _values(outputs or ()) if failure is None else f"failed: {_one_line(failure)}"
        rows.append((str(number), _values(inputs), _values(expected), f"{error:.6g}", result))
    widths = [min(_MAX_COLUMN_WIDTH, max(map(len, column))) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    passed, error = _totals(outcomes)
    total = f"Passed {passed:,} of {counted(len(outcomes), 'case')}."
    return "\n".join([*lines, "", *scores, f"{total} Total error ({measure}): {error:.6g}"])


def _values(values: Sequence[Any]) -> str:
    return ", ".join(map(repr, values))


def _one_line(message: str) -> str:
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in message)
