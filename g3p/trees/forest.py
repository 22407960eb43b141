"""A population of derivation trees, as flat arrays."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from g3p.arrays import Indices, offsets_of
from g3p.grammar import Grammar


@dataclass(frozen=True, eq=False)
class Forest:
    """Tree i is `nodes[offsets[i]:offsets[i + 1]]`: its production numbers in prefix order.

    `levels` runs beside `nodes`. A root is at level 1, so a subtree ends at the next node that is
    no deeper than its root, and a tree's depth is its greatest level plus one for the terminals.
    """

    nodes: NDArray[np.int32]
    levels: NDArray[np.int16]
    offsets: Indices

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def tree(self, individual: int) -> list[int]:
        nodes: list[int] = self.nodes[slice(*self.offsets[individual : individual + 2])].tolist()
        return nodes

    def sizes(self) -> Indices:
        return np.diff(self.offsets)

    def depths(self) -> Indices:
        return np.maximum.reduceat(self.levels, self.offsets[:-1]).astype(np.int64) + 1

    def take(self, individual: int) -> "Forest":
        start, stop = self.offsets[individual : individual + 2]
        return Forest(self.nodes[start:stop], self.levels[start:stop], np.array([0, stop - start]))

    def first(self, count: int) -> "Forest":
        stop = self.offsets[count]
        return Forest(self.nodes[:stop], self.levels[:stop], self.offsets[: count + 1])


def join(forests: Sequence[Forest]) -> Forest:
    return Forest(
        np.concatenate([forest.nodes for forest in forests]),
        np.concatenate([forest.levels for forest in forests]),
        offsets_of(np.concatenate([forest.sizes() for forest in forests])),
    )


def plant(grammar: Grammar, trees: Sequence[Sequence[int]]) -> Forest:
    """A forest of trees given as production numbers. Raises ValueError if one is no derivation."""
    rules = [production.rule for production in grammar.productions]
    children = [production.children[::-1] for production in grammar.productions]
    levels = []
    for tree in trees:
        awaited = [(0, 1)]
        for node in tree:
            rule, level = awaited.pop() if awaited else (None, 0)
            if not 0 <= node < len(rules) or rules[node] != rule:
                raise ValueError("a tree does not follow the grammar")
            levels.append(level)
            awaited += [(child, level + 1) for child in children[node]]
        if awaited:
            raise ValueError("a tree is incomplete")
    return Forest(
        np.fromiter(chain.from_iterable(trees), np.int32),
        np.array(levels, np.int16),
        offsets_of([len(tree) for tree in trees]),
    )
