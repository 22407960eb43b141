import pytest

from g3p._core.block_markers import expand_markers


@pytest.mark.parametrize(
    ("raw", "expected"),
    [
        ("if a:{:b{::}c:}else:{:d:}e", "if a:\n    b\n    c\nelse:\n    d\ne"),
        ("if a:{:\nif b:{:\nc\n:}\n\n:}\nd\n", "if a:\n    if b:\n        c\nd"),
        ("if a:{: b :} c", "if a:\n    b \nc"),
        ("if a:{:s = '{:' + \":}\":}", "if a:\n    s = '{:' + \":}\""),
        ("if a:{:s = 'x\\\ny\\'{:':}", "if a:\n    s = 'x\\\ny\\'{:'"),
        ("if a:{:s = '''x\n\n'y''' + '':}b", "if a:\n    s = '''x\n\n'y''' + ''\nb"),
        ("a # don't{::}b", "a # don't\nb"),
        ("if a:{:\nif b:\n  c\n:}", "if a:\n    if b:\n      c"),
        ("s[1:] % é:}:}b", "s[1:] % é\nb"),
        ("'open\\", "'open\\"),
        ("", ""),
    ],
)
def test_markers_become_indentation_outside_literals(raw, expected):
    assert expand_markers(raw) == expected


def test_each_line_with_a_loop_counter_gets_a_new_number():
    lines = expand_markers("f(forCounter%, forCounter%)\n" * 12).split("\n")
    assert lines == [f"f(forCounter{n}, forCounter{n})" for n in range(12)]


def test_a_text_may_outgrow_the_buffer():
    assert expand_markers("a{:" * 1000) == "\n".join("    " * depth + "a" for depth in range(1000))
