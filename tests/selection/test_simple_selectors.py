import pytest

from g3p import InputError
from tests.selection.exact import assert_frequencies, select


def test_proportionate_draws_by_one_over_one_plus_the_total():
    errors = [[0, 0], [1, 0], [1, 2], [0, 2e12]]
    assert_frequencies("proportionate", errors, [4 / 7, 2 / 7, 1 / 7, 0])


def test_proportionate_still_tells_huge_errors_apart():
    assert_frequencies("proportionate", [[1e12], [2e12]], [2 / 3, 1 / 3])


def test_proportionate_refuses_negative_errors():
    with pytest.raises(InputError, match="not negative"):
        select("proportionate", [[-1], [2]], 1)


def test_uniform_ignores_the_errors():
    assert_frequencies("uniform", [[0], [1], [2e12]], [1 / 3] * 3)
