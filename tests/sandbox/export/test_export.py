import math

import pytest

from g3p.errors import InputError, ProgramError
from g3p.problems.cases import Cases
from g3p.sandbox import Sandbox
from g3p.sandbox.export.importing import program_from_module
from g3p.sandbox.export.module import export
from g3p.sandbox.helpers import Helpers
from tests.sandbox.native.random_programs import RandomPrograms


def shape(inputs, outputs):
    return Cases((), (), tuple(inputs), ("int",) * outputs)


def load(module):
    names = {}
    exec(module, names)
    return names


def test_a_solution_is_tidy_and_carries_only_the_helpers_it_uses():
    program = "i0 = int(); s0 = str(); li0 = []; res0 = 5\nres0 = mod( (in0 + i0),int(03.0))"
    program += "\nres0 = divInt(res0, in0)"
    assert export(program, shape(["int"], 1), Sandbox()) == (
        "def divInt(a, b):\n    return a if b <= 1e-05 else a // b\n\n\n"
        "def solve(in0):\n    return divInt(in0 % 3, in0)\n"
    )


def test_several_outputs_are_a_tuple_and_constants_and_math_come_along():
    sandbox = Sandbox(constants={"table": list(range(100)), "far": [math.inf], "unused": 1})
    program = "table.append(5)\nres0 = len(table)\nres1 = math.floor(min(in0, far[0]))"
    module = export(program, shape(["float"], 2), sandbox)
    solve = load(module)["solve"]
    assert solve(2.5) == solve(2.5) == (101, 2)
    assert "unused" not in module
    assert max(map(len, module.splitlines())) <= 100
    assert Sandbox().run(
        program_from_module(module, shape(["float"], 2), Sandbox()), [2.5], outputs=2
    ) == (
        101,
        2,
    )


def test_the_callers_list_is_left_alone():
    given = [1]
    solve = load(export("in0.append(2)\nres0 = in0", shape(["list[int]"], 1), Sandbox()))["solve"]
    assert solve(given) == [1, 2]
    assert given == [1]


@pytest.mark.parametrize("literal", ["'a\\\nb'", "'''a\n  b'''", "'x = [1, 2]'"])
def test_nothing_is_indented_inside_a_literal(literal):
    module = export(f"if True:\n    res0 = {literal}", shape([], 1), Sandbox())
    assert load(module)["solve"]() == eval(literal)


def test_the_deepest_program_that_runs_can_be_exported():
    module = export("res0 = " + "+".join("1" * 490), shape([], 1), Sandbox())
    assert load(module)["solve"]() == 490


def test_an_invalid_program_is_still_a_module():
    solve = load(export("res0 = (\n'''", shape([], 1), Sandbox()))["solve"]
    with pytest.raises(SyntaxError):
        solve()


def test_a_users_helper_comes_with_what_it_needs_and_no_more():
    source = """\
import os
from functools import cache
import string

_SCORES = {}
for letter in string.ascii_lowercase:
    _SCORES[letter] = len(_SCORES)

@cache
def score(letter):
    return _SCORES[letter]  # Counted from 0.

def unused():
    return os.sep

if __name__ == "__main__":
    print(score("a"))
"""
    sandbox = Sandbox(helpers=Helpers(source))
    module = export("res0 = score(in0)", shape(["str"], 1), sandbox)
    assert load(module)["solve"]("c") == 2
    assert "# Counted from 0." in module
    assert not any(word in module for word in ("unused", "import os", "print"))
    assert sandbox.run(program_from_module(module, shape(["str"], 1), sandbox), ["c"]) == (2,)


def test_a_module_written_by_hand_runs_in_the_sandbox():
    module = (
        "K = 2\ndef twice(n): return K * n\ndef solve(n):\n  if n: return twice(n)\n  return -1"
    )
    program = program_from_module(module, shape(["int"], 1), Sandbox())
    assert [Sandbox().run(program, [n]) for n in (0, 4)] == [(-1,), (8,)]


