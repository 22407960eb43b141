"""The problems of PSB1 whose inputs are numbers, or lists of them.

What the suite has a program print is one string here, with no newline at its end. A lone printed
number is a number, as in the suite's files.
"""

import math
from collections.abc import Iterable
from itertools import permutations, product

from g3p.problems.builtin import solutions
from g3p.problems.suites.definition import Group, problem
from g3p.problems.suites.draws import Draws

FOUR_DECIMALS = 5e-5  # The suite rounds most errors in floats to four decimals.


def _lines(values: Iterable[object]) -> str:
    return "\n".join(map(str, values))


def _numbers(rng: Draws, shortest: int = 1) -> list[int]:
    return rng.integers(rng.integer(shortest, 50), -1000, 1000)


@problem(
    Group(184, 2000, lambda rng: rng.integer(11, 9998)),
    edges=[*range(1, 11), 6171, 6943, 7963, 9257, 9999, 10_000],  # With four of the longest.
    literals=(0, 1),
)
def collatz_numbers(number: int) -> int:
    """The number of terms in the Collatz sequence from a number to 1."""
    terms = 1
    while number != 1:
        number = 3 * number + 1 if number % 2 else number // 2
        terms += 1
    return terms


def _draw_count_odds(rng: Draws, odd_share: float) -> list[int]:
    return [
        2 * rng.integer(-500, 499) + 1 if rng.chance(odd_share) else 2 * rng.integer(-500, 500)
        for _ in range(rng.integer(1, 50))
    ]


@problem(
    Group(9, 100, lambda rng: _draw_count_odds(rng, 1)),
    Group(9, 100, lambda rng: _draw_count_odds(rng, 0)),
    Group(150, 1800, lambda rng: _draw_count_odds(rng, rng.random())),
    edges=[
        [],
        *([number] for number in (*range(-7, 8), -1000, -999, 999, 1000)),
        *map(list, product((0, 7, -3), (4, 7, -11, -26))),
    ],
    literals=(0, 1, 2),
)
def count_odds(numbers: list[int]) -> int:
    """Count the odd numbers in a list."""
    return solutions.count_odds(numbers)[0]


def _draw_digits(rng: Draws) -> int:
    length = rng.integer(1, 10)
    return rng.choice((-1, 1)) * rng.integer(10 ** (length - 1), 10**length - 1)


@problem(
    Group(85, 1000, _draw_digits),
    edges=[
        *(0, 7, -4, 10, -10, 300, -5005, 60_000, 1_000_001, -20_300_400, 808_000_808),
        *(10**9, -(10**9), 10**10 - 1, 1 - 10**10),
    ],
    literals=("\n",),
)
def digits(number: int) -> str:
    """A number's digits from the last to the first, one to a line, the first with its sign."""
    text = str(abs(number))
    return _lines([*text[:0:-1], "-" * (number < 0) + text[0]])


@problem(
    Group(83, 1000, lambda rng: rng.integer(20, 9999)),
    edges=[1, 2, 9, 9999, 9605, *(root * root + d for root in (2, 4, 6, 10) for d in (-1, 0, 1))],
)
def even_squares(limit: int) -> str:
    """The even squares below a number, one to a line."""
    return _lines(root * root for root in range(2, math.isqrt(limit - 1) + 1, 2))


def _draw_loop(rng: Draws) -> tuple[int, int, int]:
    start, step = rng.integer(-500, 499), rng.integer(1, 10)
    return start, start + rng.integer(1, 20 * step), step


def _draw_loop_around_zero(rng: Draws) -> tuple[int, int, int]:
    step = rng.integer(1, 10)
    return rng.integer(-10 * step, -1), rng.integer(0, 10 * step - 1), step


@problem(Group(10, 100, _draw_loop_around_zero), Group(90, 900, _draw_loop))
def for_loop_index(start: int, end: int, step: int) -> str:
    """The numbers from a start to below an end by a step, one to a line."""
    return _lines(range(start, end, step))


