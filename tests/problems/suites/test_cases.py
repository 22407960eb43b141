"""The generated cases against the suites' definitions, and the solutions against the real cases."""

import gzip
import hashlib
import json
import math
import re
from collections import Counter
from functools import cache
from itertools import combinations_with_replacement
from pathlib import Path

import pytest

from g3p.problems import Problem
from g3p.problems.measures import Measure
from g3p.problems.suites import FULL_NAMES, SUITE_PROBLEMS, SUITES
from tests.shared import SHARED

DIGESTS = json.loads(Path(__file__).with_name("digests.json").read_text())
each_problem = pytest.mark.parametrize("name", SUITE_PROBLEMS)
needs_suites = pytest.mark.skipif(
    not (SHARED / "suites").is_dir(), reason="the suites' real cases are not in ../shared/suites"
)


def within(low, high, *numbers):
    return all(low <= number <= high for number in numbers)


def numbers(items, shortest, longest, low, high):
    return shortest <= len(items) <= longest and within(low, high, *items)


def match(pattern, *texts):
    return all(re.fullmatch(pattern, text) for text in texts)


def has_one_pair(items, target):
    return sum(a + b == target for a, b in combinations_with_replacement(items, 2)) == 1


def has_one_best_cut(items):
    gaps = sorted(abs(sum(items[:cut]) - sum(items[cut:])) for cut in range(1, len(items)))
    return len(gaps) < 2 or gaps[0] < gaps[1]


