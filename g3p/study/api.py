"""`g3p.compare`, which makes a study from Python."""

import sys
from collections.abc import Iterable, Mapping, Sequence
from contextvars import ContextVar
from pathlib import Path
from typing import Any, Literal, TypeAlias, TypeVar

from g3p._core.signatures import implemented_by
from g3p.errors import InputError
from g3p.languages.custom import Evaluator
from g3p.problems.cases import Value
from g3p.problems.error_function import ErrorFunction
from g3p.protocols import AnySelector, Sampler
from g3p.runner.api import Paths, Table
from g3p.settings import converters
from g3p.study.analysis.records import AnyPath, Record
from g3p.study.analysis.versions import warn_if_mixed
from g3p.study.plan.definition import convert_argument, define
from g3p.study.study import Study

_Value = TypeVar("_Value")
Axis: TypeAlias = _Value | Iterable[_Value]  # One value, or several to compare.

_planning = ContextVar("planning", default=False)


def _compare(
    *problems: Any,
    runs: int | None = None,
    baseline: str | None = None,
    config: AnyPath | None = None,
    out: AnyPath | None = None,
    replace: bool = False,
    jobs: int | None = None,
    scheduler: str | None = None,
    client: Any = None,
    shard: str | None = None,
    progress: bool = False,
    **settings: Any,
) -> list[Record]:
    if _planning.get():
        raise InputError('a plug-in calls g3p.compare: put that under `if __name__ == "__main__":`')
    file = None if config is None else Path(convert_argument("config", converters.path, config))
    token = _planning.set(True)
    try:
        study = Study(
            define(problems, {**settings, "runs": runs, "baseline": baseline}, file),
            out=out,
            jobs=jobs,
            scheduler=scheduler,
            client=client,
            shard=shard,
            replace_changed=convert_argument("replace", converters.switch, replace),
        )
    finally:
        _planning.reset(token)
    if progress:
        print(study.summary(), file=sys.stderr)
    study.run(progress)
    records = study.records()
    warn_if_mixed(records)
    return records


@implemented_by(_compare)
def compare(  # type: ignore[empty-body]
    *problems: Axis[AnyPath | Mapping[str, Any]],
    runs: int | None = None,
    baseline: str | None = None,
    config: AnyPath | None = None,
    out: AnyPath | None = None,
    replace: bool = False,
    jobs: int | None = None,
    scheduler: str | None = None,
    client: Any = None,
    shard: str | None = None,
    progress: bool = False,
    problem: Axis[str | Mapping[str, Any]] | None = None,
    configuration: Axis[Mapping[str, Any]] | None = None,
    grammar: Axis[AnyPath] | None = None,
    builtin_grammar: Axis[Literal["own", "generated", "written"]] | None = None,
    train: Axis[AnyPath | Table] | None = None,
    test: Axis[AnyPath | Table] | None = None,
    holdout: Axis[float] | None = None,
    outputs: Axis[str | Sequence[str]] = (),
    types: Axis[Mapping[str, str] | Sequence[str]] = (),
    header: Axis[bool] | None = None,
    drop_missing: Axis[bool] = False,
    errors: Axis[AnyPath | ErrorFunction] | None = None,
    tolerance: Axis[float] | None = None,
    fit: Axis[Literal["none", "regression", "classification"]] | None = None,
    helpers: Axis[AnyPath] | None = None,
    constants: Axis[Sequence[Value]] = (),
    evaluator: Axis[AnyPath | Evaluator] | None = None,
    force: Axis[bool] = False,
    system: Axis[str] = "grammar",
    preset: Axis[str] | None = None,
    sampler: Axis[str | Sampler] | None = None,
    selector: Axis[str | AnySelector] | None = None,
    plugins: Axis[Paths] = (),
    start_from: Axis[Paths] = (),
    population: Axis[int] | None = None,
    elites: Axis[int] | None = None,
    immigrants: Axis[int] = 0,
    restart: Axis[int] | None = None,
    archive: Axis[int] | None = None,
    extra_attempts: Axis[int] | None = None,
    simplify: Axis[bool] = True,
    seed: Axis[int] | None = None,
    budget: Axis[int] | None = None,
    generations: Axis[int] | None = None,
    time_limit: Axis[float] | None = None,
    keep_going: Axis[bool] = False,
    initializer: Axis[str | object] | None = None,
    variation: Axis[str | object] = "subtree",
    shapes: Axis[bool] | None = None,
    min_init_depth: Axis[int] | None = None,
    max_init_depth: Axis[int] | None = None,
    max_depth: Axis[int] | None = None,
    max_size: Axis[int] | None = None,
    crossover: Axis[float] | None = None,
    mutations: Axis[float] = 1.0,
    mutation_depth: Axis[int] | None = None,
    mutation_size: Axis[int] | None = None,
    borrowing: Axis[float] | None = None,
    distinct: Axis[bool] | None = None,
    wrapping: Axis[float] | None = None,
    umad_rate: Axis[float] = 0.1,
    max_init_length: Axis[int] = 249,
    step_limit: Axis[int] = 2000,
    max_loops: Axis[int] = 1000,
    max_length: Axis[int] = 1000,
    integer_bits: Axis[int] = 64,
    loop_break: Axis[int] = 500,
    engine: Axis[Literal["auto", "native", "python"]] = "auto",
    threads: Axis[int] | None = None,
    checkpoint_seconds: Axis[float] = 5.0,
) -> list[Record]:
    """Make the runs of a study that are missing from its folder, and return a record for each.

    Each key of a study file is a keyword. A list of values is an axis: every combination of the
    axes is a configuration, and each runs on every problem with the same seeds.

    Args:
        *problems: Names of built-in problems or of whole suites, dictionaries of a problem's
            settings, or the path of one `.toml` study file.
        runs: Runs of each configuration on each problem (default: 30).
        baseline: The configuration to test the others against, by its label or a SPEC.
        config: A file of one run's settings, which the study file and the keywords override.
        out: The study's folder (default: one in ./runs, named after the problems).
        replace: Leave out the folder's earlier runs whose settings differ, instead of refusing.
        jobs: Runs at a time (default: the cores available).
        scheduler: The address of a Dask scheduler, whose workers make the runs.
        client: A Dask `Client`, in place of `scheduler`.
        shard: "I/N" makes only the I-th of N parts of the runs, counted from 1.
        progress: Print the plan, and show a progress bar, on stderr.
        problem: More problems, as in `problems`.
        configuration: Dictionaries of settings to compare, each with an optional "name".
        seed: The first seed (default: 1), or a list of all the seeds.
        threads: Threads in each run (default: 1).
        grammar, builtin_grammar, train, test, holdout, outputs, types, header, drop_missing,
        errors, tolerance, fit, helpers, constants, evaluator, force, system, preset, sampler,
        selector, plugins, start_from, population, elites, immigrants, restart, archive,
        extra_attempts, simplify, budget, generations, time_limit, keep_going, initializer,
        variation, shapes, min_init_depth, max_init_depth, max_depth, max_size, crossover,
        mutations, mutation_depth, mutation_size, borrowing, distinct, wrapping, umad_rate,
        max_init_length, step_limit, max_loops, max_length, integer_bits, loop_break, engine,
        checkpoint_seconds:
            As in `g3p.run`, or a list of such values.

    Example:
        >>> import g3p
        >>> records = g3p.compare(
        ...     "gcd", sampler=["all", "random"], runs=1, population=20, generations=2, jobs=1
        ... )
        >>> [(record["problem"], record["seed"], record["generations"]) for record in records]
        [('gcd', 1, 2), ('gcd', 1, 2)]
    """
