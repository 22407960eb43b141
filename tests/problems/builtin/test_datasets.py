from collections import Counter
from importlib.resources import files

import pytest

from g3p.problems import BUILTIN_PROBLEMS, load_cases, load_problem
from g3p.problems.builtin.datasets import case_files
from g3p.problems.builtin.generators import GENERATORS
from tests.problems.paper import PAPER_PROBLEMS
from tests.shared import SHARED, needs_shared

pytestmark = pytest.mark.filterwarnings("error")
each_problem = pytest.mark.parametrize("name", BUILTIN_PROBLEMS)


def within(least, most, *numbers):
    return all(least <= number <= most for number in numbers)


DOMAINS = {
    "count-odds": lambda xs: len(xs) <= 50 and within(-1000, 1000, *xs),
    "find-pair": lambda xs, target: (
        2 <= len(set(xs)) == len(xs) <= 20
        and within(-10_000, 10_000, *xs)
        and sum(target - x in xs and 2 * x != target for x in xs) == 2
    ),
    "fizz-buzz": lambda n: within(1, 10**6, n),
    "fuel-cost": lambda xs: 1 <= len(xs) <= 20 and within(6, 10_000, *xs),
    "gcd": lambda a, b: within(1, 10**6, a, b),
    "grade": lambda a, b, c, d, score: 100 >= a > b > c > d >= 0 and within(0, 100, score),
    "scrabble-score": lambda s: len(s) <= 20 and all(" " <= c <= "~" or c in "\t\n" for c in s),
    "small-or-large": lambda n: within(-10_000, 10_000, n),
}


@needs_shared
@pytest.mark.parametrize("name", PAPER_PROBLEMS)
@pytest.mark.parametrize(("part", "count"), [("train", 200), ("test", 1000)])
def test_the_reference_is_right_on_every_row_of_the_papers_cases(name, part, count):
    cases, builtin = load_cases(SHARED / f"paper/data/{name}-{part}.csv"), BUILTIN_PROBLEMS[name]
    assert len(cases) == count
    assert (cases.input_types, cases.output_types) == (builtin.input_types, builtin.output_types)
    assert tuple(map(builtin.reference, cases.inputs)) == cases.outputs


def test_the_committed_files_are_what_the_generators_give():
    folder = files("g3p._datasets")
    committed = {f.name: f.read_text("utf-8") for f in folder.iterdir() if f.name.endswith(".csv")}
    assert committed == dict(case_files())


@each_problem
def test_cases_are_distinct_valid_and_right_with_the_edge_cases_first(name):
    problem = load_problem(name)
    inputs = problem.train.inputs + problem.test.inputs
    assert (len(problem.train), len(problem.test)) == (200, 1000)
    assert len(set(map(repr, inputs))) == 1200
    assert all(DOMAINS[name](*case) for case in inputs)
    outputs = tuple(map(BUILTIN_PROBLEMS[name].reference, inputs))
    assert outputs == problem.train.outputs + problem.test.outputs
    assert list(inputs[: problem.edge_cases]) == GENERATORS[name].edge_cases


@pytest.mark.parametrize(
    ("name", "kind_of", "kinds"),
    [
        ("fizz-buzz", lambda text: text.strip("0123456789"), 4),
        ("grade", str, 5),
        ("small-or-large", str, 3),
    ],
)
def test_each_kind_of_output_has_an_equal_share_of_the_test_cases(name, kind_of, kinds):
    counts = Counter(kind_of(output) for (output,) in load_problem(name).test.outputs)
    assert len(counts) == kinds
    assert max(counts.values()) - min(counts.values()) <= 1


def test_most_gcds_are_not_1():
    assert 100 < load_problem("gcd").test.outputs.count((1,)) < 250


def test_the_share_of_odd_numbers_varies():
    cases = load_problem("count-odds").test
    pairs = zip(cases.inputs, cases.outputs, strict=True)
    tenths = {10 * odds // len(numbers) for (numbers,), (odds,) in pairs if len(numbers) > 30}
    assert tenths == set(range(11))


def test_the_scrabble_constant_scores_both_cases_by_character_code():
    scores = load_problem("scrabble-score").constants["scrabblescore"]
    assert len(scores) == 127
    assert [scores[ord(character)] for character in "aAqZk@["] == [1, 1, 10, 10, 5, 0, 0]
    assert sum(scores) == 2 * 87


def test_changing_a_loaded_constant_does_not_reach_the_next_load():
    load_problem("scrabble-score").constants["scrabblescore"].clear()
    assert len(load_problem("scrabble-score").constants["scrabblescore"]) == 127
