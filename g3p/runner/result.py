"""The result of a run."""

from dataclasses import dataclass, field, fields
from pathlib import Path

from g3p._core.stored_files import encode
from g3p.evolution.loop import Evolution
from g3p.problems import Problem
from g3p.protocols import Population


@dataclass(frozen=True)
class Result:
    """How a run ended, as `result.json` holds it.

    Two results are equal if their runs went alike: `==` ignores `seconds`, `native_share` and
    `folder`.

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

    Example:
        >>> import g3p, json
        >>> result = g3p.run("gcd", population=50, generations=2, seed=1)
        >>> json.loads(result.to_json())["train_cases"] == result.train_cases == 200
        True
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

    def to_json(self) -> str:
        """Return the text of `result.json`."""
        stored = (item.name for item in fields(self) if item.name != "folder")
        return encode({name: getattr(self, name) for name in stored}).decode()


def conclude(
    evolution: Evolution[Population], problem: Problem, specs: dict[str, str], folder: Path | None
) -> tuple[Result, Population]:
    """Simplify and test the solution, or else pick the best program.

    Returns the result, and its program.
    """
    representation, state, tally = evolution.representation, evolution.state, evolution.state.tally
    cases = len(problem.train)
    if state.solution is not None:
        found, final = state.solution, representation.simplify(state.solution)
        passed, error, checks = cases, 0.0, 0
        success, success_simplified = map(representation.passes_test, (found, final))
    else:
        found, passed, error = evolution.best_program()
        final, checks = found, evolution.final_checks
        success = success_simplified = None if problem.test is None else False
    solved = state.solution is not None
    result = Result(
        problem.name,
        evolution.seed,
        specs["sampler"],
        specs["selector"],
        solved=solved,
        success=success,
        success_simplified=success_simplified,
        generations=tally.generations,
        executions=tally.executions,
        checks=tally.checks + checks,
        solved_generation=tally.solved_generation,
        solved_executions=tally.solved_executions,
        train_cases=cases,
        test_cases=len(problem.test or ()),
        train_passed=passed,
        train_error=error,
        size=int(representation.sizes(found)[0]),
        size_simplified=int(representation.sizes(final)[0]) if solved else None,
        mean_size=tally.total_size / (tally.generations * evolution.size),
        native_share=1 - tally.fallbacks / tally.programs,
        seconds=round(tally.seconds, 6),
        program=representation.export(final),
        folder=folder,
    )
    return result, final
