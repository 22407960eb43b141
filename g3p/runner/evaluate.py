"""Running one saved program on cases, as `g3p eval` does."""

import os
import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from copy import deepcopy
from dataclasses import replace
from typing import Any, NamedTuple

from g3p.errors import G3PWarning, InputError, ProgramError, located
from g3p.languages.custom import Case
from g3p.languages.expressions import prefix_for_programs
from g3p.problems import Problem, load_cases, load_problem
from g3p.problems.cases import Cases
from g3p.push.interpreter import NO_OUTPUT
from g3p.push.notation import looks_like_push
from g3p.push.saved_programs import TITLE, run_saved_program
from g3p.runner.build import custom_language, measure_for, own_measure_for, sandbox_for
from g3p.runner.user_files import UserFiles
from g3p.sandbox.export.importing import program_from_module
from g3p.settings.schema import Settings

_IMPORT = re.compile(r"^(from \S+ )?import ", re.MULTILINE)


class Outcome(NamedTuple):
    """What a program did on one case."""

    inputs: Sequence[Any]
    outputs: Sequence[Any] | None  # None if it failed, or if an evaluator ran it.
    expected: Sequence[Any]
    error: float
    failure: str | None  # Why the execution failed.


def is_push(text: str, path: str) -> bool:
    """Return whether a program file holds Push, going by its name and its text."""
    return path.endswith(".push") or TITLE in text or looks_like_push(text)


def problem_to_evaluate_on(path: str | None, settings: Settings) -> Problem:
    """Return a problem whose training cases are those in that file, else its own test cases."""
    outputs, types = settings.outputs, settings.column_types
    if settings.problem is None and path is None:
        raise InputError("give the cases with --cases F, or a built-in problem's with --problem")
    if settings.problem is None and path is not None and not os.path.isdir(path):
        return Problem(path, load_cases(path, outputs=outputs, types=types))
    problem = load_problem(settings.problem, train=path, outputs=outputs, types=types)
    return replace(problem, train=problem.test) if path is None and problem.test else problem


def evaluate(
    text: str, path: str, cases: Cases, constants: Mapping[str, Any], settings: Settings
) -> list[Outcome]:
    """Run the program on each case, as a run with those settings would. `path` is for messages."""
    if settings.system == "push":
        return list(_by_push(text, path, cases, settings))
    if settings.evaluator is not None:
        return list(_by_evaluator(text, cases, settings))
    return list(_in_sandbox(text, path, cases, constants, settings))


def _in_sandbox(
    text: str, path: str, cases: Cases, constants: Mapping[str, Any], settings: Settings
) -> Iterator[Outcome]:
    sandbox = sandbox_for(settings, constants).fitted_to(cases)
    measure = own_measure_for(settings, cases, UserFiles(settings)) or measure_for(settings, cases)
    program = program_from_module(text, cases, sandbox, path)
    if program != text and not settings.helpers and _IMPORT.search(program):
        advice = "programs cannot import. If that is for a helper, give its file with --helpers"
        warnings.warn(located(advice, path), G3PWarning, stacklevel=1)
    program = prefix_for_programs([program], len(cases.output_types)) + program
    for inputs, expected in zip(cases.inputs, cases.outputs, strict=True):
        try:
            outputs, failure = sandbox.run(program, inputs, len(expected)), None
        except ProgramError as error:
            outputs, failure = None, str(error)
        yield Outcome(inputs, outputs, expected, measure.error(outputs, expected), failure)
    sandbox.helpers.warn_of_failures()


def _by_push(text: str, path: str, cases: Cases, settings: Settings) -> Iterator[Outcome]:
    trials = run_saved_program(text, path, settings.problem, cases, settings.step_limit)
    own = own_measure_for(settings, cases, UserFiles(settings))
    for inputs, expected, (outputs, error) in zip(cases.inputs, cases.outputs, trials, strict=True):
        error = error if settings.errors == "distance" else float(error > 0)
        error = own.error(outputs, expected) if own else error
        yield Outcome(inputs, outputs, expected, error, NO_OUTPUT if outputs is None else None)


def _by_evaluator(text: str, cases: Cases, settings: Settings) -> Iterator[Outcome]:
    language = custom_language(settings, cases, UserFiles(settings))
    program, given = text.removesuffix("\n"), list(map(Case, cases.inputs, cases.outputs))
    try:
        errors, failure = language.errors(program, deepcopy(given)), None
    except ProgramError as raised:
        errors, failure = [language.measure.worst] * len(given), str(raised)
    for case, error in zip(given, errors, strict=True):
        yield Outcome(case.inputs, None, case.outputs, error, failure)
