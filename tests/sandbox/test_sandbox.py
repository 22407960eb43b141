import numpy as np
import pytest

from g3p.errors import InputError, ProgramError
from g3p.problems.cases import Cases
from g3p.sandbox import Sandbox
from g3p.sandbox.helpers import Helpers
from g3p.sandbox.sandbox import NotCoveredError
from tests.engines import ENGINES, needs_native

on_both = pytest.mark.parametrize("engine", ENGINES)


def nested_loops(count):
    heads = "".join(f"{' ' * depth}for i in [1]:\n" for depth in range(count))
    return f"{heads}{' ' * count}res0 = 1"


@on_both
@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("1 + 2 * 3", 7),
        ("-2 ** 2", -4),
        ("-9223372036854775808", -(2**63)),
        ("div(7, 2)", 3.5),
        (
            "[div(7, 0), divInt(7, -2), mod(7, 0.00001), divInt(-7, 2), mod(-7, 2)]",
            [7, 7, 7, -4, 1],
        ),
        ("[getIndexIntList([4, 5, 6], -1), getIndexIntList([], 3)]", [6, 0]),
        ("[getIndexFloatList([], 0), getIndexBoolList([], 0)]", [0.0, False]),
        ("[getIndexStringList([], 0), getCharFromString('abc', 7)]", ["", "b"]),
        ("[saveChr(193), saveOrd(''), saveOrd('ab')]", ["A", 32, 97]),
        ("saveSplit('a b', '') + saveSplit('a b', ' ')", ["a", "b"]),
        ("len(saveRange(5, 10**9))", 10000),
        ("10**17 in range(10**18)", True),
        ("[[1, 2], [3]][0]", [1, 2]),
        ("len([0] * 1000) + len('ab' * 500)", 2000),
        ("(" * 100 + "1" + ")" * 100, 1),
        ("sorted([1, 3, 2], reverse=True)", [3, 2, 1]),
        ("'a\\\nb'", "ab"),
    ],
)
def test_an_expression_has_its_value(engine, expression, expected):
    assert repr(Sandbox(engine).run(f"res0 = {expression}", [])) == repr((expected,))


@on_both
@pytest.mark.parametrize(
    "template",
    [
        "for i in range({}): pass",
        "i = 0\nwhile i < {}: i += 1",
        "xs = list(map(lambda x: x, range(500)))\nfor i in range({} - 500): pass",
        "xs = list(map(abs, range(500)))\nys = [x for x in range({} - 500)]",
    ],
)
def test_the_thousandth_iteration_runs_and_the_next_fails(engine, template):
    sandbox = Sandbox(engine)
    assert sandbox.run(template.format(1000) + "\nres0 = 1", []) == (1,)
    with pytest.raises(ProgramError, match="more than 1,000 loop iterations"):
        sandbox.run(template.format(1001) + "\nres0 = 1", [])


@on_both
@pytest.mark.parametrize(
    ("program", "cause"),
    [
        ("x = 2\nwhile True: x = x * x", "64 bits"),
        ("s = 'a'\nwhile True: s = s + s", "longer than 1,000"),
        ("res0 = [0] * 10**18", "longer than"),
        ("res0 = 9**9**9", "64 bits"),
        ("res0 = 1 << 10**18", "64 bits"),
        ("res0 = 9223372036854775808", "64 bits"),
        ("res0 = sum(range(10**18))", "longer than"),
        ("res0 = 0.5 in range(10**18)", "longer than"),
        ("res0 = 'a'.ljust(10**18)", "longer than"),
        ("res0 = '%999999999999d' % 1", "longer than"),
        ("res0 = saveChr('%999999999999d')", "longer than"),
        ("res0 = round(5, -10**18)", "64 bits"),
        ("res0 = math.factorial(10**9)", "64 bits"),
        ("res0 = math.prod([[0], 10**18])", "longer than"),
        ("res0 = [[0] * 1000] * 1000", "longer than"),
        ("x = []\nwhile True: x = [x, x]", "longer than"),
        ("x = []\nx.append(x)", "nested"),
        ("a = []; b = [a] * 500; a.extend(range(500)); res0 = b == b", "longer than"),
        ("a = []; res0 = [a] * 500; a.extend(range(500))", "longer than"),
        ("xs = [1]\nxs[0:1] = range(10**18)", "longer than"),
        ("res0 = 1 // 0", "ZeroDivisionError"),
        ("res0 = (-8) ** 0.5", "complex"),
        ("x = 1", "res0"),
        ("res0 = (", "SyntaxError"),
        ("res0 = 007", "SyntaxError"),
        ("break", "SyntaxError"),
        ("res0 = " + "(" * 300 + "1" + ")" * 300, "too many nested"),
        ("res0 = " + "-" * 100_000 + "1", "nested too deeply"),
        ("res0 = " + "+".join("1" * 5000), "nested too deeply"),
        (nested_loops(25), "nested too deeply"),
        ("import os", "import is not available"),
        ("res0 = ''.__class__", "__class__ is not available"),
        ("res0 = __import__('os')", "__import__ is not available"),
        ("res0 = '{}'.format(1)", "format is not available"),
        ("res0 = {1, 2}", "a set is not available"),
        ("res0 = 1000 is 1000", "`is`"),
        ("try: pass\nfinally: pass", "try is not available"),
        ("return 1", "return outside"),
    ],
    ids=lambda value: value[:30],
)
def test_a_failure_names_its_cause(engine, program, cause):
    with pytest.raises(ProgramError, match=cause):
        Sandbox(engine).run(program, [])