VISIBLE, PRINTABLE, WORDS = "[ -~\n\t]", "[ -~]", "([a-z]+( [a-z]+)*)?"
FRAME = "(X|[0-9]/|[-1-9]{2})"
# fmt: off
# For each problem: its numbers of edge, training and test cases, and which inputs are valid.
DEFINITIONS = {
    "checksum": (12, 100, 1000, lambda s: match(VISIBLE + "{,50}", s)),
    "collatz-numbers": (16, 200, 2000, lambda n: within(1, 10_000, n)),
    "compare-string-lengths": (22, 100, 1000, lambda *s: match(VISIBLE + "{,49}", *s)),
    "count-odds": (32, 200, 2000, lambda v: numbers(v, 0, 50, -1000, 1000)),
    "digits": (15, 100, 1000, lambda n: abs(n) < 10**10),
    "double-letters": (32, 100, 1000, lambda s: match(VISIBLE + "{,20}", s)),
    "even-squares": (17, 100, 1000, lambda n: within(1, 9999, n)),
    "for-loop-index": (0, 100, 1000, lambda start, end, step:
        within(-500, 499, start) and within(1, 10, step) and within(1, 20 * step, end - start)),
    "grade": (41, 200, 2000, lambda a, b, c, d, n: 100 >= a > b > c > d >= 0 <= n <= 100),
    "last-index-of-zero": (8, 150, 1000, lambda v: numbers(v, 1, 50, -50, 50) and 0 in v),
    "median": (0, 100, 1000, lambda *n: within(-100, 100, *n)),
    "mirror-image": (23, 100, 1000, lambda v, w:
        len(v) == len(w) and numbers(v + w, 0, 100, -1000, 1000)),
    "negative-to-zero": (17, 200, 2000, lambda v: numbers(v, 0, 50, -1000, 1000)),
    "number-io": (0, 25, 1000, lambda *n: within(-100, 100, *n)),
    "pig-latin": (33, 200, 1000, lambda s: len(s) <= 50 and match(WORDS, s)),
    "replace-space-with-newline": (30, 100, 1000, lambda s: match(PRINTABLE + "{,20}", s)),
    "scrabble-score": (50, 200, 1000, lambda s: match(VISIBLE + "{,20}", s)),
    "small-or-large": (27, 100, 1000, lambda n: abs(n) <= 10_000),
    "smallest": (5, 100, 1000, lambda *n: within(-100, 100, *n)),
    "string-differences": (30, 200, 2000, lambda *s: match("[!-~]{,10}", *s)),
    "string-lengths-backwards": (10, 100, 1000, lambda v:
        len(v) <= 50 and match(VISIBLE + "{,50}", *v)),
    "sum-of-squares": (6, 50, 100, lambda n: within(1, 100, n)),
    "super-anagrams": (30, 200, 2000, lambda *s: match("[a-z]{,20}", *s)),
    "syllables": (17, 100, 1000, lambda s: match(r"[ -@\[-~]{,20}", s)),
    "vector-average": (10, 100, 1000, lambda v: numbers(v, 1, 50, -1000, 1000)),
    "vectors-summed": (15, 150, 1500, lambda v, w:
        len(v) == len(w) and numbers(v + w, 0, 100, -1000, 1000)),
    "wallis-pi": (15, 150, 50, lambda n: within(1, 200, n)),
    "word-stats": (36, 100, 1000, lambda s: match(VISIBLE + "{1,100}", s) and set(s) & set(".!?")),
    "x-word-lines": (46, 150, 2000, lambda s, n: match("[ -~\n]{,100}", s) and within(1, 10, n)),

    "basement": (35, 200, 2000, lambda v: numbers(v, 1, 20, -100, 100)),
    "bouncing-balls": (10, 200, 2000, lambda h, b, n: 1 <= b <= h <= 100 and within(1, 20, n)),
    "bowling": (21, 200, 2000, lambda s:
        match(FRAME + "{9}([-1-9]{2}|[0-9]/[-1-9X]|X[0-9]/|X[-1-9X]{2})", s)),
    "camel-case": (11, 200, 2000, lambda s: len(s) <= 20 and match(WORDS, s.replace("-", " "))),
    "coin-sums": (34, 200, 2000, lambda n: within(1, 10_000, n)),
    "cut-vector": (10, 200, 2000, lambda v: numbers(v, 1, 20, 0, 10_000) and has_one_best_cut(v)),
    "dice-game": (15, 200, 2000, lambda *n: within(1, 100, *n)),
    "find-pair": (25, 200, 2000, lambda v, target:
        numbers(v, 2, 20, -10_000, 10_000) and len(set(v)) == len(v) and has_one_pair(v, target)),
    "fizz-buzz": (24, 200, 2000, lambda n: within(1, 10**6, n)),
    "fuel-cost": (37, 200, 2000, lambda v: numbers(v, 1, 20, 6, 10_000)),
    "gcd": (6, 200, 2000, lambda *n: within(1, 10**6, *n)),
    "indices-of-substring": (20, 200, 2000, lambda text, target:
        match(PRINTABLE + "{1,20}", text) and match(PRINTABLE + "{1,6}", target)),
    "leaders": (10, 200, 2000, lambda v: numbers(v, 0, 20, 0, 1000)),
    "luhn": (20, 200, 2000, lambda v: numbers(v, 16, 16, 0, 9)),
    "mastermind": (20, 200, 2000, lambda *s: match("[BRWYOG]{4}", *s)),
    "middle-character": (15, 200, 2000, lambda s: match(PRINTABLE + "{1,100}", s)),
    "paired-digits": (40, 200, 2000, lambda s: match("[0-9]{2,20}", s)),
    "shopping-list": (10, 200, 2000, lambda prices, discounts:
        numbers(prices, 1, 20, 0, 50) and numbers(discounts, len(prices), len(prices), 0, 100)
        and all(round(x, 2) == x for x in prices + discounts)),
    "snow-day": (12, 200, 2000, lambda hours, snow, fall, melt:
        within(0, 20, hours, snow) and within(0, 10, fall) and within(0, 1, melt)),
    "solve-boolean": (10, 200, 2000, lambda s: match("[tf]([&|][tf]){,19}", s)),
    "spin-words": (30, 200, 2000, lambda s: len(s) <= 20 and match(WORDS, s)),
    "square-digits": (30, 200, 2000, lambda n: within(0, 10**6, n)),
    "substitution-cipher": (10, 200, 2000, lambda a, b, message:
        match("[a-z]{,26}", a, b, message) and len(a) == len(set(a)) == len(set(b)) == len(b)),
    "twitter": (6, 200, 2000, lambda s: match("[!-~]{,200}", s)),
    "vector-distance": (5, 200, 2000, lambda v, w:
        len(v) == len(w) and numbers(v + w, 2, 40, -100, 100)),
}
# fmt: on


@cache
def cases(name):
    return SUITE_PROBLEMS[FULL_NAMES.get(name, name)].cases()


def real_rows(name):
    """Yield the inputs and the outputs of each of the suite's own cases."""
    for path in (SHARED / "suites" / name).glob("*.json.gz"):
        for row in map(json.loads, gzip.decompress(path.read_bytes()).splitlines()):
            yield [tuple(row[key] for key in sorted(row) if key[0] == side) for side in "io"]


