import itertools

import numpy as np
import pytest
from statsmodels.stats.multitest import multipletests
from statsmodels.stats.proportion import (
    power_proportions_2indep,
    proportion_confint,
    proportions_ztest,
)

from g3p.errors import InputError
from g3p.study.statistics import (
    Share,
    choose_baselines,
    detectable_gap,
    holm,
    wilson_interval,
    z_test,
)

SHARES = [Share(hits, runs) for runs in (1, 7, 100) for hits in {0, 1, runs // 2, runs - 1, runs}]


def test_wilson_intervals_are_those_of_statsmodels():
    for share in SHARES:
        expected = proportion_confint(*share, method="wilson")
        assert wilson_interval(share) == pytest.approx(expected, abs=1e-12)


def test_the_z_test_is_that_of_statsmodels():
    for first, second in itertools.product(SHARES, repeat=2):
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


def samplers(*specs):
    return {spec: {"sampler": spec, "selector": "lexicase"} for spec in specs}


def crossed(first, second):
    pairs = itertools.product(first, second)
    return {f"{a} {b}": {"sampler": a, "selector": b} for a, b in pairs}


def test_the_papers_rule_pairs_equal_rates_and_leaves_all_out():
    study = samplers(
        "all", "random:rate=0.05", "random:rate=0.1", "mine:rate=0.10", "informed:rate=0.05"
    )
    baselines = choose_baselines(study)
    assert baselines.of == {
        "mine:rate=0.10": "random:rate=0.1",
        "informed:rate=0.05": "random:rate=0.05",
    }
    assert "random sampling at the same rate" in baselines.rule


def test_the_papers_rule_keeps_the_other_settings_equal():
    assert choose_baselines(crossed(["informed", "random"], ["lexicase", "mine"])).of == {
        "informed lexicase": "random lexicase",
        "informed mine": "random mine",
    }


def test_auto_is_the_rate_that_gives_as_many_cases():
    study = samplers("informed", "random:rate=0.05")
    assert choose_baselines(study, None, [200]).of == {"informed": "random:rate=0.05"}
    assert choose_baselines(study, None, [200, 50]).of == {"random:rate=0.05": "informed"}


@pytest.mark.parametrize(
    "specs", [["all", "random"], ["informed", "random", "mine"], ["informed", "random:rate=0.5"]]
)
def test_the_first_is_the_baseline_where_the_papers_rule_would_leave_one_untested(specs):
    baselines = choose_baselines(samplers(*specs))
    assert baselines == (dict.fromkeys(specs[1:], specs[0]), f"{specs[0]}, the first configuration")


STUDY = {
    "a": {"sampler": "informed:rate=0.1,parent_rate=0.01,interval=1", "selector": "lexicase"},
    "b": {"sampler": "informed:rate=0.1,parent_rate=0.01,interval=10", "selector": "lexicase"},
    "c": {"sampler": "mine:size=3,wide=true", "selector": "lexicase"},
}


@pytest.mark.parametrize(
    ("choice", "label"),
    [("c", "c"), ("informed:rate=0.10", "b"), ("informed:interval=1,rate=.1", "a"), ("mine", "c")],
)
def test_the_baseline_is_a_label_or_a_spec_however_spelled(choice, label):
    assert choose_baselines(STUDY, choice).of == {other: label for other in STUDY if other != label}


def test_a_shared_spec_is_the_baseline_wherever_the_rest_is_equal():
    assert choose_baselines(crossed(["all", "random"], ["mine", "lexicase"]), "lexicase").of == {
        "all mine": "all lexicase",
        "random mine": "random lexicase",
    }


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        ("infromed", "not in this study. Did you mean informed[?] Name one of: a; b; c"),
        ("mine:size=4", "not in this study"),
        ("=x", "not in this study"),
        ("informed", "ambiguous. Name one of: a; b$"),
        ("lexicase", "in every configuration"),
    ],
)
def test_a_baseline_that_names_no_one_configuration_is_an_error(choice, message):
    with pytest.raises(InputError, match=message):
        choose_baselines(STUDY, choice)
