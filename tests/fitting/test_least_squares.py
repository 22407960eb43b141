import numpy as np
import pytest

from g3p.fitting.least_squares import least_squares, left_out_residuals, standardized
from g3p.fitting.logistic import logistic

RNG = np.random.default_rng(0)
VALUES = RNG.normal(size=(3, 30)) * [[1], [1e-9], [1e12]] + [[5], [0], [0]]
TARGETS = RNG.normal(size=(2, 30)) + VALUES[0]


def design(values):
    return np.column_stack([*(values / values.std(axis=1, keepdims=True)), np.ones(30)])


def test_a_left_out_residual_is_that_of_a_fit_without_the_case():
    matrix, expected = design(VALUES), np.empty((2, 30))
    for case in range(30):
        others = np.arange(30) != case
        weights = np.linalg.lstsq(matrix[others], TARGETS.T[others], rcond=None)[0]
        expected[:, case] = TARGETS[:, case] - matrix[case] @ weights
    (found,) = left_out_residuals(standardized(VALUES).units[None], TARGETS)
    assert found == pytest.approx(expected, abs=1e-5)


def test_a_term_that_marks_one_case_does_not_hide_its_residual():
    spike = np.eye(30)[:1]
    ((found,),) = left_out_residuals(standardized(spike).units[None], TARGETS[:1])
    assert found[0] == pytest.approx(TARGETS[0, 0] - TARGETS[0, 1:].mean(), rel=1e-3)


@pytest.mark.parametrize("useless", [np.nan, np.inf, 7.0, 0.0, 0.1 + 0.2])
def test_a_constant_or_failing_term_gets_no_weight(useless):
    extra = np.where(np.arange(30) == 4, useless, 0.3 if useless < 1 and useless else useless)
    weights, offsets = least_squares(
        np.vstack([VALUES, extra]), 2 * VALUES[:1] + 3e9 * VALUES[1] + 1
    )
    assert weights[0, [0, 1, 3]] == pytest.approx([2, 3e9, 0]) and offsets == pytest.approx([1])


def test_the_logistic_fit_is_that_of_statsmodels():
    models = pytest.importorskip("statsmodels.discrete.discrete_model")
    rng = np.random.default_rng(1)
    values = rng.normal(size=(2, 400)) * [[1], [50]]
    labels = (np.array([[0, 0], [1, 0.02], [-1, 0]]) @ values + rng.gumbel(size=(3, 400))).argmax(0)
    weights, offsets = logistic(values, np.eye(3)[:, labels], ridge=0.001)
    expected = models.MNLogit(labels, np.column_stack([*values, np.ones(400)])).fit(disp=0).params
    assert np.column_stack([weights, offsets]) == pytest.approx(expected.T, abs=2e-3)
