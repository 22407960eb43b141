"""`Tree`: one immutable derivation tree, as a user's own operators see it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from g3p._core.streams import Streams, draw_key
from g3p.errors import InputError, did_you_mean
from g3p.grammar import Grammar
from g3p.grammar.rules import Rule
from g3p.trees.operators.grow import Grower
from g3p.trees.operators.regrowth import Regrower
from g3p.trees.operators.shapes import ANY_PRODUCTION
from g3p.trees.options import MAX_DEPTH, TreeOptions
from g3p.trees.rendering import Renderer

_MAX_ATTEMPTS = 100  # At one depth, while the trees come out too large.


class Tree:
    """A derivation tree, or one of its nodes with all that is below it. It never changes.

    Two trees are equal if they are the same derivation. A node also knows its place in the tree
    that it came from, which is how `replace` finds it.

    Attributes:
        grammar: Grows, builds and parses trees of the run's grammar.

    Example:
        >>> import g3p
        >>> class Regrow:
        ...     def vary(self, parent, mate, rng):
        ...         node = rng.choice(parent.nodes())
        ...         return parent.replace(node, node.grow(rng))
        >>> g3p.run("gcd", variation=Regrow(), population=20, generations=2).generations
        2
    """

    __slots__ = ("_below", "_levels", "_productions", "_root", "_sources", "_stop", "grammar")

    def __init__(
        self,
        grammar: "TreeGrammar",
        productions: list[int],
        levels: list[int],
        sources: tuple[int, ...],
        root: int = 0,
    ) -> None:
        # The lists are the whole tree's, as in a `Forest`, and its nodes share them. `sources` are
        # the rows of the individuals that it has parts of, the root's first.
        self.grammar, self._productions, self._levels = grammar, productions, levels
        self._sources, self._root, self._stop = sources, root, 0 if root else len(levels)
        self._below: list[Tree] | None = None

    @property
    def symbol(self) -> str:
        """The name of the root's rule, without angle brackets."""
        return self.grammar._symbols[self._productions[self._root]]

    @property
    def alternative(self) -> int:
        """Which of that rule's alternatives the root took, counted from 0."""
        return self.grammar._alternatives[self._productions[self._root]]

    @property
    def children(self) -> tuple["Tree", ...]:
        """A node for each non-terminal in that alternative."""
        levels, below = self._levels, self._levels[self._root] + 1
        return tuple(self._node(at) for at in range(self._root, self._end) if levels[at] == below)

    @property
    def text(self) -> str:
        """The text that it derives."""
        return self.grammar._renderer.texts([self._own_productions])[0]

    @property
    def size(self) -> int:
        """Its non-terminal nodes."""
        return self._end - self._root

    @property
    def depth(self) -> int:
        """Its levels, the terminals' included, as `--max-depth` counts them."""
        return max(self._levels[self._root : self._end]) - self._levels[self._root] + 2

    def nodes(self, symbol: str | None = None) -> list["Tree"]:
        """Return the root and every node below it, in prefix order.

        Args:
            symbol: If given, only the nodes of that rule are listed.
        """
        if self._below is None:  # A good parent is asked many times.
            self._below = self._descendants()
        if symbol is None:
            return [self, *self._below]
        wanted, productions = self.grammar._rule(symbol).productions, self._productions
        return [node for node in (self, *self._below) if productions[node._root] in wanted]

    def replace(self, node: "Tree", subtree: "Tree") -> "Tree":
        """Return a copy of this tree with a subtree in place of one node.

        Args:
            node: One of `nodes()`, or of their `children`.
            subtree: Any tree or node with the same symbol.
        """
        is_inside = isinstance(node, Tree) and node._productions is self._productions
        if not is_inside or not self._root <= node._root < self._end:
            raise InputError(f"replace needs one of this tree's own nodes first, not {node!r}")
        self.grammar.require(subtree, node.symbol)
        head, tail = slice(self._root, node._root), slice(node._end, self._end)
        productions = self._productions[head] + subtree._own_productions + self._productions[tail]
        middle = subtree._levels_from(self._levels[node._root])
        levels = self._levels[head] + middle + self._levels[tail]
        if shift := levels[0] - 1:
            levels = [level - shift for level in levels]
        kept = self._sources if node._root > self._root else ()
        return Tree(self.grammar, productions, levels, _joined(kept, subtree._sources))

    def grow(self, rng: np.random.Generator, max_depth: int | None = None) -> "Tree":
        """Return a new random tree that can take this node's place.

        Args:
            rng: The generator that the operator was given.
            max_depth: Its greatest depth. By default, what `--max-depth` leaves at this node.
        """
        room = self.grammar.max_depth - self._levels[self._root] + 1
        return self.grammar.grow(rng, self.symbol, room if max_depth is None else max_depth)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Tree) and self._own_productions == other._own_productions

    def __hash__(self) -> int:
        return hash(tuple(self._own_productions))

    def __repr__(self) -> str:
        return f"Tree(<{self.symbol}>, {self.text!r})"

    def _node(self, root: int) -> "Tree":
        return Tree(self.grammar, self._productions, self._levels, self._sources, root)

    def _descendants(self) -> list["Tree"]:
        """Make the nodes below the root, and find where each ends, in one pass."""
        levels, end = self._levels, self._end
        nodes = list(map(self._node, range(self._root + 1, end)))
        ancestors: list[Tree] = []
        for node in nodes:
            while ancestors and levels[ancestors[-1]._root] >= levels[node._root]:
                ancestors.pop()._stop = node._root
            node._stop = end
            ancestors.append(node)
        return nodes

    @property
    def _end(self) -> int:
        if not self._stop:
            levels, stop = self._levels, self._root + 1
            while stop < len(levels) and levels[stop] > levels[self._root]:
                stop += 1
            self._stop = stop
        return self._stop

    @property
    def _own_productions(self) -> list[int]:
        return self._productions[self._root : self._end]

    def _levels_from(self, top: int) -> list[int]:
        shift, levels = top - self._levels[self._root], self._levels[self._root : self._end]
        return [level + shift for level in levels] if shift else levels


