"""Making the problem and the representation that the settings ask for."""

import re
import warnings
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from g3p._core.threads import useful_threads
from g3p.errors import G3PWarning, InputError, located
from g3p.grammar import Grammar, parse_grammar
from g3p.languages.expressions import prefix_for_grammar
from g3p.languages.python import PythonLanguage
from g3p.languages.two_classes import METRICS, TwoClasses
from g3p.problems import Problem, load_problem
from g3p.problems.cases import Cases, Value
from g3p.problems.error_function import FunctionMeasure
from g3p.problems.measures import DEFAULT_TOLERANCE, KINDS, Measure, default_kind, default_tolerance
from g3p.problems.names import builtin_problem
from g3p.protocols import Language, Representation
from g3p.registry import checked_tree
from g3p.runner.cores import available_cores, visible_cores
from g3p.runner.user_files import UserFiles
from g3p.sandbox import Sandbox
from g3p.sandbox.helpers import Helpers
from g3p.settings.converters import ERROR_KINDS
from g3p.settings.schema import SANDBOX, Settings, applies, flag_of
from g3p.trees import GrammarRepresentation, TreeOptions
from g3p.trees.forest import Forest
from g3p.trees.seeding import read_seeds
from g3p.trees.terminals import any_terminal_contains

if TYPE_CHECKING:
    from g3p.languages.custom import CustomLanguage

GENERATED = "<generated grammar>"  # In place of a path.
_GENERATED_IN_FORMAT_1 = "<written grammar>"
NO_CASES = Cases(((),), ((),), (), ())  # One case, with no inputs and no outputs.

# With fewer individuals than this to work on, another thread only costs memory.
_THREAD_BATCH = 128


def problem_for(settings: Settings) -> Problem:
    """Load the problem. The seed must be drawn already, as it picks a hold-out split."""
    assert settings.seed is not None
    if settings.evaluator is not None and settings.problem is None and settings.train is None:
        return _without_cases(settings)
    return load_problem(
        settings.problem,
        grammar=settings.grammar,
        train=settings.train,
        test=settings.test,
        outputs=settings.outputs,
        types=settings.column_types,
        header=settings.header,
        drop_missing=settings.drop_missing,
        holdout=settings.holdout,
        seed=settings.seed,
    )


def _without_cases(settings: Settings) -> Problem:
    """Return a problem of one empty case, for an evaluator that judges a program by itself."""
    for name in ("test", "holdout", "outputs", "types"):
        if getattr(settings, name):
            raise InputError(f"{flag_of(name)} needs training cases: give them with --train")
    problem = load_problem(grammar=settings.grammar, train=Cases([0], [0]))
    return replace(problem, name=Path(problem.grammar_path or "").stem.strip("<>"), train=NO_CASES)


def with_grammar(problem: Problem, settings: Settings, files: UserFiles) -> Problem:
    """Return the problem with its own or a generated grammar, or with none for Push."""
    if not applies("grammar", settings.system):
        return replace(problem, grammar=None, grammar_path=None)
    if problem.grammar_path in (GENERATED, _GENERATED_IN_FORMAT_1):
        return problem
    is_replaced = settings.builtin_grammar != "own" and settings.grammar is None
    if problem.grammar is not None and not is_replaced:
        if settings.constants:
            raise InputError(
                "--constant is for the grammar that is generated when there is none. Put the "
                "value in your grammar, or give it a name in a --helpers file"
            )
        return problem
    if settings.evaluator is not None:
        raise InputError("--evaluator needs the grammar of its language: give one with --grammar")
    from g3p.grammar_generation import formula_grammar, generate_grammar

    if settings.fit != "none":
        if settings.constants or settings.helpers:
            raise InputError(
                "the grammar generated for a formula has no constants or helpers of yours. Save it "
                f"with `g3p grammar new --preset {settings.fit}`, add them, and give --grammar"
            )
        return replace(problem, grammar=formula_grammar(problem.train), grammar_path=GENERATED)
    stated = builtin_problem(settings.problem).literals if settings.problem else ()
    grammar = generate_grammar(
        problem.train,
        constants=[*stated, *_constants(settings)],
        named={**problem.constants, **files.helpers.constants},
        functions=files.helpers.callables,
        suggest=settings.problem is None,
    )
    _warn_of_left_out(files.helpers, grammar)
    return replace(problem, grammar=grammar, grammar_path=GENERATED)


