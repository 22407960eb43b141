from collections import Counter

import pytest

from g3p.errors import InputError
from tests.shared import SHARED, needs_shared
from tests.trees.support import programs, rng, trees


def test_target_depths_are_spread_evenly():
    depths = trees(min_init_depth=6, max_init_depth=9).create(200, rng()).depths()
    assert Counter(depths.tolist()) == {6: 50, 7: 50, 8: 50, 9: 50}


def test_with_both_initial_depths_at_eleven_every_tree_has_that_depth():
    assert set(trees(min_init_depth=11, max_init_depth=11).create(100, rng()).depths()) == {11}


def test_a_grammar_that_cannot_go_deep_gives_its_deepest_trees():
    representation = trees("<s> ::= a", min_init_depth=5)
    forest = representation.create(3, rng())
    assert forest.depths().tolist() == [2, 2, 2]
    assert programs(representation, forest) == ["a"] * 3


@pytest.mark.parametrize("limit", ["max_depth", "max_init_depth"])
def test_a_depth_limit_below_the_grammars_minimum_gives_the_minimum(limit):
    with pytest.raises(InputError, match=f"{limit} is 4, .* needs a depth of 5"):
        trees(**{limit: 4})


def test_a_unit_cycle_grows():
    representation = trees("<r> ::= <r> and <r> | <b> | <r>\n<b> ::= x")
    for text in programs(representation, representation.create(50, rng())):
        assert set(text.split(" and ")) == {"x"}


def test_a_wide_grammar_stays_within_the_size_limit():
    forest = trees("<e> ::= <e><e><e><e><e><e> | x", max_size=300).create(20, rng())
    assert 250 < forest.sizes().max() <= 300


def test_a_grammar_whose_smallest_tree_is_huge_is_refused():
    grammar = "".join(f"<a{n}> ::= <a{n + 1}><a{n + 1}>\n" for n in range(40)) + "<a40> ::= x"
    with pytest.raises(InputError, match="max_size"):
        trees(grammar, max_depth=50, max_init_depth=50)


@needs_shared
@pytest.mark.parametrize(("name", "shallowest"), [("fizz-buzz", 7), ("count-odds", 9)])
def test_the_papers_grammars_start_as_they_do_in_ponyge2(name, shallowest):
    forest = trees((SHARED / "paper/grammars" / f"{name}.bnf").read_text()).create(1000, rng())
    assert set(forest.depths()) == set(range(shallowest, 11))
    assert 19 < forest.sizes().mean() < 24, forest.sizes().mean()
