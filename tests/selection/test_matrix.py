import numpy as np
import pytest

from g3p import InputError
from g3p.registry.decorators import BUILT_IN
from tests.selection.exact import related_population, select

every_selector = pytest.mark.parametrize(
    "spec", [*BUILT_IN["selector"], "epsilon-lexicase:mode=static", "epsilon-lexicase:mode=dynamic"]
)


@every_selector
def test_any_form_of_the_same_matrix_gives_the_same_parents(spec):
    errors = related_population(20, 6, 2)
    expected = select(spec, errors, 30)
    forms = [errors.tolist(), np.asfortranarray(errors), np.repeat(errors, 2, axis=1)[:, ::2]]
    forms += [errors.astype(dtype) for dtype in (bool, np.uint8, int, np.float32, ">f8")]
    assert expected.dtype == np.int64
    assert all(select(spec, form, np.int64(30)).tolist() == expected.tolist() for form in forms)


@every_selector
@pytest.mark.parametrize("shape", [(1, 1), (1, 5), (5, 1), (9, 4)])
def test_the_matrix_is_left_as_it_was(spec, shape):
    errors = np.random.default_rng(0).random(shape)
    before = errors.copy()
    assert len(select(spec, errors, 3)) == 3
    assert len(select(spec, errors, 0)) == 0
    assert (errors == before).all()


@every_selector
@pytest.mark.filterwarnings("error")
def test_an_infinite_error_is_a_very_bad_one(spec):
    parents = select(spec, [[np.inf, np.inf], [np.inf, 1], [0, 0], [0, 0], [0, 0]], 300)
    assert (np.mean(parents < 2) > 0.1) == (spec in ("uniform", "nsga2", "novelty-lexicase"))


@every_selector
@pytest.mark.parametrize(
    ("errors", "count", "message"),
    [
        ([1, 2], 1, r"a row for each individual .* \(2,\)"),
        (np.zeros((0, 3)), 1, "at least one of each"),
        (np.zeros((3, 0)), 1, "at least one of each"),
        ([[1, 2], [3]], 1, "a matrix of numbers"),
        ([["a"]], 1, "a matrix of numbers"),
        ([[0, 0], [0, np.nan]], 1, "individual 1 on case 1 is NaN"),
        ([[0]], -1, "number of parents"),
        ([[0]], 1.5, "number of parents"),
    ],
)
def test_bad_arguments_get_a_clear_error(spec, errors, count, message):
    with pytest.raises(InputError, match=message):
        select(spec, errors, count)
