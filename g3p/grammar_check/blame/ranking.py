"""Ranking productions by suspicion: spectrum-based fault localization, with error positions.

A production's evidence is how well its presence predicts failure (the G statistic), plus something
for each failure that it occurs in, since one that is in every program predicts nothing. That is
weighted by how near its own text is to the errors, which tells it from its ancestors and
descendants, and raised if it occurs only in failing programs, too often for chance. The failures
that the best production occurs in are set aside, and the search repeats. In an extended
grammar, the copies of a written alternative in all its scopes count as one production.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import log

from g3p.grammar_check.blame.failures import Failure
from g3p.grammar_check.blame.source_map import SourceMap
from g3p.grammar_check.samples import Sample

SIGNIFICANCE_LEVEL = 0.001
ALWAYS_FAILS_FACTOR = 4  # The factor for a production that never occurs in a passing program.
EVIDENCE_PER_FAILURE = 2  # On the scale of G.
# Python may report an error some way from its cause, so a production elsewhere keeps some weight.
BASE_WEIGHT = 0.5
NO_TERMINALS_WEIGHT = 0.05


@dataclass(frozen=True)
class Suspect:
    """A production that may be at fault.

    It occurs in the `failures`, which no earlier suspect explains, and in `passes` samples that do
    not fail.
    """

    production: int
    failures: list[Failure]
    passes: int

    @property
    def rate(self) -> float:
        """The share of its programs that fail."""
        return len(self.failures) / (len(self.failures) + self.passes)


def rank_suspects(
    source_map: SourceMap, failures: Sequence[Failure], passing: Sequence[Sample]
) -> Iterator[Suspect]:
    """Yield the most suspicious production first, and go on until every failure is explained."""
    copies = source_map.copies
    passes = Counter(first for sample in passing for first in {copies[p] for p in sample.tree})
    remaining = [(failure, _weights(source_map, failure)) for failure in failures]
    while remaining:
        production = _most_suspicious([weights for _, weights in remaining], passes, len(passing))
        explained = [failure for failure, weights in remaining if production in weights]
        yield Suspect(production, explained, passes[production])
        remaining = [pair for pair in remaining if production not in pair[1]]


def _weights(source_map: SourceMap, failure: Failure) -> dict[int, float]:
    """Weigh each production in the failing sample by how near its text is to the failure."""
    weights = {source_map.copies[p]: NO_TERMINALS_WEIGHT for p in failure.sample.tree}
    for production, distance in source_map.distances(failure).items():
        weights[production] = BASE_WEIGHT + 1 / (1 + distance)
    return weights


def _most_suspicious(failing: list[dict[int, float]], passes: Counter[int], passing: int) -> int:
    """Return the production of highest score. `passing` counts the samples that do not fail."""
    fails: Counter[int] = Counter()
    proximity: dict[int, float] = defaultdict(float)
    for weights in failing:
        fails.update(weights.keys())
        for production, weight in weights.items():
            proximity[production] += weight

    def score(production: int) -> float:
        fail, rest = fails[production], len(failing) - fails[production]
        association = _g_statistic(fail, passes[production], rest, passing - passes[production])
        return (association + EVIDENCE_PER_FAILURE * fail) * proximity[production] / fail

    rate = len(failing) / (len(failing) + passing)
    always_fail = {p for p in fails if not passes[p] and rate ** fails[p] < SIGNIFICANCE_LEVEL}
    return max(fails, key=lambda p: score(p) * (ALWAYS_FAILS_FACTOR if p in always_fail else 1))


def _g_statistic(fails: int, passes: int, other_fails: int, other_passes: int) -> float:
    """Return G for the two-by-two table, or 0 unless the production fails more than the rest."""
    if fails * other_passes <= other_fails * passes:
        return 0.0
    apart = _log_likelihood(fails, passes) + _log_likelihood(other_fails, other_passes)
    return 2 * (apart - _log_likelihood(fails + other_fails, passes + other_passes))


def _log_likelihood(*counts: int) -> float:
    return sum(count * log(count / sum(counts)) for count in counts if count)
