import csv
import io
import re

import pytest

from g3p._core.escaping import csv_text, file_stem, latex, shortened


def cells(*values):
    return [*csv.reader(io.StringIO(csv_text(["x"], [values]), newline=""))][1]


@pytest.mark.parametrize("text", ["=cmd()", "+1", "-1", "@a", "\tx", "\r=1", " =1", "＝1"])
def test_a_formula_stays_text_in_csv(text):
    assert cells(text) == [f"'{text}"]


def test_other_values_are_unchanged_in_csv():
    assert cells('a,"b"\n=c', -3, None, "x=1") == ['a,"b"\n=c', "-3", "", "x=1"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("5% of a_b costs $1 & #2", r"5\% of a\_b costs \$1 \& \#2"),
        (r"\input{../x}", r"\textbackslash{}input\{../x\}"),
        ("<script>", r"\textless{}script\textgreater{}"),
        ("[1]*--", "{[}1{]}{*}-{}-"),
        ("^^5c", r"\textasciicircum{}\textasciicircum{}5c"),
        ("é\nε", r"é\textbackslash{}n\textbackslash{}u03b5"),
    ],
)
def test_latex_shows_what_was_written(text, expected):
    assert latex(text) == expected


def test_file_stems_are_plain_and_distinct():
    names = ["a-b", "a_b", "A-b", "../a/b", "..", "", "-x", "語", "\udcff", "x" * 300, "x" * 301]
    stems = [*map(file_stem, names)]
    assert stems[0] == "a-b"
    assert len(set(stems)) == len(names)
    assert all(re.fullmatch("[a-z0-9][a-z0-9-]{0,50}", stem) for stem in stems)


def test_a_long_label_keeps_both_ends():
    assert [shortened("abcdefgh", most) for most in (5, 8)] == ["ab…gh", "abcdefgh"]
