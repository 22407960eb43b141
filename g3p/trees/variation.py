"""Subtree crossover and subtree mutation."""

import numpy as np

from g3p import intrinsics
from g3p.arrays import Indices, offsets_of
from g3p.grammar import Grammar
from g3p.grammar.analysis import production_depths
from g3p.streams import Streams
from g3p.trees.forest import Forest
from g3p.trees.options import TreeOptions

# After this many draws that break a limit, the operator leaves its tree as it is.
ATTEMPTS = 100
STRIDE = 32  # Nodes that a search counts in one go, which the C compiler vectorizes.


class Nodes:
    """Whole trees or pieces of them in prefix order, with room to append."""

    def __init__(self, forest: Forest) -> None:
        self.arrays = forest
        self.productions = intrinsics.int32s(forest.nodes)
        self.levels = intrinsics.int16s(forest.levels)
        self.count = 0

    def subtree_end(self, root: int, tree_end: int) -> int:
        levels = self.levels
        end = root + 1
        while end < tree_end and levels[end] > levels[root]:
            end += 1
        return end

    def count_between(self, start: int, stop: int, lowest: int, beyond: int) -> int:
        """How many of those nodes have a production from `lowest` up to `beyond`."""
        productions, count = self.productions, 0
        for node in range(start, stop):
            count += (productions[node] >= lowest) & (productions[node] < beyond)
        return count

    def deepest_level(self, start: int, stop: int) -> int:
        deepest = 0
        for node in range(start, stop):
            deepest = max(deepest, self.levels[node])
        return deepest

    def extend(self, source: "Nodes", start: int, stop: int, descent: int) -> None:
        """Append nodes of `source`, that many levels further down."""
        levels, theirs, at = self.levels, source.levels, self.count
        intrinsics.copy_int32s(self.productions, at, source.productions, start, stop - start)
        for node in range(stop - start):
            levels[at + node] = theirs[start + node] + descent
        self.count = at + stop - start


def room_for(nodes: int) -> Nodes:
    return Nodes(Forest(np.empty(nodes, np.int32), np.empty(nodes, np.int16), offsets_of([])))


