"""The first generation of an attempt, by `--initializer`.

`pi-grow` forces each tree down to a target depth. `grow` draws each production by its weight alone,
so its trees are the programs that the grammar's author made likely.
"""

import numpy as np

from g3p._core.streams import Streams
from g3p.grammar import Grammar
from g3p.trees.forest import Forest, concatenate
from g3p.trees.operators.grow import Grower
from g3p.trees.operators.regrowth import Regrower
from g3p.trees.operators.shapes import ANY_PRODUCTION
from g3p.trees.options import TreeOptions

MAX_DRAWS = 30  # For each tree that is asked for, while they come out too large or as repeats.


class Initializer:
    """Raises InputError if the grammar has no tree within the limits."""

    def __init__(self, grammar: Grammar, options: TreeOptions) -> None:
        self._options, self._grower = options, Grower(grammar, options)
        self._regrower = Regrower(grammar, options) if options.initializer == "grow" else None

    def trees(self, count: int, key: int, shape: int = ANY_PRODUCTION) -> Forest:
        """Return `count` random trees, which start with the production `shape` if it is given."""
        forests = self._distinct_trees(self._regrower, count, key, shape) if self._regrower else []
        # With `grow`, some are missing only if the grammar has too few small trees.
        if missing := count - sum(map(len, forests)):
            forests.append(self._grower.grow(missing, key, shape))
        return forests[0] if len(forests) == 1 else concatenate(forests)

    def _distinct_trees(self, regrower: Regrower, count: int, key: int, shape: int) -> list[Forest]:
        """Return a forest, if any, of trees within `mutation_size` nodes of the minimal one."""
        grower, options, streams = self._grower, self._options, Streams(key)
        minimal = grower.minimal_sizes[0] if shape == ANY_PRODUCTION else grower.sizes[shape]
        max_draws = minimal + (options.mutation_size or options.max_size)
        trees: dict[bytes, bytes] = {}
        for _ in range(MAX_DRAWS * count):
            if tree := regrower.whole_tree(streams, 0, shape, grower.max_depth, max_draws):
                size = tree.stops[0]
                trees[tree.nodes[:size].tobytes()] = tree.levels[:size].tobytes()
                if len(trees) == count:
                    break
        if not trees:
            return []
        nodes = np.frombuffer(bytearray().join(trees), np.int32)
        levels = np.frombuffer(bytearray().join(trees.values()), np.int16)
        sizes = np.array([len(tree) // nodes.itemsize for tree in trees], np.int64)
        return [Forest.packed(nodes, levels, sizes)]
