"""Run one program, and show its outputs and its error on each case."""

import json
import math
import re
import warnings
from argparse import Namespace
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from g3p.cli.arguments import Parser, settings_in
from g3p.cli.console import counted, say, show
from g3p.errors import G3PWarning, InputError, ProgramError, located
from g3p.settings.schema import SANDBOX, Settings

if TYPE_CHECKING:
    from g3p.problems.cases import Cases

_WIDEST_COLUMN = 40  # A longer cell is shown whole, and pushes the rest of its row along.
_IMPORT = re.compile(r"^(from \S+ )?import ", re.MULTILINE)


class Outcome(NamedTuple):
    inputs: Sequence[Any]
    outputs: Sequence[Any] | None
    expected: Sequence[Any]
    error: float
    failure: str | None


def configure(parser: Parser) -> None:
    parser.usage = "%(prog)s PROGRAM --cases F [options]"
    parser.add_argument(
        "program",
        metavar="PROGRAM",
        help="a solution, an expression, statements that read in0, ... and set res0, ..., or Push",
    )
    parser.add_argument("--cases", metavar="F", help="the cases to run it on")
    parser.add_argument(
        "--problem",
        help="a built-in problem: its types and constants and, without --cases, its test cases",
    )
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    scoring = ["outputs", "types", "errors", "tolerance", "helpers", "evaluator"]
    parser.add_argument(
        "--system", metavar="grammar|push", help="the kind of program (default: what it looks like)"
    )
    parser.add_settings([*scoring, "step_limit", *SANDBOX], grouped=True)


def main(arguments: Namespace) -> None:
    from g3p._core.textfiles import read_text
    from g3p.runner.build import measure_for

    text, given = read_text(arguments.program), settings_in(arguments)
    if given["system"] is None and _is_push(text, arguments.program):
        given["system"] = "push"
    settings = Settings.of(given)
    cases, constants = _cases_and_constants(arguments.cases, settings)
    if arguments.cases is not None:
        say(f"g3p: cases from {arguments.cases}: {cases.describe()}")
    if settings.system == "push":
        outcomes = list(_by_push(text, arguments.program, cases, settings))
    elif settings.evaluator is None:
        outcomes = list(_in_sandbox(text, arguments.program, cases, constants, settings))
    else:
        outcomes = list(_by_evaluator(text, cases, settings))
    measure = measure_for(settings, cases).kind
    show(_as_json(outcomes, measure) if arguments.json else _as_table(outcomes, measure))


def _in_sandbox(
    text: str, path: str, cases: "Cases", constants: Any, settings: Settings
) -> Iterator[Outcome]:
    from g3p.languages.expressions import prefix_of
    from g3p.runner.build import measure_for, sandbox_for
    from g3p.sandbox.export.solvers import program_of

    sandbox = sandbox_for(settings, constants).fitted_to(cases)
    measure = measure_for(settings, cases)
    program = program_of(text, cases, sandbox, path)
    if program != text and not settings.helpers and _IMPORT.search(program):
        advice = "programs cannot import. If that is for a helper, give its file with --helpers"
        warnings.warn(located(advice, path), G3PWarning, stacklevel=1)
    program = prefix_of([program], len(cases.output_types)) + program
    for inputs, expected in zip(cases.inputs, cases.outputs, strict=True):
        try:
            outputs, failure = sandbox.run(program, inputs, len(expected)), None
        except ProgramError as error:
            outputs, failure = None, str(error)
        yield Outcome(inputs, outputs, expected, measure.error(outputs, expected), failure)


def _is_push(text: str, path: str) -> bool:
    from g3p.push.headers import TITLE
    from g3p.push.notation import looks_like_push

    return path.endswith(".push") or TITLE in text or looks_like_push(text)


def _by_push(text: str, path: str, cases: "Cases", settings: Settings) -> Iterator[Outcome]:
    from g3p.push.trials import try_program

    trials = try_program(text, path, settings.problem, cases, settings.step_limit)
    for inputs, expected, (outputs, error) in zip(cases.inputs, cases.outputs, trials, strict=True):
        error = error if settings.errors == "distance" else float(error > 0)
        if None in outputs:
            yield Outcome(inputs, None, expected, error, "it left no output")
        else:
            yield Outcome(inputs, outputs, expected, error, None)


def _by_evaluator(text: str, cases: "Cases", settings: Settings) -> Iterator[Outcome]:
    """An evaluator tells of errors only, so there are no outputs."""
    from copy import deepcopy

    from g3p.languages.custom import Case
    from g3p.runner.build import custom_language
    from g3p.runner.user_files import UserFiles

    language = custom_language(settings, cases, UserFiles(settings))
    program = text.removesuffix("\n")
    for case in map(Case, cases.inputs, cases.outputs):
        try:
            (error,), failure = language.errors(program, [deepcopy(case)]), None
        except ProgramError as fault:
            error, failure = language.measure.worst, str(fault)
        yield Outcome(case.inputs, None, case.outputs, error, failure)


def _cases_and_constants(path: str | None, settings: Settings) -> tuple["Cases", Any]:
    from g3p.problems import load_cases, load_problem

    outputs, types = settings.outputs, settings.column_types
    if settings.problem is not None:
        problem = load_problem(settings.problem, train=path, outputs=outputs, types=types)
        return problem.test if path is None and problem.test else problem.train, problem.constants
    if path is None:
        raise InputError("give the cases with --cases F, or a built-in problem's with --problem")
    return load_cases(path, outputs=outputs, types=types), None


def _totals(outcomes: list[Outcome]) -> tuple[int, float]:
    errors = [outcome.error for outcome in outcomes]
    return errors.count(0), math.fsum(errors)


def _as_json(outcomes: list[Outcome], measure: str) -> str:
    from g3p._core.stored_files import FORMAT

    passed, error = _totals(outcomes)
    cases = [_jsonable(outcome._asdict()) for outcome in outcomes]
    totals = {"measure": measure, "passed": passed, "total": len(cases), "total_error": error}
    return json.dumps({"format": FORMAT, **totals, "cases": cases})


def _jsonable(value: object) -> object:
    """What JSON has no form for, such as infinity, is written as a string."""
    if isinstance(value, list | tuple):
        return [_jsonable(item) for item in value]
    if isinstance(value, dict) and all(isinstance(key, str) for key in value):
        return {key: _jsonable(item) for key, item in value.items()}
    plain = isinstance(value, str | int | None) or (
        isinstance(value, float) and math.isfinite(value)
    )
    return value if plain else repr(value)


def _as_table(outcomes: list[Outcome], measure: str) -> str:
    rows = [("case", "inputs", "expected", "error", "outputs")]
    for number, (inputs, outputs, expected, error, failure) in enumerate(outcomes):
        result = _values(outputs or ()) if failure is None else f"failed: {_one_line(failure)}"
        rows.append((str(number), _values(inputs), _values(expected), f"{error:.6g}", result))
    widths = [min(_WIDEST_COLUMN, max(map(len, column))) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    passed, error = _totals(outcomes)
    total = f"Passed {passed:,} of {counted(len(outcomes), 'case')}."
    return "\n".join([*lines, "", f"{total} Total error ({measure}): {error:.6g}"])


def _values(values: Sequence[Any]) -> str:
    return ", ".join(map(repr, values))


def _one_line(message: str) -> str:
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in message)
