"""The checks report an extended grammar's written alternatives, not their copies in each scope."""

import pytest

from g3p.errors import G3PWarning
from g3p.grammar import parse_grammar
from g3p.grammar_check import preflight_checks
from g3p.grammar_check.probes import ProbeGenerator
from g3p.grammar_check.written import first_copies
from g3p.sandbox import Sandbox
from g3p.trees import TreeOptions
from tests.grammar_check.examples import CASES, checked, of_kind, positions, with_mistake

SCOPED = """\
%extended
<program>      ::= res0 = <int>
<int>          ::= in0 @3 | len(in1) | <digit> | (<int> + <int>) | abs(<int>)
<int(x=none)>  ::= sum([<int(x=a)> for x in range(3)]) | max([<int(x=b)> for x in [1, 2]])
<int(x!=none)> ::= x @4
<digit>        ::= GE_RANGE:3
"""


def test_a_healthy_grammar_has_no_issues():
    assert checked(SCOPED).issues == []


@pytest.mark.parametrize(
    ("mistake", "kind"),
    [("abs(<int>", "invalid"), ("asb(<int>)", "unknown-name"), ("abs(int)", "unknown-name")],
)
def test_a_mistake_in_three_scopes_is_reported_once_as_it_was_typed(mistake, kind):
    text, position = with_mistake("abs(<int>)", mistake, SCOPED)
    [issue] = of_kind(checked(text), kind)
    assert (issue.line, issue.column, issue.production) == (*position, f"<int> ::= {mistake}")
    with pytest.warns(G3PWarning) as caught:
        preflight_checks(parse_grammar(text), CASES, Sandbox(), TreeOptions())
    assert len(caught) == 1


def test_a_repeated_alternative_is_noted_once():
    text, position = with_mistake("abs(<int>)", "in0", SCOPED)
    assert positions(checked(text), "duplicate-alternative") == [position]


def test_only_what_fits_in_no_scope_is_too_deep():
    found = positions(checked(SCOPED, max_depth=4, max_init_depth=4), "too-deep")
    assert found == []
    found = positions(checked(SCOPED, max_depth=3, max_init_depth=3), "too-deep")
    assert sorted(found) == [(3, 40), (3, 50), (3, 68), (4, 20), (4, 58), (5, 20), (6, 1)]


def test_a_run_probes_each_written_alternative_but_not_each_copy():
    grammar = parse_grammar(SCOPED)
    copies = first_copies(grammar)
    probes = ProbeGenerator(grammar, TreeOptions(), 0, every_scope=False).probes(1, 1000)
    assert {copies[p] for probe in probes for p in probe} == set(copies)
    assert len(probes) == len(set(copies)) < len(copies)
