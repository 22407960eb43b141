import numpy as np
import pytest

from g3p.trees.forest import build_forest
from g3p.trees.parsing import parse_program
from tests.trees.support import DOUBLING, NO_ELITES, programs, rng, trees, vary


def test_bloated_solutions_become_the_shortest_one():
    representation = trees(max_depth=10)
    cases, everyone = np.arange(len(DOUBLING)), np.arange(200)
    forest = representation.create(200, rng())
    for generation in range(15):
        passes = (representation.evaluate(forest, everyone, cases) == 0).sum(axis=1)
        parents = np.lexsort((-forest.sizes(), -passes))[everyone % 40]
        forest = vary(representation, forest, parents, NO_ELITES, rng(generation))
    solutions = everyone[representation.count_passes(forest, everyone, cases) == len(cases)][:5]
    assert len(solutions) == 5
    for solution in solutions:
        assert forest.sizes()[solution] > 20
        (text,) = programs(representation, representation.simplify(forest.take(solution)))
        assert text in ("res0 = in0 + in0", "res0 = 2 * in0", "res0 = in0 * 2")


@pytest.mark.parametrize("block", ["<line>{::}<block>", "<block>{::}<line>"])
def test_a_needed_block_leaves_a_needless_if_in_the_middle_of_a_program(block):
    representation = trees(f"""
        <block> ::= <line> | {block}
        <line> ::= a = in0 | b = a | c = b | res0 = 2 * c | if True:{{:<block>:}}
    """)
    grammar, text = representation.grammar, "a = in0\nif True:\n    b = a\n    c = b\nres0 = 2 * c"
    simplified = representation.simplify(build_forest(grammar, [parse_program(grammar, text, "")]))
    assert representation.text(simplified) == "a = in0\nb = a\nc = b\nres0 = 2 * c"