def flatten(tree: Tree) -> tuple[list[int], list[int], tuple[int, ...]]:
    """Return the productions, levels and sources that the constructor takes."""
    return tree._own_productions, tree._levels_from(1), tree._sources


class Alternative(NamedTuple):
    """One alternative of a rule: its text, and the symbols of the children that it needs."""

    text: str
    symbols: tuple[str, ...]


class TreeGrammar:
    """Makes `Tree`s of one grammar. A symbol may be given with or without its angle brackets.

    Attributes:
        start: The symbol at the root of every individual.
        max_init_depth, max_depth, max_size: The run's limits on trees.
    """

    UNKNOWN_SOURCE = -2  # Of a node that was built or parsed, and so may copy a parent's.

    def __init__(self, grammar: Grammar, options: TreeOptions) -> None:
        self.start = grammar.rules[0].name
        self.max_init_depth = min(options.max_init_depth, options.max_depth)
        self.max_depth, self.max_size = options.max_depth, options.max_size
        self._grammar, self._renderer = grammar, Renderer(grammar)
        self._regrower = Regrower(grammar, options)
        self._new_nodes = options.mutation_size or options.max_size
        sizes = Grower(grammar, options).minimal_sizes
        self._minimal_sizes = {rule: min(size, options.max_size) for rule, size in sizes.items()}
        self._numbers = {rule.name: number for number, rule in enumerate(grammar.rules)}
        self._symbols = [rule.name for rule in grammar.rules for _ in rule.productions]
        self._alternatives = [at for rule in grammar.rules for at in range(len(rule.productions))]

    def alternatives(self, symbol: str) -> list[Alternative]:
        """Return the alternatives of that rule, in order."""
        rules, found = self._grammar.rules, []
        for number in self._rule(symbol).productions:
            production = self._grammar.productions[number]
            parts = (p if isinstance(p, str) else f"<{rules[p].name}>" for p in production.parts)
            symbols = tuple(rules[child].name for child in production.children)
            found.append(Alternative("".join(parts), symbols))
        return found

    def build(self, symbol: str, alternative: int, children: Sequence[Tree] = ()) -> Tree:
        """Return the tree whose root takes that alternative, with those children."""
        rule = self._rule(symbol)
        if alternative not in range(len(rule.productions)):
            last = len(rule.productions) - 1
            raise InputError(f"<{rule.name}> has alternatives 0 to {last}, not {alternative!r}")
        number = rule.productions[int(alternative)]
        needed = self._grammar.productions[number].children
        if len(children) != len(needed):
            raise InputError(
                f"alternative {alternative} of <{rule.name}> needs {len(needed)} children, "
                f"not {len(children)}"
            )
        productions, levels = [number], [1]
        sources: tuple[int, ...] = (self.UNKNOWN_SOURCE,)
        for child, child_rule in zip(children, needed, strict=True):
            self.require(child, self._grammar.rules[child_rule].name)
            productions += child._own_productions
            levels += child._levels_from(2)
            sources = _joined(sources, child._sources)
        return Tree(self, productions, levels, sources)

    def grow(
        self, rng: np.random.Generator, symbol: str | None = None, max_depth: int | None = None
    ) -> Tree:
        """Return a random tree of the symbol, by default `start`, as a mutation grows one.

        It is no deeper than `max_depth`, by default `max_init_depth`, unless the symbol has no
        tree so shallow.
        """
        rule = self._numbers[self._rule(symbol or self.start).name]
        depth = min(int(self.max_init_depth if max_depth is None else max_depth), MAX_DEPTH)
        streams, draws = Streams(draw_key(rng)), self._minimal_sizes[rule] + self._new_nodes
        for attempt in range((max(depth, 0) + 1) * _MAX_ATTEMPTS):
            limit = depth - attempt // _MAX_ATTEMPTS
            if grown := self._regrower.whole_tree(streams, rule, ANY_PRODUCTION, limit, draws):
                size = grown.stops[0]
                return Tree(self, grown.nodes[:size].tolist(), grown.levels[:size].tolist(), ())
        raise InputError(f"no tree of <{self._grammar.rules[rule].name}> fits within --max-size")

    def parse(self, text: str) -> Tree:
        """Return a tree of `start` that derives the text."""
        from g3p.trees.forest import build_forest
        from g3p.trees.parsing import parse_program

        tree = build_forest(self._grammar, [parse_program(self._grammar, text, "<text>")])
        return Tree(self, tree.nodes.tolist(), tree.levels.tolist(), (self.UNKNOWN_SOURCE,))

    def require(self, tree: object, symbol: str) -> None:
        """Raise InputError unless that is a tree of this grammar, with that symbol at its root."""
        if not isinstance(tree, Tree):
            raise InputError(f"a Tree of <{symbol}> is needed, not a {type(tree).__name__}")
        if tree.grammar is not self and tree.grammar._grammar != self._grammar:
            raise InputError(f"{tree!r} is a tree of another grammar")
        if tree.symbol != symbol:
            raise InputError(f"a Tree of <{symbol}> is needed, not {tree!r}")

    def _rule(self, symbol: str) -> Rule:
        name = str(symbol).removeprefix("<").removesuffix(">")
        if name not in self._numbers:
            raise InputError(f"there is no rule <{name}>.{did_you_mean(name, self._numbers)}")
        return self._grammar.rules[self._numbers[name]]


def _joined(first: tuple[int, ...], second: tuple[int, ...]) -> tuple[int, ...]:
    return first + tuple(source for source in second if source not in first)
