"""The commands on a grammar with weights and parameters, and `g3p grammar expand`."""

import json
from pathlib import Path

import pytest

from g3p.grammar import parse_grammar
from g3p.problems import load_problem
from tests.trees.support import NO_ELITES, programs, rng, trees, vary

SCOPED = """\
%extended
<program>      ::= res0 = <int> @5
<int>          ::= in0 @6 | <digit> @2 | (<int> + <int>) @4
<int(x=none)>  ::= sum([<int(x=on)> for x in range(in0)]) @2
<int(x!=none)> ::= x @8
<digit>        ::= GE_RANGE:3 @3
"""


@pytest.fixture(autouse=True)
def files(command):
    Path("g.bnf").write_text(SCOPED)
    Path("t.csv").write_text("n,sum\n" + "".join(f"{n},{n * (n - 1)}\n" for n in range(12)))


def test_a_seed_gives_the_same_generations_from_a_grammar_and_its_expansion(command):
    def generations(text):
        representation, generator = trees(text), rng()
        population = representation.create(200, generator)
        for _ in range(4):
            yield programs(representation, population)
            parents = generator.integers(200, size=200)
            population = vary(representation, population, parents, NO_ELITES, generator)

    plain = command("grammar", "expand", "g.bnf").out
    assert "@" not in plain
    assert list(generations(plain)) == list(generations(SCOPED))


@pytest.mark.parametrize("name", ["gcd", "psb2/luhn"])
def test_a_built_in_problems_grammar_is_expanded(command, name):
    source = load_problem(name).grammar or command("grammar", "new", "--problem", name).out
    plain = parse_grammar(command("grammar", "expand", name).out)
    assert {p.parts for p in plain.productions} == {
        p.parts for p in parse_grammar(source).productions
    }


def test_expand_counts_the_inputs_and_says_when_its_text_is_too_large_to_read(command):
    Path("g.bnf").write_text("%extended\n<s> ::= x | GE_RANGE:dataset_n_vars @1000")
    assert command("grammar", "expand", "g.bnf", "--train", "t.csv").out.count('"0"') == 1000
    assert "too large" in command("grammar", "expand", "g.bnf", "--inputs", "101").err


def test_check_lists_each_written_name_once(command):
    report = json.loads(command("grammar", "check", "g.bnf", "--train", "t.csv", "--json").out)
    assert report["findings"] == []
    rows = [(rule["name"], rule["alternatives"], rule["scopes"]) for rule in report["rules"]]
    assert rows == [("program", 1, 1), ("int", 5, 2), ("digit", 3, 1)]


def test_sampled_programs_keep_to_their_scopes(command):
    sampled = json.loads(command("grammar", "sample", "g.bnf", "-n", "200", "--json").out)
    assert any("x +" in program for program in sampled)
    for program in sampled:
        exec(program, {"in0": 2})  # An x outside a sum would be a NameError.


def test_a_run_starts_from_a_program_only_if_it_keeps_to_the_scopes(command):
    run = ["run", "--grammar", "g.bnf", "--train", "t.csv", "--start-from", "seed.py"]
    Path("seed.py").write_text("res0 = (x + in0)\n")
    assert "seed.py:1:9: the program leaves the grammar" in command(*run, status=2).err
    Path("seed.py").write_text("res0 = sum([(x + x) for x in range(in0)])\n")
    assert "for x in range(in0)" in command(*run, "--generations", "1").out
