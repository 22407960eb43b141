"""Position-independent grow (Fagan, Fenton and O'Neill, 2016), which makes the first generation.

Non-terminals are expanded in random order, and one branch is forced down to a target depth. In
plain Python, with a `random.Random` as `rng`:

```python
from functools import cache
from types import SimpleNamespace as Node

from g3p.grammar.analysis import production_depths, recursive_rules, weighted_choices

def grow(grammar, target, rng):
    depths, recursive = production_depths(grammar), recursive_rules(grammar)
    weighted = weighted_choices(grammar)  # A production of weight 3 is listed three times.

    def fitting(rule, depth_left):
        return [p for p in weighted[rule] if depths[p] <= depth_left]

    @cache
    def deepest(production, depth_left):  # The depth of its deepest tree that fits.
        rules, left = grammar.productions[production].children, depth_left - 1
        return 1 + max((deepest(p, left) for r in rules for p in fitting(r, left)), default=1)

    root = Node(rule=0, level=1)
    unexpanded, reached = [root], False
    while unexpanded:
        node = unexpanded.pop(rng.randrange(len(unexpanded)))
        depth_left = target - node.level + 1
        choices = fitting(node.rule, depth_left)
        last_recursive = recursive[node.rule] and not any(recursive[n.rule] for n in unexpanded)
        if not reached or last_recursive:
            best = max(deepest(p, depth_left) for p in choices)
            choices = [p for p in choices if deepest(p, depth_left) == best]
        node.production = rng.choice(choices)
        rules = grammar.productions[node.production].children
        node.children = [Node(rule=rule, level=node.level + 1) for rule in rules]
        unexpanded += node.children
        reached |= node.level + (2 if rules else 1) >= target  # Terminals add a level.
    return root
```

`Grower` makes the same draws, from precomputed tables. It also keeps to `max_size`: where the drawn
production could pass that limit, it takes the production of the rule's minimal tree instead.
"""

from math import prod

from g3p._core.streams import Streams
from g3p.errors import InputError
from g3p.grammar import Grammar
from g3p.grammar.analysis import production_depths, recursive_rules, weighted_choices
from g3p.trees.forest import Forest, build_forest
from g3p.trees.operators.shapes import ANY_PRODUCTION
from g3p.trees.options import TreeOptions


class _Node:
    def __init__(self, rule: int, level: int) -> None:
        self.rule, self.level = rule, level
        self.production = -1
        self.children: list[_Node] = []

    def prefix_order(self) -> list[int]:
        productions, pending = [], [self]
        while pending:
            node = pending.pop()
            productions.append(node.production)
            pending += node.children[::-1]
        return productions


