"""Mutations that borrow subtrees, and first generations that follow weights and shapes."""

from collections import Counter

import numpy as np
import pytest

from g3p.trees.forest import build_forest
from g3p.trees.parsing import parse_program
from tests.trees.support import NO_ELITES, programs, trees, vary

PAIRS = (
    "<s> ::= <e>\n<e> ::= (<e>+<e>) | f(<e>) | <v>\n<v> ::= x | [<d><d><d><d>]\n<d> ::= GE_RANGE:10"
)
SHAPES = "%extended\n<s> ::= a<e> @3 | b<e><e>\n<e> ::= x @6 | y @2 | (<e><e>) @2"


def children_of(sources, count=3000, grammar=PAIRS, **options):
    representation = trees(grammar, crossover=0, **options)
    grammar = representation.grammar
    parents = build_forest(grammar, [parse_program(grammar, text, "") for text in sources])
    pool, rng = np.arange(count) % len(sources), np.random.default_rng(0)
    children = vary(representation, parents, pool, NO_ELITES, rng)
    texts = programs(representation, children)
    rebuilt = representation.unpack(representation.pack(children))  # Checks them, and the limits.
    assert texts == programs(representation, rebuilt)
    assert rebuilt.depths().tolist() == children.depths().tolist()
    return set(texts)


def test_borrowing_puts_the_mates_subtrees_into_new_ones():
    parents = ["f([1234])", "([5678]+[9012])"]
    assert "f(f(([5678]+[9012])))" in children_of(parents, borrowing=1, mutation_size=4)
    assert "f(f(([5678]+[9012])))" not in children_of(parents, mutation_size=30)


@pytest.mark.parametrize("mutations", [1, 3])
def test_borrowed_parts_stay_within_the_limits(mutations):
    options = {"max_depth": 8, "max_size": 20, "mutations": mutations, "wrapping": 0.2}
    assert children_of(["f(f(f([1234])))", "(x+(x+f(x)))"], borrowing=0.7, **options)


def test_a_distinct_mutation_changes_the_tree():
    assert "f(x)" in children_of(["f(x)"])
    assert "f(x)" not in children_of(["f(x)"], distinct=True)


def test_a_new_subtree_has_at_most_mutation_size_nodes():
    assert children_of(["x"], mutation_size=4) == {"x", "f(x)", "f(f(x))"}


@pytest.mark.parametrize("initializer", ["pi-grow", "grow"])
def test_a_shape_lasts_through_mutation(initializer):
    representation = trees(SHAPES, shapes=True, initializer=initializer, borrowing=0.5)
    assert representation.shape_weights == [3, 1]
    rng = np.random.default_rng(0)
    population = representation.create_shape(200, rng, 1)
    for _ in range(3):
        assert {text[0] for text in programs(representation, population)} == {"b"}
        population = vary(representation, population, np.arange(200), NO_ELITES, rng)


@pytest.mark.parametrize(
    "grammar", ["<s> ::= x<e> | (<s>)\n<e> ::= a", "<s> ::= a | b<e>\n<e> ::= a", PAIRS]
)
def test_some_start_rules_have_no_shapes(grammar):
    assert trees(grammar, shapes=True).shape_weights == []


def test_grow_draws_by_weight():
    representation = trees(SHAPES, initializer="grow")
    firsts = (representation.create(1, np.random.default_rng(seed)) for seed in range(2000))
    counts = Counter(programs(representation, forest)[0] for forest in firsts)
    expected = {"ax": 0.75 * 0.6, "ay": 0.75 * 0.2, "bxx": 0.25 * 0.36, "a(xx)": 0.75 * 0.2 * 0.36}
    assert {text: counts[text] / 2000 for text in expected} == pytest.approx(expected, abs=0.03)


def test_grow_repeats_no_tree_until_the_grammar_runs_out():
    rng = np.random.default_rng(0)
    large = trees(PAIRS, initializer="grow", mutation_size=12)
    forest = large.create(300, rng)
    assert len(set(programs(large, forest))) == 300 and forest.sizes().max() <= 3 + 12
    small = trees("<s> ::= a | b", initializer="grow")
    texts = programs(small, small.create(9, rng))
    assert len(texts) == 9 and set(texts) == {"a", "b"}
