"""Stand-ins for the parts of `g3p.protocols.Representation` that a representation may leave out."""

from collections.abc import Sequence
from typing import Any, cast

import numpy as np

from g3p._core.arrays import Errors, Indices
from g3p.protocols import NO_PARENT, Representation


def with_defaults(representation: Any) -> Representation[Any]:
    return cast(Representation[Any], _Defaults(representation))


class _Defaults:
    """Has the given representation's attributes, and these where that has none."""

    shape_weights: Sequence[int] = ()
    seeds: Sequence[Any] = ()

    def __init__(self, given: Any) -> None:
        self._given = given
        for name in vars(_Defaults):
            if not name.startswith("_") and hasattr(given, name):
                setattr(self, name, getattr(given, name))

    def __getattr__(self, name: str) -> Any:
        return getattr(self._given, name)

    def breed(
        self, population: Any, parents: Indices, count: int, elites: Indices, rng: Any
    ) -> tuple[Any, Indices]:
        """Give each parent one child, through `vary`. Pairs mean nothing without crossover."""
        parents = parents.ravel()[:count]
        lineage = np.full((len(elites) + count, 2), NO_PARENT, np.int64)
        lineage[:, 0] = np.concatenate([elites, parents])
        return self._given.vary(population, parents, elites, rng), lineage

    def programs(self, population: Any) -> Sequence[str]:
        given = self._given
        return [given.text(given.take(population, n)) for n in range(len(given.sizes(population)))]

    def observe(self, population: Any, individuals: Indices, cases: Indices) -> tuple[Errors, None]:
        return self._given.evaluate(population, individuals, cases), None

    def observe_train(self, program: Any) -> None:
        return None

    def observe_test(self, program: Any) -> None:
        return None

    def failure(self, population: Any, individual: int, case: int) -> None:
        return None
