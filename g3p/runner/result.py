"""The result of a run, and its summary in a few sentences."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from g3p._core.arrays import Errors, Indices
from g3p._core.stored_files import encode
from g3p.errors import InputError, counted

_ENDINGS = {
    "time-limit": "The time limit ended it, so the seed alone does not fix this result.",
    "callback": "The callback ended it.",
}
_FITS: dict[str | None, str] = {
    "regression": "Fitted a formula to",
    "classification": "Fitted a classifier to",
}
_SCORE_NAMES = {"r2": "R²", "rmse": "RMSE", "mae": "MAE"}


class Individual(NamedTuple):
    """One of a last generation: its text, its size, and its errors on that generation's cases."""

    program: str
    size: int
    errors: Errors
    cases: Indices


@dataclass(frozen=True)
class Result:
    """How a run ended, as `result.json` holds it.

    Two results are equal if their runs went alike: `==` ignores `seconds`, `native_share`, `folder`
    and the versions. The attributes from `ended_by` on are None in a result that was stored without
    them.

    Attributes:
        problem: The problem's name.
        seed: The seed, given or drawn.
        sampler: The sampler's SPEC, with every option spelled out.
        selector: The selector's SPEC, likewise.
        solved: Whether a program passed every training case.
        success: Whether that program, as found, passed every test case. None without test cases.
        success_simplified: The same, for the simplified program.
        generations: The populations evaluated.
        executions: The executions charged to the budget.
        checks: The executions spent on judging programs on all training cases, which are free.
        solved_generation: The generation of the solution, from 0. None if unsolved.
        solved_executions: The executions charged by then.
        train_cases: The number of training cases.
        test_cases: The number of test cases.
        train_passed: The training cases that `program` passes.
        train_error: Its total error on the training cases.
        size: The size of the program as found, in nodes or genes.
        size_simplified: Its size after simplification. None if unsolved.
        mean_size: The mean size of all individuals evaluated.
        native_share: The share of evaluated programs that ran in compiled code.
        seconds: The time spent evolving, without start-up and simplification.
        program: The simplified solution, else the best program, as exported.
        folder: The run folder, if there is one. It is not stored, since folders move.
        ended_by: "solution", "generations", "budget", "time-limit" or "callback".
        test_passed: The test cases that `program` passes, solved or not. None without any.
        test_error: Its total error on them.
        train_scores: `accuracy`, and for one numeric output `mae`, `rmse` and `r2`. Those three
            are None unless every case gives a finite number.
        test_scores: The same on the test cases.
        train_failed: The training cases on which `program` gives no output.
        test_failed: The same for the test cases.
        failure: The commonest reason on the training cases, if there is any.
        as_found: The solution before simplification, as exported. None if unsolved.
        fit: "regression" or "classification" if `program` is a fitted formula.
        g3p_version: The version that made the run. If it was resumed under others, all of them,
            with commas between. So too for the next three.
        code_digest: A digest of g3p's exact code, which tells commits of one version apart.
        python_version: The version of Python.
        numpy_version: The version of NumPy.
        function: `program` as a function of the inputs. It runs outside the sandbox.
        population: The last generation, best first. Each has `program`, `size`, and `errors` on
            that generation's `cases`.

    Example:
        >>> import g3p
        >>> cases = g3p.Cases(inputs=[(1, 2), (3, 4), (5, 9)], outputs=[3, 7, 14])
        >>> result = g3p.run(train=cases, grammar="<e> ::= in0 | in1 | (<e> + <e>)", seed=1)
        >>> result.function(20, 22), result.train_scores["accuracy"], len(result.population)
        (42, 1.0, 1000)
    """

    problem: str
    seed: int
    sampler: str
    selector: str
    solved: bool
    success: bool | None
    success_simplified: bool | None
    generations: int
    executions: int
    checks: int
    solved_generation: int | None
    solved_executions: int | None
    train_cases: int
    test_cases: int
    train_passed: int
    train_error: float
    size: int
    size_simplified: int | None
    mean_size: float
    native_share: float = field(compare=False)
    seconds: float = field(compare=False)
    program: str
    folder: Path | None = field(default=None, compare=False)
    ended_by: str | None = None
    test_passed: int | None = None
    test_error: float | None = None
    train_scores: dict[str, float | None] | None = field(default=None, hash=False)
    test_scores: dict[str, float | None] | None = field(default=None, hash=False)
    train_failed: int | None = None
    test_failed: int | None = None
    failure: str | None = None
    as_found: str | None = field(default=None, repr=False)
    fit: str | None = None
    g3p_version: str | None = field(default=None, compare=False)
    code_digest: str | None = field(default=None, compare=False)
    python_version: str | None = field(default=None, compare=False)
    numpy_version: str | None = field(default=None, compare=False)

    def to_json(self) -> str:
        """Return the text of `result.json`."""
        stored = (item.name for item in fields(self) if item.name != "folder")
        return encode({name: getattr(self, name) for name in stored}).decode()

    @cached_property
    def function(self) -> Callable[..., Any]:
        from g3p.push.saved_programs import TITLE, function_of

        if self.program.startswith(TITLE):
            return function_of(self.program)
        if not any(line.startswith("def solve(") for line in self.program.split("\n")):
            raise InputError("only the run's evaluator knows what this program means")
        from g3p.sandbox.helpers import run_source

        solve: Callable[..., Any] = run_source(self.program, "<solution>")["solve"]
        return solve

    @cached_property
    def population(self) -> list[Individual]:
        load = vars(self).get(_LOADER)
        if load is None:
            raise InputError("this result is a copy, which has no population")
        individuals: list[Individual] = load()
        return individuals

    def __getstate__(self) -> dict[str, Any]:
        return {
            name: item for name, item in vars(self).items() if name not in (_LOADER, "function")
        }

    def _repr_html_(self) -> str:
        """Show the summary and the program in a notebook."""
        from html import escape

        lines = "<br>".join(map(escape, summary_of(self)))
        return f"<p>{lines}</p><pre><code>{escape(self.program)}</code></pre>"