@problem(
    Group(159, 2000, lambda rng: (*sorted(rng.sample(range(101), 4))[::-1], rng.integer(0, 100))),
    edges=[
        *(
            (*thresholds, threshold + offset)
            for thresholds in ((85, 70, 55, 40), (62, 47, 23, 9))
            for threshold in thresholds
            for offset in (1, 0, -1)
        ),
        *((100, 99, 98, 97, score) for score in (100, 99, 98, 97, 96, 0)),
        *((3, 2, 1, 0, score) for score in (100, 4, 3, 2, 1, 0)),
        *((100, 66, 33, 1, score) for score in (100, 99, 50, 1, 0)),
    ],
    literals=("Student has a ", " grade.", *"ABCDF"),
)
def grade(for_a: int, for_b: int, for_c: int, for_d: int, score: int) -> str:
    """A sentence with the letter that a score earns, given the least scores for A to D."""
    return f"Student has a {solutions.grade(for_a, for_b, for_c, for_d, score)[0]} grade."


def _draw_last_index_of_zero(rng: Draws) -> list[int]:
    return rng.shuffled([0] * rng.integer(1, 6) + rng.integers(rng.integer(0, 44), -50, 50))


_ORDERS_OF_FOUR = [
    list(order)
    for items in ((0, 3, -17, 42), (0, 0, 6, -25), (0, 0, 0, 11))
    for order in sorted(set(permutations(items)))
]


@problem(
    Group(30, 20, [[0] * length for length in range(1, 51)]),
    Group(34, 6, _ORDERS_OF_FOUR),
    Group(78, 974, _draw_last_index_of_zero),
    edges=[pair for other in (1, -1, 50, -36) for pair in ([0, other], [other, 0])],
    literals=(0,),
)
def last_index_of_zero(numbers: list[int]) -> int:
    """The index of the last 0 in a list."""
    return len(numbers) - 1 - numbers[::-1].index(0)


def _draw_with_equals(rng: Draws, equal: int, length: int) -> tuple[int, ...]:
    repeated, *others = rng.integers(length - equal + 1, -100, 100)
    return tuple(rng.shuffled([repeated] * equal + others))


@problem(
    Group(60, 600, lambda rng: _draw_with_equals(rng, 1, 3)),
    Group(30, 300, lambda rng: _draw_with_equals(rng, 2, 3)),
    Group(10, 100, lambda rng: _draw_with_equals(rng, 3, 3)),
)
def median(first: int, second: int, third: int) -> int:
    """The middle one of three numbers."""
    return sorted((first, second, third))[1]


def _draw_mirrored(rng: Draws, changes: int) -> tuple[list[int], list[int]]:
    numbers = _numbers(rng)
    mirrored = numbers[::-1]
    for _ in range(changes):
        mirrored[rng.integer(0, len(numbers) - 1)] = rng.integer(-1000, 1000)
    return numbers, mirrored


def _draw_two_lists(rng: Draws, shortest: int = 1) -> tuple[list[int], list[int]]:
    first = _numbers(rng, shortest)
    return first, rng.integers(len(first), -1000, 1000)


@problem(
    Group(37, 500, lambda rng: _draw_mirrored(rng, 0)),
    Group(10, 100, lambda rng: (numbers := _numbers(rng), numbers.copy())),
    Group(20, 200, lambda rng: _draw_mirrored(rng, rng.integer(1, 5))),
    Group(10, 200, _draw_two_lists),
    edges=[
        *(([], []), ([0], [0]), ([6], [6]), ([6], [-6]), ([-1000], [1000])),
        *(([3, 8], other) for other in ([8, 3], [3, 8], [8, 8], [3, 3])),
        *(([2, -5, 9], list(order)) for order in permutations((2, -5, 9))),
        *(([4, 4], [4, 4]), ([7, 1, 7], [7, 1, 7]), ([7, 1, 7], [7, 2, 7]), ([7, 1, 7], [1, 7, 1])),
        *(([12, 0, 0, 12], other) for other in ([12, 0, 0, 12], [0, 12, 12, 0])),
        *(([1, 2, 3, 4, 5], other) for other in ([5, 4, 3, 2, 1], [5, 2, 3, 4, 1])),
    ],
)
def mirror_image(first: list[int], second: list[int]) -> bool:
    """Whether one list is the other reversed."""
    return first == second[::-1]


def _draw_signed(rng: Draws, negative_share: float) -> list[int]:
    return [
        rng.integer(-1000, -1) if rng.chance(negative_share) else rng.integer(0, 1000)
        for _ in range(rng.integer(1, 50))
    ]