def test_the_suites_are_whole_and_share_no_name():
    assert [len(suite) for suite in SUITES.values()] == [29, 25]
    assert FULL_NAMES.keys() == DEFINITIONS.keys()
    assert len(FULL_NAMES) == 54


@needs_suites
@each_problem
def test_the_reference_solution_is_right_on_every_real_case(name):
    problem, rows = SUITE_PROBLEMS[name], list(real_rows(name))
    measure = Measure("pass-fail", problem.tolerance or 0)
    assert len(rows) >= 99
    assert [row for row in rows if measure.error(problem.reference(row[0]), row[1])] == []
    ours = cases(name)[0]
    assert list(map(type, ours.inputs[0] + ours.outputs[0])) == [
        type(value) for side in rows[0] for value in side
    ]


# Where answers are stored rounded, a program should not have to round as well.
UNROUNDED = {
    "psb1/wallis-pi": lambda n: math.prod(1 + (-1) ** k / (k + 1 + k % 2) for k in range(1, n + 1)),
    "psb2/shopping-list": lambda v, w: sum(a * (1 - b / 100) for a, b in zip(v, w, strict=True)),
}


@pytest.mark.parametrize("name", UNROUNDED)
@pytest.mark.parametrize("source", ["generated", pytest.param("real", marks=needs_suites)])
def test_the_unrounded_formula_passes_with_little_to_spare(name, source):
    ours = (row for part in cases(name) for row in zip(part.inputs, part.outputs, strict=True))
    rows = real_rows(name) if source == "real" else ours
    worst = max(abs(UNROUNDED[name](*inputs) - output) for inputs, (output,) in rows)
    assert 0.9 < worst / SUITE_PROBLEMS[name].tolerance <= 1


@each_problem
def test_the_cases_have_the_stated_numbers_ranges_and_types(name):
    problem, (train, test) = SUITE_PROBLEMS[name], cases(name)
    *sizes, is_valid = DEFINITIONS[problem.name]
    assert [problem.edge_cases, len(train), len(test)] == sizes
    assert (problem.train_size, problem.test_size) == (len(train), len(test))
    assert train.inputs[: problem.edge_cases] == problem.edge_inputs
    assert [inputs for inputs in train.inputs + test.inputs if not is_valid(*inputs)] == []
    Problem.from_record(Problem(name, train, test).to_record())  # This checks each value's type.
    assert (problem.tolerance is not None) == ("float" in problem.output_types)


@each_problem
def test_no_input_repeats_a_training_input_unless_the_definition_says_so(name):
    train, test = (list(map(repr, part.inputs)) for part in cases(name))
    assert len(set(train)) == len(train)
    shared = {"psb1/small-or-large": 20, "psb1/sum-of-squares": 50}.get(name, 0)
    assert len(set(train) & set(test)) == shared


@each_problem
def test_the_cases_never_change(name):
    """Results on a problem are comparable only as long as this holds."""
    rows = [[part.inputs, part.outputs] for part in cases(name)]
    assert hashlib.sha256(json.dumps(rows).encode()).hexdigest()[:16] == DIGESTS[name]


def test_changing_the_cases_leaves_the_next_ones_alone():
    problem = SUITE_PROBLEMS["psb1/last-index-of-zero"]
    for (items,) in problem.cases()[0].inputs:
        items.clear()
    assert problem.cases() == cases("last-index-of-zero")


@pytest.mark.parametrize(
    ("name", "kind", "shares"),
    [
        ("median", lambda *n: len(set(n)), {1: 0.1, 2: 0.3, 3: 0.6}),
        ("dice-game", lambda n, m: n == m, {True: 0.06}),
        ("mastermind", lambda code, guess: code == guess, {True: 0.1}),
        ("mirror-image", lambda v, w: v == w[::-1], {True: 0.5}),
        ("cut-vector", lambda v: min(len(v), 6), {1: 0.15, 2: 0.15, 4: 0.11, 6: 0.38}),
        ("vector-distance", lambda v, w: min(len(v), 6), {1: 0.025, 2: 0.15, 4: 0.1, 6: 0.525}),
        ("fuel-cost", lambda v: len(v) <= 5, {True: 0.5}),
        ("last-index-of-zero", lambda v: not any(v), {True: 0.03}),
    ],
)
def test_the_groups_have_their_shares_of_the_test_cases(name, kind, shares):
    inputs = cases(name)[1].inputs
    counts = Counter(kind(*one) for one in inputs)
    assert {key: counts[key] / len(inputs) for key in shares} == pytest.approx(shares, abs=0.02)
