import itertools
import math

import numpy as np
import pytest

from g3p._core.program_texts import ProgramTexts
from g3p.problems.cases import Cases
from g3p.problems.measures import Measure
from g3p.sandbox import Sandbox
from g3p.sandbox.scorer import SandboxScorer
from tests.engines import needs_native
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
@pytest.mark.parametrize("kind", ["pass-fail", "distance"])
def test_the_native_engine_scores_every_pair_of_awkward_values_as_the_measure_does(kind):
    values = [value for value in VALUES if len(repr(value)) < 100] + [1.00005, [1, 2], "ba"]
    pairs = list(itertools.product(values, repeat=2))
    cases = Cases(tuple((a,) for a, _ in pairs), tuple((b,) for _, b in pairs), ("",), ("",))
    evaluator = SandboxScorer(Sandbox("native"), cases, Measure(kind))
    errors = evaluator.errors(ProgramTexts.of(["res0 = in0"]), np.array([0]), np.arange(len(pairs)))
    assert errors[0].tolist() == [Measure(kind).error((a,), (b,)) for a, b in pairs]
