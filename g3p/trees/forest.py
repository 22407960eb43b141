"""A population of derivation trees, as flat arrays."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from g3p._core.arrays import Indices, offsets_of
from g3p.grammar import Grammar

_ZERO = np.zeros(1, np.int64)


@dataclass(frozen=True, eq=False)
class Forest:
    """Derivation trees. Tree i is `nodes[starts[i]:stops[i]]`.

    There may be gaps between trees, so that threads can write them side by side. A gap's contents
    are undefined.

    Attributes:
        nodes: Shape (nodes,). The production number of each non-terminal node, in prefix order.
        levels: Shape (nodes,). A root is at level 1, so a subtree ends at the next node that is no
            deeper than its root. A tree's depth is its greatest level plus one for the terminals.
        starts: Shape (trees,). The index of each tree's root.
        stops: Shape (trees,). One past the index of each tree's last node.
    """

    nodes: NDArray[np.int32]
    levels: NDArray[np.int16]
    starts: Indices
    stops: Indices

    @classmethod
    def packed(
        cls, nodes: NDArray[np.int32], levels: NDArray[np.int16], sizes: Indices
    ) -> "Forest":
        """Return the forest whose trees have those sizes and lie end to end."""
        offsets = offsets_of(sizes)
        return cls(nodes, levels, offsets[:-1], offsets[1:])

    def __len__(self) -> int:
        return len(self.starts)

    def tree(self, individual: int) -> list[int]:
        """Return one tree as its production numbers in prefix order."""
        nodes: list[int] = self.nodes[self.starts[individual] : self.stops[individual]].tolist()
        return nodes

    def sizes(self) -> Indices:
        return self.stops - self.starts

    def depths(self) -> Indices:
        packed = concatenate([self])
        return np.maximum.reduceat(packed.levels, packed.starts).astype(np.int64) + 1

    def take(self, individual: int) -> "Forest":
        """Return a copy of one tree, which does not keep the others' memory in use."""
        start, stop = self.starts.item(individual), self.stops.item(individual)
        nodes, levels = self.nodes[start:stop].copy(), self.levels[start:stop].copy()
        return Forest(nodes, levels, _ZERO, np.array([stop - start], np.int64))

    def view(self, start: int, stop: int) -> "Forest":
        """Return trees `start` to `stop - 1`, sharing this forest's arrays."""
        return Forest(self.nodes, self.levels, self.starts[start:stop], self.stops[start:stop])

    def contiguous_slices(self) -> list[slice]:
        """Return the slices of `nodes` that hold the trees, without the gaps."""
        if len(self) == 1:
            return [slice(self.starts.item(), self.stops.item())]
        gaps = np.flatnonzero(self.starts[1:] != self.stops[:-1])
        return list(map(slice, self.starts[[0, *gaps + 1]], self.stops[[*gaps, -1]]))


def concatenate(forests: Sequence[Forest]) -> Forest:
    """Return a forest of all their trees in order, with no gaps."""
    spans = [(forest, span) for forest in forests for span in forest.contiguous_slices()]
    return Forest.packed(
        np.concatenate([forest.nodes[span] for forest, span in spans]),
        np.concatenate([forest.levels[span] for forest, span in spans]),
        np.concatenate([forest.sizes() for forest in forests]),
    )


def build_forest(grammar: Grammar, trees: Sequence[Sequence[int]]) -> Forest:
    """Return a forest of trees that are given as production numbers in prefix order.

    Raises ValueError if one of them is not a derivation of the grammar.
    """
    rules = [production.rule for production in grammar.productions]
    children = [production.children[::-1] for production in grammar.productions]
    levels = []
    for tree in trees:
        expected = [(0, 1)]
        for node in tree:
            rule, level = expected.pop() if expected else (None, 0)
            if not 0 <= node < len(rules) or rules[node] != rule:
                raise ValueError("a tree does not follow the grammar")
            levels.append(level)
            expected += [(child, level + 1) for child in children[node]]
        if expected:
            raise ValueError("a tree is incomplete")
    return Forest.packed(
        np.fromiter(chain.from_iterable(trees), np.int32),
        np.array(levels, np.int16),
        np.array([len(tree) for tree in trees], np.int64),
    )