@pytest.mark.parametrize(
    "program",
    [
        *(f"res0 = {name}('x')" for name in ("open", "eval", "hash", "id", "set", "getattr")),
        "res0 = str(lambda: 0)",
        "res0 = '%s' % [map(abs, [])]",
        "res0 = f'{len}'",
        "res0 = f'{1:999999999999}'",
        "res0 = map(abs, [])",
        "res0 = {1: 2}.keys() | [3]",
        "res0 = (x for x in []).gi_frame",
        "f = lambda n: f(n)\nres0 = f(0)",
        "def f(n): return n and f(n - 1) + f(n - 1)\nres0 = f(50)",
        "xs = [1]\nxs.extend(zip(xs))",
        "t = ()\nwhile True: t = (t, t)",
        "d = {}\nd[0] = d\nres0 = d",
        "res0 = sum(([0] * 900 for i in range(900)), [])",
        "res0 = list(enumerate('ab', 9223372036854775807))",
    ],
)
def test_nothing_outside_or_unbounded_is_within_reach(program):
    with pytest.raises(ProgramError):
        Sandbox().run(program, [])


@pytest.mark.parametrize(
    ("program", "expected"),
    [
        ("d = {'a': 1}\nd['a'] += 2\nres0 = d", {"a": 3}),
        ("q, r = divmod(7, 2)\nres0 = (q, r)", (3, 1)),
        ("def twice(x):\n    return 2 * x\nres0 = twice(4)", 8),
        ("xs = [1, 2, 3]\nxs[:1] += [9]\ndel xs[-1]\nres0 = xs", [1, 9, 2]),
        ("res0 = max(['bb', 'a'], key=len) + f'{2.5:.2f}'", "bb2.50"),
        ("res0 = list(map(str.upper, 'ab'))", ["A", "B"]),
        ("sum = 2\nres0 = sum + 1", 3),
        ("res0 = " + "+".join("1" * 400), 400),
    ],
    ids=lambda value: str(value)[:30],
)
def test_the_python_engine_takes_what_the_native_one_does_not_cover(program, expected):
    assert Sandbox().run(program, []) == (expected,)


@needs_native
@pytest.mark.parametrize(
    ("program", "reason"),
    [("x = 1\nres0 = 0x1F", "line 2, at '0x1F'"), ("x = reversed([1])", "an iterator")],
)
def test_the_native_engine_refuses_what_it_does_not_cover(program, reason):
    with pytest.raises(NotCoveredError, match=reason):
        Sandbox("native").run(program, [])


@on_both
def test_twenty_nested_loops_run(engine):
    assert Sandbox(engine).run(nested_loops(20), []) == (1,)


@on_both
def test_inputs_and_constants_are_fresh_for_each_execution(engine):
    sandbox, given = Sandbox(engine, constants={"table": [[1]]}), [5]
    for _ in range(2):
        program = "in0.append(1); table[0].append(2); res0 = in0; res1 = table"
        assert sandbox.run(program, [given], outputs=2) == ([5, 1], [[1, 2]])
    assert given == [5]


@on_both
def test_a_long_execution_keeps_its_values_and_their_sharing(engine):
    program = """
a = b = [0] * 900; s = 'xy' * 400; r = range(3); both = [a]
for i in range(900):
    a[i] = i; c = a[::-1]; s = s[1:] + s[0]
res0 = [sum(b), c[0], s[:3], len(r), both[0][5]]
"""
    assert Sandbox(engine).run(program, []) == ([sum(range(900)), 899, "xyx", 3, 5],)


@on_both
def test_the_length_limit_is_twice_the_longest_value_in_the_cases(engine):
    cases = Cases((("a" * 800,),), ((0,),), ("str",), ("int",))
    sandbox = Sandbox(engine).fitted_to(cases)
    assert sandbox.run("res0 = len('a' * 1600)", []) == (1600,)
    with pytest.raises(ProgramError, match="longer than 1,600"):
        sandbox.run("res0 = len('a' * 1601)", [])


def test_wider_integers_select_the_python_engine():
    assert Sandbox(integer_bits=128).run("res0 = in0 * 2", [2**100]) == (2**101,)
    with pytest.raises(InputError, match="102 bits, but integer_bits is 64"):
        Sandbox().run("res0 = in0", [2**100])
    with pytest.raises(InputError, match="native engine"):
        Sandbox("native", integer_bits=128)


def test_numpy_inputs_are_plain_values():
    assert repr(Sandbox().run("res0 = in0 + sum(in1)", [np.int64(1), np.arange(3)])) == "(4,)"


def test_a_misspelled_engine_gets_the_near_miss():
    with pytest.raises(InputError, match="Did you mean native"):
        Sandbox("nativ")


HELPERS = Helpers("""
import math
TABLE = [1, 2]
_HIDDEN = 3
def push(items, item): items.append(item); return items
def table(): return TABLE
def mod(a, b): return -1
def huge(): return 2**70
def broken(): return math.sqrt(-1)
""")


@on_both
def test_helpers_see_and_change_the_programs_own_lists(engine):
    program = (
        "a = [0]; b = push(a, TABLE[1]); b.append(mod(5, 2)); table().clear(); res0 = a + table()"
    )
    assert Sandbox(engine, helpers=HELPERS).run(program, []) == ([0, 2, -1, 1, 2],)


@on_both
@pytest.mark.parametrize("call", ["huge()", "broken()", "_HIDDEN"])
def test_a_helper_fails_only_its_case(engine, call):
    with pytest.raises(ProgramError):
        Sandbox(engine, helpers=HELPERS).run(f"res0 = {call}", [])


@pytest.mark.parametrize("source", ["x = 1\nimport no_such_module", "x = 1\ndef f(:"])
def test_a_broken_helpers_file_is_located(source):
    with pytest.raises(InputError, match=r"mine\.py:2: \w+Error"):
        Sandbox(helpers=Helpers(source, "mine.py"))