def _warn_of_left_out(helpers: Helpers, grammar: str) -> None:
    """Warn of the helpers that the grammar never calls. Imported functions do not count."""
    called = re.findall(r"(\w+)\(", re.sub(r"(?m)^#.*", "", grammar))
    if untyped := [name for name in helpers.defined if name not in called]:
        message = (
            f"the generated grammar leaves out {', '.join(untyped)}. Annotate the parameters and "
            "the result with int, float, bool, str or lists of them"
        )
        warnings.warn(located(message, helpers.path), G3PWarning, stacklevel=1)


def with_tolerance(settings: Settings, problem: Problem) -> Settings:
    """Return the settings with the tolerance given, else the problem's, else one for the cases."""
    if settings.tolerance is not None:
        return settings
    tolerance = DEFAULT_TOLERANCE
    if settings.evaluator is None and problem.tolerance is not None:
        tolerance = problem.tolerance
    elif settings.evaluator is None and settings.problem is None:
        tolerance = default_tolerance(problem.train)
    return replace(settings, tolerance=tolerance)


def measure_for(settings: Settings, cases: Cases) -> Measure:
    """Return the error measure. An evaluator's errors are distances unless pass-fail is given.

    Where `own_measure_for` gives one, this is only the cheapest that the engines can run beside it.
    """
    default = default_kind(cases) if settings.evaluator is None else "distance"
    tolerance = DEFAULT_TOLERANCE if settings.tolerance is None else settings.tolerance
    kind = settings.errors or default
    return Measure.fitted_to(cases, kind if kind in KINDS else "pass-fail", tolerance)


def has_own_errors(settings: Settings) -> bool:
    return settings.errors is not None and settings.errors not in ERROR_KINDS


def own_measure_for(
    settings: Settings, cases: Cases, files: UserFiles
) -> FunctionMeasure | TwoClasses | None:
    if settings.errors in ("squared", *METRICS) and settings.system == "push":
        raise InputError(f"--errors {settings.errors} is for --system grammar, and this is push")
    if settings.errors in METRICS:
        return TwoClasses.of(settings.errors, cases)
    if not has_own_errors(settings):
        return None
    return FunctionMeasure(files.function("errors"), measure_for(settings, cases).cap)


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


def custom_language(settings: Settings, cases: Cases, files: UserFiles) -> "CustomLanguage":
    """Return the evaluator's language, and refuse the sandbox settings that it would ignore."""
    from g3p.languages.custom import CustomLanguage

    usual = Settings.of({"system": settings.system, "preset": settings.preset})
    if settings.tolerance == DEFAULT_TOLERANCE:
        settings = replace(settings, tolerance=None)
    for name in ("helpers", "tolerance", *SANDBOX):
        if getattr(settings, name) != getattr(usual, name):
            raise InputError(f"{flag_of(name)} is for the sandbox, which --evaluator replaces")
    if has_own_errors(settings):
        raise InputError("--evaluator gives the errors itself, so it takes no --errors function")
    if settings.errors in ("squared", *METRICS):
        raise InputError(
            f"--evaluator gives the errors itself, so they cannot be {settings.errors}"
        )
    return CustomLanguage(files.function("evaluator"), measure_for(settings, cases))


