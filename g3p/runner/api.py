"""`g3p.run` and `g3p.resume`."""

import os
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, Literal, TypeAlias

from g3p._core.signatures import implemented_by
from g3p.errors import InputError
from g3p.evolution.context import Context
from g3p.languages.custom import Evaluator
from g3p.problems.cases import Value
from g3p.problems.error_function import ErrorFunction
from g3p.protocols import AnySelector, Sampler
from g3p.runner.recognition import prepare
from g3p.runner.result import Result, with_population
from g3p.runner.run import Run, finished_result, stored_population
from g3p.runner.storage.folder import apart_from_study
from g3p.runner.storage.record import RunRecord
from g3p.settings import converters
from g3p.settings.config import merged
from g3p.settings.schema import canonical

AnyPath: TypeAlias = str | os.PathLike[str]
Paths: TypeAlias = AnyPath | Sequence[AnyPath]
Callback: TypeAlias = Callable[[Context], object]
Table: TypeAlias = Any  # `Cases`, a data frame, or a list of dictionaries.


def _run(
    problem: str | None = None,
    *,
    config: AnyPath | None = None,
    out: AnyPath | None = None,
    progress: bool = False,
    callback: Callback | None = None,
    **given: Any,
) -> Result:
    file = None if config is None else _path("config", config)
    job = Run(*prepare(merged(file, {"problem": problem, **given})))
    job.check()
    return _finish(job, callback, out, progress)


@implemented_by(_run)
def run(  # type: ignore[empty-body]
    problem: str | None = None,
    *,
    config: AnyPath | None = None,
    out: AnyPath | None = None,
    progress: bool = False,
    callback: Callback | None = None,
    grammar: AnyPath | None = None,
    builtin_grammar: Literal["own", "generated", "written"] | None = None,
    train: AnyPath | Table | None = None,
    test: AnyPath | Table | None = None,
    holdout: float | None = None,
    outputs: str | Sequence[str] = (),
    types: Mapping[str, str] | Sequence[str] = (),
    header: bool | None = None,
    drop_missing: bool = False,
    errors: AnyPath | ErrorFunction | None = None,
    tolerance: float | None = None,
    fit: Literal["none", "regression", "classification"] | None = None,
    helpers: AnyPath | None = None,
    constants: Sequence[Value] = (),
    evaluator: AnyPath | Evaluator | None = None,
    force: bool = False,
    system: str = "grammar",
    preset: str | None = None,
    sampler: str | Sampler | None = None,
    selector: str | AnySelector | None = None,
    plugins: Paths = (),
    start_from: Paths = (),
    population: int | None = None,
    elites: int | None = None,
    immigrants: int = 0,
    restart: int | None = None,
    archive: int | None = None,
    extra_attempts: int | None = None,
    simplify: bool = True,
    seed: int | None = None,
    budget: int | None = None,
    generations: int | None = None,
    time_limit: float | None = None,
    keep_going: bool = False,
    initializer: str | object | None = None,
    variation: str | object = "subtree",
    shapes: bool | None = None,
    min_init_depth: int | None = None,
    max_init_depth: int | None = None,
    max_depth: int | None = None,
    max_size: int | None = None,
    crossover: float | None = None,
    mutations: float = 1.0,
    mutation_depth: int | None = None,
    mutation_size: int | None = None,
    borrowing: float | None = None,
    distinct: bool | None = None,
    wrapping: float | None = None,
    umad_rate: float = 0.1,
    max_init_length: int = 249,
    step_limit: int = 2000,
    max_loops: int = 1000,
    max_length: int = 1000,
    integer_bits: int = 64,
    loop_break: int = 500,
    engine: Literal["auto", "native", "python"] = "auto",
    threads: int | None = None,
    checkpoint_seconds: float = 5.0,
) -> Result:
    """Evolve a program for a built-in problem, or for your own cases, and return the result.

    Each flag of `g3p run` is a keyword. One that is left out, or None, takes its value from
    `config`, then from the preset, then from the default shown. A sampler, a selector or an
    operator is a SPEC, such as "informed:rate=0.1", or an object, which is copied. `train` and
    `test` may be `g3p.Cases`, data frames or lists of dictionaries, and `grammar` the text itself.

    Args:
        problem: A built-in problem; see `g3p list`.
        config: A file of settings: TOML, or PonyGE2's parameters.
        out: A new or empty folder to keep the run in. Without it nothing is written.
        progress: Show a progress bar on stderr, or in a notebook.
        callback: Gets each generation's `g3p.Context`, after evaluation. True ends the run there.
        grammar: A BNF file (default: the problem's, or one generated for the cases).
        builtin_grammar: A built-in problem's: its own, or one generated from its types and stated
            constants.
        train: Training cases, in place of the problem's.
        test: Test cases, in place of the problem's.
        holdout: Keep this share of the training cases back, as test cases.
        outputs: A column that holds an output (default: the last).
        types: A column's type, in place of the inferred one.
        header: Whether a table's first row names its columns (default: its cells decide).
        drop_missing: Leave out a table's rows that have missing values.
        errors: The error on a case, or a function of the output and the expected one (default:
            distance for Push, tuned or a float output, else pass-fail).
        tolerance: How far a float may be off and still pass (default: the problem's, or 0.0001,
            unless the outputs are tiny or huge).
        fit: Weigh each program's terms by least squares, for a number or for a label.
        helpers: A file of functions and constants that programs may use.
        constants: A constant for Push, or for the grammar generated when none is given.
        evaluator: A function from a program's text and cases to errors, in place of the sandbox.
        force: Run a grammar even if every sampled program fails.
        system: The kind of program.
        preset: The set of defaults; the suites get tuned, and your own cases without a grammar get
            the one that suits them.
        sampler: Picks each generation's cases.
        selector: Picks the parents.
        plugins: A file that defines samplers, selectors or operators.
        start_from: A file with a program to put in the first generation.
        population: Individuals in a generation.
        elites: The best, who survive unchanged (default: 5, at most half; 0 for Push).
        immigrants: New random individuals in each later generation.
        restart: Start afresh after N, N, 2N, N, N, 2N, 4N, ... generations; 0 for never.
        archive: Keep the best program of N attempts of each shape, for half the later ones to start
            from.
        extra_attempts: With restarts, make N more attempts after a solution, and keep the shortest.
        simplify: Simplify the solution (default: yes).
        seed: Fixes the whole run (default: drawn).
        budget: Executions to spend, each one program on one case.
        generations: Evaluate at most N populations (default: as many as the budget allows).
        time_limit: End with the generation that passes this time; the seed then no longer fixes the
            result.
        keep_going: Run on after a solution.
        initializer: Makes the first trees: pi-grow to target depths, grow by weights alone, or your
            own.
        variation: Makes the children: subtree crossover and mutation, or your own.
        shapes: Keep each attempt to one alternative of the start rule.
        min_init_depth: Least depth of the first trees (default: the least with enough distinct
            trees).
        max_init_depth: Greatest depth of the first trees.
        max_depth: Greatest depth of any tree.
        max_size: Most non-terminal nodes in a tree.
        crossover: The probability that two parents are crossed.
        mutations: Mean number of mutations in a child.
        mutation_depth: Greatest depth of a new subtree (default: all the depth that is left).
        mutation_size: Most new nodes in a new subtree (default: all the size that is left).
        borrowing: The probability that a mutation may take subtrees from a second parent.
        distinct: Draw a mutation again if it changes nothing.
        wrapping: The probability that a mutation keeps the old subtree inside the new one.
        umad_rate: The probability that a gene gains a neighbor.
        max_init_length: Most genes in the first genomes.
        step_limit: Steps in one execution.
        max_loops: Loop iterations in one execution.
        max_length: Length of a string or list.
        integer_bits: Width of integers; over 64 is much slower.
        loop_break: LoopBreakConst, for PonyGE2's grammars.
        engine: Native refuses a program that it does not cover; auto hands it to python.
        threads: Threads that share the work (default: the cores available).
        checkpoint_seconds: Time between checkpoints.

    Raises:
        InputError: A setting or a file is wrong. The message names it.

    Example:
        >>> import g3p
        >>> result = g3p.run("fizz-buzz", population=50, generations=3, seed=1)
        >>> result.solved, result.generations
        (False, 3)
        >>> "def solve(" in result.program
        True
    """