@pytest.mark.parametrize(
    "source",
    [
        "import functools, operator\nf = functools.partial(operator.mul, 2)",
        "from dataclasses import dataclass\n@dataclass\nclass _By:\n    k: int\n"
        "    def __call__(self, n): return self.k * n\nf = _By(2)",
        "import operator\nclass f:\n    def __new__(cls, n): return operator.mul(n, 2)",
        "from __future__ import annotations\ndef f(n: Unknown) -> Unknown: return 2 * n",
        "from typing import Any\ndef f(n: Any): return 2 * n",
        "try:\n    from operator import mul\nexcept ImportError:\n    mul = None\n"
        "f = lambda n: mul(n, 2)",
        "_K = []\ndef _add(): _K.append(2)\ndef _fill(): _add()\n_fill()\n"
        "def f(n): return _K[0] * n",
        "def _set():\n    global _K\n    _K = 2\n_set()\ndef f(n): return _K * n",
        "_ALL = []\ndef _keep(g): _ALL.append(g)\n@_keep\ndef _g(n): return 2 * n\n"
        "def f(n): return _ALL[0](n)",
        "import string\nx = string.digits\ndef f(n): return int(x[2]) * n",
        "from operator import *\ndef f(n): return mul(n, 2)",
    ],
)
def test_a_helper_works_in_the_export_and_back_in_the_sandbox_however_it_is_made(source):
    sandbox, cases = Sandbox(helpers=Helpers(source)), shape(["int"], 1)
    module = export("x = f(in0)\nres0 = math.floor(x)", cases, sandbox)
    assert load(module)["solve"](4) == 8
    assert sandbox.run(program_from_module(module, cases, sandbox), [4]) == (8,)


def test_a_statement_is_not_exported_for_sharing_a_builtin_with_a_helper():
    sandbox = Sandbox(helpers=Helpers("print(len('loaded'))\ndef f(s): return len(s)"))
    assert "loaded" not in export("res0 = f(in0)", shape(["str"], 1), sandbox)


@pytest.mark.parametrize(
    "program", ["res0 = 1 + take(in0[0])", "res0 = [deleteListItem(in0, 0)]", "res0 = in0[0].pop()"]
)
def test_the_callers_lists_are_left_alone_by_expressions_too(program):
    sandbox, given = Sandbox(helpers=Helpers("def take(xs): return xs.pop()")), [[1], [2]]
    load(export(program, shape(["list[list[int]]"], 1), sandbox))["solve"](given)
    assert given == [[1], [2]]


def test_a_list_that_stays_as_it_is_is_not_copied():
    program = "res0 = []\nfor x in in0:\n    res0.append(x * x)\nres1 = in0.count(1)"
    assert "list(in0)" not in export(program, shape(["list[int]"], 2), Sandbox())


def test_returns_in_branches_come_back_without_a_call():
    cases, sandbox = shape(["int"], 1), Sandbox(max_loops=0)
    module = export("res0 = 1 if in0 < 0 else 2 if in0 < 9 else 3", cases, sandbox)
    program = program_from_module(module, cases, sandbox)
    assert module.count("return") == 3
    assert [sandbox.run(program, [n]) for n in (-1, 0, 9)] == [(1,), (2,), (3,)]


def test_the_cases_say_how_many_outputs_a_module_has():
    module = "def solve(n):\n    pair = (n, -n)\n    return pair"
    assert Sandbox().run(program_from_module(module, shape(["int"], 2), Sandbox()), [1], 2) == (
        1,
        -1,
    )


@pytest.mark.parametrize(
    ("module", "message"),
    [
        ("def solve(in0): return in0", "takes 1 argument, but the cases have 2 inputs"),
        ("def solve(a, b, c): return a", "takes 3 arguments"),
        ("def solve(a, b): return a, b", "returns a tuple of 2, but .* and 1 output"),
        ("def solve(a, b):\n if a: return a, b\n else: return b, a", "returns a tuple of 2"),
    ],
)
def test_a_module_that_does_not_fit_the_cases_is_refused(module, message):
    with pytest.raises(InputError, match=message):
        program_from_module(module, shape(["int", "int"], 1), Sandbox())


@pytest.mark.filterwarnings("ignore")
def test_an_exported_program_gives_what_it_gave_in_the_sandbox():
    programs, sandbox, compared = RandomPrograms(2), Sandbox(constants={"table": [5, 6, 7]}), 0
    for _ in range(150):
        program, inputs = programs.program(), programs.inputs()
        try:
            expected = sandbox.run(program, inputs, outputs=2)
        except ProgramError:
            continue
        solve = load(export(program, shape(["int", "str", "list[int]"], 2), sandbox))["solve"]
        assert repr(solve(*inputs)) == repr(expected), program
        compared += 1
    assert compared > 50
