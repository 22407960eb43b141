"""Expressions over NumPy columns mean, on each engine and in the export, what they do in NumPy."""

import itertools
import math
import random

import numpy as np
import pytest

import g3p
from g3p.errors import InputError, ProgramError
from g3p.grammar import parse_grammar
from g3p.grammar_check.sampled.dialect import with_dialect_of
from g3p.sandbox import COMPILED, Sandbox
from g3p.sandbox.export.importing import program_from_module
from g3p.sandbox.export.module import export
from g3p.sandbox.helpers import Helpers
from g3p.sandbox.python.numpy_dialect import FUNCTIONS, PARAMETER
from g3p.sandbox.sandbox import dialect_of, with_dialect
from tests.engines import needs_native
from tests.sandbox.native.differential import DifferentialTester
from tests.sandbox.native.random_programs import NumpyPrograms


def table(values, output=0.5):
    rows = list(itertools.product(values, repeat=3))
    return g3p.Cases(inputs=rows, outputs=[output] * len(rows))


REALS, INTEGERS = table([-2.5, 0.0, 0.5, 800.0]), table([-3, 0, 1, 6], output=1)
BITWISE = [name for name in FUNCTIONS if name.startswith(("bitwise", "invert"))]


def call(name):
    count = len(PARAMETER.findall(FUNCTIONS[name]))
    return f"np.{name}({', '.join(f'x[:, {k}]' for k in range(count))})"


def check_against_numpy(expression, cases, dtype):
    x = np.array(cases.inputs, dtype)
    with np.errstate(all="ignore"):
        expected = eval(expression, {"np": np, "x": x}).tolist()
    sandbox, program = with_dialect(Sandbox(), ["x", "np"], cases), f"res0 = {expression}"
    execute = sandbox.python_engine().prepare(program, 3, 1)
    exec(export(program, cases, sandbox), module := {})
    assert "np" not in module
    for row, value in zip(cases.inputs, expected, strict=True):
        if math.isfinite(value):
            assert execute(row)[0] == module["solve"](*row) == pytest.approx(float(value)), row
        else:
            with pytest.raises(ProgramError):
                execute(row)
    if COMPILED:
        tester = DifferentialTester(3, 1, sandbox, cpython=False)
        tester.check(program, cases.inputs)
        assert tester.counts["uncovered"] == 0


@pytest.mark.parametrize(
    "expression",
    [
        *(call(name) for name in FUNCTIONS if name not in BITWISE),
        "np.where(x[:, 0] > 0, np.log(x[:, 0]), x[:, 1] / 2)",
        "np.where(~(x[:, 0] < x[:, 1]) & (x[:, 2] != 0), x[:, 1] / x[:, 2], np.pi)",
        "(x[:, 0] > 0) + (x[:, 1] > 0)",
        "~((x[:, 0] > 0) * (x[:, 1] > 0)) ^ np.logical_not(x[:, 2])",
        "(x[:, 0] > 0) + 1 + (x[:, 1] > 0)",
        "~np.where(x[:, 0], x[:, 1] > 0, True) * 2.5",
        "x[:,-1] - x [ : , 0 ]",
    ],
)
def test_on_real_columns(expression):
    check_against_numpy(expression, REALS, float)


@pytest.mark.parametrize("expression", [*map(call, BITWISE), "~(x[:, 0] | x[:, 1] + 1) ^ 5"])
def test_on_integer_columns_the_operators_are_bitwise(expression):
    check_against_numpy(expression, INTEGERS, int)


@pytest.mark.parametrize("values", [[False, True], [0, 1], [0.0, 1.0]], ids=str)
@pytest.mark.parametrize(
    "expression", ["~x[:, 0]", "~~x[:, 0] & x[:, 1] | ~x[:, 2]", "~(x[:, 0] ^ (x[:, 1] | x[:, 2]))"]
)
def test_on_columns_of_two_values_they_are_logical(expression, values):
    check_against_numpy(expression, table(values, values[0]), bool)


def test_zeros_and_ones_still_add_up():
    check_against_numpy("x[:, 0] + x[:, 1] + x[:, 2]", table([0, 1], 1), int)


def test_integers_in_a_table_with_floats_do_not_overflow():
    check_against_numpy("x[:, 0] * x[:, 0] * x[:, 1] ** 2", table([2, 10**9]), float)


