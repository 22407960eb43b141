"""PonyGE2's numeric functions, and the float arithmetic that formulas are made of."""

import itertools
import math

import numpy as np
import pytest

from g3p.errors import ProgramError
from g3p.problems.cases import Cases
from g3p.sandbox import Sandbox
from g3p.sandbox.export.importing import program_from_module
from g3p.sandbox.export.module import export
from g3p.sandbox.helpers import Helpers
from tests.engines import needs_native
from tests.sandbox.native.differential import DifferentialTester
from tests.sandbox.native.random_programs import FLOATS, INTS
from tests.sandbox.native.test_fast_paths import python_calls

ON_COLUMNS = {
    "pdiv(in0, in1)": lambda a, b: np.where(b == 0, 1, a / b),
    "aq(in0, in1)": lambda a, b: a / np.hypot(1, b),
    "psqrt(in0)": lambda a, b: np.abs(a) ** 0.5,
    "psqrt2(in0)": lambda a, b: np.sign(a) * np.abs(a) ** 0.5,
    "plog(in0)": lambda a, b: np.log1p(np.abs(a)),
    "rlog(in0)": lambda a, b: np.where(a == 0, 1, np.log(np.abs(a))),
    "ppow(in0, in1)": lambda a, b: np.abs(a) ** b,
    "ppow2(in0, in1)": lambda a, b: np.sign(a) * np.abs(a) ** b,
}
UNARY = "acos asin atan cos cosh exp expm1 fabs log log10 log1p log2 sin sinh sqrt tan tanh"
EXPRESSIONS = [
    *ON_COLUMNS,
    *(f"math.{name}(in0)" for name in UNARY.split()),
    *(f"{name}(in0, in1)" for name in ("math.pow", "math.atan2", "min", "max")),
    *(f"in0 {sign} in1" for sign in ("+", "-", "*", "/", "<", "<=", ">", ">=", "==", "!=")),
    *("abs(in0)", "float(in0)", "-in0"),
]
PAIRS = list(itertools.product([-700.0, -2.5, -1, 0.0, 0.25, 1.0, 3, 800.0], repeat=2))
TWO_FLOATS = Cases((), (), ("float", "float"), ("float",))


@pytest.mark.parametrize("expression", ON_COLUMNS)
def test_the_sandbox_the_export_and_its_import_give_numpys_values(expression):
    with np.errstate(all="ignore"):
        expected = ON_COLUMNS[expression](*np.array(PAIRS).T)
    module = export(f"res0 = {expression}", TWO_FLOATS, Sandbox())
    exec(module, names := {})
    program = program_from_module(module, TWO_FLOATS, Sandbox())
    assert program == f"res0 = {expression}"
    execute = Sandbox().python_engine().prepare(program, 2, 1)
    for pair, value in zip(PAIRS, expected, strict=True):
        if math.isfinite(value):
            assert execute(pair)[0] == names["solve"](*pair) == pytest.approx(value, rel=1e-12)
        else:
            with pytest.raises(ProgramError):
                execute(pair)


def test_four_of_them_never_raise():
    program = "res0 = [pdiv(in0, in1), aq(in0, in1), psqrt(in0), plog(in0)]"
    execute = Sandbox().python_engine().prepare(program, 2, 1)
    for pair in itertools.product([*FLOATS, -1e308], repeat=2):
        assert set(map(type, execute(pair)[0])) == {float}


@needs_native
@pytest.mark.parametrize("expression", EXPRESSIONS)
def test_the_engines_agree_and_ordinary_numbers_need_no_call_into_python(expression):
    numbers = [*FLOATS, -1.0, 1.0, 720.0, *INTS[:3], *INTS[-4:], True]
    tester = DifferentialTester(2, 1)
    tester.check(f"res0 = {expression}", list(itertools.product(numbers, repeat=2)))
    assert tester.counts["uncovered"] == 0
    native = Sandbox().native_engine(2, 0)
    assert python_calls(native.run_in_lockstep, f"res0 = {expression}", PAIRS) == []


@pytest.mark.parametrize(
    ("program", "options"),
    [
        ("res0 = pdiv(in0, in1)", {"helpers": Helpers("def pdiv(a, b): return a + b")}),
        ("res0 = in0 + aq", {"constants": {"aq": 2.0}}),
        ("plog = in1\nres0 = in0 + plog", {}),
        ("def psqrt(a): return a + 2\nres0 = psqrt(in0)", {}),
    ],
)
def test_the_users_own_name_wins(program, options):
    sandbox = Sandbox(**options)
    module = export(program, TWO_FLOATS, sandbox)
    exec(module, names := {})
    assert sandbox.run(program, [6.0, 2.0]) == (names["solve"](6.0, 2.0),) == (8.0,)
    assert sandbox.run(program_from_module(module, TWO_FLOATS, sandbox), [6.0, 2.0]) == (8.0,)
