"""The built-in problems. Their statements come from the PSB1 and PSB2 benchmark suites."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from g3p.problems.builtin import solutions
from g3p.problems.cases import Value

_SCORE_TABLE_LENGTH = 127


@dataclass(frozen=True)
class BuiltinProblem:
    """A built-in problem's description. Its files are in grammars/ and datasets/.

    Attributes:
        summary: The line that `g3p list` prints.
        solution: The reference solution, from `solutions`.
        input_types: The type of each input.
        output_types: The type of each output.
        edge_cases: How many of the first training cases are fixed, not random.
        constants: Values that programs may read, by name.
        literals: The literals that the problem's statement names, for a generated grammar.
        tolerance: How far a float output may be off, or None for g3p's default.
    """

    summary: str
    solution: Callable[..., tuple[Value, ...]]
    input_types: tuple[str, ...]
    output_types: tuple[str, ...]
    edge_cases: int
    constants: dict[str, Value] = field(default_factory=dict)
    literals: tuple[Value, ...] = ()
    tolerance: float | None = None

    def reference(self, inputs: tuple[Any, ...]) -> tuple[Value, ...]:
        """Return the correct outputs for one case's inputs."""
        return self.solution(*inputs)


BUILTIN_PROBLEMS = {
    "count-odds": BuiltinProblem(
        "Count the odd numbers in a list",
        solutions.count_odds,
        input_types=("list[int]",),
        output_types=("int",),
        edge_cases=28,
    ),
    "find-pair": BuiltinProblem(
        "Find the two numbers in a list that add up to a target",
        solutions.find_pair,
        input_types=("list[int]", "int"),
        output_types=("int", "int"),
        edge_cases=22,
    ),
    "fizz-buzz": BuiltinProblem(
        "Fizz for multiples of 3, Buzz for 5, FizzBuzz for both, else the number",
        solutions.fizz_buzz,
        input_types=("int",),
        output_types=("str",),
        edge_cases=25,
        literals=(3, 5, "Fizz", "Buzz", "FizzBuzz"),
    ),
    "fuel-cost": BuiltinProblem(
        "Divide each number in a list by 3, round down, subtract 2, and add them up",
        solutions.fuel_cost,
        input_types=("list[int]",),
        output_types=("int",),
        edge_cases=24,
        literals=(2, 3),
    ),
    "gcd": BuiltinProblem(
        "The greatest common divisor of two numbers",
        solutions.gcd,
        input_types=("int", "int"),
        output_types=("int",),
        edge_cases=18,
    ),
    "grade": BuiltinProblem(
        "The letter that a score earns, given the least scores for A, B, C and D",
        solutions.grade,
        input_types=("int",) * 5,
        output_types=("str",),
        edge_cases=35,
        literals=("A", "B", "C", "D", "F"),
    ),
    "scrabble-score": BuiltinProblem(
        "The Scrabble score of a string",
        solutions.scrabble_score,
        input_types=("str",),
        output_types=("int",),
        edge_cases=44,
        constants={
            "scrabblescore": [
                solutions.LETTER_SCORES.get(chr(code), 0) for code in range(_SCORE_TABLE_LENGTH)
            ]
        },
    ),
    "small-or-large": BuiltinProblem(
        "small below 1,000, large from 2,000, and the empty string between",
        solutions.small_or_large,
        input_types=("int",),
        output_types=("str",),
        edge_cases=25,
        literals=(1000, 2000, "small", "large", ""),
    ),
}