@pytest.mark.parametrize(
    ("program", "outputs"),
    [
        ("res0 = x[0] + x[-1]", 4.0),
        ("res0 = 0\nfor i in range(3): res0 += x[:, i]", 6.0),
        ("high = x[0] > 5\nres0 = ~high", True),
        ("n = 5\nres0 = ~n + x[1]", -4.0),
    ],
)
def test_a_saved_program_is_recognized_without_its_grammar(program, outputs):
    plain = program_from_module(program, REALS, Sandbox())
    in_dialect = with_dialect(Sandbox(), ["x"], REALS)
    row = [1.0, 2.0, 3.0]
    assert Sandbox().run(plain, row) == in_dialect.run(program, row) == (outputs,)


@needs_native
def test_the_engines_agree_on_random_and_mangled_programs():
    programs, cases = NumpyPrograms(seed=1), NumpyPrograms.CASES
    tester = DifferentialTester(4, 2, with_dialect(Sandbox(), ["x", "np"], cases), cpython=False)
    for make in [programs.program, programs.mangled] * 100:
        tester.check(make(), [programs.inputs() for _ in range(6)])
    assert min(tester.counts[each] for each in ("passed", "failed", "invalid")) > 50
    assert tester.counts["uncovered"] < 150


@pytest.mark.parametrize(
    ("grammar", "options", "names"),
    [
        ("<e> ::= np.sin(<e>) | x[:, 0]", {}, {"x", "np"}),
        ("<e> ::= <v>[<i>]\n<v> ::= x\n<i> ::= 0 | 1", {}, {"x"}),
        ("<p> ::= x = in0; res0 = np.abs(x[0])", {}, {"np"}),
        ("<p> ::= <v> = [in0]; res0 = ~<v>[0]\n<v> ::= x | y", {}, set()),
        ("<p> ::= def f(<v>): return x[0]\n<v> ::= x", {}, set()),
        ("<p> ::= np = in0; res0 = np.upper()", {}, set()),
        ("<e> ::= x[0]", {"constants": {"x": [1]}}, set()),
        ("<e> ::= x[0]", {"helpers": Helpers("x = [1]")}, set()),
        ("<e> ::= \"'x[0]'\"", {}, set()),
    ],
)
def test_a_name_that_a_program_or_the_user_can_bind_stays_ordinary(grammar, options, names):
    dialect = dialect_of(with_dialect_of(parse_grammar(grammar), Sandbox(**options), REALS))
    assert (dialect.names if dialect else set()) == names


def test_a_run_its_seed_and_its_files_use_the_dialect(tmp_path, command):
    rng = random.Random(0)
    rows = [(rng.uniform(-3, 3), rng.randint(-5, 5)) for _ in range(30)]
    lines = [f"{a},{b},{math.sin(a) * max(a, b)}\n" for a, b in rows]
    (train := tmp_path / "t.csv").write_text("a,b,y\n" + "".join(lines))
    (grammar := tmp_path / "g.bnf").write_text(
        "<e> ::= <e>*<e> | np.sin(<e>) | np.maximum(<e>, <e>) | x[:, <i>]\n"
        "<i> ::= GE_RANGE:dataset_n_vars"
    )
    (seed := tmp_path / "seed.txt").write_text("np.sin(x[:,0]) * np.maximum(x[:,0],x[:,1])")
    settings = {"population": 20, "generations": 1, "max_init_depth": 5, "seed": 1}
    result = g3p.run(grammar=grammar, train=train, start_from=seed, out=tmp_path / "r", **settings)
    assert (result.solved, result.native_share) == (True, COMPILED)
    for name in ("program.txt", "solution.py"):
        assert "Passed 30 of 30" in command("eval", tmp_path / "r" / name, "--cases", train).out
    for given in (["--train", train], ["--inputs", "2"]):
        assert "Found nothing wrong" in command("grammar", "check", grammar, "-n", 20, *given).out


def test_constants_that_ponyge2_would_fit_are_refused():
    grammar = "<e> ::= <e> + <e> | x[<i>] | c[<i>]\n<i> ::= 0 | 1 | 2"
    with pytest.raises(InputError, match=r"(?s)`c\[k\]` is a constant that PonyGE2 fits.*GE_RANGE"):
        g3p.run(grammar=grammar, train=REALS, max_init_depth=5)
