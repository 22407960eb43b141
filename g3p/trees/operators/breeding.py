"""Breeding a generation on several threads, which write into separate ranges of the same arrays."""

import numpy as np

from g3p._core.arrays import Indices
from g3p._core.threads import ThreadPool
from g3p.grammar import Grammar
from g3p.protocols import NO_PARENT
from g3p.trees.operators.buffers import Buffers
from g3p.trees.operators.variation import Batch, Breeder
from g3p.trees.options import TreeOptions
from g3p.trees.rendering import Rendering

# A child's share of the arrays, in nodes and in bytes: the mean parent's * factor + margin.
CAPACITY_FACTOR = 1.25
CAPACITY_MARGIN = 32


class ParallelBreeder:
    """Splits a generation into batches, and gives each to one thread's `Breeder`."""

    def __init__(self, grammar: Grammar, options: TreeOptions, thread_pool: ThreadPool) -> None:
        self._thread_pool = thread_pool
        self._breeders = [Breeder(grammar, options) for _ in range(thread_pool.count)]
        self._buffers = Buffers()

    def children(
        self, parents: Rendering, mating_pool: Indices, count: int, elites: Indices, key: int
    ) -> tuple[Rendering, Indices]:
        """Return the elites and then `count` children, and each one's two parents.

        If a batch outgrows its range of the arrays, breeding starts again with twice the capacity.
        """
        mating_pool = np.ascontiguousarray(mating_pool, np.int64)
        pairs, texts = (count + 1) // 2, parents.texts
        total = len(elites) + 2 * pairs
        lineage = np.empty((total, 2), np.int64)
        lineage[: len(elites), 0], lineage[: len(elites), 1] = elites, NO_PARENT
        shared = (mating_pool, lineage[len(elites) :].ravel(), key)
        nodes = _capacity(parents.forest.sizes()[mating_pool])
        length = _capacity((texts.stops - texts.starts)[mating_pool])

        def breed(breeder: Breeder, start: int, stop: int) -> bool:
            first, end = len(elites) + 2 * start if start else 0, len(elites) + 2 * stop
            ranges = range(first * nodes, end * nodes), range(first * length, end * length)
            batch = Batch(elites[first:], range(start, stop), *shared, first, *ranges)
            return breeder.breed(batch, parents, children)

        while True:
            children = self._buffers.allocate(total, total * nodes, total * length, texts.marked)
            if all(self._thread_pool.map_ranges(breed, self._breeders, pairs)):
                break
            nodes, length = 2 * nodes, 2 * length
        lineage = lineage[: len(elites) + count]
        return children.first(_by_kinship(lineage[:, 0], texts.by_kinship)), lineage


def _by_kinship(parents: Indices, parents_by_kinship: Indices | None) -> Indices:
    """Return the children in the order of their parents, so that cousins too are near."""
    if parents_by_kinship is not None:
        places = np.empty_like(parents_by_kinship)
        places[parents_by_kinship] = np.arange(len(places))
        parents = places[parents]
    return parents.argsort().astype(np.int64, copy=False)


def _capacity(parent_sizes: Indices) -> int:
    return CAPACITY_MARGIN + int(CAPACITY_FACTOR * parent_sizes.sum() / max(1, parent_sizes.size))
