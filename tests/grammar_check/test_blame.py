import pytest

from tests.engines import needs_native
from tests.grammar_check.examples import checked, of_kind, positions, with_mistake


@pytest.mark.parametrize(
    ("old", "new", "kind", "words"),
    [
        ("<var> += <int>", "retrun <int>", "invalid", "SyntaxError"),
        ("if <bool>:{:", "if <bool>{:", "invalid", "expected ':'"),
        ("if <bool>:{:<code>:}", "if <bool>:{::}<code>", "invalid", "expected an indented block"),
        ("abs(<int>)", "abs(<int>", "invalid", "never closed"),
        ("(<int> + <int>)", "<int> + <int>)", "invalid", "unmatched ')'"),
        ("1<digit>", "<digit><number>", "invalid", "leading zeros"),
        ("<line>{::}<code>", "<line><code>", "invalid", "SyntaxError"),
        ("and |", "adn |", "invalid", "SyntaxError"),
        ("'i0 = 0; res0 = 0'", "'i0 = 0; res0 = = 0'", "invalid", "none of"),
        ("abs(<int>)", "len({<int>})", "invalid", "a set is not available"),
        ("<var> += <int>", "break", "invalid", "outside loop"),
        ("(<int> + <int>)", "(<int> + int)", "unknown-name", "Did you mean <int>?"),
        ("min(<int>, <int>)", "mni(<int>, <int>)", "unknown-name", "Did you mean min?"),
        ("abs(<int>)", "len(<int>)", "run-time", "TypeError: object of type 'int' has no len()"),
        ("(<int> + <int>)", "(<int> // <int>)", "run-time", "ZeroDivisionError"),
        pytest.param("abs(<int>)", "(n := <int>)", "not-native", "(n := ", marks=needs_native),
    ],
)
def test_a_mistake_is_blamed_on_its_production_alone(old, new, kind, words):
    text, position = with_mistake(old, new)
    report = checked(text)
    assert positions(report, kind) == [position]
    assert words in report.issues[0].explanation
    assert {issue.kind for issue in report.issues if issue.severity != "note"} <= {
        kind,
        "unknown-name",  # A typo can make a valid program too, as `retrun (1 + 2)`.
    }


@pytest.mark.parametrize("seed", range(3))
def test_several_mistakes_are_told_apart(seed):
    text, first = with_mistake("if <bool>:{:", "if <bool> {:")
    text, second = with_mistake("<var> += <int>", "<var> +== <int>", text)
    text, third = with_mistake("abs(<int>)", "abs(<int>]", text)
    assert sorted(positions(checked(text, seed=seed), "invalid")) == [first, second, third]


def test_a_production_that_grown_programs_never_reach_is_still_tried():
    chain = "".join(f"<r{n}> ::= <r{n + 1}>\n" for n in range(10))
    report = checked(f"<s> ::= res0 = 1 | <r0>\n{chain}<r10> ::= res0 = 2 | res0 = (3")
    assert report.stats.valid_share == 1
    assert positions(report, "invalid") == [(12, 22)]


def test_an_expression_is_blamed_without_the_assignment_before_it():
    report = checked("<e> ::= in0 | len(in1) | <e> + <e> | abs(<e> | -<e>")
    assert report.prefix == "res0 = "
    assert positions(report, "invalid") == [(1, 38)]


def test_a_crash_comes_with_its_line_and_its_inputs():
    (crash,) = of_kind(checked("<s> ::= res0 = len(in1) | res0 = 6 // in0"), "run-time")
    assert crash.severity == "warning"
    assert "with in0 = 0, in1 = '':\n    res0 = 6 // in0\n    ZeroDivisionError" in crash.evidence


def test_passing_a_limit_is_only_a_note():
    text = "<s> ::= res0 = in0 + len(in1) | while True:{:<s>:}"
    (issue,) = checked(text, count=10).issues
    assert issue.severity == "note"
    assert issue.production == "<s> ::= while True:{:<s>:}"
