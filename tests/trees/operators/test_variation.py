import tracemalloc
from collections import Counter

import numpy as np
import pytest

from g3p.errors import InputError
from g3p.trees.forest import build_forest, concatenate
from g3p.trees.operators.buffers import Buffers
from g3p.trees.operators.variation import Batch, Breeder
from tests.trees.support import NO_ELITES, programs, rng, trees, vary


def shares(representation, parents, count=6000):
    """How often each program is among the children of those trees."""
    forest = build_forest(representation.grammar, parents)
    pool, capacity = np.resize(np.arange(len(parents)), 2), range(20 * count)
    lineage = np.empty((count, 2), np.int64)
    batch = Batch(NO_ELITES, range(count // 2), pool, lineage, 1, 0, capacity, capacity)
    rendering = Buffers().allocate(count, len(capacity), len(capacity), False)
    breeder = Breeder(representation.grammar, representation.options)
    assert breeder.breed(batch, representation.renderer.render(forest), rendering)
    children = rendering.forest
    return {text: n / count for text, n in Counter(programs(representation, children)).items()}


def test_crossover_draws_a_symbol_and_then_one_of_its_nodes():
    representation = trees(
        "<s> ::= <a><a><b>\n<a> ::= 0 | 1\n<b> ::= x | y", mutations=0, crossover=1
    )
    found = shares(representation, [[0, 1, 1, 3], [0, 2, 2, 4]])
    whole, by_b, by_a = ["00x", "11y"], ["00y", "11x"], ["10x", "01x", "01y", "10y"]
    expected = dict.fromkeys(whole + by_b, 1 / 6) | dict.fromkeys(by_a, 1 / 12)
    assert found == pytest.approx(expected, abs=0.02)


def test_mutation_draws_a_node_and_then_among_the_productions_that_fit():
    representation = trees("<s> ::= a | b | (<s>)", crossover=0, max_depth=3)
    # Half of the time the root of `(a)` is regrown; else its child, where `(<s>)` does not fit.
    expected = {"a": 1 / 6, "b": 1 / 6, "(a)": 1 / 12 + 1 / 4, "(b)": 1 / 12 + 1 / 4}
    assert shares(representation, [[2, 0]]) == pytest.approx(expected, abs=0.02)


def test_a_fractional_mutation_rate_mutates_that_share_of_children():
    representation = trees("<s> ::= a | b", crossover=0, mutations=0.5)
    assert shares(representation, [[0]]) == pytest.approx({"a": 0.75, "b": 0.25}, abs=0.02)


def test_new_subtrees_can_be_kept_shallow():
    representation = trees("<s> ::= a | (<s>)", crossover=0, mutation_depth=3)
    assert set(shares(representation, [[0]])) == {"a", "(a)"}


def test_wrapping_keeps_the_old_subtree_in_any_place_of_the_new_one():
    representation = trees("<s> ::= a | b | (<s>+<s>)", crossover=0, wrapping=1, mutation_depth=3)
    expected = {"(a+a)": 1 / 2, "(a+b)": 1 / 4, "(b+a)": 1 / 4}
    assert shares(representation, [[0]]) == pytest.approx(expected, abs=0.02)


def test_wrapping_reaches_through_other_rules_and_keeps_the_rest_of_the_tree():
    grammar = "<s> ::= [<b>,<v>]\n<b> ::= <v> | do(<c>)\n<c> ::= <v>:<b>\n<v> ::= x | y"
    representation = trees(grammar, crossover=0, wrapping=1, mutation_depth=5)
    assert set(shares(representation, [[0, 1, 4, 5]])) == {"[do(x:x),y]", "[do(y:x),y]"}


def test_the_other_mutations_regrow_and_a_tree_that_nothing_can_wrap_stays():
    representation = trees("<s> ::= a | b", crossover=0, wrapping=0.5)
    assert shares(representation, [[0]]) == pytest.approx({"a": 0.75, "b": 0.25}, abs=0.02)


def test_rates_of_zero_change_nothing():
    representation = trees(crossover=0, mutations=0)
    forest = representation.create(20, rng())
    children = vary(representation, forest, np.array([3, 7] * 10), NO_ELITES, rng())
    before = programs(representation, forest)
    assert set(programs(representation, children)) == {before[3], before[7]}


def test_elites_come_first_and_unchanged():
    representation = trees()
    forest = representation.create(20, rng())
    children = vary(representation, forest, np.arange(17), np.array([9, 2, 4]), rng())
    assert len(children) == 20
    assert [children.tree(n) for n in range(3)] == [forest.tree(n) for n in (9, 2, 4)]


@pytest.mark.parametrize("wrapping", [0, 0.7])
@pytest.mark.parametrize("seed", range(10))
def test_no_tree_passes_a_tight_limit_and_each_is_a_derivation(seed, wrapping):
    representation = trees(max_depth=7, max_size=40, mutations=2, wrapping=wrapping)
    forest = representation.create(30, rng(seed))
    for generation in range(10):
        parents = np.argsort(-forest.sizes(), kind="stable")[np.arange(30) % 10]
        forest = vary(representation, forest, parents, NO_ELITES, rng([seed, generation]))
        assert forest.depths().max() <= 7
        assert forest.sizes().max() <= 40
        unpacked = representation.unpack(representation.pack(forest))
        assert unpacked.levels.tolist() == concatenate([forest]).levels.tolist()


def test_many_mutations_of_a_child_need_no_more_memory_than_a_few():
    def peak(mutations):
        representation = trees(f"<s> ::= {'<t>' * 2000}\n<t> ::= a | b", mutations=mutations)
        forest = representation.create(2, rng())
        tracemalloc.start()
        vary(representation, forest, np.arange(2), NO_ELITES, rng())
        used = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return used

    assert peak(300) < 2 * peak(3)


@pytest.mark.parametrize("size", [1, 2])
def test_a_tiny_population_of_one_program_ends(size):
    representation = trees("<s> ::= a")
    forest = vary(
        representation, representation.create(size, rng()), np.arange(size), NO_ELITES, rng()
    )
    assert programs(representation, forest) == ["a"] * size


def test_any_number_of_threads_gives_the_same_children_and_errors():
    results = []
    for threads in (1, 2, 5):
        representation = trees(threads=threads, max_depth=9, wrapping=0.5)
        forest = vary(
            representation, representation.create(40, rng()), np.arange(401) % 40, NO_ELITES, rng()
        )
        errors = representation.evaluate(forest, np.arange(401), np.arange(3))
        results.append((programs(representation, forest), errors.tolist()))
    assert results[0] == results[1] == results[2]


@pytest.mark.parametrize("nodes", [[0], [0, 99], [5], [-1], [0, 2, 8, 9, 9]])
def test_a_damaged_checkpoint_is_refused(nodes):
    with pytest.raises(InputError, match="damaged"):
        trees().unpack({"nodes": np.array(nodes), "offsets": np.array([0, len(nodes)])})
