"""Simplification: making a solution smaller while it still passes every training case."""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice, product

from g3p.grammar import Grammar
from g3p.trees.forest import build_forest

Tree = tuple[int, ...]  # Production numbers in prefix order.
# Limits on the small trees that are enumerated as replacements.
_MAX_NEW_TREE_SIZE = 8
_MAX_TREES_PER_PRODUCTION = 32  # For each size.
_MAX_TREES_PER_RULE = 200
_BATCH_SIZE = 32


class Simplifier:
    """Shrinks a tree greedily, one subtree at a time.

    `first_passing` gets candidate trees, and returns the index of the first that passes, or None.
    """

    def __init__(
        self, grammar: Grammar, first_passing: Callable[[Sequence[Tree]], int | None]
    ) -> None:
        self.grammar = grammar
        self.first_passing = first_passing
        self._trees: dict[tuple[int, int], list[Tree]] = {}

    def simplify(self, tree: Tree) -> Tree:
        """Replace each subtree, root first, by the smallest that passes, until nothing shrinks."""
        while True:
            before, node, ends = len(tree), 0, self._subtree_ends(tree)
            while node < len(tree):
                smaller = self._shrink(tree, ends, node)
                if smaller is not None:
                    tree, ends = smaller, self._subtree_ends(smaller)
                node += 1
            if len(tree) == before:
                return tree

    def _shrink(self, tree: Tree, ends: list[int], node: int) -> Tree | None:
        """Return the tree with the smallest replacement for the node that passes, or None."""
        rule, size = self._rule(tree[node]), ends[node] - node
        replacements = [
            *(
                tree[n : ends[n]]
                for n in range(node + 1, ends[node])
                if self._rule(tree[n]) == rule
            ),
            *self._with_fewer_children(tree, ends, node),
            *self._flattened_lists(tree, ends, node),
            *islice(self._new_trees(rule, size - 1), _MAX_TREES_PER_RULE),
        ]
        subtrees = sorted(dict.fromkeys(r for r in replacements if len(r) < size), key=len)
        for start in range(0, len(subtrees), _BATCH_SIZE):
            batch = [
                tree[:node] + new + tree[ends[node] :] for new in subtrees[start:][:_BATCH_SIZE]
            ]
            found = self.first_passing(batch)
            if found is not None:
                return batch[found]
        return None

    def _with_fewer_children(self, tree: Tree, ends: list[int], node: int) -> Iterator[Tree]:
        """Yield the rule's other productions over some of the children: `if` for `if`/`else`."""
        children = [tree[child : ends[child]] for child in _children(ends, node)]
        for other in self.grammar.rules[self._rule(tree[node])].productions:
            wanted = self.grammar.productions[other].children
            if 0 < len(wanted) < len(children):
                options = [[c for c in children if self._rule(c[0]) == rule] for rule in wanted]
                for chosen in islice(product(*options), _MAX_TREES_PER_PRODUCTION):
                    yield sum(chosen, (other,))

    def _flattened_lists(self, tree: Tree, ends: list[int], node: int) -> Iterator[Tree]:
        """Yield a list such as `<s> | <s><list>` with an item replaced by a list inside it.

        That is how the body of an `if` leaves it when other statements follow.
        """
        link, rule = tree[node], self._rule(tree[node])
        rules = self.grammar.productions[link].children
        if rules.count(rule) != 1:
            return
        position = rules.index(rule)
        rest = _children(ends, node)[position]
        for inner in (*range(node + 1, rest), *range(ends[rest], ends[node])):
            end = inner
            while tree[end] == link:
                end = _children(ends, end)[position]
            production = self.grammar.productions[tree[end]]
            if (
                production.rule == rule
                and production.children == rules[:position] + rules[position + 1 :]
            ):
                parts = [tree[child : ends[child]] for child in _children(ends, end)]
                parts.insert(position, tree[rest : ends[rest]])
                yield tree[inner:end] + sum(parts, (link,)) + tree[ends[end] : ends[inner]]

    def _new_trees(self, rule: int, max_size: int) -> Iterator[Tree]:
        """Yield the rule's trees of at most `max_size` nodes, smallest first."""
        for size in range(1, min(max_size, _MAX_NEW_TREE_SIZE) + 1):
            yield from self._trees_of_size(rule, size)

    def _trees_of_size(self, rule: int, size: int) -> list[Tree]:
        if (rule, size) not in self._trees:
            self._trees[rule, size] = [
                (number, *below)
                for number in self.grammar.rules[rule].productions
                for below in islice(
                    self._sequences_of_size(self.grammar.productions[number].children, size - 1),
                    _MAX_TREES_PER_PRODUCTION,
                )
            ]
        return self._trees[rule, size]

    def _sequences_of_size(self, rules: tuple[int, ...], size: int) -> Iterator[Tree]:
        """Yield one tree for each rule, end to end, with `size` nodes in all."""
        if not rules:
            yield from [()] if size == 0 else []
            return
        for first_size in range(1, size - len(rules) + 2):
            firsts = self._trees_of_size(rules[0], first_size)
            for rest in self._sequences_of_size(rules[1:], size - first_size) if firsts else ():
                yield from (first + rest for first in firsts)

    def _rule(self, production: int) -> int:
        return self.grammar.productions[production].rule

    def _subtree_ends(self, tree: Tree) -> list[int]:
        """Return `ends`, such that the subtree at `node` is `tree[node:ends[node]]`."""
        levels = build_forest(self.grammar, [tree]).levels.tolist()
        ends = [len(tree)] * len(tree)
        ancestors: list[int] = []
        for node, level in enumerate(levels):
            while len(ancestors) >= level:
                ends[ancestors.pop()] = node
            ancestors.append(node)
        return ends


def _children(ends: list[int], node: int) -> list[int]:
    children = [node + 1]
    while children[-1] < ends[node]:
        children.append(ends[children[-1]])
    return children[:-1]
