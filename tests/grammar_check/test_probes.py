import ast

from g3p.grammar import parse_grammar
from g3p.grammar_check.probes import ProbeGenerator, render_trees
from g3p.trees import TreeOptions
from g3p.trees.forest import build_forest
from tests.grammar_check.examples import HEALTHY


def test_probes_are_derivations_that_use_every_production():
    grammar = parse_grammar(HEALTHY)
    probes = ProbeGenerator(grammar, TreeOptions(), 0).probes(1, 1000)
    build_forest(grammar, probes)
    assert {number for probe in probes for number in probe} == set(range(len(grammar.productions)))
    assert all(ast.parse(program).body for program in render_trees(grammar, probes))
