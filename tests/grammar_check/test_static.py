import pytest

from tests.grammar_check.examples import checked, positions


def test_issues_of_the_rules_are_all_found_at_once():
    report = checked("<s> ::= <itn> | <a>\n<int> ::= 1 | 2 | 1\n<a> ::= <a>x\n<s> ::= y")
    assert [(s.severity, s.kind, s.line, s.column) for s in report.issues] == [
        ("error", "undefined", 1, 9),
        ("error", "endless", 3, 1),
        ("error", "twice-defined", 4, 1),
        ("warning", "unreachable", 2, 1),
        ("note", "duplicate-alternative", 2, 19),
    ]
    assert report.broken
    assert report.stats is None


def test_rules_with_the_same_alternatives_are_noted():
    report = checked("<s> ::= <a> + <b> + <c>\n<a> ::= 1 | 2\n<b> ::= 2 | 1\n<c> ::= 1 | 2 | 3")
    assert positions(report, "duplicate-rule") == [(3, 1)]


@pytest.mark.parametrize(
    ("limit", "expected"), [(3, [(1, 13), (2, 1), (3, 1), (4, 1)]), (4, [(2, 15), (4, 1)]), (5, [])]
)
def test_what_never_fits_the_depth_limit_is_named(limit, expected):
    text = "<s> ::= 1 | <a>\n<a> ::= <b> | -<c>\n<b> ::= 2\n<c> ::= <b> + 1"
    assert positions(checked(text, max_depth=limit), "too-deep") == expected
