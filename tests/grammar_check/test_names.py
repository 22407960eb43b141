import re

import pytest

from g3p.grammar import parse_grammar
from g3p.grammar_check.sampled.name_search import NameSearch
from g3p.sandbox import Sandbox
from g3p.sandbox.helpers import Helpers
from tests.grammar_check.examples import checked, of_kind


def messages(text, kind, **options):
    return [issue.message for issue in of_kind(checked(text, count=10, **options), kind)]


@pytest.mark.parametrize(
    "alternative", ["res0 = in0", "in1 = in0; res0 = 1", "res0 = in0 + len(\"'in1'\")"]
)
def test_an_input_that_is_never_read_is_named(alternative):
    expected = ["no program reads the input in1 ('name')."]
    assert messages(f"<s> ::= {alternative}", "unread-input") == expected


@pytest.mark.parametrize("alternative", ["result = in0", "res0 += in0", "x = res0 == in0"])
def test_an_output_that_is_never_set_is_named_once(alternative):
    report = checked(f"<s> ::= {alternative} + len(in1)", count=10)
    assert [issue.kind for issue in report.issues if issue.kind != "run-time"] == ["unset-output"]
    assert "the output res0 ('score')" in report.issues[0].message
    assert not any("NameError" in issue.evidence for issue in report.issues)


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        ("retrun(1)", "`retrun` is an unknown name. Did you mean return?"),
        ("true", "`true` is an unknown name. Did you mean True?"),
        ("in2", "`in2` is an unknown name. The cases give in0, in1, and expect res0."),
        ("Age", "`Age` is an unknown name. The column age is called in0 in programs."),
        ("sqrt(2)", "`sqrt` is an unknown name. Did you mean math.sqrt?"),
        ("print(2)", "`print` is an unknown name. The sandbox does not have this part of Python."),
        ("np.sinn(2)", "`np.sinn` is not available to programs. Did you mean sin?"),
        ("np.where(2)", "`np.where` must be called with 3 arguments, and no keywords."),
        ("x[:, 2]", "`x[:, 2]` is not a column: the cases have 2 inputs."),
        ("math.sqr(2)", "`math.sqr` is not available to programs. Did you mean sqrt?"),
        ("\"'é'\".uper()", "`.uper` is not available to programs. Did you mean upper?"),
        ("str", "`str` is read as text, not as the rule. Did you mean <str>?"),
        ("str.upper()", "`str` is read as text, not as the rule. Did you mean <str>?"),
    ],
)
def test_an_unknown_name_comes_with_advice(expression, message):
    text = f"<s> ::= res0 = <str>\n<str> ::= in1 | {expression}"
    (issue,) = of_kind(checked(text, count=10), "unknown-name")
    assert (issue.message, issue.line, issue.column) == (message, 2, 17)


@pytest.mark.parametrize(
    ("expression", "hint"),
    [
        *[
            (f"{name}(1)", None)
            for name in ("sdiv", "pmod", "argmax", "mean", "pow2", "sub", "inn")
        ],
        *[(f"math.{name}(1)", None) for name in ("cot", "sign", "log3", "rsqrt")],
        ("in1.lsplit()", None),
        ("list(map(fabs2, [1]))", None),
        ("ndiv", None),
        ("dvi(1, 2)", "div"),
        ("div_int(1, 2)", "divInt"),
        ("safeChr(1)", "saveChr"),
        ("rouund(1)", "round"),
        ("in1.startwith(in1)", "startswith"),
        ("im0", "in0"),
    ],
)
def test_a_function_is_suggested_only_for_a_typing_slip(expression, hint):
    (message,) = messages(f"<s> ::= res0 = {expression}", "unknown-name")
    assert re.findall(r"Did you mean (.*)\?", message) == [hint] * bool(hint)


def test_a_quoted_word_is_told_how_to_become_a_string():
    (message,) = messages('<s> ::= res0 = <w>\n<w> ::= "Fizz"', "unknown-name")
    assert message.endswith("""for a string, write "'Fizz'".""")


@pytest.mark.parametrize(
    "expression",
    [
        "str(1)",
        "list(map(str, [1]))",
        "sorted([1], key=str)",
        "str.upper(in1)",
        "[y for y in in1]",
        "(lambda z: z)(math.pi)",
        "twice(LIMIT)",
    ],
)
def test_known_names_pass(expression):
    sandbox = Sandbox(helpers=Helpers("LIMIT = 3\ndef twice(x): return 2 * x"))
    text = f"<s> ::= res0 = <str>\n<str> ::= {expression}"
    assert messages(text, "unknown-name", sandbox=sandbox) == []


def test_without_cases_any_input_is_known():
    assert len(messages("<s> ::= res3 = in7 + inn", "unknown-name", cases=None)) == 1
    assert messages("<s> ::= res3 = in7", "unknown-name", cases=None) == []


def test_names_that_no_sample_shows_are_found_in_the_grammar():
    text = "<s> ::= res0 = <n> + v | <t>\n<t> ::= res<n> = in<n><n>\n<n> ::= GE_RANGE:10"
    search = NameSearch(parse_grammar(text), {"in1", "in42", "in420", "res7", "v", "n"})
    assert (search.used, search.assigned) == ({"in42", "v"}, {"res7"})


@pytest.mark.parametrize(
    ("alternative", "used", "assigned"),
    [
        ("a == b", "ab", ""),
        ("a  = b", "b", "a"),
        ("ba + a_ + b1", "", ""),
        ("a <''= b", "ab", ""),
        ("\"'a\\\\'a' + b\"", "b", ""),
        ('"# don\'t a\\nb"', "b", ""),
        ("a<s> | ' '", "a", ""),
    ],
)
def test_names_are_found_as_whole_words_outside_literals_and_comments(alternative, used, assigned):
    search = NameSearch(parse_grammar(f"<s> ::= {alternative}"), {"a", "b"})
    assert (search.used, search.assigned) == (set(used), set(assigned))
