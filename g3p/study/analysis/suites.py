"""Results across problems: what each configuration solves of a suite, and which is ahead."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

from g3p.study.analysis import statistics
from g3p.study.analysis.statistics import Proportion, Ranking
from g3p.study.analysis.table import CellResults, SuccessTable

THRESHOLDS = (25, 75, 100)  # Percentages of a problem's runs.
MIN_FRIEDMAN_CONFIGURATIONS = 3  # For two, the signed-rank test says more.
# These have a space, so that no suite has their name.
ALL_PROBLEMS, OTHER_PROBLEMS = "All problems", "Other problems"
_SUITE_PREFIX = re.compile(r"([\w-]+)/.")


class Summary(NamedTuple):
    """One configuration's successes on the problems of a suite that it has finished runs on."""

    problems: int
    once: int  # The problems with a success.
    reliably: tuple[int, ...]  # The problems whose rate reaches each of `THRESHOLDS`.
    per_seed: float  # The sum of the rates, which is the mean number that a seed solves.
    runs: Proportion

    @classmethod
    def of(cls, proportions: Iterable[Proportion | None]) -> "Summary":
        counts = [each for each in proportions if each and each.runs]
        return cls(
            len(counts),
            sum(hits > 0 for hits, _ in counts),
            tuple(sum(100 * hits >= least * runs for hits, runs in counts) for least in THRESHOLDS),
            float(sum(Fraction(*each) for each in counts)),
            Proportion(sum(each.hits for each in counts), sum(each.runs for each in counts)),
        )


class Comparison(NamedTuple):
    """One configuration against another, on the problems that both have run."""

    wins: int  # The problems on which its rate is higher.
    ties: int
    losses: int
    p_value: float
    p_holm: float
    stars: int  # 0 to 3 if it is better; negative if it is worse.


@dataclass(frozen=True)
class Suite:
    """Some of a study's problems, with their rows of its table."""

    name: str
    rows: dict[str, list[CellResults]]

    @property
    def title(self) -> str:
        return f"{self.name} ({len(self.rows):,})"

    @cached_property
    def columns(self) -> dict[str, tuple[CellResults, ...]]:
        """Each configuration's cells, by its label."""
        return {cells[0].configuration: cells for cells in zip(*self.rows.values(), strict=True)}

    def summary(self, label: str, simplified: bool = False) -> Summary:
        """Summarize a configuration's successes: of the programs as found, or once simplified."""
        cells = self.columns[label]
        return Summary.of(cell.simplified if simplified else cell.successes for cell in cells)

    @property
    def leaders(self) -> list[str]:
        """The configurations whose seeds solve the most problems. Empty before any run ends."""
        solved = {label: self.summary(label).per_seed for label in self._rates}
        return [label for label, count in solved.items() if count == max(solved.values())]

    @cached_property
    def ranking(self) -> Ranking:
        """The configurations' ranks by success rate."""
        negated = {label: [rate and -rate for rate in own] for label, own in self._rates.items()}
        return statistics.rank(negated, MIN_FRIEDMAN_CONFIGURATIONS)

    @cached_property
    def comparisons(self) -> dict[tuple[str, str], Comparison]:
        """Every pair of labels, in both orders. The pairs are one family for Holm's correction."""
        pairs = {
            (first, second): differences
            for first, second in combinations(self._rates, 2)
            if (differences := _differences(self._rates[first], self._rates[second]))
        }
        tests = [*map(statistics.signed_rank_test, pairs.values())]
        adjusted = statistics.holm([p_value for _, p_value in tests])
        found = {}
        for pair, (sign, p_value), p_holm in zip(pairs, tests, adjusted, strict=True):
            wins, ties = sum(gap > 0 for gap in pairs[pair]), pairs[pair].count(Fraction(0))
            losses, stars = len(pairs[pair]) - wins - ties, sign * statistics.star_count(p_holm)
            found[pair] = Comparison(wins, ties, losses, p_value, p_holm, stars)
            found[pair[::-1]] = Comparison(losses, ties, wins, p_value, p_holm, -stars)
        return found

    @cached_property
    def _rates(self) -> dict[str, list[Fraction | None]]:
        """The rate on each problem, for configurations with runs. Exact, so that ties are found."""
        return {
            label: [Fraction(*cell.successes) if cell.done else None for cell in cells]
            for label, cells in self.columns.items()
            if any(cell.done for cell in cells)
        }


def _differences(
    first: Sequence[Fraction | None], second: Sequence[Fraction | None]
) -> list[Fraction]:
    return [a - b for a, b in zip(first, second, strict=True) if a is not None and b is not None]


def suite_name(problem: str) -> str:
    """Return `psb2` for `psb2/luhn`, and `OTHER_PROBLEMS` for a name without such a prefix."""
    return match[1] if (match := _SUITE_PREFIX.match(problem)) else OTHER_PROBLEMS


def suites_of(table: SuccessTable) -> list[Suite]:
    """Return each suite of a large study and then, if there are several, all problems as one.

    So the last always has every problem. A small study gives [].
    """
    if not table.is_large:
        return []
    groups: dict[str, dict[str, list[CellResults]]] = {}
    for problem in sorted(table.rows, key=lambda name: suite_name(name) == OTHER_PROBLEMS):
        groups.setdefault(suite_name(problem), {})[problem] = table.rows[problem]
    if [*groups] == [OTHER_PROBLEMS]:
        return [Suite(ALL_PROBLEMS, table.rows)]
    suites = [Suite(name, rows) for name, rows in groups.items()]
    return suites if len(suites) == 1 else [*suites, Suite(ALL_PROBLEMS, table.rows)]
