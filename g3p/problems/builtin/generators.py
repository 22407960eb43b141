"""The inputs of the built-in problems' cases: fixed edge cases, then seeded random ones.

A `_draw_` function gets the number of the case. Problems whose outputs fall into classes use it
to take the classes in turn, because uniform inputs would leave some of them rare.
"""

import string
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

from g3p.problems.builtin import solutions
from g3p.problems.stable_random import StableRandom

Inputs = tuple[Any, ...]
MILLION = 1_000_000


@dataclass(frozen=True)
class InputGenerator:
    """A problem's fixed inputs, and `draw(rng, case)`, which returns one case's random inputs."""

    edge_cases: Sequence[Inputs]
    draw: Callable[[StableRandom, int], Inputs]


def _single_inputs(*values: Any) -> list[Inputs]:
    return [(value,) for value in values]


_COUNT_ODDS_EDGES = _single_inputs(
    [],
    *([number] for number in (-1000, -999, -6, -5, -2, -1, 0, 1, 2, 3, 8, 13, 999, 1000)),
    *([first, second] for first, second in product((0, 7, -3), (4, 7, -11))),
    [1] * 50,
    [-2] * 50,
    list(range(50)),
    list(range(-999, -899, 2)),
)


def _draw_count_odds(rng: StableRandom, case: int) -> Inputs:
    odd_fraction = (0, 1, rng.random(), rng.random(), rng.random(), rng.random())[case % 6]

    def number() -> int:
        if rng.random() < odd_fraction:
            return 2 * rng.integer(-500, 499) + 1
        return 2 * rng.integer(-500, 500)

    return ([number() for _ in range(rng.integer(0, 50))],)


_FIND_PAIR_EDGES = [
    *((pair, sum(pair)) for pair in ([1, 2], [9, 4], [-3, 8], [6, -20], [-7, -2], [0, 5], [-4, 0])),
    *((pair, sum(pair)) for pair in ([12, -12], [10000, 9999], [-9999, -10000], [-10000, 10000])),
    *(([2, 30, 400], target) for target in (32, 402, 430)),
    *(([75, -8, -600], target) for target in (67, -525, -608)),
    *(([0, 10000, -10000], target) for target in (10000, -10000, 0)),
    ([5, 1, 9], 10),  # Half of the target is in the list, but may not be used twice.
    ([-11, 3, -4], -8),
]


def _draw_find_pair(rng: StableRandom, case: int) -> Inputs:
    while True:
        numbers = rng.sample(range(-10_000, 10_001), rng.integer(2, 20))
        target = sum(rng.sample(numbers, 2))
        if len(solutions.pairs_summing_to(numbers, target)) == 1:
            return numbers, target


_FIZZ_BUZZ_EDGES = _single_inputs(*range(1, 21), 500_005, 999_990, 999_998, 999_999, MILLION)


def _draw_fizz_buzz(rng: StableRandom, case: int) -> Inputs:
    wanted = divmod(case % 4, 2)
    while True:
        number = rng.integer(1, MILLION)
        if (number % 3 == 0, number % 5 == 0) == wanted:
            return (number,)


_FUEL_COST_EDGES = _single_inputs(
    *([mass] for mass in (*range(6, 16), 100, 9998, 9999, 10_000)),
    *([6, 6], [8, 8], [7, 12], [20, 9], [6, 10_000]),
    *([mass] * 20 for mass in (6, 8, 9, 14, 10_000)),
)


def _draw_fuel_cost(rng: StableRandom, case: int) -> Inputs:
    return ([rng.integer(6, 10_000) for _ in range(rng.integer(1, 20))],)


_GCD_EDGES = [
    *((number, number) for number in (1, 2, 97, MILLION)),
    *((1, MILLION), (MILLION, 1), (3, 12), (35, 7), (250, 750_000)),
    *((2, 3), (12, 18), (45, 30), (MILLION, 999_999)),
    *((600_000, 900_000), (999_999, 777_777), (524_288, 786_432), (19_946, 29_919)),
    (832_040, 514_229),  # Neighbouring Fibonacci numbers take Euclid's algorithm the most steps.
]


def _draw_gcd(rng: StableRandom, case: int) -> Inputs:
    """Three in five uniform pairs have no common factor, so most pairs are given one."""
    factor = rng.integer(*((1, 1), (2, 10), (11, 100), (101, 10_000))[case % 4])
    high = MILLION // factor
    return factor * rng.integer(1, high), factor * rng.integer(1, high)


_GRADE_EDGES = [
    *((85, 70, 55, 40, limit + step) for limit in (85, 70, 55, 40) for step in (1, 0, -1)),
    *((85, 70, 55, 40, score) for score in (100, 0)),
    *((100, 99, 98, 97, score) for score in range(100, 95, -1)),
    *((3, 2, 1, 0, score) for score in range(4, -1, -1)),
    *((62, 47, 23, 9, limit + step) for limit in (62, 47, 23, 9) for step in (0, -1)),
    *((100, 66, 33, 1, score) for score in (100, 99, 0)),
]


def _draw_grade(rng: StableRandom, case: int) -> Inputs:
    thresholds = sorted(rng.sample(range(1, 101), 4), reverse=True)
    bounds = [101, *thresholds, 0]
    letter = case % 5
    return (*thresholds, rng.integer(bounds[letter + 1], bounds[letter] - 1))


_SCRABBLE_SCORE_EDGES = _single_inputs(
    *string.ascii_lowercase,
    *("", " ", "\t", "\n", "7", "?", "@[`{", "~!"),  # @[`{ lie just outside the letters.
    *("A", "Z", "Kk", "to be", "Quiz\nJinx"),
    *(string.ascii_uppercase[:13], string.ascii_uppercase[13:], "z" * 20, "e" * 20, "." * 20),
)
_SCRABBLE_CHARACTERS = string.ascii_letters + string.digits + string.punctuation + " \t\n"


def _draw_scrabble_score(rng: StableRandom, case: int) -> Inputs:
    while True:
        text = "".join(rng.choice(_SCRABBLE_CHARACTERS) for _ in range(rng.integer(2, 20)))
        if "\\n" not in text:  # PSB's CSV cannot tell these two characters from a newline.
            return (text,)


_SMALL_OR_LARGE_EDGES = _single_inputs(
    *(-10_000, -2000, -1000, -1, 0, 1500, 10_000),
    *(limit + step for limit in (1000, 2000) for step in (-25, -5, -2, -1, 0, 1, 2, 5, 25)),
)


def _draw_small_or_large(rng: StableRandom, case: int) -> Inputs:
    return (rng.integer(*((-10_000, 999), (1000, 1999), (2000, 10_000))[case % 3]),)


GENERATORS = {
    "count-odds": InputGenerator(_COUNT_ODDS_EDGES, _draw_count_odds),
    "find-pair": InputGenerator(_FIND_PAIR_EDGES, _draw_find_pair),
    "fizz-buzz": InputGenerator(_FIZZ_BUZZ_EDGES, _draw_fizz_buzz),
    "fuel-cost": InputGenerator(_FUEL_COST_EDGES, _draw_fuel_cost),
    "gcd": InputGenerator(_GCD_EDGES, _draw_gcd),
    "grade": InputGenerator(_GRADE_EDGES, _draw_grade),
    "scrabble-score": InputGenerator(_SCRABBLE_SCORE_EDGES, _draw_scrabble_score),
    "small-or-large": InputGenerator(_SMALL_OR_LARGE_EDGES, _draw_small_or_large),
}
