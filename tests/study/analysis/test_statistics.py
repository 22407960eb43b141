import itertools

import numpy as np
import pytest
from scipy.stats import friedmanchisquare, rankdata, wilcoxon
from statsmodels.stats.multitest import multipletests
from statsmodels.stats.proportion import (
    power_proportions_2indep,
    proportion_confint,
    proportions_ztest,
)

from g3p.study.analysis.statistics import (
    Proportion,
    detectable_gap,
    friedman_test,
    holm,
    midranks,
    signed_rank_test,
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


@pytest.mark.parametrize("configurations", [3, 4, 5, 8, 11])
def test_friedmans_test_is_scipys_with_ties(configurations):
    hits = np.random.default_rng(configurations).integers(0, 4, (54, configurations))
    hits[:9, 0] = 3
    ranks = [midranks(row.tolist()) for row in hits]
    assert friedman_test(ranks) == pytest.approx(friedmanchisquare(*hits.T).pvalue)


@pytest.mark.parametrize("ranks", [[[2, 2, 2]] * 2, [[1, 2, 3], [3, 2, 1]]])
def test_equal_mean_ranks_are_no_evidence(ranks):
    assert friedman_test(ranks) == 1


def test_the_signed_rank_test_is_scipys_without_ties():
    differences = [-n if n % 3 == 0 else n for n in range(1, 41)]
    p_value = pytest.approx(wilcoxon(differences, method="exact").pvalue)
    assert signed_rank_test(differences) == (1, p_value)
    assert signed_rank_test([-n for n in differences]) == (-1, p_value)


@pytest.mark.parametrize("seed", range(5))
def test_the_signed_rank_test_counts_every_assignment_of_signs(seed):
    differences = np.random.default_rng(seed).integers(-2, 4, 12)
    nonzero = differences[differences != 0]
    ranks = rankdata(abs(nonzero))
    sums = np.array([*itertools.product((-1, 1), repeat=len(ranks))]) @ ranks
    expected = np.mean(abs(sums) >= abs(np.sign(nonzero) @ ranks))
    assert signed_rank_test(differences.tolist())[1] == pytest.approx(expected)


def test_no_difference_is_no_evidence():
    assert signed_rank_test([0, 0]) == (0, 1)
