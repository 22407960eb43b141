"""The programs that a grammar is judged by."""

from dataclasses import dataclass, replace

import numpy as np

from g3p._core.streams import draw_key
from g3p.grammar import Grammar
from g3p.grammar.analysis import least_depths
from g3p.grammar_check.probes import Prober, Tree, programs_of
from g3p.trees import TreeOptions
from g3p.trees.grow import Grower
from g3p.trees.options import MAX_DEPTH

HEADROOM = 4  # Levels above a deep grammar's least depth, so that its programs can vary.
RAMP = 100  # A population this large has trees of every initial depth.
PROBE_ROUNDS = 10
USUAL_PROBES = 1500
MAX_PROBES = 10_000


@dataclass(frozen=True, eq=False)
class Sample:
    """`text` is as it is run: `prefix` and the tree's program. If not `grown`, it is a probe."""

    tree: Tree
    text: str
    prefix: str
    grown: bool


def grown_trees(grammar: Grammar, options: TreeOptions, count: int, seed: int) -> list[Tree]:
    """Trees of a first generation. A few are taken from a larger one, or all would be shallow."""
    rng = np.random.default_rng(seed)
    forest = Grower(grammar, options).grow(max(count, RAMP), draw_key(rng))
    first = int(rng.integers(len(forest) - count + 1))
    return [forest.tree(number) for number in range(first, first + count)]


def samples_of(
    grammar: Grammar, options: TreeOptions, prefix: str, count: int, seed: int
) -> list[Sample]:
    """`count` grown programs, and then several probes of each production."""
    trees = grown_trees(grammar, options, count, seed)
    prober = Prober(grammar, options, draw_key(np.random.default_rng([seed, 1])))
    rounds = min(PROBE_ROUNDS, max(1, USUAL_PROBES // len(prober.fitting)))
    trees += prober.probes(rounds, MAX_PROBES) + prober.more(prober.joints(), count // 2)
    return [
        Sample(tree, prefix + program, prefix, grown=number < count)
        for number, (tree, program) in enumerate(
            zip(trees, programs_of(grammar, trees), strict=True)
        )
    ]


def deep_enough(grammar: Grammar, options: TreeOptions) -> TreeOptions:
    """The options, with each depth limit raised if the grammar has no program within it."""
    least = least_depths(grammar)[0]
    raised = min(least + HEADROOM, MAX_DEPTH)
    return replace(
        options,
        max_init_depth=raised if options.max_init_depth < least else options.max_init_depth,
        max_depth=raised if options.max_depth < least else options.max_depth,
    )
