import itertools
import math
import random
import signal

import numpy as np
import pytest

from g3p._core.program_texts import ProgramTexts
from g3p.problems.cases import Cases
from g3p.problems.measures import Measure
from g3p.sandbox import Sandbox
from g3p.sandbox.scorer import SandboxScorer
from tests.engines import needs_native
from tests.sandbox.native.random_outputs import random_pair
from tests.sandbox.native.random_programs import VALUES


@pytest.mark.parametrize(
    ("outputs", "expected", "distance"),
    [
        ((3,), (3,), 0),
        ((3, "kitten"), (-4, "sitting"), 7 + 3),
        ((3,), (3.00001,), 0),
        ((3.0,), (3.5,), 0.5),
        (([1, 2, 3],), ([2, 3, 4, 5],), 3),
        (([1.00001],), ([1.0],), 0),
        ((False,), (True,), 1),
        ((2**63 - 1,), (2**63 - 2,), 1),
        ((math.inf, 1e300), (0.0, 0.0), 1e12),
        ((math.nan,), (0.0,), 2e12),
        ((True,), (1,), 2e12),
        (("1",), (1,), 2e12),
        (None, (1,), 2e12),
    ],
)
def test_errors_worked_by_hand(outputs, expected, distance):
    assert Measure("distance").error(outputs, expected) == distance
    assert Measure("pass-fail").error(outputs, expected) == (distance != 0)


@needs_native
@pytest.mark.parametrize("kind", ["pass-fail", "distance", "squared"])
def test_the_native_engine_scores_every_pair_of_awkward_values_as_the_measure_does(kind):
    values = [value for value in VALUES if len(repr(value)) < 100] + [1.00005, [1, 2], "ba"]
    # No case expects a tuple or a dict, in which Python finds a NaN equal if it is the same object.
    expected = [b for b in values if type(b) not in (tuple, dict) or "nan" not in repr(b)]
    pairs = list(itertools.product(values, expected))
    cases = Cases(tuple((a,) for a, _ in pairs), tuple((b,) for _, b in pairs), ("",), ("",))
    evaluator = SandboxScorer(Sandbox("native"), cases, Measure(kind))
    errors = evaluator.errors(ProgramTexts.of(["res0 = in0"]), np.array([0]), np.arange(len(pairs)))
    assert errors[0].tolist() == [Measure(kind).error((a,), (b,)) for a, b in pairs]


@pytest.mark.parametrize(
    ("outputs", "expected", "error"),
    [
        ((3, 0.5), (-4, 1.0), 49.25),
        (("kitten",), ("sitting",), 9),
        ((3,), (3.00001,), 0),
        ((1e200,), (0.0,), 1e24),
        ((math.nan,), (0.0,), 2e24),
    ],
)
def test_squared_errors_worked_by_hand(outputs, expected, error):
    measure = Measure.fitted_to(Cases([0], [1.0]), "squared", 1e-4)
    assert measure.error(outputs, expected) == error


def test_a_square_too_small_for_a_float_does_not_pass():
    assert Measure("squared", tolerance=0).error((1e-200,), (0.0,)) > 0


def levenshtein(first, second):
    row = list(range(len(second) + 1))
    for done, item in enumerate(first, 1):
        above, row = row, [done]
        for at, other in enumerate(second):
            row.append(min(above[at] + (item != other), above[at + 1] + 1, row[at] + 1))
    return row[-1]


@pytest.mark.parametrize("items", ["ab", [0, 1, 2, "a"], [0.5, 1.5]])
def test_edit_distances_are_levenshteins(items):
    rng = random.Random(0)
    for _ in range(12):
        first, second = random_pair(rng, items)
        assert Measure("distance").error((first,), (second,)) == levenshtein(first, second)


def long_cases(kind, items, count):
    rng, convert = random.Random(0), "".join if kind == "str" else list
    rows = [((convert(rng.choices(items, k=2000)),),) * count for _ in range(2)]
    return Cases(*rows, (kind,), (kind,))


@pytest.mark.parametrize("engine", ["auto", "python"])
@pytest.mark.parametrize(("kind", "items"), [("str", "abcdef"), ("list[int]", range(9))])
def test_long_outputs_are_not_compared_item_by_item(monkeypatch, engine, kind, items):
    cases = long_cases(kind, items, 5)
    monkeypatch.setattr(Measure, "_matches", None)
    scorer = SandboxScorer(Sandbox(engine).fitted_to(cases), cases, Measure("distance"))
    texts = ProgramTexts.of(["res0 = in0", "res0 = (in0,)[0]"])  # The second is never native.
    errors = scorer.errors(texts, np.arange(2), np.arange(5))
    assert 1000 < errors.min() == errors.max() < 2000


@needs_native
@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="this platform has no timer signal")
@pytest.mark.parametrize(("kind", "items"), [("str", "abcdef"), ("list[float]", [0.5, 1.5])])
def test_a_signal_gets_through_while_long_outputs_are_scored(kind, items):
    cases, rows = long_cases(kind, items, 20), 500
    native = Sandbox().fitted_to(cases).native_engine(1, 1)
    native.load(cases, Measure("distance"), native)
    done, errors = np.zeros(rows, np.uint8), np.zeros((rows, 20))
    texts = ProgramTexts.of([f"res0 = in0 # {row}" for row in range(rows)])
    work = texts, np.arange(rows, dtype=np.int64), np.arange(20, dtype=np.int64)
    before = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    try:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0.03)
        with pytest.raises(KeyboardInterrupt):
            native.score(*work, errors, done, np.zeros(1, np.int64))
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)
    assert done.sum() < rows / 4
