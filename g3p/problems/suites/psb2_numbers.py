"""The problems of PSB2 whose inputs are numbers, or lists of them.

Floats come only from operations that IEEE 754 defines exactly, and from `math.fsum`, so the cases
are equal on every platform. `sum`, `**` and `math.dist` are not.
"""

import math
from collections.abc import Callable
from itertools import accumulate, combinations, combinations_with_replacement

from g3p.problems.builtin import solutions
from g3p.problems.suites.definition import Group, problem
from g3p.problems.suites.draws import Draws

MILLION = 1_000_000
THREE_DECIMALS = 5e-4  # The suite rounds most errors in floats to three decimals.


def _integer_lists(shortest: int, longest: int, low: int, high: int) -> Callable[..., list[int]]:
    return lambda rng: rng.integers(rng.integer(shortest, longest), low, high)


def _draw_basement(rng: Draws) -> list[int]:
    """Choose the answer first. An item is the more often negative, the later it comes."""
    length = rng.integer(1, 20)
    answer, random = rng.integer(0, length - 1), rng.random

    def item(index: int) -> int:
        return int(random() * 101) * (-1 if random() * (length + 1) < index + 1 else 1)

    # Redrawing the whole list takes hundreds of tries. So redraw single items, and keep the total
    # low enough for the items before the answer to bring it back to zero.
    numbers, total = [], 0
    for index in range(answer + 1):
        low, high = (0, 60 + 30 * (answer - index)) if index < answer else (-100, -1)
        while not low <= total + (number := item(index)) <= high:
            pass
        numbers.append(number)
        total += number
    return numbers + [item(index) for index in range(answer + 1, length)]


@problem(
    Group(165, 2000, _draw_basement),
    edges=[
        *([number] for number in (-1, -2, -37, -100)),
        *([first, second] for first in (-1, -64) for second in (-100, 0, 1, 100)),
        *([0, -1], [0, -100], [1, -2], [42, -43], [99, -100]),
        *([0, 0, -1], [0, -1, 1], [-1, 1, -1], [1, -1, -1], [8, -9, 70], [30, -30, -5]),
        *([100, -100, -1], [50, 49, -100], [12, -7, -6], [3, -90, -90], [-20, 60, -80]),
        *([-1] * 20, [-100] * 20, [0] * 19 + [-1], [1] * 19 + [-20], [-1] + [100] * 19),
        *([100] * 9 + [-100] * 11, [7, -7] * 9 + [7, -8]),
    ],
    literals=([], -1, 0, 1),
)
def basement(numbers: list[int]) -> int:
    """The first index at which the running total of a list is below zero."""
    return next(index for index, total in enumerate(accumulate(numbers)) if total < 0)


def _draw_bouncing_balls(rng: Draws) -> tuple[float, float, int]:
    height = rng.uniform(1, 100)
    return height, rng.uniform(1, height), rng.integer(1, 20)


@problem(
    Group(190, 2000, _draw_bouncing_balls),
    edges=[
        *((*heights, n) for heights in ((1.0, 1.0), (100.0, 1.0), (100.0, 99.9)) for n in (1, 20)),
        *((4.0, 2.0, 1), (4.0, 2.0, 2), (37.5, 12.25, 1), (81.3, 64.7, 1)),
    ],
    literals=(0.0, 1.0, 2.0),
    tolerance=1e-3,  # The suite's own answers are up to 0.0006 off: its ratio is a 32-bit float.
)
def bouncing_balls(height: float, first_bounce: float, bounces: int) -> float:
    """How far a ball travels, given its height, its first bounce and the number of bounces."""
    total, distance = 0.0, height + first_bounce
    for _ in range(bounces):
        total += distance
        distance *= first_bounce / height
    return total


@problem(
    Group(166, 2000, lambda rng: rng.integer(1, 10_000)),
    edges=[*range(1, 31), 35, 41, 109, 10_000],
    literals=(0, 1, 5, 10, 25),
)
def coin_sums(cents: int) -> tuple[int, int, int, int]:
    """The numbers of coins of 1, 5, 10 and 25 cents that make an amount, largest first."""
    return cents % 5, cents % 25 % 10 // 5, cents % 25 // 10, cents // 25


