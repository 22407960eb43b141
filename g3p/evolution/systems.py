"""Making the problem and the representation that the settings ask for."""

import os
from collections.abc import Callable, Mapping
from typing import Any

from g3p.errors import InputError
from g3p.evolution.settings import Settings
from g3p.grammar import parse_grammar
from g3p.problems import Problem, load_problem
from g3p.problems.cases import Cases
from g3p.problems.measures import Measure, default_kind
from g3p.representation import Representation
from g3p.sandbox import Sandbox
from g3p.trees import GrammarRepresentation, TreeOptions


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
    return Measure(settings.errors or default_kind(cases), settings.tolerance)


def sandbox_for(settings: Settings, constants: Mapping[str, Any] | None) -> Sandbox:
    return Sandbox(
        settings.engine,
        max_loops=settings.max_loops,
        max_length=settings.max_length,
        integer_bits=settings.integer_bits,
        loop_break=settings.loop_break,
        constants=constants,
    )


def representation_for(settings: Settings, problem: Problem) -> Representation[Any]:
    return _SYSTEMS[settings.system](settings, problem, settings.threads or _cores())


def _derivation_trees(settings: Settings, problem: Problem, threads: int) -> Representation[Any]:
    if problem.grammar is None:
        raise InputError("these cases need a grammar: give one with --grammar")
    inputs = len(problem.train.input_types)
    options = TreeOptions(
        min_init_depth=settings.min_init_depth,
        max_init_depth=settings.max_init_depth,
        max_depth=settings.max_depth,
        max_size=settings.max_size,
        crossover=settings.crossover,
        mutations=settings.mutations,
        mutation_depth=settings.mutation_depth,
    )
    return GrammarRepresentation(
        parse_grammar(problem.grammar, problem.grammar_path or "<grammar>", inputs=inputs),
        problem.train,
        problem.test,
        sandbox_for(settings, problem.constants),
        measure_for(settings, problem.train),
        options,
        threads,
    )


_SYSTEMS: Mapping[str, Callable[[Settings, Problem, int], Representation[Any]]] = {
    "grammar": _derivation_trees,
}


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
