"""Notation from elsewhere: EBNF, blocks indented with spaces, and `^` for a power."""

import json
import re
from pathlib import Path

import pytest

from g3p.errors import G3PWarning
from g3p.grammar import parse_grammar
from g3p.grammar_check import preflight_checks
from g3p.problems.cases import Cases
from g3p.sandbox import Sandbox
from g3p.trees import TreeOptions
from tests.grammar_check.examples import CASES, HEALTHY, checked, of_kind, positions, with_mistake

FLOATS = Cases(((0.5,), (1.5,)), ((0.25,), (2.25,)), ("float",), ("float",))
INTS = Cases(((1,), (2,)), ((1,), (4,)), ("int",), ("int",))


def problems(report):
    return [(i.kind, i.line, i.column) for i in report.issues if i.severity != "note"]


@pytest.mark.parametrize(
    ("old", "new", "bnf"),
    [
        ("GE_RANGE:5", "[1-3]", "1 | 2 | 3"),
        ("GE_RANGE:5", "[1-27-8]", "1 | 2 | 7 | 8"),
        ("GE_RANGE:5", "1-9", "1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9"),
        ("GE_RANGE:5", "'1'..'3'", "1 | 2 | 3"),
        ("GE_RANGE:5", "1 | ... | 4", "1 | 2 | 3 | 4"),
        ("<line> | <line>{::}<code>", "<line>+", "<items> ::= <line> | <line><items>"),
        ("+ <int>)", '("+" | "-") <int>)', '<choice> ::= "+" | "-"'),
        ("and | or", '("and" | "or")', '"and" | "or"'),
        ("+ <int>)", "(+ <int>)*)", "<items> ::= '' | + <int><items>"),
        ("<digit> | 1<digit>", "<digit>{1,2}", "<digit> | <digit><digit>"),
        ("not <bool>", "'not'? <bool>", "<option> ::= '' | 'not'"),
        ("not <bool>", "[not] <bool>", "<option> ::= '' | not"),
        ("<int>, <int>)", "<int>, 1 {, <int>})", "<items> ::= '' | , <int><items>"),
    ],
)
def test_ebnf_is_pointed_at_and_nothing_else_is_blamed(old, new, bnf):
    text, (line, column) = with_mistake(old, new)
    report = checked(text, count=10)
    assert problems(report) == [("ebnf", line, column + max(new.find("{,"), 0))]
    assert f"`{bnf}`" in report.issues[0].message


def test_the_bnf_that_is_shown_mends_the_grammar():
    text = '<e> ::= in0 | (<e> ("+" | "-") <e>) | <choice>\n<choice> ::= 1'
    (issue,) = checked(text, INTS, count=10).issues
    use, name, rule = re.match(r"`(.*?)`.*Write (<\w+>).*`(.*?)`", issue.message).groups()
    assert checked(f"{text.replace(use, name)}\n{rule}", INTS, count=10).issues == []


@pytest.mark.parametrize(
    "rules",
    [
        "<e> ::= in0 | <left><e> | <e>* <e> | <e>+<e>\n<left> ::= <e>+ | <e>*",
        "<e> ::= [<e>][0] | in0 | in1[i-n] | in1[a-c] | [x-y][0] | 1-9 * 2 | '[1-3][0]'",
        "<e> ::= in0 | (<e> '|' <e>) | {1: <e>}[1] | len(\"'\"<c>\"'\")\n<c> ::= ( | a | ) | ?",
        "<e> ::= in0 # [1-3] <e>+ (a | b)",
    ],
)
def test_python_that_looks_like_ebnf_is_left_alone_beside_another_mistake(rules):
    report = checked(f"<s> ::= res0 = <e> | res0 = abs(<e>\n{rules}", count=10)
    assert (positions(report, "ebnf"), positions(report, "invalid")) == ([], [(1, 22)])


def test_in_another_language_ebnf_is_only_a_note(command):
    Path("g.bnf").write_text("<r> ::= [a-c] | <r>+")
    found = json.loads(command("grammar", "check", "g.bnf", "--rules-only", "--json").out)
    assert [(i["kind"], i["severity"]) for i in found["findings"]] == [("ebnf", "note")] * 2


@pytest.mark.parametrize(
    "block",
    [
        "if <bool>:\n                <code>",
        "if <bool>:{::}<code>",
        r"'if '<bool>':\n  '<code>",
        "for i0 in in1:\n                res0 += 1",
    ],
)
def test_a_block_without_markers_is_told_how_to_write_one(block):
    text, position = with_mistake("if <bool>:{:<code>:}", block)
    first = of_kind(checked(text, count=20), "invalid")[0]
    assert (first.line, first.column) == position
    assert "Blocks are written {: :}" in first.message


@pytest.mark.parametrize(
    ("alternative", "cases", "severity"),
    [
        ("(<e> ^ <e>)", FLOATS, "warning"),
        ("(<e> ^ <e>) | (1 & 2)", FLOATS, "warning"),
        ("(<e> ^ <e>) | math.sqrt(4)", INTS, "warning"),
        ("(<e> ^ <e>) | 0.5", None, "warning"),
        ("(<e>^2)", INTS, "warning"),
        ("(<e> ^ <e>)", INTS, "note"),
        ("(<e> ^ <e>) | (<e> & <e>)", INTS, None),
        ("len(\"'^'\")", FLOATS, None),
    ],
)
def test_xor_is_reported_where_a_power_seems_meant(alternative, cases, severity):
    report = checked(f"<e> ::= in0 | {alternative} | (<e> + <e>)", cases, count=10)
    assert [(i.kind, i.severity, i.column) for i in report.issues] == [
        ("xor", severity, 15)
    ] * bool(severity)
    assert all("is XOR" in i.message and "`**`" in i.message for i in report.issues)


@pytest.mark.parametrize(
    ("text", "cases", "message"),
    [
        ("<e> ::= in0 | (<e> <op> <e>)\n<op> ::= + | ^", FLOATS, "2:14: `.` is XOR"),
        (HEALTHY.replace("GE_RANGE:5", "1 | 2 + [1-3][0]"), CASES, "10:23: .* not a range"),
    ],
    ids=["xor", "range"],
)
def test_a_run_warns_of_these_although_every_program_is_valid(text, cases, message):
    with pytest.warns(G3PWarning, match=message):
        preflight_checks(parse_grammar(text), cases, Sandbox(), TreeOptions())
