"""The errors that a study's runs end in, for problems where few or none end in a success."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple, TypeAlias

from g3p.study.analysis import statistics
from g3p.study.analysis.table import CellResults, Record, SuccessTable, families

# For each problem of the user's own, the values that its runs have for `errors` or `evaluator`.
Objectives: TypeAlias = Mapping[str, Collection[str]]

QUARTILES = (0.25, 0.5, 0.75)
LABEL_OBJECTIVES = {"hinge", "f1"}  # Under these, an output's sign stands for a label.
_NOISY_OBJECTIVES = {"squared", *LABEL_OBJECTIVES}
_SCORE_NAMES = {"rmse": "RMSE", "error_rate": "error rate", "error": "total error"}


class Measure(NamedTuple):
    """What the runs on one problem are compared by. Lower is better."""

    part: Literal["test", "train"]
    score: Literal["rmse", "error_rate", "error"]

    @property
    def key(self) -> str:
        return f"{self.part}_{self.score}"

    @property
    def title(self) -> str:
        return f"{'test' if self.part == 'test' else 'training'} {_SCORE_NAMES[self.score]}"

    def of(self, run: Record) -> float:
        """Return the run's error. It is infinite if the program gave no number on some case."""
        if self.score != "error_rate":
            return math.inf if run[self.key] is None else float(run[self.key])
        accuracy = run.get(f"{self.part}_accuracy")
        if accuracy is None:
            accuracy = run[f"{self.part}_passed"] / run[f"{self.part}_cases"]
        return float(1 - accuracy)


def measure_for(runs: Sequence[Record], objectives: Collection[str]) -> Measure:
    """Return the best measure that all the runs have, and that means the same in each.

    A total error does so only if they share an objective, so it is the last resort.
    """
    is_tested = all(run.get("test_error") is not None for run in runs)
    rate = Measure("test" if is_tested else "train", "error_rate")
    scores = [run.get(f"{rate.part}_scores") or {} for run in runs]
    if LABEL_OBJECTIVES & {*objectives} or any(r.get("fit") == "classification" for r in runs):
        return rate
    if all("rmse" in each for each in scores):
        return rate._replace(score="rmse")
    is_telling = all(scores) and any(rate.of(run) < 1 for run in runs)
    return rate if is_telling or len(objectives) > 1 else rate._replace(score="error")


@dataclass
class CellErrors:
    """The errors of one configuration's runs on one problem, and their test."""

    results: CellResults
    measure: Measure
    p_value: float | None = None
    p_holm: float | None = None
    effect: float | None = None  # Vargha and Delaney's A: above 0.5 is better than the baseline.
    stars: int = 0  # 0 to 3 for a gain; negative for a loss.

    @cached_property
    def values(self) -> list[float]:
        return [self.measure.of(run) for run in self.results.done]

    @property
    def failed(self) -> int:
        return self.values.count(math.inf)

    @property
    def quartiles(self) -> list[float] | None:
        return statistics.quantiles(self.values, QUARTILES) if self.values else None

    @property
    def r2(self) -> float | None:
        """The median R², if the measure is RMSE and the expected outputs vary."""
        found = [run.get(f"{self.measure.part}_r2") for run in self.results.done]
        if self.measure.score != "rmse" or not found or found.count(None) > self.failed:
            return None
        negated = [math.inf if r2 is None else -r2 for r2 in found]
        return 0.0 - statistics.quantiles(negated, [0.5])[0]

    @property
    def size(self) -> float | None:
        """The median size of the programs that the errors are of."""
        sizes = [run["size_simplified"] or run["size"] for run in self.results.done]
        return statistics.quantiles(sizes, [0.5])[0] if sizes else None