@problem(
    Group(9, 100, lambda rng: _draw_signed(rng, 1)),
    Group(9, 100, lambda rng: _draw_signed(rng, 0)),
    Group(165, 1800, lambda rng: _draw_signed(rng, rng.random())),
    edges=[
        [],
        *([number] for number in (-1000, -2, -1, 0, 1, 2, 1000)),
        *map(list, product((-31, 0, 58), (-1, 0, 7))),
    ],
    literals=(0, []),
)
def negative_to_zero(numbers: list[int]) -> list[int]:
    """Replace each negative number in a list by 0."""
    return [max(number, 0) for number in numbers]


@problem(
    Group(25, 1000, lambda rng: (rng.uniform(-100, 100), rng.integer(-100, 100))),
    tolerance=FOUR_DECIMALS,
)
def number_io(real: float, whole: int) -> float:
    """The sum of a float and an integer."""
    return real + whole


@problem(
    Group(73, 920, lambda rng: rng.integer(-10_000, 10_000)),
    edges=[-10_000, -1, 0, 500, 1500, 2500, 10_000, *range(995, 1005), *range(1995, 2005)],
    fixed_tests=[*range(980, 1020), *range(1980, 2020)],
    literals=("small", "large"),
)
def small_or_large(number: int) -> str:
    """The word small below 1,000, large from 2,000, and the empty string between."""
    return solutions.small_or_large(number)[0]


@problem(
    Group(60, 600, lambda rng: _draw_with_equals(rng, 1, 4)),
    Group(20, 200, lambda rng: tuple(rng.integers(4, 0, 100))),
    Group(10, 100, lambda rng: _draw_with_equals(rng, 3, 4)),
    Group(5, 100, lambda rng: _draw_with_equals(rng, 4, 4)),
    edges=[(0, 0, 0, 0), (-100, 0, 1, 100), (100, 99, 100, 100), (5, 5, -5, 5), (-1, -2, -3, -4)],
)
def smallest(first: int, second: int, third: int, fourth: int) -> int:
    """The least of four numbers."""
    return min(first, second, third, fourth)


@problem(
    Group(44, 0, range(6, 100)),
    edges=[*range(1, 6), 100],
    fixed_tests=range(1, 101),
    literals=(0, 1),
)
def sum_of_squares(count: int) -> int:
    """The sum of the squares from 1 to n."""
    return sum(number * number for number in range(1, count + 1))


@problem(
    Group(90, 1000, lambda rng: rng.floats(rng.integer(1, 50), -1000, 1000)),
    edges=[
        *([0.0], [1.0], [-62.5], [1000.0], [-1000.0]),
        *([0.0, 0.0], [3.0, 4.0], [-250.75, 250.75], [0.125, -811.5], [1000.0, 1000.0]),
    ],
    tolerance=FOUR_DECIMALS,
)
def vector_average(numbers: list[float]) -> float:
    """The mean of a list of floats."""
    return math.fsum(numbers) / len(numbers)  # `sum` of floats differs between Python's versions.


@problem(
    Group(10, 100, lambda rng: _draw_two_lists(rng, 50)),
    Group(125, 1400, _draw_two_lists),
    edges=[
        ([], []),
        *(([first], [second]) for first, second in product((0, 9, -1000), (0, 1000, -4))),
        *(([0, 0], [0, 0]), ([1, 2], [30, 40]), ([-7, 7], [7, -7]), ([65, -3], [0, -210])),
        ([1000, -1000], [1000, -1000]),
    ],
    literals=([],),
)
def vectors_summed(first: list[int], second: list[int]) -> list[int]:
    """Add two lists, item by item."""
    return [a + b for a, b in zip(first, second, strict=True)]


@problem(
    Group(135, 50, range(13, 198)),
    edges=[*range(1, 13), 198, 199, 200],
    tolerance=5e-6,  # The answers are rounded to five decimals.
)
def wallis_pi(count: int) -> float:
    """The product of the first n of 2/3, 4/3, 4/5, 6/5, 6/7 and so on."""
    factors = ((index + 2 + index % 2) / (index + 3 - index % 2) for index in range(count))
    return round(math.prod(factors), 5)
