from operator import floordiv, mod, truediv
from random import Random

import pytest

import g3p
from g3p.problems import write_cases
from g3p.runner import recognition
from g3p.runner.recognition import prepare, preset_for
from tests.engines import needs_native

pytestmark = needs_native


@pytest.fixture(autouse=True)
def short_trials(monkeypatch):
    monkeypatch.setattr(recognition, "_TRIAL_BUDGET", 100_000)
    monkeypatch.setattr(recognition, "_WIDE_TRIAL_BUDGET", 30_000)


def table(kinds, function):
    random = Random(0)
    draws = {
        "f": lambda: round(random.uniform(1, 9), 2),
        "i": lambda: random.randint(1, 900),
        "d": lambda: random.randint(1, 3),
        "s": lambda: f"name {random.random()}",
        "l": lambda: [random.randint(1, 9)],
    }
    rows = [tuple(draws[kind]() for kind in kinds) for _ in range(60)]
    return g3p.Cases(rows, [function(lambda size: random.gauss(0, size), *row) for row in rows])


@pytest.mark.parametrize(
    ("kinds", "function", "preset"),
    [
        ("ff", lambda noise, a, b: a * b + noise(1), "regression"),
        ("ff", lambda noise, a, b: a * b + noise(0.01), "regression"),
        ("ff", lambda noise, a, b: a * b, "tuned"),
        ("i", lambda noise, a: round(3 * a + noise(40)), "regression"),
        ("ii", lambda noise, a, b: a**b % 997, "tuned"),  # Hard, but with no trend to fit.
        ("dddd", lambda noise, a, b, c, d: 7**a * b + c**5 * d % 11, "tuned"),  # Repeats agree.
        ("dd", lambda noise, a, b: a + b + noise(1) > 4, "classification"),  # Rows contradict.
        ("ff", lambda noise, a, b: "ab"[a + noise(3) > b], "classification"),
        ("ff", lambda noise, a, b: float(round(a / 4 + noise(0.5))), "classification"),
        ("ff", lambda noise, a, b: a > b, "tuned"),
        ("ii", lambda noise, a, b: "abc"[a * b % 7 % 3], "tuned"),
        ("sffffff", lambda noise, name, a, *_: a + noise(1), "regression"),
        ("si", lambda noise, name, a: len(name) + a + noise(1), "tuned"),
        ("lf", lambda noise, items, a: a + noise(1), "tuned"),
    ],
)
def test_the_preset_suits_the_table(kinds, function, preset):
    assert preset_for(table(kinds, function)) == preset


@pytest.mark.parametrize(
    ("given", "preset", "generations"),
    [
        ({}, "regression", 500),
        ({"budget": 10**9}, "regression", None),
        ({"preset": "tuned"}, "tuned", None),
        ({"tolerance": 0.5}, "tuned", None),
        ({"grammar": "<e> ::= in0"}, "paper", None),
        ({"grammar": "<e> ::= in0", "fit": "regression"}, "regression", 500),
        ({"system": "push"}, "paper", None),
    ],
)
def test_what_the_user_gives_comes_first(given, preset, generations):
    _, settings = prepare({"train": table("d", lambda noise, a: a + noise(1)), **given})
    assert (settings.preset, settings.generations) == (preset, generations)


@pytest.mark.parametrize(
    ("divisors", "divide"),
    [((1e-9, 9e-9), truediv), ((-9.0, -1.0), truediv), ((-9, -1), floordiv), ((-9, -2), mod)],
)
def test_an_exact_table_with_tiny_or_negative_divisors_is_solved_at_once(divisors, divide):
    random = Random(1)
    draw = random.uniform if divide is truediv else random.randint
    rows = [(draw(-99, 99) * (n > 0), draw(*divisors)) for n in range(60)]
    cases = g3p.Cases(rows, [divide(*row) for row in rows])
    result = g3p.run(train=cases, seed=1, budget=50_000, extra_attempts=0)
    assert result.solved and result.fit is None and "div" not in result.program.lower()


def test_an_exact_search_that_fails_names_the_fit_to_try(command):
    write_cases(table("ii", lambda noise, a, b: a + noise(300) > b), "labels.json")
    err = command("run", "--train", "labels.json", "--generations", 2, "--seed", 1).err
    assert err.endswith("if these cases are noisy, give --preset classification\n")