@problem(
    Group(20, 250, _integer_lists(1, 1, 0, 10_000)),
    Group(20, 250, _integer_lists(2, 2, 0, 10_000)),
    Group(50, 500, _integer_lists(3, 5, 0, 10_000)),
    Group(5, 50, _integer_lists(20, 20, 0, 10_000)),
    Group(95, 950, _integer_lists(1, 20, 0, 10_000)),
    edges=[
        *([0], [1], [64], [10_000]),
        *([0, 73], [73, 0], [5, 5], [1, 10_000], [9999, 2], [10_000, 10_000]),
    ],
    literals=(0, []),
)
def cut_vector(numbers: list[int]) -> tuple[list[int], list[int]]:
    """Cut a list in two, so that the sums of the parts are as near as possible."""
    total = sum(numbers)
    best, least = 1, math.inf
    for cut, left in enumerate(accumulate(numbers[:-1]), 1):
        if least and abs(total - 2 * left) <= least:  # The last best cut, or the first even one.
            best, least = cut, abs(total - 2 * left)
    return numbers[:best], numbers[best:]


@problem(
    Group(10, 100, lambda rng: (rng.integer(1, 100),) * 2),
    Group(175, 1900, lambda rng: (rng.integer(1, 100), rng.integer(1, 100))),
    edges=[
        *((sides, sides) for sides in (1, 2, 6, 100)),
        *((1, 2), (2, 1), (2, 3), (3, 2), (20, 21), (21, 20), (99, 100), (100, 99)),
        *((1, 100), (100, 1), (100, 2)),
    ],
    literals=(0.0, 1.0),
    tolerance=THREE_DECIMALS,
)
def dice_game(n: int, m: int) -> float:
    """The chance that a die with n sides shows more than one with m sides."""
    return (n - 1) / (2 * m) if n <= m else 1 - (m + 1) / (2 * n)


def _draw_find_pair(rng: Draws, length: int) -> tuple[list[int], int]:
    while True:
        numbers = rng.sample(range(-10_000, 10_001), length)
        target, present = sum(rng.sample(numbers, 2)), set(numbers)
        if sum(target - number in present for number in numbers) == 2:
            return numbers, target


@problem(
    Group(25, 0, lambda rng: _draw_find_pair(rng, 4)),
    Group(25, 0, lambda rng: _draw_find_pair(rng, 5)),
    Group(125, 2000, lambda rng: _draw_find_pair(rng, rng.integer(2, 20))),
    edges=[
        (numbers, sum(pair))
        for numbers in (
            *([1, 2], [9, 4], [-3, 8], [6, -20], [-7, -2], [0, 5], [12, -12]),
            *([10_000, 9999], [-9999, -10_000], [-10_000, 10_000]),
            *([2, 30, 400], [75, -8, -600], [0, 10_000, -9000], [-1, -5, -3000], [811, 4, 56]),
        )
        for pair in combinations(numbers, 2)
    ],
    literals=(-1, 0, 1, 2),
)
def find_pair(numbers: list[int], target: int) -> tuple[int, int]:
    """Find the two numbers in a list that add up to a target."""
    return next((first, target - first) for first in numbers if target - first in numbers)


@problem(
    Group(176, 2000, lambda rng: rng.integer(1, MILLION)),
    edges=[*range(1, 21), 50_000, 50_001, 50_002, 50_010],
    literals=("Fizz", "Buzz", "FizzBuzz", 0, 3, 5),
)
def fizz_buzz(number: int) -> str:
    """Fizz for multiples of 3, Buzz for 5, FizzBuzz for both, else the number."""
    return solutions.fizz_buzz(number)[0]


@problem(
    Group(75, 1000, _integer_lists(1, 5, 6, 10_000)),
    Group(88, 1000, _integer_lists(6, 20, 6, 10_000)),
    edges=[
        *([mass] for mass in (*range(6, 18), 9997, 9998, 9999, 10_000)),
        *map(list, combinations_with_replacement((6, 8, 13, 10_000), 2)),
        *([mass] * count for mass in (6, 11, 9999) for count in (3, 10, 20)),
        *([9, 7], [10_000] * 20),
    ],
    literals=(0, 1, 2, 3),
)
def fuel_cost(masses: list[int]) -> int:
    """Divide each number in a list by 3, round down, subtract 2, and add them up."""
    return solutions.fuel_cost(masses)[0]


@problem(
    Group(194, 2000, lambda rng: (rng.integer(1, MILLION), rng.integer(1, MILLION))),
    edges=[(1, 1), (12, 18), (35, 7), (1, MILLION), (MILLION, MILLION), (600_000, 840_000)],
)
def gcd(first: int, second: int) -> int:
    """The greatest common divisor of two numbers."""
    return math.gcd(first, second)


@problem(
    Group(190, 2000, _integer_lists(1, 20, 0, 1000)),
    edges=[
        *([], [0], [1000], [0] * 20, [64] * 5, [3, 8], [8, 3], [9, 2, 9, 1]),
        *(list(range(50, 1001, 50)), list(range(950, -1, -50))),
    ],
    literals=([],),
)
def leaders(numbers: list[int]) -> list[int]:
    """The items of a list that no later item exceeds."""
    return [number for index, number in enumerate(numbers) if number == max(numbers[index:])]


