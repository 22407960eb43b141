"""Derivation trees behind the interface that the generation loop calls."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from g3p._core.arrays import Errors, Indices, NamedArrays, offsets_of
from g3p._core.program_texts import ProgramTexts
from g3p._core.streams import draw_key
from g3p._core.threads import ThreadPool
from g3p.errors import InputError
from g3p.grammar import Grammar
from g3p.problems.cases import Cases
from g3p.protocols import Language, Observation, Scorer
from g3p.trees.forest import Forest, build_forest, concatenate
from g3p.trees.operators.breeding import ParallelBreeder
from g3p.trees.operators.initialization import Initializer
from g3p.trees.operators.shapes import shape_productions
from g3p.trees.options import TreeOptions
from g3p.trees.rendering import Renderer, Rendering
from g3p.trees.seeding import with_seeds
from g3p.trees.simplification import Simplifier, Tree

if TYPE_CHECKING:
    from g3p.trees.own_operators import Operator
    from g3p.trees.tree import TreeGrammar

_FIRST_ROW = np.zeros(1, np.int64)


class GrammarRepresentation:
    """Implements `g3p.protocols.Representation`, with a `Forest` as the population.

    Args:
        grammar: The grammar of the trees.
        train: The cases that case numbers refer to.
        test: The held-out cases, if there are any.
        language: Scores and exports the programs' texts.
        options: The limits on trees and the operators' rates.
        threads: How many threads breed and evaluate. The results do not depend on it.
        seeds: Forests of one tree each, which are copied into the first generation.
        preflight: What `check` calls, to look for mistakes in the grammar before a run.
        operators: The user's own "initializer" and "variation", if any.
    """

    def __init__(
        self,
        grammar: Grammar,
        train: Cases,
        test: Cases | None,
        language: Language,
        options: TreeOptions,
        threads: int = 1,
        seeds: Sequence[Forest] = (),
        preflight: Callable[[], None] | None = None,
        operators: "Mapping[str, Operator] | None" = None,
    ) -> None:
        self.grammar, self.train, self.test = grammar, train, test
        self.language, self.options, self.suffix = language, options, language.suffix
        self.initializer = Initializer(grammar, options)
        self._operators = operators or {}
        self._shapes = (
            [] if "initializer" in self._operators else shape_productions(grammar, options)
        )
        self.shape_weights = [grammar.productions[number].weight for number in self._shapes]
        self.seeds, self.preflight = list(seeds), preflight
        self.thread_pool = ThreadPool(threads)
        self.breeder = ParallelBreeder(grammar, options, self.thread_pool)
        self.renderer = Renderer(grammar)
        self.scorer = language.scorer(train, self.thread_pool)
        self._simplifier = Simplifier(grammar, self._first_passing)
        self._latest: Rendering | None = None

    def check(self) -> None:
        if self.preflight is not None:
            self.preflight()

    def create(self, size: int, rng: np.random.Generator) -> Forest:
        if create := self._operators.get("initializer"):
            from g3p.trees.own_operators import first_generation

            return with_seeds(first_generation(create, self._tree_grammar, size, rng), self.seeds)
        return with_seeds(self.initializer.trees(size, draw_key(rng)), self.seeds)

    def create_shape(self, size: int, rng: np.random.Generator, shape: int) -> Forest:
        grown = self.initializer.trees(size, draw_key(rng), self._shapes[shape])
        return with_seeds(grown, self.seeds)

    def evaluate(self, population: Forest, individuals: Indices, cases: Indices) -> Errors:
        return self.scorer.errors(self.texts(population), individuals, cases)

    def count_passes(self, population: Forest, individuals: Indices, cases: Indices) -> Indices:
        return self.scorer.count_passes(self.texts(population), individuals, cases)

    def observe(self, population: Forest, individuals: Indices, cases: Indices) -> Observation:
        return self.scorer.observe(self.texts(population), individuals, cases)

    def failure(self, population: Forest, individual: int, case: int) -> str | None:
        return self.scorer.failure(self.texts(population), individual, case)

    def breed(
        self,
        population: Forest,
        parents: Indices,
        count: int,
        elites: Indices,
        rng: np.random.Generator,
    ) -> tuple[Forest, Indices]:
        if vary := self._operators.get("variation"):
            from g3p.trees.own_operators import next_generation

            if parents.ndim == 1:
                parents = np.resize(rng.permutation(parents), ((count + 1) // 2, 2))
            grammar = self._tree_grammar
            return next_generation(vary, grammar, population, parents, count, elites, rng)
        rendering, key = self._rendering(population), draw_key(rng)
        self._latest, lineage = self.breeder.children(rendering, parents, count, elites, key)
        return self._latest.forest, lineage

    def sizes(self, population: Forest) -> Indices:
        return population.sizes()

    def take(self, population: Forest, individual: int) -> Forest:
        return population.take(individual)

    def join(self, populations: Sequence[Forest]) -> Forest:
        return concatenate(populations)

    def simplify(self, program: Forest) -> Forest:
        return build_forest(self.grammar, [self._simplifier.simplify(tuple(program.tree(0)))])

    def passes_test(self, program: Forest) -> bool | None:
        if self.test is None:
            return None
        cases = np.arange(len(self.test))
        return not self._test_scorer.errors(self.texts(program), _FIRST_ROW, cases).any()

    def observe_train(self, program: Forest) -> "Observation | None":
        return None

    def observe_test(self, program: Forest) -> "Observation | None":
        if self.test is None:
            return None
        return self._test_scorer.observe(self.texts(program), _FIRST_ROW, np.arange(len(self.test)))

    def export(self, program: Forest) -> str:
        return self.language.export(self.text(program))

    def text(self, program: Forest) -> str:
        return self.texts(program)[0]

    def programs(self, population: Forest) -> list[str]:
        return self.texts(population).strings()

    def pack(self, population: Forest) -> NamedArrays:
        narrowest = np.min_scalar_type(len(self.grammar.productions))
        nodes = np.concatenate([population.nodes[part] for part in population.contiguous_slices()])
        return {"nodes": nodes.astype(narrowest), "offsets": offsets_of(population.sizes())}

    def unpack(self, arrays: NamedArrays) -> Forest:
        try:
            trees = np.split(arrays["nodes"], arrays["offsets"][1:-1])
            forest = build_forest(self.grammar, [tree.tolist() for tree in trees])
        except (KeyError, ValueError, TypeError, IndexError, OverflowError) as error:
            raise InputError(f"the stored population is damaged: {error}") from None
        too_large = forest.sizes().max() > self.options.max_size
        if too_large or forest.depths().max() > self.options.max_depth:
            raise InputError("the stored population is damaged: a tree is beyond the limits")
        return forest

    def fallbacks(self) -> int:
        return self.scorer.fallbacks

    def texts(self, population: Forest) -> ProgramTexts:
        return self._rendering(population).texts

    def _rendering(self, population: Forest) -> Rendering:
        """Return the population with its texts. Those of the latest children are already known."""
        if len(population) == 1:  # A single program must not displace its generation.
            return self.renderer.render(population)
        if self._latest is None or self._latest.forest is not population:
            self._latest = self.renderer.render(population)
        return self._latest

    @cached_property
    def _test_scorer(self) -> Scorer:
        assert self.test is not None
        return self.language.scorer(self.test, ThreadPool())

    @cached_property
    def _tree_grammar(self) -> "TreeGrammar":
        from g3p.trees.tree import TreeGrammar

        return TreeGrammar(self.grammar, self.options)

    def _first_passing(self, trees: Sequence[Tree]) -> int | None:
        """Return the index of the first tree that passes every training case, or None."""
        texts = self.renderer.texts(trees)
        cases = np.arange(len(self.train))
        for index in range(len(trees)):
            if self.scorer.count_passes(texts, _FIRST_ROW + index, cases)[0] == len(cases):
                return index
        return None
