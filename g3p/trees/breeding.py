"""Sharing the making of a generation among threads, which all write into the same arrays."""

import numpy as np

from g3p._core.arrays import Indices
from g3p._core.threads import ThreadPool
from g3p.grammar import Grammar
from g3p.trees.nursery import Nursery
from g3p.trees.options import TreeOptions
from g3p.trees.rendering import Rendering
from g3p.trees.variation import Breeder, Litter

GROWTH = 1.25  # Each child gets room for this many times the mean parent, and this many more
SPARE = 32  # nodes and bytes. If that is too little, breeding starts again with twice as much.


class Breeding:
    def __init__(self, grammar: Grammar, options: TreeOptions, thread_pool: ThreadPool) -> None:
        self._workers = thread_pool
        self._breeders = [Breeder(grammar, options) for _ in range(thread_pool.count)]
        self._nursery = Nursery()

    def children(self, parents: Rendering, pool: Indices, elites: Indices, key: int) -> Rendering:
        """The elites, then as many children as there are parents in the pool."""
        pool = np.ascontiguousarray(pool, np.int64)
        pairs, texts = (len(pool) + 1) // 2, parents.texts
        count = len(elites) + 2 * pairs
        nodes, length = (
            SPARE + int(GROWTH * sizes[pool].sum() / max(1, len(pool)))
            for sizes in (parents.forest.sizes(), texts.stops - texts.starts)
        )

        def breed(breeder: Breeder, start: int, stop: int) -> bool:
            first, end = len(elites) + 2 * start if start else 0, len(elites) + 2 * stop
            room = range(first * nodes, end * nodes), range(first * length, end * length)
            litter = Litter(elites[first:], range(start, stop), pool, key, first, *room)
            return breeder.breed(litter, parents, children)

        while True:
            children = self._nursery.room_for(count, count * nodes, count * length, texts.marked)
            if all(self._workers.map_ranges(breed, self._breeders, pairs)):
                return children.part(0, len(elites) + len(pool))
            nodes, length = 2 * nodes, 2 * length