@problem(
    Group(180, 2000, _integer_lists(16, 16, 0, 9)),
    edges=[
        *([digit] * 16 for digit in range(10)),
        *(
            [0] * index + [digit] + [0] * (15 - index)
            for index, digit in enumerate((4, 4, 5, 5, 9, 9, 1, 7))
        ),
        *([0] * 14 + [8, 0], [0] * 15 + [8]),
    ],
    literals=(0, 2, 9, 10),
)
def luhn(digits: list[int]) -> int:
    """The total of 16 digits, with every other one doubled and then less 9 if over 9."""
    return sum(2 * digit - 9 * (digit > 4) for digit in digits[::2]) + sum(digits[1::2])


def _draw_shopping_list(rng: Draws) -> tuple[list[float], ...]:
    length = rng.integer(1, 20)
    return tuple([cents / 100 for cents in rng.integers(length, 0, top)] for top in (5000, 10_000))


@problem(
    Group(190, 2000, _draw_shopping_list),
    edges=[
        *(([price], [discount]) for price in (0.01, 50.0) for discount in (0.0, 100.0)),
        *(([20.0], [25.0]), ([8.4, 31.75], [0.0, 100.0]), ([8.4, 31.75], [100.0, 0.0])),
        *(([50.0] * 20, [discount] * 20) for discount in (0.0, 12.5, 100.0)),
    ],
    literals=(0.0, 100.0),
    tolerance=0.0051,  # Half a cent, and a little for a total that lies half-way between two.
)
def shopping_list(prices: list[float], discounts: list[float]) -> float:
    """The total of a list of prices, each less its discount in percent."""
    pairs = zip(prices, discounts, strict=True)
    return round(math.fsum(price * (100 - discount) / 100 for price, discount in pairs), 2)


def _draw_snow_day(rng: Draws) -> tuple[int, float, float, float]:
    return rng.integer(0, 20), rng.uniform(0, 20), rng.uniform(0, 10), rng.random()


@problem(
    Group(188, 2000, _draw_snow_day),
    edges=[
        *((0, 0.0, 0.0, 0.0), (0, 13.5, 4.0, 0.5), (1, 8.0, 3.0, 0.25), (2, 8.0, 3.0, 0.25)),
        *((20, snow, 10.0, melt) for snow in (0.0, 20.0) for melt in (0.0, 1.0)),
        *((6, 17.0, 0.0, 0.0), (6, 17.0, 0.0, 0.1), (9, 0.0, 2.5, 0.4), (20, 20.0, 0.0, 1.0)),
    ],
    literals=(0, 1, -1, 0.0, 1.0, -1.0),
    tolerance=THREE_DECIMALS,
)
def snow_day(hours: int, snow: float, fall: float, melt: float) -> float:
    """The snow left after some hours, in each of which a share melts and more falls."""
    for _ in range(hours):
        snow = snow * (1 - melt) + fall
    return snow


@problem(
    Group(170, 2000, lambda rng: rng.integer(0, MILLION - 2)),
    edges=[
        *range(13),
        *(20, 34, 43, 99, 100, 101, 305, 987, 1000, 4444, 7070, 12_345, 90_009, 100_000),
        *(456_789, MILLION - 1, MILLION),
    ],
    literals=(0, 1, 2, ""),
)
def square_digits(number: int) -> str:
    """The squares of a number's digits, written one after another."""
    return "".join(str(int(digit) ** 2) for digit in str(number))


def _points(fewest: int, most: int) -> Callable[[Draws], tuple[list[float], list[float]]]:
    def draw(rng: Draws) -> tuple[list[float], list[float]]:
        dimensions = rng.integer(fewest, most)
        return rng.floats(dimensions, -100, 100), rng.floats(dimensions, -100, 100)

    return draw


@problem(
    Group(5, 50, _points(1, 1)),
    Group(30, 300, _points(2, 2)),
    Group(30, 300, _points(3, 3)),
    Group(20, 200, _points(4, 4)),
    Group(10, 100, _points(5, 5)),
    Group(100, 1050, _points(6, 20)),
    edges=[
        *(([0.0], [0.0]), ([100.0], [-100.0]), ([1.0, 2.0], [4.0, 6.0])),
        *(([-7.5, 61.25, 3.0], [-7.5, 61.25, 3.0]), ([-100.0] * 20, [100.0] * 20)),
    ],
    literals=([], 0),
    tolerance=THREE_DECIMALS,
)
def vector_distance(first: list[float], second: list[float]) -> float:
    """The Euclidean distance between two points."""
    return math.sqrt(math.fsum((a - b) * (a - b) for a, b in zip(first, second, strict=True)))
