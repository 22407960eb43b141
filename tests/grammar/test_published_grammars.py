import pytest

from g3p.grammar import load_grammar
from g3p.problems.cases import Cases
from tests.shared import SHARED, needs_shared

pytestmark = [needs_shared, pytest.mark.filterwarnings("error")]

FILES = sorted([*SHARED.glob("paper/grammars/*.bnf"), *SHARED.glob("samples/ponyge2*/**/*.*bnf*")])
CASES = Cases(((0, 1), (1, 2)), ((0,), (1,)), ("int", "int"), ("int",))


def alternatives(grammar, name):
    (rule,) = (rule for rule in grammar.rules if rule.name == name)
    return [grammar.productions[number].parts for number in rule.productions]


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_published_grammars_load_whole_with_no_warning(path):
    heads = [line for line in path.read_text().splitlines() if "::=" in line]
    names = [head.partition("::=")[0].strip()[1:-1] for head in heads]
    assert [rule.name for rule in load_grammar(path, cases=CASES).rules] == names


def test_the_papers_first_rule_has_a_newline_for_each_line_break():
    grammar = load_grammar(SHARED / "paper/grammars/fizz-buzz.bnf")
    ((text, code),) = alternatives(grammar, "predefined")
    assert [line[:2] for line in text.split("\n")] == ["i0", "b0", "s0", "re", ""]
    assert grammar.rules[code].name == "code"


def test_the_papers_string_literals_keep_their_backslashes():
    grammar = load_grammar(SHARED / "paper/grammars/small-or-large.bnf")
    literals = ["".join(parts) for parts in alternatives(grammar, "string_literal")]
    plain = {chr(code) for code in range(ord(" "), ord("~"))} - {"'", "\\"}
    assert sorted(literals) == sorted({"", "\\\n", "\\\t", "\\'", "\\\\"} | plain)


def test_keijzer_keeps_its_repeated_alternatives_as_weights():
    expressions = alternatives(load_grammar(SHARED / "samples/ponyge2/Keijzer6.bnf"), "e")
    assert (len(expressions), len(set(expressions))) == (17, 11)
