"""The compiled operators agree with the plain versions in their modules' docstrings."""

import random
from collections import Counter

import numpy as np
import pytest

from g3p._core.streams import draw_key
from g3p.trees.forest import build_forest
from g3p.trees.operators import grow, variation
from tests.plain import StreamRandom, plain_version
from tests.trees.support import ARITHMETIC, NO_ELITES, rng, trees, vary

PLAIN_GROW, PLAIN = plain_version(grow), plain_version(variation)
KEY = draw_key(rng())  # What `create` and `vary` draw from `rng()`.
GRAMMARS = {
    "arithmetic": ARITHMETIC,
    "bounded rules": "<s> ::= <b><e><b> | <b>\n<e> ::= <e><e> | <b> | y\n<b> ::= <c><c> | x\n"
    "<c> ::= 0 | 1",
    "no recursion": "<s> ::= <a><a> | x\n<a> ::= <b> | y\n<b> ::= 0 | 1",
    "extended": "%extended\n<s> ::= <e> @3 | <e><s>\n<e> ::= a @4 | <e><e> @2 | [<e(x=on)>] @6\n"
    "<e(x=on)> ::= x @5",
}
each_grammar = pytest.mark.parametrize("grammar", GRAMMARS.values(), ids=GRAMMARS)


def flat(node):
    return [node.production, *(number for child in node.children for number in flat(child))]


def nested(grammar, tree):
    def read(numbers):
        number = next(numbers)
        production = grammar.productions[number]
        return PLAIN.Node(production.rule, number, [read(numbers) for _ in production.children])

    return read(iter(tree))


def listed(forest):
    return [forest.tree(number) for number in range(len(forest))]


def breed(representation):
    """Return a mating pool as nested trees, and the children that the compiled code gives it."""
    forest = representation.create(40, rng(1))
    parents = rng(2).integers(len(forest), size=200)
    mating_pool = [nested(representation.grammar, forest.tree(parent)) for parent in parents]
    return mating_pool, listed(vary(representation, forest, parents, NO_ELITES, rng()))


@each_grammar
def test_grow_agrees_draw_for_draw(grammar):
    representation = trees(grammar, min_init_depth=5, max_init_depth=8)
    expected = [
        flat(PLAIN_GROW.grow(representation.grammar, 5 + number % 4, StreamRandom(KEY, number)))
        for number in range(200)
    ]
    assert listed(representation.create(200, rng())) == expected


@each_grammar
@pytest.mark.parametrize("options", [{}, {"max_depth": 7}, {"max_size": 25}, {"crossover": 0.5}])
def test_crossover_agrees_draw_for_draw(grammar, options):
    representation = trees(grammar, max_init_depth=7, mutations=0, **options)
    mating_pool, children = breed(representation)
    expected = [
        flat(child)
        for pair in range(len(children) // 2)
        for child in PLAIN.crossover(mating_pool, representation.options, StreamRandom(KEY, pair))
    ]
    assert children == expected


@each_grammar
@pytest.mark.parametrize(
    "options", [{"crossover": 0}, {"mutation_depth": 2}, {"mutation_depth": 4}, {"mutations": 3}]
)
def test_mutation_agrees_draw_for_draw(grammar, options):
    representation = trees(grammar, max_init_depth=7, max_depth=8, **options)
    mating_pool, children = breed(representation)
    options, expected = representation.options, []
    for pair in range(len(children) // 2):
        stream = StreamRandom(KEY, pair)
        for child in PLAIN.crossover(mating_pool, options, stream):
            for _ in range(int(options.mutations)):
                child = PLAIN.mutate(child, representation.grammar, options, stream)
            expected.append(flat(child))
    assert children == expected


class Enumerator:
    """An `rng` with which a function takes each possible sequence of choices once."""

    def outcomes(self, function):
        """Yield each result with its probability."""
        self.pending = [[]]
        while self.pending:
            self.path, self.step, self.probability = self.pending.pop(), 0, 1.0
            yield function(self), self.probability

    def choice(self, items):
        if self.step == len(self.path):
            self.pending += [[*self.path, other] for other in range(1, len(items))]
            self.path.append(0)
        self.step += 1
        self.probability /= len(items)
        return items[self.path[self.step - 1]]


def test_mutation_at_the_size_limit_has_the_exact_distribution():
    """There the compiled code abandons a subtree early, so its later draws differ."""
    representation = trees("<s> ::= <s><s> | a | b", crossover=0, max_depth=5, max_size=5)
    grammar, options, count = representation.grammar, representation.options, 40_000
    parent = nested(grammar, [0, 1, 2])

    def attempt(rng):
        return PLAIN.mutate(parent, grammar, options, rng, attempts=1)

    exact = Counter()
    for child, probability in Enumerator().outcomes(attempt):
        if child is not parent:
            exact[tuple(flat(child))] += probability
    assert 0.5 < exact.total() < 0.95  # Some attempts fail, but never a hundred in a row.

    forest = build_forest(grammar, [flat(parent)])
    children = vary(representation, forest, np.zeros(count, np.int64), NO_ELITES, rng())
    found = Counter(map(tuple, listed(children)))
    assert found.keys() == exact.keys()
    for child, probability in exact.items():
        mean = count * probability / exact.total()
        assert abs(found[child] - mean) < 4.5 * mean**0.5, child


def test_the_plain_versions_run_with_pythons_own_generator():
    representation, generator = trees(), random.Random(0)
    grammar, options = representation.grammar, representation.options
    parents = [nested(grammar, flat(PLAIN_GROW.grow(grammar, 6, generator))) for _ in range(4)]
    children = PLAIN.crossover(parents, options, generator)
    mutants = [flat(PLAIN.mutate(child, grammar, options, generator)) for child in children]
    assert build_forest(grammar, mutants).depths().max() <= options.max_depth
