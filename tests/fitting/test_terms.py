import ast
import math
from random import Random

import pytest

from g3p.fitting.constants import constants_in, merged, with_constants
from g3p.fitting.terms import description_length, simpler_terms, terms_of


def test_the_terms_are_the_items_that_python_sees():
    lists = ["[a]", " [a,b , f(c, d)] ", "[x == ',', 'é]' + \"',(\", [1, 2][0], {1: 2, 3: 4}[1]]"]
    others = ["(a", "f(a, b)", "a, b", "[1, 2][0] + 1", "", "[a, b][c]", "[a][0] + [b, c][1]"]
    found = terms_of([*others, *lists])
    assert found[: len(others)] == [[text] for text in others]
    for text, terms in zip(lists, found[len(others) :], strict=True):
        items = ast.parse(text.strip(), mode="eval").body.elts
        assert [ast.unparse(ast.parse(term)) for term in terms] == list(map(ast.unparse, items))


def test_an_input_is_the_cheapest_term_whatever_its_type():
    assert description_length("in12") == description_length("float(in3)")
    ordered = ["in0", "(in0 == 'a b c d')", "in0 * in1", "math.tanh(in0 * in1 / 2.0)"]
    lengths = list(map(description_length, ordered))
    assert lengths == sorted(set(lengths))


def test_only_floats_outside_strings_are_constants():
    term = "in10 * 2.5 + (x == '1.5') ** 2 - 1e-05 / .5 + 3. ** 2"
    assert constants_in(term) == [2.5, 1e-5, 0.5, 3]
    changed = with_constants(term, [1, 2, 4, -3])
    assert eval(changed, {"in10": 7, "x": "1.5"}) == 7 + 1 - 2 / 4 + 9


def test_merging_keeps_the_value_and_leaves_two_constants():
    random = Random(0)
    for _ in range(100):
        text = "x"
        for _ in range(random.randint(2, 5)):
            text = f"({text} {random.choice('+-*/')} {random.choice([-2.5, -1.0, 0.3, 4.0])})"
        short = merged(f"abs({text}) ** 2")
        assert len(constants_in(short)) <= 2
        assert eval(short, {"x": 1.7}) == pytest.approx(eval(text, {"x": 1.7}) ** 2, abs=1e-9)


def test_no_simpler_term_can_divide_by_zero_or_overflow():
    term = "math.tanh(1 / (1 + (x - 1.0) ** 2 + (y / 2.0) ** 2)) * math.exp(-(x**2 + y**2))"
    seen, waiting = set(), [term]
    while waiting:
        fresh = set(simpler_terms(waiting.pop())) - seen
        seen, waiting = seen | fresh, [*waiting, *fresh]
    assert {"1 / (1 + (x - 1.0) ** 2)", "math.exp(-y ** 2)"} <= seen
    for x, y in [(0, 0), (1, 0), (-1, -2), (-1e3, -1e3)]:
        assert all(math.isfinite(eval(each, {"math": math, "x": x, "y": y})) for each in seen)
