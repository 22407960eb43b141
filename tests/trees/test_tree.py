"""`Tree`, and runs with the user's own operators."""

import re
from dataclasses import dataclass

import pytest

import g3p
from g3p.grammar import parse_grammar
from g3p.testing import check_initializer, check_variation
from g3p.trees import TreeOptions
from g3p.trees.tree import TreeGrammar
from tests.toy_problems import impossible, interrupt, outcome
from tests.trees.support import ARITHMETIC, rng

SUMS = "<s> ::= res0 = <e>\n<e> ::= (<e> + <e>) | -<e> | <v>\n<v> ::= x | y"
PLUGIN = """\
import g3p

@g3p.variation("counting")
class Counting:
    calls = 0
    def vary(self, parent, mate, rng):
        self.calls += 1
        nodes = parent.nodes()
        node = nodes[self.calls % len(nodes)]
        return parent.replace(node, node.grow(rng))

@g3p.initializer("shallow")
class Shallow:
    def create(self, grammar, rng):
        return grammar.grow(rng, max_depth=4)
"""


def grammar_of(text=SUMS, **options):
    return TreeGrammar(parse_grammar(text), TreeOptions(**options))


def rebuilt(tree):
    return tree.grammar.build(tree.symbol, tree.alternative, list(map(rebuilt, tree.children)))


def depth_of(tree):
    return 1 + max(map(depth_of, tree.children), default=1)


def test_a_tree_worked_by_hand():
    tree = grammar_of().parse("res0 = (-x + y)")
    texts = ["res0 = (-x + y)", "(-x + y)", "-x", "x", "x", "y", "y"]
    assert [node.text for node in tree.nodes()] == texts
    assert [(n.symbol, n.alternative) for n in tree.nodes("<v>")] == [("v", 0), ("v", 1)]
    [total] = tree.children
    negated, y = total.children
    assert (tree.size, tree.depth, negated.size, negated.depth) == (7, 6, 3, 4)
    assert tree.replace(y, total).text == "res0 = (-x + (-x + y))"
    assert total.replace(negated, y) == tree.grammar.parse("res0 = (y + y)").children[0]
    assert tree.text == texts[0] and len({*tree.nodes(), rebuilt(tree)}) == 7
    assert tree.grammar.alternatives("e")[0] == ("(<e> + <e>)", ("e", "e"))
    with pytest.raises(AttributeError):
        tree.symbol = "e"


@pytest.mark.parametrize("seed", range(10))
def test_a_replacement_is_the_tree_that_building_node_by_node_gives(seed):
    generator, grammar = rng(seed), grammar_of(ARITHMETIC, max_depth=9, max_init_depth=7)
    tree = grammar.grow(generator)
    for _ in range(20):
        node = generator.choice(tree.nodes())
        tree = tree.replace(node, node.grow(generator))
        assert rebuilt(tree) == tree and rebuilt(tree).depth == tree.depth == depth_of(tree) <= 9
    compile(tree.text, "", "exec")


def test_growing_keeps_to_the_limits_or_else_is_as_shallow_as_can_be():
    grammar = grammar_of(
        "<e> ::= f(<e>, <e>, <e>, <e>) | g(<e>, <e>, <e>) | <v>\n<v> ::= x", max_size=30
    )
    assert grammar.grow(rng(), max_depth=0).text == "x"
    assert max(grammar.grow(rng(seed), max_depth=900).size for seed in range(50)) in range(3, 31)


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda p, m: None, "returned a wrong tree: a Tree of <s> is needed, not a NoneType"),
        (lambda p, m: p.text, "not a str"),
        (lambda p, m: (p, m), "not a tuple"),
        (lambda p, m: p.children[0], "a Tree of <s> is needed, not Tree(<e>"),
        (lambda p, m: grammar_of().parse("res0 = x"), "of another grammar"),
        (lambda p, m: p.replace(p.children[0], p), "failed: a Tree of <e> is needed"),
        (lambda p, m: p.replace(rebuilt(p), p), "one of this tree's own nodes"),
        (lambda p, m: p.grammar.build("e", 9), "<e> has alternatives 0 to 4, not 9"),
        (lambda p, m: p.grammar.build("e", 0, p.children), "needs 2 children, not 1"),
        (lambda p, m: p.nodes("ee"), "no rule <ee>. Did you mean e?"),
        (lambda p, m: p.grammar.parse("res0 = 7"), "failed"),
        (lambda p, m: 1 / 0, "failed: ZeroDivisionError"),
    ],
)
def test_a_mistake_stops_the_run_and_leaves_the_checkpoint_whole(tmp_path, mistake, message):
    class Mine:
        calls, is_broken = 0, False

        def vary(self, parent, mate, rng):
            self.calls += 1
            return mistake(parent, mate) if Mine.is_broken and self.calls > 20 else mate

    settings = impossible(tmp_path, variation=Mine(), checkpoint_seconds=0, generations=6)
    g3p.run(**settings, out=tmp_path / "calm")
    Mine.is_broken = True
    with pytest.raises(g3p.InputError, match=f"variation Mine .*{re.escape(message)}"):
        g3p.run(**settings, out=tmp_path / "run")
    Mine.is_broken = False
    g3p.resume(tmp_path / "run", variation=Mine())
    assert outcome(tmp_path / "run") == outcome(tmp_path / "calm")


