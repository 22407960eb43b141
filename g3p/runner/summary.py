"""A result in a few sentences, for the command and for a notebook."""

from g3p.errors import counted
from g3p.runner.result import Result

_ENDINGS = {
    "time-limit": "The time limit ended it, so the seed alone does not fix this result.",
    "callback": "The callback ended it.",
}
_SCORE_NAMES = {"r2": "R²", "rmse": "RMSE", "mae": "MAE"}


def summary_of(result: Result) -> list[str]:
    spent = (
        f"{counted(result.generations, 'generation')}, {counted(result.executions, 'execution')}"
    )
    lines = [
        f"{'Solved' if result.solved else 'Did not solve'} {result.problem} "
        f"with seed {result.seed} ({spent}, {result.seconds:.1f} s)."
    ]
    lines += [_ENDINGS[result.ended_by]] if result.ended_by in _ENDINGS else []
    lines += _solution(result) if result.solved else _best_program(result)
    if not (result.solved and result.success_simplified is not False):
        lines += _scores("Training", result.train_scores) + _scores("Test", result.test_scores)
    for part, failed in (("training", result.train_failed), ("test", result.test_failed)):
        if failed:
            reason = f", mostly with {result.failure}" if part == "training" else ""
            lines.append(f"It gives no output on {counted(failed, f'{part} case')}{reason}.")
    if not result.test_cases:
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


def _scores(title: str, scores: dict[str, float | None] | None) -> list[str]:
    known = {name: (scores or {}).get(key) for key, name in _SCORE_NAMES.items()}
    shown = [f"{name} {score:.4g}" for name, score in known.items() if score is not None]
    return [f"{title} scores: {', '.join(shown)}."] if shown else []
