import itertools

import numpy as np
import pytest
from statsmodels.stats.multitest import multipletests
from statsmodels.stats.proportion import (
    power_proportions_2indep,
    proportion_confint,
    proportions_ztest,
)

from g3p.study.analysis.statistics import (
    Proportion,
    detectable_gap,
    holm,
    wilson_interval,
    z_test,
)

PROPORTIONS = [
    Proportion(hits, runs) for runs in (1, 7, 100) for hits in {0, 1, runs // 2, runs - 1, runs}
]


def test_wilson_intervals_are_those_of_statsmodels():
    for proportion in PROPORTIONS:
        expected = proportion_confint(*proportion, method="wilson")
        assert wilson_interval(proportion) == pytest.approx(expected, abs=1e-12)


def test_the_z_test_is_that_of_statsmodels():
    for first, second in itertools.product(PROPORTIONS, repeat=2):
        if first.rate == second.rate:
            assert z_test(first, second) == 1
        else:
            expected = proportions_ztest(*zip(first, second, strict=True))[1]
            assert z_test(first, second) == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize("size", [1, 2, 8, 30])
def test_holms_correction_is_that_of_statsmodels(size):
    p_values = np.random.default_rng(size).choice([0, 0.001, 0.004, 0.02, 0.03, 0.6, 1], size)
    assert holm(list(p_values)) == pytest.approx(multipletests(p_values, method="holm")[1])


@pytest.mark.parametrize(("runs", "tests"), [(5, 1), (10, 3), (29, 1), (100, 8)])
def test_the_detectable_gap_is_where_the_power_reaches_80_percent(runs, tests):
    def power(points):
        gap = points / 100
        return power_proportions_2indep(gap, 0.5 - gap / 2, runs, alpha=0.05 / tests).power

    assert power(detectable_gap(runs, tests) - 1) < 0.8 <= power(detectable_gap(runs, tests))


def test_one_run_detects_nothing():
    assert detectable_gap(1, 1) is None
