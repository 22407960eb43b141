"""Making the problem and the representation that the settings ask for."""

import os
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

from g3p.errors import InputError
from g3p.evolution.settings import SANDBOX, Settings, flag_of
from g3p.evolution.user_files import UserFiles
from g3p.grammar import parse_grammar
from g3p.languages import Language
from g3p.languages.expressions import prefix_for
from g3p.languages.python import Python
from g3p.problems import Problem, load_problem
from g3p.problems.cases import Cases
from g3p.problems.measures import Measure, default_kind
from g3p.representation import Representation
from g3p.sandbox import Sandbox
from g3p.sandbox.helpers import Helpers
from g3p.trees import GrammarRepresentation, TreeOptions

if TYPE_CHECKING:
    from g3p.languages.custom import Custom


def problem_for(settings: Settings) -> Problem:
    """The seed must be settled, as it picks the cases of a hold-out split."""
    assert settings.seed is not None
    return load_problem(
        settings.problem,
        grammar=settings.grammar,
        train=settings.train,
        test=settings.test,
        outputs=settings.outputs,
        types=settings.column_types,
        holdout=settings.holdout,
        seed=settings.seed,
    )


def measure_for(settings: Settings, cases: Cases) -> Measure:
    """An evaluator's errors count as they are, unless pass-fail is asked for."""
    default = default_kind(cases) if settings.evaluator is None else "distance"
    return Measure(settings.errors or default, settings.tolerance)


def sandbox_for(
    settings: Settings, constants: Mapping[str, Any] | None, helpers: Helpers | None = None
) -> Sandbox:
    return Sandbox(
        settings.engine,
        max_loops=settings.max_loops,
        max_length=settings.max_length,
        integer_bits=settings.integer_bits,
        loop_break=settings.loop_break,
        constants=constants,
        helpers=helpers or Helpers.read(settings.helpers),
    )


def custom_language(settings: Settings, cases: Cases, files: UserFiles) -> "Custom":
    """The evaluator's language. What would be ignored with it is refused."""
    from g3p.languages.custom import Custom

    usual = Settings.of({"system": settings.system, "preset": settings.preset})
    for name in ("helpers", "tolerance", *SANDBOX):
        if getattr(settings, name) != getattr(usual, name):
            raise InputError(f"{flag_of(name)} is for the sandbox, which --evaluator replaces")
    return Custom(files.evaluator, measure_for(settings, cases))


def representation_for(
    settings: Settings, problem: Problem, files: UserFiles | None = None
) -> Representation[Any]:
    make = _SYSTEMS[settings.system]
    return make(settings, problem, files or UserFiles(settings), settings.threads or _cores())


def _derivation_trees(
    settings: Settings, problem: Problem, files: UserFiles, threads: int
) -> Representation[Any]:
    if problem.grammar is None:
        raise InputError("these cases need a grammar: give one with --grammar")
    train, test = problem.train, problem.test
    path, inputs = problem.grammar_path or "<grammar>", len(train.input_types)
    grammar = parse_grammar(problem.grammar, path, inputs=inputs)
    options = TreeOptions(
        min_init_depth=settings.min_init_depth,
        max_init_depth=settings.max_init_depth,
        max_depth=settings.max_depth,
        max_size=settings.max_size,
        crossover=settings.crossover,
        mutations=settings.mutations,
        mutation_depth=settings.mutation_depth,
    )
    language: Language
    if settings.evaluator is not None:
        language = custom_language(settings, train, files)
    else:
        sandbox = sandbox_for(settings, problem.constants, files.helpers)
        language = Python(
            sandbox.fitted_to(train, *([test] if test else [])),
            measure_for(settings, train),
            train,
            prefix_for(grammar, len(train.output_types), options),
        )
    return GrammarRepresentation(grammar, train, test, language, options, threads)


_SYSTEMS: Mapping[str, Callable[[Settings, Problem, UserFiles, int], Representation[Any]]] = {
    "grammar": _derivation_trees,
}


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
