"""The selectors that read the context, against their definitions; and all of them on clones."""

from types import SimpleNamespace

import numpy as np
import pytest

import g3p
from g3p.registry.decorators import BUILT_IN
from tests.selection.exact import (
    assert_frequencies,
    lexicase_survivors,
    over_all_orders,
    select,
    small_matrices,
)
from tests.toy_problems import impossible


def standings(points):
    """Each distinct point's front and crowding distance, as Deb and others define them."""
    left, found, number = set(points), {}, 0
    while left:
        front = sorted(p for p in left if not any(q != p and q <= p and q[1] <= p[1] for q in left))
        for at, point in enumerate(front):
            room = np.inf
            if 0 < at < len(front) - 1:
                gaps = np.subtract(front[at + 1], front[at - 1]) / np.subtract(front[-1], front[0])
                room = gaps.sum()
            found[point] = (number, -room)
        left, number = left - set(front), number + 1
    return [found[point] for point in points]


@pytest.mark.parametrize("seed", range(6))
def test_nsga2_is_a_tournament_of_two_by_front_and_crowding(seed):
    rng = np.random.default_rng(seed)
    rows = rng.integers(25, size=40) // rng.choice([1, 1, 9], 40)  # Many are clones.
    errors, sizes = rng.integers(9, size=(25, 2))[rows], rng.integers(1, 12, 25)[rows]
    ranks = standings(list(zip(errors.sum(axis=1).tolist(), sizes.tolist(), strict=True)))
    wins = [sum(2 * (own < other) + (own == other) for other in ranks) for own in ranks]
    context = SimpleNamespace(sizes=sizes)
    assert_frequencies("nsga2", errors, np.array(wins) / 40**2, context=context)


@pytest.mark.parametrize("errors", [[[0, 1], [0, 1], [0, 2], [3, 0]], [[0, 0]] * 30 + [[1, 0]]])
def test_novelty_lexicase_adds_a_count_for_each_case(errors):
    columns = list(zip(*errors, strict=True))
    scores = [[*row, *(c.count(e) for c, e in zip(columns, row, strict=True))] for row in errors]
    exact = over_all_orders(scores, lambda order: lexicase_survivors(scores, order))
    assert_frequencies("novelty-lexicase", errors, exact)


@small_matrices
@pytest.mark.parametrize("spec", BUILT_IN["selector"])
def test_clones_have_equal_chances(spec, errors):
    errors = np.array(errors, float)
    context = SimpleNamespace(sizes=np.ones(len(errors), int)) if spec == "nsga2" else None
    counts = np.bincount(select(spec, errors, 4000, context=context), minlength=len(errors))
    for row in np.unique(errors, axis=0):
        own = counts[(errors == row).all(axis=1)]
        assert np.abs(own - own.mean()).max() <= 4.5 * np.sqrt(own.mean())


def test_nsga2_keeps_programs_small(tmp_path):
    settings = impossible(tmp_path, population=60, max_depth=12)
    sizes = [g3p.run(**settings, selector=name).mean_size for name in ("nsga2", "tournament")]
    assert sizes[0] < sizes[1]


@pytest.mark.parametrize("name", ["nsga2", "novelty-lexicase"])
def test_a_plug_in_that_had_one_of_these_names_keeps_it(tmp_path, name):
    (tmp_path / "mine.py").write_text(
        f"import g3p\n@g3p.selector({name!r})\nclass Mine:\n"
        "    def select(self, errors, count, rng):\n        raise KeyError('mine')\n"
    )
    with pytest.raises(g3p.InputError, match=f"mine.py:5: selector {name} failed: KeyError"):
        g3p.run(**impossible(tmp_path), selector=name, plugins=tmp_path / "mine.py")