class Grower:
    """Grows random trees of one grammar. A rule's minimal tree is the smallest of its shallowest.

    The constructor raises InputError if the start rule's minimal tree is beyond the limits.
    """

    def __init__(self, grammar: Grammar, options: TreeOptions) -> None:
        self.grammar, self.options = grammar, options
        self.children = [production.children for production in grammar.productions]
        self.depths = production_depths(grammar)
        self.recursive = recursive_rules(grammar)
        self.weighted = weighted_choices(grammar)
        self.min_depth = min(self.depths[number] for number in grammar.rules[0].productions)
        self.max_depth = min(options.max_init_depth, options.max_depth)
        for name in ("max_depth", "max_init_depth"):
            if getattr(options, name) < self.min_depth:
                raise InputError(
                    f"{name} is {getattr(options, name)}, but the grammar's shallowest program "
                    f"needs a depth of {self.min_depth}",
                    grammar.path,
                )
        self._find_minimal_trees()
        if self.minimal_sizes[0] > options.max_size:
            raise InputError(
                f"max_size is {options.max_size:,}, but the grammar's shallowest program has "
                f"{self.minimal_sizes[0]:,} nodes",
                grammar.path,
            )
        self.sizes = [self._size(number) for number in range(len(self.children))]
        self._find_max_depths()
        self._choices: dict[tuple[int, int, bool], list[int]] = {}

    def grow(self, count: int, key: int, shape: int = ANY_PRODUCTION) -> Forest:
        """Return `count` trees with evenly spread target depths. Tree k draws from stream k.

        A `shape` is the production that each tree starts with.
        """
        targets = range(self._min_target_depth(count), self.max_depth + 1)
        streams = Streams(key)
        trees = []
        for individual in range(count):
            streams.open(individual)
            target = max(
                targets[individual % len(targets)], self.depths[shape] if shape >= 0 else 0
            )
            trees.append(self._tree(target, shape, streams))
        return build_forest(self.grammar, trees)

    def _tree(self, target: int, shape: int, streams: Streams) -> list[int]:
        """Return one tree in prefix order. This is `grow` of the module's docstring."""
        root = _Node(0, 1)
        unexpanded = [root]
        open_recursive = int(self.recursive[0])
        size = self.minimal_sizes[0]  # The final size, if each open node gets its minimal tree.
        reached = False
        while unexpanded:
            node = unexpanded.pop(streams.below(len(unexpanded)))
            open_recursive -= self.recursive[node.rule]
            depth_left = target - node.level + 1
            deepest_only = not reached or (self.recursive[node.rule] and not open_recursive)
            choices = self._productions(node.rule, depth_left, deepest_only)
            if node is root and shape >= 0:
                choices = [shape]
            node.production = choices[streams.below(len(choices))]
            growth = self.sizes[node.production] - self.minimal_sizes[node.rule]
            if size + growth > self.options.max_size:
                node.production, growth = self.minimal_productions[node.rule], 0
            size += growth
            for rule in self.children[node.production]:
                node.children.append(_Node(rule, node.level + 1))
                open_recursive += self.recursive[rule]
            unexpanded += node.children
            reached |= node.level + 1 + bool(node.children) >= target
        return root.prefix_order()

    def _productions(self, rule: int, depth_left: int, deepest_only: bool) -> list[int]:
        """Return the productions that fit the depth, or only those that can go deepest.

        Each is repeated by its weight.
        """
        key = (rule, depth_left, deepest_only)
        if key not in self._choices:
            productions = self.grammar.rules[rule].productions
            kept = {p for p in productions if self.depths[p] <= depth_left}
            if deepest_only:
                deepest = self.max_depths[depth_left][rule]
                kept = {p for p in kept if self._max_depth(p, depth_left) == deepest}
            self._choices[key] = [p for p in self.weighted[rule] if p in kept]
        return self._choices[key]

    def _max_depth(self, production: int, depth_left: int) -> int:
        """Return the depth of the production's deepest tree that fits, or 0 if none does."""
        if self.depths[production] > depth_left:
            return 0
        below, deepest = self.max_depths[depth_left - 1], 1
        for child in self.children[production]:
            deepest = max(deepest, below[child])
        return 1 + deepest

    def _find_max_depths(self) -> None:
        self.max_depths: list[list[int]] = []  # [depth_left][rule]
        for depth_left in range(self.max_depth + 1):
            rules = self.grammar.rules
            self.max_depths.append(
                [max([self._max_depth(p, depth_left) for p in r.productions]) for r in rules]
            )

    def _size(self, production: int) -> int:
        """Return the size of the production's tree when each child gets its minimal tree."""
        return 1 + sum([self.minimal_sizes[child] for child in self.children[production]])

    def _find_minimal_trees(self) -> None:
        """Find the root production and the size of each rule's minimal tree."""
        self.minimal_productions: dict[int, int] = {}
        self.minimal_sizes: dict[int, int] = {}
        for number in sorted(range(len(self.depths)), key=self.depths.__getitem__):
            rule = self.grammar.productions[number].rule
            best = self.minimal_productions.get(rule)
            if best is None or (
                self.depths[number] == self.depths[best] and self._size(number) < self._size(best)
            ):
                self.minimal_productions[rule] = number
                self.minimal_sizes[rule] = self._size(number)

    def _min_target_depth(self, count: int) -> int:
        """Return `min_init_depth`, or else the least depth with enough distinct trees.

        Enough is the share of the population that each target depth then gets. Weights count as
        repeats do, so that a grammar starts as its plain form from `g3p grammar expand` does.
        """
        if self.options.min_init_depth is not None:
            return max(self.options.min_init_depth, self.min_depth)
        trees = [0] * len(self.grammar.rules)  # [rule]: its trees so far, capped at `count`.
        for depth in range(2, self.max_depth):
            counts = [prod(trees[child] for child in children) for children in self.children]
            trees = [min(count, sum(counts[p] for p in choices)) for choices in self.weighted]
            if trees[0] * (self.max_depth - depth + 1) >= count:
                return depth
        return self.max_depth
