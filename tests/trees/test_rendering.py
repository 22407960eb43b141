import numpy as np
import pytest

from g3p.sandbox import Sandbox
from g3p.trees.forest import build_forest
from tests.engines import ENGINES
from tests.trees.support import DOUBLING, programs, rng, trees, vary


@pytest.mark.parametrize(
    "options",
    [{}, {"mutations": 3.5, "wrapping": 0.5, "threads": 3}, {"max_init_depth": 2, "max_size": 30}],
)
def test_a_program_is_its_terminals_in_order_however_often_it_was_spliced(options):
    grammar = "<s> ::= <s>λ<t> and a terminal longer than a block | ''\n<t> ::= a | <s>b"
    representation = trees(grammar, **options)
    productions = representation.grammar.productions

    def spell(nodes):
        parts = productions[next(nodes)].parts
        return "".join(part if isinstance(part, str) else spell(nodes) for part in parts)

    forest = representation.create(300, rng())
    for generation in range(4):
        forest = vary(representation, forest, np.arange(297), np.arange(3), rng(generation))
        spelled = [spell(iter(forest.tree(n))) for n in range(300)]
        assert programs(representation, forest) == spelled


@pytest.mark.parametrize("engine", ENGINES)
def test_a_program_means_what_its_text_says_and_not_what_its_tree_does(engine):
    representation = trees("<s> ::= res0 = <e> * 2\n<e> ::= in0 + in0 | 0 + in0", engine=engine)
    forest = build_forest(representation.grammar, [[0, 1], [0, 2]])
    passes = representation.count_passes(forest, np.arange(2), np.arange(len(DOUBLING)))
    assert passes.tolist() == [0, len(DOUBLING)]


@pytest.mark.parametrize("engine", ENGINES)
def test_ponyge2s_loop_guard_is_one_counter_that_trips_before_the_sandboxs(engine):
    loop = (
        r"'loopBreak% = 0\nfor forCounter% in range(5000):{:\nres0 += 1\n"
        r"if loopBreak% > loopBreakConst or stop.value:{:\nbreak\n:}loopBreak% += 1\n:}'"
    )
    representation = trees(f"<s> ::= 'res0 = 0\\n'<loop><loop>\n<loop> ::= {loop}")
    (program,) = programs(representation, representation.create(1, rng()))
    assert Sandbox(engine).run(program, []) == (502 + 1,)


@pytest.mark.parametrize("engine", ENGINES)
def test_an_invalid_program_fails_alone(engine):
    representation = trees(
        f"<s> ::= res0 = {'(' * 300}0{')' * 300} | res0 = 2 * in0", engine=engine
    )
    forest = build_forest(representation.grammar, [[0], [1]])
    assert representation.evaluate(forest, np.arange(2), np.arange(2)).tolist() == [[1, 1], [0, 0]]