@dataclass(frozen=True)
class ErrorTable:
    """The errors of every configuration, on the problems that are judged by them."""

    rows: dict[str, list[CellErrors]]  # Empty if successes say all there is to say.
    successes: SuccessTable
    replaces_successes: bool  # Every problem is noisy, and no run has solved one.

    @property
    def cells(self) -> list[CellErrors]:
        return [cell for row in self.rows.values() for cell in row]

    @property
    def measures(self) -> dict[str, Measure]:
        return {problem: row[0].measure for problem, row in self.rows.items()}

    @cached_property
    def ranking(self) -> statistics.Ranking:
        """The configurations' ranks by median error. It is empty for one problem."""
        medians = {
            cells[0].results.configuration: [c.quartiles and c.quartiles[1] for c in cells]
            for cells in zip(*self.rows.values(), strict=True)
            if len(cells) > 1 and any(cell.values for cell in cells)
        }
        return statistics.rank(medians, min_tested=2)

    def warnings(self) -> list[str]:
        """Return the study's warnings, with the one of too few runs for each test that is shown."""
        found = self.successes.warnings(of_power=not self.replaces_successes)
        least_p = (
            2 * len(tests) / math.comb(len(cell.done) + len(base.done), len(base.done))
            for row in self.rows.values()
            for tests in families([each.results for each in row])
            for cell, base in tests
        )
        if max(least_p, default=0) >= statistics.ALPHA:
            found.append(
                "Too few runs to compare errors: no gap, however wide, would reliably reach "
                f"p < {statistics.ALPHA}. A missing star is no sign of equality."
            )
        return found

    def records(self) -> list[dict[str, Any]]:
        """Return each cell as plain values, for JSON and CSV. An infinite one is None."""

        def finite(value: float | None) -> float | None:
            return value if value is not None and math.isfinite(value) else None

        found = []
        for cell in self.cells:
            own = cell.results
            lower, median, upper = map(finite, cell.quartiles or [math.inf] * len(QUARTILES))
            found.append(
                {"problem": own.problem, "configuration": own.configuration}
                | {"measure": cell.measure.key, "runs": len(own.done), "crashed": len(own.crashed)}
                | {"failed": cell.failed, "median": median, "q1": lower, "q3": upper}
                | {"r2": finite(cell.r2), "size": cell.size, "baseline": own.baseline}
                | {"a": cell.effect, "p": cell.p_value, "p_holm": cell.p_holm, "stars": cell.stars}
            )
        return found

    def rank_records(self) -> list[dict[str, Any]]:
        ranks, p_value = self.ranking
        return [
            {"configuration": label, "mean_rank": rank, "p_friedman": p_value}
            for label, rank in ranks.items()
        ]


def tabulate_errors(table: SuccessTable, objectives: Objectives) -> ErrorTable:
    """Test the errors on the problems that call for it.

    Those are the noisy ones: where a formula is fitted, or the objective is one for noisy tables.
    If there is one, or if most runs leave some problem of the user's own unsolved, all the user's
    own are included, so that ranks across problems favor nobody.
    """
    done = {
        problem: runs
        for problem, row in table.rows.items()
        if (runs := [run for cell in row for run in cell.done])
    }
    solved = {problem: sum(run["solved"] for run in runs) for problem, runs in done.items()}
    noisy = {
        problem
        for problem, runs in done.items()
        if any(run.get("fit") for run in runs) or _NOISY_OBJECTIVES & {*objectives.get(problem, ())}
    }
    own = done.keys() & objectives.keys()
    is_needed = noisy or any(2 * solved[problem] < len(done[problem]) for problem in own)
    rows = {}
    for problem in (problem for problem in done if is_needed and problem in own | noisy):
        measure = measure_for(done[problem], objectives.get(problem, ()))
        rows[problem] = [CellErrors(cell, measure) for cell in table.rows[problem]]
        _test_row(rows[problem])
    return ErrorTable(rows, table, bool(rows) and noisy == {*done} and not any(solved.values()))


def _test_row(row: list[CellErrors]) -> None:
    by_label = {cell.results.configuration: cell for cell in row}
    for family in families([cell.results for cell in row]):
        pairs = [[by_label[each.configuration] for each in pair] for pair in family]
        tests = [statistics.mann_whitney_test(base.values, cell.values) for cell, base in pairs]
        adjusted = statistics.holm([p_value for _, p_value in tests])
        for (cell, _), (effect, p_value), p_holm in zip(pairs, tests, adjusted, strict=True):
            cell.effect, cell.p_value, cell.p_holm = effect, p_value, p_holm
            cell.stars = (1 if effect > 0.5 else -1) * statistics.star_count(p_holm)
