import ast

import pytest

from g3p.sandbox.export import formatting
from g3p.sandbox.export.formatting import source
from tests.sandbox.native.random_programs import RandomPrograms


def function_of(program):
    function = ast.parse("def f(): pass").body[0]
    function.body = ast.parse(program).body
    return function


def formatted(program):
    return "\n".join(line[4:] for line in source(function_of(program)).split("\n")[1:])


@pytest.mark.parametrize(
    "program",
    [
        "a, b = b, sum(x for x, (y, z) in c)",
        "a = b and not c and d < e",
        "a = (b and c) or d",
        "a = (-b) ** -c - (d - e) * (1).bit_length()",
        "a = (b if c else d)[e:, 0] + (f < g < h) + ((i < j) < k) + (lambda x, y=1: x)(2)",
        "a = sorted((x for x in b), key=len)[::-1] + [(1,), (), {1: 2}, (c := 1), f'{d!r}']",
        "def g(x, y=2):\n    del x[0]\n    return\nwhile a:\n    break\nelse:\n    a += 1",
    ],
)
def test_only_needed_parentheses_are_written(program):
    assert formatted(program) == program


def test_long_lines_are_wrapped_at_the_outermost_place(monkeypatch):
    monkeypatch.setattr(formatting, "WIDTH", 40)
    program = (
        "a = ''.join(first(x) + second(x) for x in items if x.isalpha())\n"
        "if alpha + beta > gamma and delta * epsilon < zeta:\n    pass"
    )
    assert formatted(program) == (
        "a = ''.join(\n    first(x) + second(x)\n    for x in items\n    if x.isalpha()\n)\n"
        "if (\n    alpha + beta > gamma\n    and delta * epsilon < zeta\n):\n    pass"
    )


def test_a_long_chain_in_a_comprehension_gets_a_line_for_each_condition():
    assert formatted("a = [1 if b else 2 if c else 3 if d else 4 for b in e]") == (
        "a = [\n    (\n        1 if b\n        else 2 if c\n        else 3 if d\n        else 4\n"
        "    )\n    for b in e\n]"
    )


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("width", [20, 100])
def test_the_source_parses_to_the_same_tree(monkeypatch, width):
    monkeypatch.setattr(formatting, "WIDTH", width)
    programs, compared = RandomPrograms(3), 0
    for _ in range(60):
        try:
            function = function_of(programs.program())
        except SyntaxError:
            continue
        text = source(function)
        assert ast.dump(ast.parse(text).body[0]) == ast.dump(function), text
        assert width < 100 or max(map(len, text.split("\n"))) < 100, text
        compared += 1
    assert compared > 30
