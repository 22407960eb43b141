"""Reference solutions. Each takes a case's inputs and returns the tuple of its outputs."""

import math
from itertools import combinations

_TILES = {1: "aeilnorstu", 2: "dg", 3: "bcmp", 4: "fhvwy", 5: "k", 8: "jx", 10: "qz"}
LETTER_SCORES = {
    letter: score for score, letters in _TILES.items() for letter in letters + letters.upper()
}


def count_odds(numbers: list[int]) -> tuple[int]:
    return (sum(number % 2 for number in numbers),)


def find_pair(numbers: list[int], target: int) -> tuple[int, int]:
    return pairs_summing_to(numbers, target)[0]


def pairs_summing_to(numbers: list[int], target: int) -> list[tuple[int, int]]:
    return [pair for pair in combinations(numbers, 2) if sum(pair) == target]


def fizz_buzz(number: int) -> tuple[str]:
    return ("Fizz" * (number % 3 == 0) + "Buzz" * (number % 5 == 0) or str(number),)


def fuel_cost(masses: list[int]) -> tuple[int]:
    return (sum(mass // 3 - 2 for mass in masses),)


def gcd(first: int, second: int) -> tuple[int]:
    return (math.gcd(first, second),)


def grade(for_a: int, for_b: int, for_c: int, for_d: int, score: int) -> tuple[str]:
    missed = sum(score < threshold for threshold in (for_a, for_b, for_c, for_d))
    return ("ABCDF"[missed],)


def scrabble_score(text: str) -> tuple[int]:
    return (sum(LETTER_SCORES.get(character, 0) for character in text),)


def small_or_large(number: int) -> tuple[str]:
    return ("small" if number < 1000 else "large" if number >= 2000 else "",)