def representation_for(
    settings: Settings, problem: Problem, files: UserFiles | None = None
) -> Representation[Any]:
    """Build the representation of `settings.system`, bound to the problem."""
    if settings.threads:  # Each costs memory, so start none that would have no core or no work.
        threads = min(settings.threads, visible_cores(), useful_threads(settings.population))
    else:
        threads = min(available_cores(), 1 + settings.population // _THREAD_BATCH)
    return BUILDERS[settings.system](settings, problem, files or UserFiles(settings), threads)


def _derivation_trees(
    settings: Settings, problem: Problem, files: UserFiles, threads: int
) -> Representation[Any]:
    problem = with_grammar(problem, settings, files)
    assert problem.grammar is not None
    train, test = problem.train, problem.test
    grammar = parse_grammar(problem.grammar, problem.grammar_path or "<grammar>", cases=train)
    options = TreeOptions(
        min_init_depth=settings.min_init_depth,
        max_init_depth=settings.max_init_depth,
        max_depth=settings.max_depth,
        max_size=settings.max_size,
        crossover=settings.crossover,
        mutations=settings.mutations,
        mutation_depth=settings.mutation_depth,
        wrapping=settings.wrapping,
        initializer="grow" if "initializer" in files.operators else settings.initializer,
        mutation_size=settings.mutation_size,
        borrowing=settings.borrowing,
        distinct=settings.distinct,
        shapes=settings.shapes,
    )
    seeds = read_seeds(grammar, options, files.seeds, python=settings.evaluator is None)
    _require_room(len(seeds), settings)
    language: Language
    preflight = None  # Only an evaluator knows what a valid program of its language is.
    if settings.evaluator is not None:
        language = custom_language(settings, train, files)
    else:
        from g3p.grammar_check.sampled.dialect import with_dialect_of

        sandbox = sandbox_for(settings, problem.constants, files.helpers)
        sandbox = with_dialect_of(grammar, sandbox, train)
        language = PythonLanguage(
            sandbox.fitted_to(train, *([test] if test else [])),
            measure_for(settings, train),
            train,
            prefix_for_grammar(grammar, len(train.output_types), options),
            own_measure_for(settings, train, files),
        )
        preflight = partial(_check_python_grammar, grammar, language, options, seeds, settings)
    operators = {str(k): partial(checked_tree, k, each) for k, each in files.operators.items()}
    kind = GrammarRepresentation
    if settings.fit != "none":
        from g3p.fitting import FittedLanguage, FittedRepresentation

        if not isinstance(language, PythonLanguage) or settings.errors not in (None, *KINDS):
            raise InputError(
                "--fit goes by squared errors, so it takes no others and no evaluator. "
                "--errors distance overrides a parameters file's ERROR_METRIC"
            )
        kind = FittedRepresentation
        language = FittedLanguage(language, grammar, settings.fit == "classification")
    return kind(grammar, train, test, language, options, threads, seeds, preflight, operators)


def _check_python_grammar(
    grammar: Grammar,
    python: PythonLanguage,
    options: TreeOptions,
    seeds: list[Forest],
    settings: Settings,
) -> None:
    from g3p.grammar_check import preflight_checks

    force = settings.force
    if settings.fit == "none" and not (force or has_own_errors(settings)):
        _refuse_unfitted_terms(grammar, python.train)
    preflight_checks(
        grammar, python.train, python.sandbox, options, python.prefix, seeds=seeds, force=force
    )
    helpers = python.sandbox.helpers
    if helpers.source and not any_terminal_contains(
        grammar, (*helpers.functions, *helpers.constants)
    ):
        message = "the grammar uses none of these helpers and constants"
        warnings.warn(located(message, helpers.path), G3PWarning, stacklevel=1)


def _refuse_unfitted_terms(grammar: Grammar, cases: Cases) -> None:
    """Refuse a start rule such as a formula's `[<terms>]` for an output that is no list."""
    starts = [each.parts for each in grammar.productions if each.rule == 0]
    are_lists = all(len(parts) == 3 and (parts[0], parts[2]) == ("[", "]") for parts in starts)
    if are_lists and len(cases.output_types) == 1 and "list" not in cases.output_types[0]:
        raise InputError(
            f"every program is a list, but the output is one {cases.output_types[0]}. To fit the "
            "list as a formula's terms, give --preset regression or --preset classification",
            grammar.path,
        )


def _push(settings: Settings, problem: Problem, files: UserFiles, threads: int) -> Any:
    from g3p.push.notation import read_genome
    from g3p.push.representation import PushOptions, PushRepresentation
    from g3p.push.setups import setup_for

    train, inputs = problem.train, len(problem.train.input_types)
    setup = setup_for(settings.problem, train, _constants(settings))
    own_measure = own_measure_for(settings, train, files)
    assert not isinstance(own_measure, TwoClasses)
    options = PushOptions(
        umad_rate=settings.umad_rate,
        max_init_length=settings.max_init_length,
        step_limit=settings.step_limit,
        by_distance=has_own_errors(settings) or measure_for(settings, train).kind == "distance",
        own_measure=own_measure,
    )
    genomes = (tuple(read_genome(text, inputs, path)) for path, text in files.seeds.items())
    seeds = list(dict.fromkeys(genomes))
    _require_room(len(seeds), settings)
    return PushRepresentation(setup, train, problem.test, options, threads, seeds)


def _constants(settings: Settings) -> list[Value]:
    if not settings.constants:
        return []
    from g3p.grammar_generation import read_constant

    return [read_constant(constant) for constant in settings.constants]


def _require_room(seeds: int, settings: Settings) -> None:
    if seeds > settings.population:
        raise InputError(
            f"{seeds:,} programs to start from do not fit a population of {settings.population:,}"
        )


BUILDERS: dict[str, Callable[[Settings, Problem, UserFiles, int], Representation[Any]]] = {
    "grammar": _derivation_trees,
    "push": _push,
}