def resume(
    folder: AnyPath,
    *,
    progress: bool = False,
    threads: int | None = None,
    sampler: Sampler | None = None,
    selector: AnySelector | None = None,
    evaluator: Evaluator | None = None,
    errors: ErrorFunction | None = None,
    variation: object = None,
    initializer: object = None,
    callback: Callback | None = None,
    generations: int | None = None,
    budget: int | None = None,
    time_limit: float | None = None,
    out: AnyPath | None = None,
) -> Result:
    """Finish the run in a folder from its last checkpoint, or return its result if it has one.

    With a greater length, the run goes on to the result that it would have had with that length
    from the start, and its folder is not changed. The limit that ended it is lifted.

    Args:
        folder: The run folder, as `out` named it.
        progress: Show a progress bar on stderr.
        threads: Threads that share the work. The result does not depend on them.
        sampler, selector, variation, initializer: The object that the run began with, if no SPEC
            rebuilds it.
        evaluator, errors: The function that the run began with, if it had one.
        callback: As in `run`.
        generations, budget, time_limit: The new total.
        out: With a new length, a new or empty folder to keep the longer run in.

    Example:
        >>> import g3p
        >>> result = g3p.run("gcd", population=50, generations=3, seed=1, out="gcd-run")
        >>> g3p.resume("gcd-run") == result
        True
        >>> longer = g3p.resume("gcd-run", generations=5)
        >>> longer == g3p.run("gcd", population=50, generations=5, seed=1)
        True
    """
    objects = {"sampler": sampler, "selector": selector, "evaluator": evaluator, "errors": errors}
    operators = {"variation": variation, "initializer": initializer}
    lengths = {"generations": generations, "budget": budget, "time_limit": time_limit}
    changes = canonical({"threads": threads, **objects, **operators, **lengths})
    record = RunRecord.read(_path("folder", folder))
    if changes.keys() & lengths.keys():
        return _finish(Run.extend(record, changes), callback, out, progress)
    if out is not None:
        raise InputError("out is for a longer run: give generations, budget or time_limit too")
    if result := finished_result(record):
        return with_population(result, partial(stored_population, record, changes))
    with apart_from_study(record.path):
        return _finish(Run.reopen(record, changes), callback, None, progress)


def _finish(job: Run, callback: Callback | None, out: AnyPath | None, progress: bool) -> Result:
    if callback is not None:
        job.watch(callback)
    if out is not None:
        job.save_as(_path("out", out))
    result = job.finish(progress)
    return with_population(result, job.population())


def _path(name: str, value: object) -> Path:
    try:
        return Path(converters.path(value))
    except ValueError as error:
        raise InputError(f"{name} {error}") from None
