from g3p.grammar import parse_grammar
from g3p.grammar_check.probes import render_trees
from g3p.grammar_check.samples import grow_trees
from g3p.sandbox import Sandbox
from g3p.trees import TreeOptions
from tests.engines import needs_native
from tests.grammar_check.examples import HEALTHY, checked, of_kind

MIXED = "<s> ::= res0 = <e>\n<e> ::= len(in1) | 1 // in0 | (n := 2) | (1"


def test_a_healthy_grammar_has_no_issues():
    report = checked(HEALTHY)
    assert report.issues == []
    assert report.stats.valid_share == report.stats.error_free_share == 1


@needs_native
def test_the_shares_are_those_of_the_grown_programs():
    grammar = parse_grammar(MIXED)
    programs = render_trees(grammar, grow_trees(grammar, TreeOptions(), 100, 0))
    length, division, named = (sum(w in p for p in programs) for w in ("len", "//", ":="))
    stats = checked(MIXED).stats
    assert stats.valid_share == (length + division + named) / 100
    assert stats.native_share == (length + division) / 100
    assert stats.error_free_share == (length + named) / 100


def test_the_python_engine_alone_finds_the_same_but_for_native_support():
    alone, both = checked(MIXED, sandbox=Sandbox("python")), checked(MIXED)
    assert alone.stats.native_share is None
    assert alone.issues == [issue for issue in both.issues if issue.kind != "not-native"]
    assert [issue.kind for issue in alone.issues] == ["invalid", "run-time"]


def test_a_grammar_deeper_than_the_limits_is_broken_but_still_sampled():
    text = "".join(f"<r{n}> ::= <r{n + 1}>\n" for n in range(12)) + "<r12> ::= res0 = in0"
    report = checked(text)
    assert "needs a depth of 14, but --max-init-depth is 10." in report.issues[0].message
    assert report.broken
    assert of_kind(report, "unread-input")


def test_passing_a_limit_is_a_warning_only_if_no_program_runs():
    endless = "<s> ::= while in1 == in1: res0 = in0"
    reports = [checked(text, count=5) for text in (endless, f"{endless} | res0 = 1")]
    assert [of_kind(report, "run-time")[0].severity for report in reports] == ["warning", "note"]


def test_a_grammar_of_huge_trees_is_refused_at_once():
    text = "".join(f"<r{n}> ::= {f'<r{n + 1}>' * 30}\n" for n in range(7)) + "<r7> ::= 1"
    assert [issue.kind for issue in checked(text).issues] == ["too-large"]
