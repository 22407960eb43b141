import math

import pytest

from g3p.problems.cases import Cases
from g3p.sandbox import Sandbox
from g3p.sandbox.export import export, program_of
from g3p.sandbox.helpers import Helpers


def shape(inputs, outputs):
    return Cases((), (), tuple(inputs), ("int",) * outputs)


def load(module):
    names = {}
    exec(module, names)
    return names


def test_a_solution_is_tidy_and_carries_only_the_helpers_it_uses():
    program = "i0 = int(); s0 = str(); li0 = []\nres0 = mod( (in0 + i0),int(03.0))"
    assert export(program, shape(["int"], 1), Sandbox()) == (
        "def mod(a, b):\n    return a if b <= 1e-05 else a % b\n\n\n"
        "def solve(in0):\n    i0 = 0\n    res0 = mod(in0 + i0, 3)\n    return res0\n"
    )


def test_several_outputs_are_a_tuple_and_constants_and_math_come_along():
    sandbox = Sandbox(constants={"table": list(range(100)), "far": [math.inf], "unused": 1})
    program = "table.append(5)\nres0 = len(table)\nres1 = math.floor(min(in0, far[0]))"
    module = export(program, shape(["float"], 2), sandbox)
    solve = load(module)["solve"]
    assert solve(2.5) == solve(2.5) == (101, 2)
    assert "unused" not in module
    assert max(map(len, module.splitlines())) <= 100
    assert Sandbox().run(program_of(module), [2.5], outputs=2) == (101, 2)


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
    assert sandbox.run(program_of(module, ("score",)), ["c"]) == (2,)


def test_a_module_written_by_hand_runs_in_the_sandbox():
    module = (
        "K = 2\ndef twice(n): return K * n\ndef solve(n):\n  if n: return twice(n)\n  return -1"
    )
    assert [Sandbox().run(program_of(module), [n]) for n in (0, 4)] == [(-1,), (8,)]
