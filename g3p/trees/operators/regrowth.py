"""Growing one random subtree, as mutation does, perhaps with parts of a second parent in it.

A subtree grows in prefix order. Each open non-terminal draws a production by weight, among those
that fit in the depth that is left. When borrowing, it may take one of the mate's subtrees instead.
At the root that is subtree crossover. Further down, it puts what the mate has found to a new use,
as in `found + 1` or `found if condition else other`.
"""

import numpy as np

from g3p._core import intrinsics
from g3p._core.arrays import offsets_of
from g3p._core.streams import Streams
from g3p.grammar import Grammar
from g3p.grammar.analysis import production_depths, weighted_choices
from g3p.trees.forest import Forest
from g3p.trees.operators.buffers import Buffers
from g3p.trees.operators.shapes import ANY_PRODUCTION
from g3p.trees.operators.splicing import Subtree, TreeBuffer
from g3p.trees.options import TreeOptions
from g3p.trees.rendering import Renderer

BORROW_CHANCE = 0.5  # That an open non-terminal takes one of the mate's subtrees.
SCRATCH_CAPACITY = 1 << 16  # In nodes and in bytes. It doubles whenever it is too small.


class Regrower:
    """Writes random subtrees into `scratch`, and leaves `subtree` pointing at the latest."""

    def __init__(self, grammar: Grammar, options: TreeOptions, max_trees: int = 1) -> None:
        self.max_depth, self.max_size = options.max_depth, options.max_size
        self.max_draws = options.mutation_size or options.max_size
        self.renderer = Renderer(grammar)

        depths = production_depths(grammar)
        children = [production.children for production in grammar.productions]
        weighted = weighted_choices(grammar)
        by_depth = [p for choices in weighted for p in sorted(choices, key=depths.__getitem__)]
        self.tables: list[np.ndarray] = []
        self.rule_of = self.table([production.rule for production in grammar.productions])
        self.first_child = self.table(offsets_of([len(rules) for rules in children]))
        self.children = self.table(
            [rule for rules in children for rule in reversed(rules)] + [0] * 4
        )
        self.first_production = self.table([0] + [rule.productions.stop for rule in grammar.rules])
        self.first_choice = self.table(offsets_of([len(choices) for choices in weighted]))
        self.choices = self.table(by_depth)
        ranked = [sorted(depths[number] for number in choices) for choices in weighted]
        fitting = [np.searchsorted(each, range(each[0], max(each) + 1), "right") for each in ranked]
        self.min_depths = self.table([each[0] for each in ranked])
        self.first_fit = self.table(offsets_of([len(each) for each in fitting]))
        self.fitting = self.table(np.concatenate(fitting))

        max_open = options.max_size + 4 + max([len(rules) for rules in children])
        self.open_rules = self.table(np.empty(max_open, np.int32))
        self.open_levels = self.table(np.empty(max_open, np.int32))
        self.tables.append(np.empty(options.max_size, np.int64))
        self.render_stack = intrinsics.int64s(self.tables[len(self.tables) - 1])
        self.subtree, self.mate = [Subtree(self.renderer.text_lengths) for _ in range(2)]
        self.max_trees, self.root_production = max_trees, ANY_PRODUCTION
        self.allocate_scratch(SCRATCH_CAPACITY, SCRATCH_CAPACITY)
        self.borrows = False

    def table(self, values: "list[int] | np.ndarray") -> intrinsics.View:
        """Return a pointer to those values as 32-bit integers, valid while this object lives."""
        self.tables.append(np.asarray(values, np.int32))
        return intrinsics.int32s(self.tables[len(self.tables) - 1])

    def allocate_scratch(self, nodes: int, length: int) -> None:
        self.scratch = TreeBuffer(Buffers().allocate(self.max_trees, nodes, length, False))
        self.scratch.open(0, 0, 0, nodes, length)

    def clear_scratch(self) -> None:
        self.scratch.open(0, 0, 0, self.scratch.node_limit, self.scratch.byte_limit)

    def enlarge_scratch(self) -> None:
        self.allocate_scratch(2 * self.scratch.node_limit, 2 * self.scratch.byte_limit)

    def borrow_from(self, mate: Subtree) -> None:
        """Let new subtrees hold subtrees of the mate's tree, until `borrows` is unset."""
        self.mate.point_into(mate)
        self.borrows = True

    def min_depth(self, rule: int) -> int:
        return self.min_depths[rule]

    def grow(self, rule: int, level: int, end_level: int, max_nodes: int) -> bool:
        """Grow a subtree of the rule at `level`, drawing nothing at or below `end_level`.

        Return False if it passes `max_nodes`, `max_draws` or `max_depth`, or fills the scratch.
        """
        productions, levels = self.scratch.productions, self.scratch.levels
        self.open_rules[0], self.open_levels[0] = rule, level
        root, draws, self.has_borrowed = self.scratch.nodes, 0, False
        open_count, count, length = 1, 0, 0
        capacity = min(max_nodes, self.scratch.node_limit - root)
        while open_count:
            if count + open_count > capacity:
                self.scratch.is_full |= capacity < max_nodes
                return False
            open_count -= 1
            rule, level = self.open_rules[open_count], self.open_levels[open_count]
            if self.borrows and self.streams.chance(BORROW_CHANCE) and self.find_part(rule):
                size = self.subtree.end - self.subtree.root
                if count + size + open_count > capacity:
                    self.scratch.is_full |= capacity < max_nodes
                    return False
                if not self.copy_part(root + count, level):
                    return False
                count, length = count + size, length + self.subtree.text_length
                self.has_borrowed = True
                continue
            draws += 1
            if draws > self.max_draws:
                return False
            production = self.root_production
            if count or production < 0:
                production = self.draw_production(rule, end_level - level)
            productions[root + count], levels[root + count] = production, level
            count, length = count + 1, length + self.subtree.text_lengths[production]
            start = self.first_child[production]
            size = self.first_child[production + 1] - start
            # Always copying four spares the processor a guess at how many there are.
            for child in range(4):
                self.open_rules[open_count + child] = self.children[start + child]
                self.open_levels[open_count + child] = level + 1
            for child in range(4, size):
                self.open_rules[open_count + child] = self.children[start + child]
                self.open_levels[open_count + child] = level + 1
            open_count += size
        return self.finish(count, length)

    def finish(self, count: int, length: int) -> bool:
        """Render the nodes that `grow` wrote. Return False if there is no room for the text."""
        if not self.scratch.has_capacity(count, length):
            return False
        self.renderer.write(
            self.scratch.productions,
            self.scratch.nodes,
            self.scratch.text,
            self.scratch.length,
            self.scratch.text_offsets,
            self.render_stack,
        )
        self.scratch.commit(count, length)
        self.subtree.point_at(self.scratch, self.scratch.count - 1)
        return True

    def draw_production(self, rule: int, depth_left: int) -> int:
        """Draw one of the rule's productions that fit in `depth_left` levels, by weight."""
        fit = self.first_fit[rule] + depth_left - self.min_depths[rule]
        count = self.fitting[min(fit, self.first_fit[rule + 1] - 1)]
        return self.choices[self.first_choice[rule] + self.streams.below(count)]

    def find_part(self, rule: int) -> bool:
        """Point `subtree` at one of the mate's subtrees of the rule. False if it has none."""
        low, high = self.first_production[rule], self.first_production[rule + 1]
        count = self.mate.count_nodes(self.mate.tree_start, self.mate.tree_stop, low, high)
        if count:
            # Half the time the first, which is the mate's whole answer to the same question.
            skip = self.streams.below(count) if self.streams.chance(0.5) else 0
            self.subtree.point_into(self.mate)
            self.subtree.move_to(self.mate.find_node(skip, low, high))
        return count > 0

    def copy_part(self, at: int, level: int) -> bool:
        """Write `subtree`'s nodes into the scratch at that level. False if they go too deep."""
        shift = level - self.subtree.levels[self.subtree.root]
        stop = self.scratch.copy(at, self.subtree, self.subtree.root, self.subtree.end, shift, 0)
        deepest = 0
        for node in range(at, stop):
            deepest = max(deepest, self.scratch.levels[node])
        return deepest < self.max_depth

    def whole_tree(
        self, streams: Streams, rule: int, production: int, depth: int, max_draws: int
    ) -> Forest | None:
        """Return a random tree of the rule, within the depth if one is, or None if it grew large.

        It starts with that production, unless that is ANY_PRODUCTION. The result is a view of the
        scratch, which the next call overwrites.
        """
        self.streams, self.root_production, self.max_draws = streams, production, max_draws
        self.clear_scratch()
        if self.grow(rule, 1, 1 + max(depth, self.min_depth(rule)), self.max_size):
            return self.scratch.rendering.forest
        if self.scratch.is_full:
            self.enlarge_scratch()
        return None
