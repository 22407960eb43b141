"""The result of a run."""

from dataclasses import dataclass, field, fields
from pathlib import Path

from g3p._core.stored_files import encode
from g3p.evolution.loop import Evolution
from g3p.problems import Problem
from g3p.protocols import Population


@dataclass(frozen=True)
class Result:
    """What `result.json` holds. Two results are equal if their runs went alike, however fast."""

    problem: str
    seed: int
    sampler: str
    selector: str
    solved: bool  # A program passed every training case.
    success: bool | None  # That program, as found, passed every test case. None without any.
    success_simplified: bool | None
    generations: int  # Populations evaluated.
    executions: int  # Charged to the budget.
    checks: int  # Executions spent on judging programs on all training cases.
    solved_generation: int | None  # From 0.
    solved_executions: int | None
    train_cases: int
    test_cases: int
    train_passed: int  # By `program`.
    train_error: float  # Its total.
    size: int  # Of the program as found.
    size_simplified: int | None
    mean_size: float  # Over all individuals evaluated.
    native_share: float = field(compare=False)
    seconds: float = field(compare=False)  # Evolving, without start-up and simplification.
    program: str  # The simplified solution, else the best program.
    folder: Path | None = field(default=None, compare=False)  # Not stored: folders move.

    def to_json(self) -> str:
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
