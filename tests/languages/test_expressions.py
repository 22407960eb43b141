from pathlib import Path

import pytest

import g3p
from g3p.grammar import parse_grammar
from g3p.languages.expressions import prefix_for_grammar
from g3p.sandbox import COMPILED
from g3p.trees import TreeOptions
from tests.toy_problems import EXAMPLES

ENERGY = {"train": EXAMPLES / "regression/energy.csv", "selector": "epsilon-lexicase", "seed": 1}
FORMULA = EXAMPLES / "regression/formula.bnf"


@pytest.mark.parametrize(
    ("grammar", "outputs", "prefix"),
    [
        ("<e> ::= <e>+<e> | in0", 1, "res0 = "),
        ("<e> ::= ' '<e> | in0 | broken(", 1, "res0 = "),
        ("<e> ::= in0 | (<e> ? <e>) | <e> $ <e>", 1, "res0 = "),
        ("<p> ::= y = in0 | <p> ? <p> | <p> $ <p>", 1, ""),
        ("<p> ::= <e>, <e>\n<e> ::= in0 | 1", 2, "res0, res1 = "),
        ("<p> ::= res0 = <e>\n<e> ::= in0 | 1", 1, ""),
        ("<p> ::= (res0 := in0)", 1, ""),
        ("<p> ::= res<n> = in0\n<n> ::= 0", 1, ""),
        ("<p> ::= x = in0 | in0", 1, ""),
        ("<p> ::= in0{::}in0", 1, ""),
        ("<p> ::= SELECT x FROM y", 1, ""),
    ],
)
def test_only_a_grammar_of_expressions_gets_an_assignment(grammar, outputs, prefix):
    assert prefix_for_grammar(parse_grammar(grammar), outputs, TreeOptions()) == prefix


@pytest.mark.parametrize("start", ["", "<p> ::= res0 = <e>\n"])
def test_regression_finds_a_formula_with_or_without_a_start_rule(tmp_path, start):
    (tmp_path / "g.bnf").write_text(start + FORMULA.read_text())
    settings = {**ENERGY, "grammar": tmp_path / "g.bnf", "max_init_depth": 6, "max_depth": 8}
    result = g3p.run(**settings, population=200, generations=200)
    exec(result.program, module := {})
    assert module["solve"](70.0, 12.5) == pytest.approx(0.5 * 70 * 12.5**2)
    assert result.native_share == COMPILED


def test_both_engines_give_the_same_regression():
    settings = {**ENERGY, "grammar": FORMULA, "population": 70, "generations": 3}
    assert g3p.run(**settings, engine="python") == g3p.run(**settings, threads=2)


def test_sizes_and_depths_are_those_of_the_grammar_as_written(tmp_path):
    (tmp_path / "g.bnf").write_text("<e> ::= <e>+<e> | in0 | in1")
    (tmp_path / "t.csv").write_text("input1,input2,output1\n1.5,2,3.5\n4,0.25,4.25\n")
    files = {"grammar": tmp_path / "g.bnf", "train": tmp_path / "t.csv"}
    result = g3p.run(**files, max_depth=3, max_size=3, population=30, generations=20, seed=1)
    assert (result.solved, result.size) == (True, 3)


def test_eval_takes_an_expression(command):
    Path("p.txt").write_text("0.5 * in0 * in1**2\n")
    assert "Passed 40 of 40" in command("eval", "p.txt", "--cases", ENERGY["train"]).out
