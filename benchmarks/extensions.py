"""What a run pays for the context, for novelty and for an errors function in Python."""

from statistics import geometric_mean
from typing import Any

import numpy as np

from benchmarks.support import FIRST_GENERATIONS, Bench, print_heading, print_row, seconds
from g3p import Context
from g3p._core.arrays import Errors, Indices
from g3p.selection.lexicase import Lexicase


class ReadingLexicase:
    def select(
        self, errors: Errors, count: int, rng: np.random.Generator, context: Context
    ) -> Indices:
        assert len(context.sizes) == len(context.ages) == len(context.parents)
        return Lexicase().select(errors, count, rng)


def difference(output: Any, expected: Any) -> float:
    """Equal to `distance` on integers, so that the two runs are the same. Else 0 or 1."""
    if type(expected) is tuple:
        return sum(map(difference, output, expected))
    if type(output) is type(expected) is int:
        return float(abs(output - expected))
    return float(output != expected)


# The settings of a run with each, and of the run that it is measured against.
PAIRS: dict[str, tuple[dict[str, Any], dict[str, Any]]] = {
    "Reading `sizes`, `ages` and `parents`": ({"selector": ReadingLexicase()}, {}),
    "`novelty-lexicase`": ({"selector": "novelty-lexicase"}, {}),
    "An errors function": ({"errors": difference}, {"errors": "distance"}),
}


def main(bench: Bench) -> None:
    print_heading("Time with each, over the time without:", "Problem", *PAIRS)
    ratios = []
    for problem in bench.problems:
        ratios.append([_ratio(bench, problem, pair) for pair in PAIRS.values()])
        print_row([problem, *ratios[-1]])
    print_row(["Geometric mean", *map(geometric_mean, zip(*ratios, strict=True))])


def _ratio(bench: Bench, problem: str, pair: tuple[dict[str, Any], dict[str, Any]]) -> float:
    """The two runs take turns, so that a drift in speed meets both."""
    runs = [bench.run(problem, **changes).evolution for changes in pair]
    turns = [[seconds(run.step) for run in runs] for _ in range(FIRST_GENERATIONS)]
    with_it, without = map(sum, zip(*turns, strict=True))
    return float(with_it / without)
