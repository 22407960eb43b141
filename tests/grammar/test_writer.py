"""A grammar written as plain BNF reads back as the same grammar."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from g3p.errors import InputError
from g3p.grammar import Grammar, Production, Rule, parse_grammar
from g3p.grammar.analysis import weighted_choices
from g3p.grammar.writer import format_grammar

pytestmark = pytest.mark.filterwarnings("error")

TRICKY = [*"<>|'\"#\\ \t\n\ra_é“”\0", "<a>", "::=", "GE_RANGE:3", " @2", "\\x4", "```"]
terminals = st.lists(st.sampled_from(TRICKY), min_size=1).map("".join) | st.text(min_size=1)
names = st.sampled_from(["a", "a_2", "a(x=1)", "a_x_1", "a-x-1", "-", "é", "rule", "b" * 300])


@st.composite
def grammars(draw):
    rule_names = draw(st.lists(names, min_size=1, max_size=6, unique=True))
    rules, productions = [], []
    for number, name in enumerate(rule_names):
        first = len(productions)
        for index in range(draw(st.integers(1, 3))):
            parts = [draw(st.just("") | terminals)]
            for child in draw(st.lists(st.integers(0, len(rule_names) - 1), max_size=index)):
                parts += child, draw(st.just("") | terminals)
            parts = tuple(part for part in parts if part != "")
            productions.append(Production(number, parts, weight=draw(st.integers(1, 4))))
        rules.append(Rule(name, range(first, len(productions))))
    return Grammar(tuple(rules), tuple(productions))


def choices_of(grammar):
    return [[grammar.productions[p].parts for p in each] for each in weighted_choices(grammar)]


def read_as_ponyge2(text):
    """Split the text as PonyGE2 does: quotes have no escapes, and heads are found inside them."""
    assert "GE_RANGE" not in text
    _, *rest = re.split(r"(<\S+>)\s*::=", text)
    numbers = {name: number for number, name in enumerate(rest[::2])}

    def parts(alternative):
        for single, double, name in re.findall(r"""'(.*?)'|"(.*?)"|(<[^>|\s]+>)""", alternative):
            if name or single or double:
                yield numbers[name] if name else (single + double).encode().decode("unicode-escape")

    alternative = re.compile(r"""(?:[^'"|#]|'.*?'|".*?")+""")
    return [[tuple(parts(each)) for each in alternative.findall(body)] for body in rest[1::2]]


@settings(max_examples=300, derandomize=True, database=None, deadline=None)
@given(grammars())
def test_any_grammar_reads_back_with_the_same_choices(grammar):
    text = format_grammar(grammar)
    plain = parse_grammar(text)
    assert choices_of(plain) == read_as_ponyge2(text) == choices_of(grammar)
    assert all(re.fullmatch(r"\w+", rule.name, re.ASCII) for rule in plain.rules)


def test_weights_are_in_lowest_terms_and_plain_names_are_kept():
    text = "%extended\n<s> ::= <t(x=1)> @4 | '' @2\n<t(x=1)> ::= <t_x_1> @7\n<t_x_1> ::= GE_RANGE:2"
    assert format_grammar(parse_grammar(text)).splitlines() == [
        "<s> ::= <t_x_1_2> | <t_x_1_2>",
        '      | ""',
        "<t_x_1_2> ::= <t_x_1>",
        '<t_x_1> ::= "0"',
        '          | "1"',
    ]


def test_a_text_too_long_to_hold_is_refused():
    with pytest.raises(InputError, match="100,000,000 characters"):
        format_grammar(parse_grammar(f"%extended\n<s> ::= b | {'a' * 100_000} @1000"))
