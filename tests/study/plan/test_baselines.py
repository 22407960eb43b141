import itertools

import pytest

from g3p.errors import InputError
from g3p.study.plan.baselines import choose_baselines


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
