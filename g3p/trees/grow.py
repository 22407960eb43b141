"""The first generation: position-independent grow (Fagan, Fenton and O'Neill, 2016)."""

from math import prod

from g3p._core.streams import Streams
from g3p.errors import InputError
from g3p.grammar import Grammar
from g3p.grammar.analysis import production_depths, recursive_rules
from g3p.trees.forest import Forest, plant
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
    """Raises InputError if the grammar has no tree within the limits."""

    def __init__(self, grammar: Grammar, options: TreeOptions) -> None:
        self.grammar, self.options = grammar, options
        self.children = [production.children for production in grammar.productions]
        self.depths = production_depths(grammar)
        self.recursive = recursive_rules(grammar)
        self.least_depth = min(self.depths[number] for number in grammar.rules[0].productions)
        self.greatest_depth = min(options.max_init_depth, options.max_depth)
        for name in ("max_depth", "max_init_depth"):
            if getattr(options, name) < self.least_depth:
                raise InputError(
                    f"{name} is {getattr(options, name)}, but the grammar's shallowest program "
                    f"needs a depth of {self.least_depth}",
                    grammar.path,
                )
        self._find_closings()
        if self.closing_sizes[0] > options.max_size:
            raise InputError(
                f"max_size is {options.max_size:,}, but the grammar's shallowest program has "
                f"{self.closing_sizes[0]:,} nodes",
                grammar.path,
            )
        self.sizes = [self._size(number) for number in range(len(self.children))]
        self._find_reaches()
        self._choices: dict[tuple[int, int, bool], list[int]] = {}

    def grow(self, count: int, key: int) -> Forest:
        """`count` trees, with target depths spread evenly."""
        targets = range(self._first_target(count), self.greatest_depth + 1)
        streams = Streams(key)
        trees = []
        for individual in range(count):
            streams.open(individual)
            trees.append(self._tree(targets[individual % len(targets)], streams))
        return plant(self.grammar, trees)

    def _tree(self, target: int, streams: Streams) -> list[int]:
        """Expand open non-terminals in random order, heading down until a branch is deep enough."""
        root = _Node(0, 1)
        unexpanded = [root]
        can_recurse = int(self.recursive[0])
        size = self.closing_sizes[0]  # If every open node were closed as soon as it can be.
        reached = False
        while unexpanded:
            node = unexpanded.pop(streams.below(len(unexpanded)))
            can_recurse -= self.recursive[node.rule]
            room = target - node.level + 1
            deeper = not reached or (self.recursive[node.rule] and not can_recurse)
            choices = self._productions(node.rule, room, deeper)
            node.production = choices[streams.below(len(choices))]
            growth = self.sizes[node.production] - self.closing_sizes[node.rule]
            if size + growth > self.options.max_size:
                node.production, growth = self.closings[node.rule], 0
            size += growth
            for rule in self.children[node.production]:
                node.children.append(_Node(rule, node.level + 1))
                can_recurse += self.recursive[rule]
            unexpanded += node.children
            reached |= node.level + 1 + bool(node.children) >= target
        return root.prefix_order()

    def _productions(self, rule: int, room: int, deeper: bool) -> list[int]:
        """Those that fit in `room` levels; with `deeper`, those that can go furthest down."""
        key = (rule, room, deeper)
        if key not in self._choices:
            choices = [p for p in self.grammar.rules[rule].productions if self.depths[p] <= room]
            if deeper:
                choices = [p for p in choices if self._reach(p, room) == self.reaches[room][rule]]
            self._choices[key] = choices
        return self._choices[key]

    def _reach(self, production: int, room: int) -> int:
        """The depth of the production's deepest tree within `room` levels; 0 if none fits."""
        if self.depths[production] > room:
            return 0
        below = self.reaches[room - 1]
        return 1 + max((below[child] for child in self.children[production]), default=1)

    def _find_reaches(self) -> None:
        self.reaches: list[list[int]] = []  # [room][rule]
        for room in range(self.greatest_depth + 1):
            rules = self.grammar.rules
            self.reaches.append([max(self._reach(p, room) for p in r.productions) for r in rules])

    def _size(self, production: int) -> int:
        return 1 + sum(self.closing_sizes[child] for child in self.children[production])

    def _find_closings(self) -> None:
        """For each rule, the production that starts the smallest of its shallowest trees."""
        self.closings: dict[int, int] = {}
        self.closing_sizes: dict[int, int] = {}
        for number in sorted(range(len(self.depths)), key=self.depths.__getitem__):
            rule = self.grammar.productions[number].rule
            best = self.closings.get(rule)
            if best is None or (
                self.depths[number] == self.depths[best] and self._size(number) < self._size(best)
            ):
                self.closings[rule], self.closing_sizes[rule] = number, self._size(number)

    def _first_target(self, count: int) -> int:
        """The shallowest depth with as many distinct trees as its share of the population."""
        if self.options.min_init_depth is not None:
            return max(self.options.min_init_depth, self.least_depth)
        trees = [0] * len(self.grammar.rules)  # For each rule, within the depth; capped at `count`.
        for depth in range(2, self.greatest_depth):
            ways = [prod(trees[child] for child in children) for children in self.children]
            trees = [min(count, sum(ways[p] for p in r.productions)) for r in self.grammar.rules]
            if trees[0] * (self.greatest_depth - depth + 1) >= count:
                return depth
        return self.greatest_depth