class Breeder:
    """Makes children in pairs. Pair k draws from stream k alone, so any thread can make it."""

    def __init__(self, grammar: Grammar, options: TreeOptions) -> None:
        self.max_depth, self.max_size = options.max_depth, options.max_size
        self.crossover, self.mutations = options.crossover, options.mutations
        self.mutation_depth = options.mutation_depth or options.max_depth

        depths = production_depths(grammar)
        children = [production.children for production in grammar.productions]
        by_depth = [p for r in grammar.rules for p in sorted(r.productions, key=depths.__getitem__)]
        self.tables: list[np.ndarray] = []
        self.rule_of = self.table([production.rule for production in grammar.productions])
        self.first_child = self.table(offsets_of([len(rules) for rules in children]))
        self.children = self.table([rule for rules in children for rule in rules])
        self.first_choice = self.table([0] + [rule.productions.stop for rule in grammar.rules])
        self.choices = self.table(by_depth)
        self.choice_depths = self.table([depths[number] for number in by_depth])

        self.tables.append(np.zeros(len(grammar.rules), np.int64))
        self.marks, self.crossings = intrinsics.int64s(self.tables[len(self.tables) - 1]), 0
        self.shared_rules = self.table([0] * (len(grammar.rules) + 1))
        most_open = options.max_size + max([len(rules) for rules in children])
        self.open_rules = self.table(np.empty(most_open, np.int32))
        self.open_levels = self.table(np.empty(most_open, np.int32))
        self.daughter, self.son = room_for(self.max_size), room_for(self.max_size)
        self.draft = room_for(self.max_size)
        self.capacity = 2 * self.max_size
        self.offspring = room_for(self.capacity)

    def table(self, values: "list[int] | np.ndarray") -> intrinsics.View:
        self.tables.append(np.asarray(values, np.int32))
        return intrinsics.int32s(self.tables[len(self.tables) - 1])

    def breed(self, forest: Forest, parents: Indices, key: int, start: int, stop: int) -> Forest:
        """The children of pairs start..stop-1. They are overwritten by the next call."""
        self.population = Nodes(forest)
        self.offsets = intrinsics.int64s(forest.offsets)
        self.parents, self.parent_count = intrinsics.int64s(parents), len(parents)
        self.streams = Streams(key)
        offsets = np.zeros(2 * (stop - start) + 1, np.int64)
        ends = intrinsics.int64s(offsets)
        self.offspring.count = 0
        pair = start
        while pair < stop:
            self.make_room()
            released = intrinsics.release_gil()
            while pair < stop and self.offspring.count + 2 * self.max_size <= self.capacity:
                self.streams.open(pair)
                self.mate()
                pair += 1
                ends[2 * (pair - start) - 1] = self.deliver(self.daughter)
                ends[2 * (pair - start)] = self.deliver(self.son)
            intrinsics.acquire_gil(released)
        made, count = self.offspring.arrays, self.offspring.count
        return Forest(made.nodes[:count], made.levels[:count], offsets)

    def make_room(self) -> None:
        if self.offspring.count + 2 * self.max_size > self.capacity:
            self.capacity *= 2
            larger = room_for(self.capacity)
            larger.extend(self.offspring, 0, self.offspring.count, 0)
            self.offspring = larger

    def mate(self) -> None:
        """Draw two of the selected parents, and make `daughter` and `son` from them."""
        crossing = self.streams.chance(self.crossover)
        mother = father = 0
        for _ in range(ATTEMPTS):
            first = self.streams.below(self.parent_count)
            second = first + 1 + self.streams.below(max(1, self.parent_count - 1))
            mother, father = self.parents[first], self.parents[second % self.parent_count]
            if not crossing:
                break
            if self.cross(mother, father):
                return
        self.daughter.count = self.son.count = 0
        self.daughter.extend(self.population, self.offsets[mother], self.offsets[mother + 1], 0)
        self.son.extend(self.population, self.offsets[father], self.offsets[father + 1], 0)

    def cross(self, mother: int, father: int) -> bool:
        """Draw a symbol that both have, then one of its nodes in each, and swap those subtrees."""
        rule = self.shared_rules[self.streams.below(self.list_shared_rules(mother, father))]
        hers = self.draw_node(mother, rule)
        his = self.draw_node(father, rule)
        her_end = self.population.subtree_end(hers, self.offsets[mother + 1])
        his_end = self.population.subtree_end(his, self.offsets[father + 1])
        return self.graft(self.daughter, mother, hers, her_end, his, his_end) and self.graft(
            self.son, father, his, his_end, hers, her_end
        )

    def list_shared_rules(self, mother: int, father: int) -> int:
        """List the rules that both have, as they come in the father, and return their number."""
        productions, rule_of = self.population.productions, self.rule_of
        marks, shared_rules = self.marks, self.shared_rules
        self.crossings += 1
        mark, shared = self.crossings, 0
        for node in range(self.offsets[mother], self.offsets[mother + 1]):
            marks[rule_of[productions[node]]] = mark
        for node in range(self.offsets[father], self.offsets[father + 1]):
            rule = shared_rules[shared] = rule_of[productions[node]]
            shared += marks[rule] == mark
            marks[rule] = 0
        return shared

    def draw_node(self, individual: int, rule: int) -> int:
        """One of the tree's nodes of that rule, uniformly."""
        first, stop = self.first_choice[rule], self.first_choice[rule + 1]
        node, end = self.offsets[individual], self.offsets[individual + 1]
        skip = self.streams.below(self.population.count_between(node, end, first, stop))
        while node + STRIDE < end:
            found = self.population.count_between(node, node + STRIDE, first, stop)
            if found > skip:
                break
            node, skip = node + STRIDE, skip - found
        while skip >= 0:
            skip -= self.population.count_between(node, node + 1, first, stop)
            node += 1
        return node - 1

    def graft(
        self, child: Nodes, host: int, cut: int, cut_end: int, scion: int, scion_end: int
    ) -> bool:
        """Make the host with another subtree in place of the cut one, if that is within limits."""
        start, stop = self.offsets[host], self.offsets[host + 1]
        descent = self.population.levels[cut] - self.population.levels[scion]
        if stop - start - (cut_end - cut) + (scion_end - scion) > self.max_size:
            return False
        if self.population.deepest_level(scion, scion_end) + descent >= self.max_depth:
            return False
        child.count = 0
        child.extend(self.population, start, cut, 0)
        child.extend(self.population, scion, scion_end, descent)
        child.extend(self.population, cut_end, stop, 0)
        return True

    def deliver(self, child: Nodes) -> int:
        """Mutate a child and append it to the offspring. Returns where it ends."""
        owed = self.mutations
        while owed >= 1 or (owed > 0 and self.streams.chance(owed)):
            owed -= 1
            for _ in range(ATTEMPTS):
                if self.mutate(child):
                    break
        self.offspring.extend(child, 0, child.count, 0)
        return self.offspring.count

    def mutate(self, child: Nodes) -> bool:
        """Draw a node and regrow it, unless the tree would become too large."""
        cut = self.streams.below(child.count)
        cut_end = child.subtree_end(cut, child.count)
        rule, level = self.rule_of[child.productions[cut]], child.levels[cut]
        room = min(self.max_depth - level + 1, self.mutation_depth)
        room = max(room, self.choice_depths[self.first_choice[rule]])
        if not self.regrow(rule, level, level + room, self.max_size - child.count + cut_end - cut):
            return False
        self.draft.extend(child, cut_end, child.count, 0)
        child.count = cut
        child.extend(self.draft, 0, self.draft.count, 0)
        return True

    def regrow(self, rule: int, level: int, floor: int, most_nodes: int) -> bool:
        """Put a random subtree in `draft`, with its terminals above the level `floor`."""
        self.open_rules[0], self.open_levels[0] = rule, level
        still_open, count = 1, 0
        while still_open:
            if count + still_open > most_nodes:
                return False
            still_open -= 1
            level = self.open_levels[still_open]
            production = self.choose(self.open_rules[still_open], floor - level)
            self.draft.productions[count], self.draft.levels[count] = production, level
            count += 1
            child = self.first_child[production + 1]
            while child > self.first_child[production]:
                child -= 1
                self.open_rules[still_open] = self.children[child]
                self.open_levels[still_open] = level + 1
                still_open += 1
        self.draft.count = count
        return True

    def choose(self, rule: int, room: int) -> int:
        """One of the rule's productions that fit in `room` levels, uniformly."""
        first, stop = self.first_choice[rule], self.first_choice[rule + 1]
        while self.choice_depths[stop - 1] > room:
            stop -= 1
        return self.choices[first + self.streams.below(stop - first)]
