import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from g3p.errors import InputError
from g3p.grammar import load_grammar, parse_grammar, try_parse_grammar
from g3p.grammar.analysis import least_depths

pytestmark = pytest.mark.filterwarnings("ignore::g3p.errors.G3PWarning")
seeded = settings(max_examples=300, derandomize=True, database=None, deadline=None)

FRAGMENTS = [
    *"<>|'\"#\\ \t\n\r=:ax7é“”\0\x85\u2028\ufeff\ud800",
    *["<s>", "<t>", "::=", ":=", "\n<s> ::= ", "\n<t> ::= ", "''", "GE_RANGE:", "dataset_n_vars"],
    *[r"\x", r"\u", r"\N{", "}", r"\777", "{:", ":}"],
]
soups = st.lists(st.sampled_from(FRAGMENTS), max_size=12).map("".join)


@seeded
@given(st.sampled_from(["", "<s> ::= ", "<s> ::= a"]), soups | st.text())
def test_any_text_gives_a_grammar_or_errors_inside_it(opening, rest):
    text = opening + rest
    result = try_parse_grammar(text, inputs=2)
    assert (result.grammar is None) == bool(result.errors)
    lines = text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
    for issue in result.errors + result.warnings:
        assert 1 <= issue.column <= len(lines[issue.line - 1]) + 1
        assert str(issue).replace("\n", "").isprintable()
    if result.grammar:
        assert min(least_depths(result.grammar)) == 2


@seeded
@given(opening=st.sampled_from([b"", b"<s> ::= ", b"\xff\xfe", b"\x1f\x8b"]), rest=st.binary())
def test_any_bytes_give_a_grammar_or_an_error_that_names_the_file(tmp_path_factory, opening, rest):
    path = tmp_path_factory.getbasetemp() / "arbitrary.bnf"
    path.write_bytes(opening + rest)
    try:
        assert load_grammar(path).rules
    except InputError as error:
        assert str(error).startswith(str(path))


@seeded
@given(st.lists(st.text(min_size=1), min_size=1, max_size=4), st.sampled_from([repr, ascii]))
def test_any_terminal_written_as_a_python_literal_comes_back(terminals, spell):
    grammar = parse_grammar("<s> ::= " + " | ".join(map(spell, terminals)))
    assert [production.parts for production in grammar.productions] == [(t,) for t in terminals]


@pytest.mark.parametrize("unit", ["<", "<a", " ", "\n", "a-", "a", r"\'", "“a", "\\N{a", "9"])
@pytest.mark.parametrize("opening", ["", "<s> ::= <", "<s> ::= '"])
def test_long_runs_that_invite_backtracking_are_refused(opening, unit):
    with pytest.raises(InputError):
        parse_grammar(opening + unit * 30_000 + '"')
