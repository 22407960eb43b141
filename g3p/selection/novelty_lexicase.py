"""Novelty-lexicase selection."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from g3p._core.arrays import Indices
from g3p.protocols import SelectionContext
from g3p.selection.lexicase import Lexicase
from g3p.selection.matrix import error_matrix


@dataclass
class NoveltyLexicase:
    """Lexicase on each case's error, and on how many individuals give the same output there.

    The two scores of a case are shuffled apart, and fewer is better on both. A failed execution is
    one more output. There is no archive of earlier outputs, since the cases change.

    Example:
        >>> from types import SimpleNamespace
        >>> errors, counts = [[0], [0], [1]], np.array([[2], [2], [1]])  # The last is novel.
        >>> context = SimpleNamespace(outputs=SimpleNamespace(counts=counts))
        >>> parents = NoveltyLexicase().select(errors, 4000, np.random.default_rng(0), context)
        >>> (np.bincount(parents) / 1000).round().tolist()
        [1.0, 1.0, 2.0]
    """

    def select(
        self, errors: ArrayLike, count: int, rng: np.random.Generator, context: SelectionContext
    ) -> Indices:
        scores = np.hstack([error_matrix(errors, count), context.outputs.counts])
        return Lexicase().select(scores, count, rng)