_LOADER = "_load_population"


def with_population(result: Result, source: list[Individual] | Callable[[], object]) -> Result:
    """Give the result its last generation, or a function that loads it when it is first read."""
    vars(result)[_LOADER if callable(source) else "population"] = source
    return result


def summary_of(result: Result) -> list[str]:
    spent = (
        f"{counted(result.generations, 'generation')}, {counted(result.executions, 'execution')}"
    )
    outcome = "Solved" if result.solved else _FITS.get(result.fit, "Did not solve")
    lines = [
        f"{outcome} {result.problem} with seed {result.seed} ({spent}, {result.seconds:.1f} s)."
    ]
    lines += [_ENDINGS[result.ended_by]] if result.ended_by in _ENDINGS else []
    lines += _solution(result) if result.solved else [] if result.fit else _best_program(result)
    if result.fit or not (result.solved and result.success_simplified is not False):
        names = {"accuracy": "accuracy"} if result.fit == "classification" else _SCORE_NAMES
        lines += score_lines("Training scores", result.train_scores, names)
        lines += score_lines("Test scores", result.test_scores, names)
    for part, failed in (("training", result.train_failed), ("test", result.test_failed)):
        if failed:
            reason = f", mostly with {result.failure}" if part == "training" else ""
            lines.append(f"It gives no output on {counted(failed, f'{part} case')}{reason}.")
    if not result.test_cases and result.train_cases > 1:  # One case cannot be split.
        lines.append("It is untested. Give --test, or keep some cases back with --holdout 0.2.")
    return lines + ([f"Run folder: {result.folder}"] if result.folder else [])


def _solution(result: Result) -> list[str]:
    tests, verdict = counted(result.test_cases, "test case"), ""
    if result.success is not None:
        verdict = f" and all {tests}" if result.success_simplified else f", but not all {tests}"
    if result.success_simplified is False and result.test_passed is not None:
        verdict = f", but only {result.test_passed:,} of {tests}"
    lines = [f"It passes all {counted(result.train_cases, 'training case')}{verdict}."]
    if result.size_simplified != result.size:
        lines.append(f"Simplified from size {result.size:,} to {result.size_simplified:,}.")
    if result.success != result.success_simplified:
        lines.append(
            f"Before that, it {'passed' if result.success else 'did not pass'} every test case."
        )
    if result.success and not result.success_simplified and result.as_found is not None:
        files = result.folder.glob("as-found.*") if result.folder else ()
        lines[-1] += f" That program is {next(iter(files), 'result.as_found')}"
    return lines


def _best_program(result: Result) -> list[str]:
    train = f"{result.train_passed:,} of {counted(result.train_cases, 'training case')}"
    lines = [f"The best program passes {train} (total error {result.train_error:.6g})."]
    if result.test_passed is not None:
        test = f"{result.test_passed:,} of {counted(result.test_cases, 'test case')}"
        lines.append(f"It passes {test} (total error {result.test_error:.6g}).")
    return lines


def score_lines(
    title: str, scores: dict[str, float | None] | None, names: dict[str, str] = _SCORE_NAMES
) -> list[str]:
    known = {name: (scores or {}).get(key) for key, name in names.items()}
    shown = [f"{name} {score:.4g}" for name, score in known.items() if score is not None]
    return [f"{title}: {', '.join(shown)}."] if shown else []
