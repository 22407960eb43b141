"""A failed program's message speaks of the program, and not of the sandbox's stand-ins."""

import math
import re

import pytest

from g3p.errors import ProgramError
from g3p.sandbox import Sandbox
from g3p.sandbox.python.protected import div

BRANCHING = "def f(n):\n    return 1 if n < 2 else f(n - 1) + f(n - 2)\n"


@pytest.mark.parametrize(
    ("program", "ending"),
    [
        (f"{BRANCHING}res0 = f(30)", "more than 1,000 calls"),
        ("f = lambda n: n and f(n - 1) + f(n - 1)\nres0 = f(20)", "more than 1,000 calls"),
        (f"{BRANCHING}for i in range(30): f(i)", "more than 1,000 loop iterations and calls"),
        ("while True: pass", "more than 1,000 loop iterations"),
        ("def f(n): return f(n)\nres0 = f(1)", "calls are nested more than 60 deep"),
    ],
)
def test_a_passed_limit_names_what_was_counted(program, ending):
    with pytest.raises(ProgramError, match=f"{ending}$"):
        Sandbox().run(program)


def test_calls_are_counted_anew_in_each_execution():
    program = f"{BRANCHING}if in0: res0 = f(5)\nwhile not in0: pass"
    execute = Sandbox().python_engine().prepare(program, 1, 1)
    assert execute([1]) == (8,)
    with pytest.raises(ProgramError, match=r"loop iterations$"):
        execute([0])


@pytest.mark.parametrize(
    "expression",
    [
        "max({1: 2}.values)",
        "'a b'.split[0]",
        "abs + 1",
        "len < 1",
        "len(1, 2)",
        "-bool",
        "sum(range)",
        "math.sqrt * 2",
        "math(1)",
        "len(div)",
        "(lambda x: x) + 1",
        "len(map(abs, [1]))",
        "len(x for x in [1])",
        "enumerate('a')[0]",
        "reversed([1]) + [2]",
    ],
)
def test_a_type_error_reads_as_in_python(expression):
    with pytest.raises(TypeError) as python:
        eval(expression, {"math": math, "div": div})
    with pytest.raises(ProgramError, match=re.escape(f"TypeError: {python.value}")):
        Sandbox().run(f"res0 = {expression}")


@pytest.mark.parametrize(
    "call",
    ["pow(1)", "round()", "sum()", "divmod(1)", "math.comb(1)", "'a'.join()", "str.upper()"],
)
def test_wrong_arguments_are_blamed_on_the_function_that_was_called(call):
    name = re.search(r"(\w+)\(", call)[1]
    with pytest.raises(ProgramError, match=rf"^TypeError: {name}\(\) does not take these"):
        Sandbox().run(f"res0 = abs({call})")
