"""Lexicase selection with a weighted shuffle."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from g3p._core.arrays import Indices
from g3p.selection.lexicase import LexicaseLoop
from g3p.selection.matrix import error_matrix
from g3p.selection.pools.pool import Pool

ROOT = 1


@dataclass
class WeightedLexicase:
    """Lexicase where the cases that more individuals fail tend to come first.

    Cases are drawn without replacement, in proportion to 1 plus the number that fail them.

    Example:
        >>> errors = [[0, 1]] + [[1, 0]] * 7  # The cases have weights 8 and 2.
        >>> parents = WeightedLexicase().select(errors, 1000, np.random.default_rng(0))
        >>> round(float(np.mean(parents == 0)), 1)
        0.8
    """

    def select(self, errors: ArrayLike, count: int, rng: np.random.Generator) -> Indices:
        matrix = error_matrix(errors, count)
        weights = 1 + np.count_nonzero(matrix, axis=0)
        return WeightedLexicaseLoop(Pool(matrix), rng, weights).select(count)


def sum_tree(weights: Indices) -> Indices:
    """Return a binary tree of sums, in which node n is the sum of nodes 2n and 2n + 1.

    The leaves are the second half of the array: the weights, padded with 0 to a power of two.
    """
    width = 1 << (len(weights) - 1).bit_length()
    tree = np.zeros(2 * width, np.int64)
    tree[width : width + len(weights)] = weights
    while width > ROOT:
        tree[width // 2 : width] = tree[width : 2 * width].reshape(-1, 2).sum(axis=1)
        width //= 2
    return tree


class WeightedLexicaseLoop(LexicaseLoop):
    """Draws a case by walking down a tree of sums, and then takes its weight out of the tree."""

    def __init__(self, pool: Pool, rng: np.random.Generator, weights: Indices) -> None:
        super().__init__(pool, rng)
        tree = sum_tree(weights)
        self.full_tree, self.tree = self.pool.integers(tree), self.pool.integers(tree.copy())
        self.first_leaf = len(tree) // 2

    def reset_cases(self) -> None:
        tree, full_tree = self.tree, self.full_tree
        for node in range(2 * self.first_leaf):
            tree[node] = full_tree[node]
        self.drawn = 0

    def next_case(self) -> int:
        skip = self.streams.below(self.tree[ROOT])
        node = ROOT
        while node < self.first_leaf:
            left = self.tree[2 * node]
            goes_right = skip >= left
            skip -= left * goes_right
            node = 2 * node + goes_right
        case, weight = node - self.first_leaf, self.tree[node]
        while node >= ROOT:
            self.tree[node] -= weight
            node >>= 1
        self.drawn += 1
        return case
