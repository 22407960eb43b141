"""The constants that cases suggest. Each table is made by a rule whose constants are known."""

import math
from random import Random

import pytest

from g3p.grammar_generation.constants.measurements import roundest
from g3p.grammar_generation.plan import Plan
from g3p.grammar_generation.suggestions import Suggestions
from g3p.grammar_generation.supplied import Supplied
from g3p.problems.cases import Cases
from g3p.problems.value_types import type_of


def plan_for(rule, *draws, count=100):
    random = Random(0)
    inputs = [tuple(draw(random) for draw in draws) for _ in range(count)]
    outputs = [(rule(*row),) for row in inputs]
    types = (tuple(map(type_of, rows[0])) for rows in (inputs, outputs))
    return Plan(Cases(tuple(inputs), tuple(outputs), *types), Supplied((), {}, {}))


def suggested(rule, *draws, count=100):
    return Suggestions(plan_for(rule, *draws, count=count))


def cuts(found):
    return [threshold.tests[0] for threshold in found.thresholds]


def integer(random):
    return random.randint(1, 1000)


def real(random):
    return random.uniform(1, 50)


def word(random):
    return "".join(random.choices("abcdefghijklmnöpqrstuvwxyz", k=random.randint(3, 9)))


@pytest.mark.parametrize(
    ("low", "high", "expected"),
    [(987, 1021, 1000), (23, 27, 25), (20, 21, 20), (-3, 8, 0), (-0.26, -0.24, -0.25), (7, 7, 7)],
)
def test_the_roundest_number_has_the_fewest_digits(low, high, expected):
    assert roundest(low, high) == expected


def test_bands_give_their_thresholds():
    found = suggested(lambda n: "low" if n < 200 else "mid" if n < 700 else "high", integer)
    assert cuts(found) == ["in0 < 200", "in0 < 700"]


def test_a_threshold_takes_the_side_that_a_case_shows():
    assert cuts(suggested(lambda n: n > 10, lambda r: r.randint(0, 20))) == ["in0 <= 10"]
    assert cuts(suggested(lambda n: n >= 10, lambda r: r.randint(0, 20))) == ["in0 < 10"]


def test_thresholds_are_found_behind_other_inputs():
    def rule(member, amount, text):
        return "free" if member or amount > 30 else "long" if len(text) >= 5 else "short"

    found = suggested(rule, lambda r: r.random() < 0.3, real, word, count=300)
    assert cuts(found) == ["in1 < 30.0", "len(in2) < 5"]


def test_noise_and_long_staircases_give_no_threshold():
    coin = Random(1)
    assert cuts(suggested(lambda n: coin.random() < 0.5, integer)) == []
    assert cuts(suggested(lambda n: n // 50, integer, count=1000)) == []


def test_a_change_of_rate_gives_the_rates_and_the_threshold():
    found = suggested(lambda x: round(x * (1.19 if x < 25 else 1.07), 2), real, count=300)
    assert {1.19, 1.07} <= set(found.numbers)
    assert cuts(found) == ["in0 < 25.0"]


@pytest.mark.parametrize(
    ("rule", "draws", "numbers"),
    [
        (lambda a, b: 12 * a - 37 * b + 250, (integer, integer), [12, 37, 250]),
        (lambda x: 1.609344 * x, (real,), [1.609344]),
        (lambda x, y: x * y + 2.75, (real, real), [2.75]),
        (lambda x, y: 9.81 * x / y**2, (real, real), [9.81]),
        (lambda n: -99 if n % 3 else n, (integer,), [-99]),
        (math.gcd, (integer, integer), [1]),
    ],
)
def test_formulas_give_their_numbers(rule, draws, numbers):
    assert suggested(rule, *draws).numbers == numbers


def test_outputs_give_their_template():
    found = suggested(lambda a, b: f"Dear {a} & {b.upper()}!", word, word)
    assert {"Dear ", " & ", "!"} <= set(found.strings)
    assert list(found.templates.values()) == [[("Dear ", "", " & ", "", "!")]]


def test_frequent_outputs_are_suggested_but_not_stray_digits():
    found = suggested(lambda n: "none" if n % 4 == 0 else str(n), integer)
    assert found.strings == ["none"]


def test_inputs_give_their_separators_and_the_substrings_that_determine_the_output():
    def path(random):
        return f"{word(random)}/{word(random)}" + random.choice(["", "", "KEY"])

    assert suggested(lambda text: "KEY" in text, path).strings == ["/", "KEY"]


def test_characters_that_are_counted_or_dropped_are_suggested():
    assert "qxö" in suggested(lambda text: sum(c in "öxq" for c in text), word).strings
    assert "bk" in suggested(lambda text: text.replace("b", "").replace("k", ""), word).strings


def test_a_few_outputs_are_labels_unless_they_are_copied_from_the_input():
    def tagged(random):
        return f"{word(random)}:{random.choice(['red', 'green'])}"

    assert plan_for(lambda text: "stop" if "red" in text else "go", tagged).labels
    assert not plan_for(lambda text: text.split(":")[1], tagged).labels