@pytest.mark.parametrize(
    ("make", "expected"),
    [
        (lambda p, m, rng: p, lambda a, b: [a, -1]),
        (lambda p, m, rng: m, lambda a, b: [b, -1]),
        (lambda p, m, rng: p.replace(p.children[0], m.children[0]), lambda a, b: [a, b]),
        (lambda p, m, rng: p.replace(p.children[0], p.children[0].grow(rng)), lambda a, b: [a, -1]),
        (lambda p, m, rng: p.grammar.parse(p.text), lambda a, b: [a, -1]),
        (lambda p, m, rng: p.grammar.grow(rng), lambda a, b: [-1, -1]),
    ],
)
def test_a_childs_parents_are_those_that_it_has_parts_of(tmp_path, make, expected):
    class Mine:
        def vary(self, parent, mate, rng):
            return make(parent, mate, rng)

    class Couple:
        def select(self, errors, count, rng):
            return [[3, 8]] * 6

    seen = []
    settings = impossible(tmp_path, variation=Mine(), selector=Couple(), elites=0, generations=2)
    g3p.run(**settings, callback=seen.append)
    assert seen[1].parents.tolist() == [expected(3, 8), expected(8, 3)] * 6


def test_trees_beyond_the_limits_never_enter(tmp_path):
    class Doubling:
        def vary(self, parent, mate, rng):
            [body] = parent.children
            return parent.replace(body, parent.grammar.build("e", 0, [body, body]))

        def create(self, grammar, rng):
            return grammar.parse("res0 = " + " + ".join("1" * 40))

    roomy = {"max_depth": 30, "selector": "uniform", "elites": 0}
    result = g3p.run(**impossible(tmp_path, variation=Doubling(), max_size=40, **roomy))
    assert 20 < result.mean_size <= max(each.size for each in result.population) <= 40
    with pytest.raises(g3p.InputError, match=r"initializer Doubling .* beyond --max-size"):
        g3p.run(**impossible(tmp_path, initializer=Doubling(), max_size=40))


def test_operators_from_a_plug_in_are_listed_checked_and_resumed(tmp_path, command):
    (tmp_path / "mine.py").write_text(PLUGIN)
    assert "--variation NAME" in command("list", "--plugin", "mine.py").out
    check_variation("counting", plugins=["mine.py"])
    check_initializer("shallow", plugins=["mine.py"], grammar=ARITHMETIC)
    settings = impossible(tmp_path, plugins="mine.py", variation="counting", initializer="shallow")
    seen = []
    g3p.run(**settings, out="calm", callback=seen.append)
    assert seen[0].sizes.max() <= 4 < seen[-1].sizes.max()
    interrupt(lambda: g3p.run(**settings, out="run"), generation=7)
    (tmp_path / "mine.py").unlink()
    assert "from generation 8" in command("resume", "run").err
    assert outcome(tmp_path / "run") == outcome(tmp_path / "calm")
    assert (
        "The initializers are pi-grow, grow"
        in command("run", "gcd", "--initializer", "gro", status=2).err
    )


def test_the_checks_catch_randomness_of_its_own_and_a_tree_without_children():
    own = rng()

    @dataclass
    class Careless:
        def create(self, grammar, rng):
            return grammar.grow(own)

        def vary(self, parent, mate, rng):
            return parent.replace(parent.children[0], parent.children[0])

    with pytest.raises(AssertionError, match="different results for the same seed"):
        check_initializer(Careless())
    with pytest.raises(AssertionError, match="IndexError"):
        check_variation(Careless())
