"""Running one saved program on cases, as `g3p eval` and `g3p predict` do."""

import os
import re
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from copy import deepcopy
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from g3p._core.program_texts import ProgramTexts
from g3p.errors import G3PWarning, InputError, ProgramError, located
from g3p.languages.custom import Case
from g3p.languages.expressions import prefix_for_programs
from g3p.languages.two_classes import TwoClasses
from g3p.problems import Problem, load_cases, load_problem
from g3p.problems.cases import Cases
from g3p.problems.matching import match_cases
from g3p.problems.names import builtin_problem
from g3p.problems.outputs import Answer
from g3p.push.interpreter import NO_OUTPUT
from g3p.push.saved_programs import run_saved_program
from g3p.runner.build import NO_CASES, custom_language, measure_for, own_measure_for, sandbox_for
from g3p.runner.saved_program import SavedProgram
from g3p.runner.user_files import UserFiles
from g3p.sandbox.export.importing import program_from_module
from g3p.sandbox.scorer import SandboxScorer
from g3p.settings.schema import Settings

_IMPORT = re.compile(r"^(from \S+ )?import ", re.MULTILINE)


class Outcome(NamedTuple):
    """What a program did on one case."""

    inputs: Sequence[Any]
    outputs: Sequence[Any] | None  # None if it failed, or if an evaluator ran it.
    expected: Sequence[Any]
    error: float
    failure: str | None  # Why the execution failed.


class Executions(NamedTuple):
    """What a program did on each case. `failure` runs it again, slowly, to say why it failed."""

    answers: Sequence[Answer]
    errors: Sequence[float]
    failure: Callable[[int], str]


def problem_to_evaluate_on(path: str | None, program: SavedProgram) -> Problem:
    """Return a problem whose training cases are those in that file, else its own test cases."""
    settings = program.settings
    if settings.problem is None and path is None:
        if settings.evaluator is not None and (
            not program.problem or program.problem.train == NO_CASES
        ):
            return Problem(program.path, NO_CASES)
        raise InputError("give the cases with --cases F, or a built-in problem's with --problem")
    options = {"outputs": settings.outputs, **table_options(settings)}
    if path is not None and not os.path.isdir(path):
        if program.columns is not None:
            check_output_count(settings, len(program.columns.outputs))
            cases = match_cases(path, program.columns, read_outputs=True, **options).cases
            return problem_with(cases, path, settings)
        if settings.problem is None:
            return Problem(path, load_cases(path, **options))
    problem = load_problem(settings.problem, train=path, **options)
    return replace(problem, train=problem.test) if path is None and problem.test else problem


def table_options(settings: Settings) -> dict[str, Any]:
    return {
        "types": settings.column_types,
        "header": settings.header,
        "drop_missing": settings.drop_missing,
    }


def check_output_count(settings: Settings, count: int) -> None:
    if settings.outputs and len(set(settings.outputs)) != count:
        raise InputError(f"give --output once for each of the solution's outputs. It has {count}")


def problem_with(cases: Cases, path: str, settings: Settings) -> Problem:
    """Return a problem of those cases, with a built-in problem's constants and tolerance."""
    if settings.problem is None:
        return Problem(path, cases)
    known = builtin_problem(settings.problem)
    return Problem(path, cases, constants=dict(known.constants), tolerance=known.tolerance)


def evaluate(program: SavedProgram, cases: Cases, constants: Mapping[str, Any]) -> list[Outcome]:
    """Run the program on each case, as a run with its settings would."""
    settings = program.settings
    if settings.evaluator is not None:
        return list(_by_evaluator(program.text, cases, settings))
    own = own_measure_for(settings, cases, UserFiles(settings))
    answers, errors, failure = execute(program, cases, constants)
    if isinstance(own, TwoClasses):
        errors = own.errors(answers, cases.outputs)
    elif own:
        errors = list(map(own.error, answers, cases.outputs))
    failures = (None if answer else failure(case) for case, answer in enumerate(answers))
    return list(map(Outcome, cases.inputs, answers, cases.outputs, errors, failures))


def execute(program: SavedProgram, cases: Cases, constants: Mapping[str, Any]) -> Executions:
    """Run a Push program, or else a Python one in the sandbox, on all the cases in one call."""
    text, path, settings = program.text, program.path, program.settings
    if settings.system != "push":
        return _in_sandbox(program, cases, constants)
    trials = run_saved_program(text, path, settings.problem, cases, settings.step_limit)
    answers, errors = zip(*trials, strict=True)
    if settings.errors != "distance":
        errors = tuple(float(error > 0) for error in errors)
    return Executions(answers, errors, lambda _: NO_OUTPUT)


def _in_sandbox(saved: SavedProgram, cases: Cases, constants: Mapping[str, Any]) -> Executions:
    settings, run = saved.settings, saved.problem
    seen = filter(None, (run.train, run.test) if run else ())  # They set the run's length limit.
    sandbox = sandbox_for(settings, constants).fitted_to(cases, *seen)
    program = program_from_module(saved.text, cases, sandbox, saved.path)
    if program != saved.text and not settings.helpers and _IMPORT.search(program):
        advice = "programs cannot import. If that is for a helper, give its file with --helpers"
        warnings.warn(located(advice, saved.path), G3PWarning, stacklevel=1)
    texts = ProgramTexts.of([prefix_for_programs([program], len(cases.output_types)) + program])
    scorer = SandboxScorer(sandbox, cases, measure_for(settings, cases))
    errors, outputs = scorer.observe(texts, np.zeros(1, np.int64), np.arange(len(cases)))
    sandbox.helpers.warn_of_failures()

    def failure(case: int) -> str:
        return scorer.failure(texts, 0, case) or "the program failed on the native engine alone"

    return Executions(outputs[0], errors[0].tolist(), failure)


def _by_evaluator(text: str, cases: Cases, settings: Settings) -> Iterator[Outcome]:
    language = custom_language(settings, cases, UserFiles(settings))
    program, given = text.removesuffix("\n"), list(map(Case, cases.inputs, cases.outputs))
    try:
        errors, failure = language.errors(program, deepcopy(given)), None
    except ProgramError as raised:
        errors, failure = [language.measure.worst] * len(given), str(raised)
    for case, error in zip(given, errors, strict=True):
        yield Outcome(case.inputs, None, case.outputs, error, failure)
