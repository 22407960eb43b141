"""Seeded pairs of an output and an expected one, scored on the native engine and by `Measure`."""

import random

import numpy as np

from g3p._core.program_texts import ProgramTexts
from g3p.problems.cases import Cases
from g3p.problems.measures import Measure
from g3p.sandbox import Sandbox
from g3p.sandbox.scorer import SandboxScorer

# Each type, with the items to draw from.
ALPHABETS = {
    "two letters": ("str", "ab"),
    "letters that collide when hashed": ("str", "a\0\xffšɡĀǿ😀 \n"),
    "many letters": ("str", [chr(code) for code in range(3000)]),
    "ints": ("list[int]", [0, 1, -1, 255, 256, 2**32, 2**63 - 1, -(2**63)]),
    "mostly ints": ("list[int]", [0, 1, 2] * 30 + [True, 1.00001, "a"]),
    "floats": ("list[float]", [0.0, 0.00007, 0.00014, 1.0]),
    "words": ("list[str]", ["", "a", "ab"]),
    "lists": ("list[list[int]]", [[], [1], [1, 2], [1.00001], [[1]]]),
}
LENGTHS = [0, 1, 2, 5, 20, 63, 64, 65, 127, 128, 129, 300]  # Around the ends of 64-bit words.


def random_pair(rng, items):
    """Return two lists that may have their start, their end, or most of their items in common."""
    start, end = (rng.choices(items, k=rng.choice([0, 0, 0, 1, 63, 64, 70])) for _ in range(2))
    first, second = (rng.choices(items, k=rng.choice(LENGTHS)) for _ in range(2))
    if rng.random() < 0.4:
        first = [item for old in second for item in rng.choice([[old]] * 9 + [[], [old, items[0]]])]
    return start + first + end, start + second + end


def check_errors(alphabet, seed, count):
    """Assert that `count` edit distances agree, and return them."""
    (kind, items), rng = ALPHABETS[alphabet], random.Random(seed)
    convert = "".join if kind == "str" else list
    pairs = [[(convert(each),) for each in random_pair(rng, items)] for _ in range(count)]
    cases, measure = Cases(*zip(*pairs, strict=True), (kind,), (kind,)), Measure("distance")
    scorer = SandboxScorer(Sandbox("native").fitted_to(cases), cases, measure)
    errors = scorer.errors(ProgramTexts.of(["res0 = in0"]), np.arange(1), np.arange(count))[0]
    for error, pair in zip(errors, pairs, strict=True):
        assert error == measure.error(*pair), pair
    return errors.tolist()
