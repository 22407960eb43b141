"""PushGP as a `Representation`: Plushy genomes, varied by UMAD."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain, cycle, islice
from typing import TypeAlias

import numpy as np

from g3p._core.arrays import Errors, Indices, NamedArrays
from g3p._core.streams import draw_key
from g3p._core.threads import ThreadPool
from g3p.errors import G3PWarning, InputError
from g3p.problems.cases import Cases, Value
from g3p.problems.error_function import FunctionMeasure, FunctionScorer
from g3p.protocols import Observation, seeded_count
from g3p.push.genes import MAX_INTEGER, MAX_LENGTH, Gene, apply_limits
from g3p.push.genomes import Genome, Genomes, join
from g3p.push.interpreter import DEFAULT_STEP_LIMIT, GenomeScorer
from g3p.push.notation import genome_text, program_text
from g3p.push.saved_programs import header
from g3p.push.setups import Setup
from g3p.push.simplification import simplify
from g3p.push.umad import Mutator

MAX_INIT_LENGTH = 100_000
_FIRST_ROW = np.zeros(1, np.int64)
_LIMITS = f"Push holds integers to ±{MAX_INTEGER:,}, and strings and lists to {MAX_LENGTH:,}"
_Scorer: TypeAlias = "GenomeScorer | FunctionScorer[Genomes]"


@dataclass(frozen=True)
class PushOptions:
    """The settings of PushGP. The defaults are the paper's."""

    umad_rate: float = 0.1
    max_init_length: int = 249
    step_limit: int = DEFAULT_STEP_LIMIT
    by_distance: bool = True  # Else errors are pass or fail.
    own_measure: FunctionMeasure | None = None  # The user's, in place of both.

    def __post_init__(self) -> None:
        for name, most in (("umad_rate", 1), ("max_init_length", MAX_INIT_LENGTH)):
            if not 0 <= (value := getattr(self, name)) <= most:
                raise InputError(f"{name} must be from 0 to {most:,}, not {value!r}")


class PushRepresentation:
    """Implements `g3p.protocols.Representation` over genomes."""

    suffix = ".push"

    def __init__(
        self,
        setup: Setup,
        train: Cases,
        test: Cases | None,
        options: PushOptions,
        threads: int = 1,
        seeds: Sequence[Sequence[Gene]] = (),
    ) -> None:
        self.setup, self.train, self.test, self.options = setup, train, test, options
        self.pool = setup.pool(len(train.input_types), chain.from_iterable(seeds))
        self.seeds = [self.pool.numbers(seed) for seed in seeds]
        self.thread_pool = ThreadPool(threads)
        self.scorer = self._scorer(train, self.thread_pool)
        self.mutators = [Mutator(self.pool.draw_table, options.umad_rate) for _ in range(threads)]

    def check(self) -> None:
        if value := _beyond_limits(self.train.outputs):
            raise InputError(f"no program can give the output {value}: {_LIMITS}")
        others = [*self.train.inputs, *(self.test.inputs + self.test.outputs if self.test else ())]
        if value := _beyond_limits(others):
            warnings.warn(f"the cases have {value}, but {_LIMITS}", G3PWarning, stacklevel=1)

    def create(self, size: int, rng: np.random.Generator) -> Genomes:
        genomes = self.mutators[0].random_genomes(size, self.options.max_init_length, draw_key(rng))
        if not self.seeds:
            return genomes
        copies = seeded_count(len(self.seeds), size)
        rest = (genomes[individual] for individual in range(copies, size))
        return Genomes.of([*islice(cycle(self.seeds), copies), *rest])

    def evaluate(self, population: Genomes, individuals: Indices, cases: Indices) -> Errors:
        errors = self.scorer.errors(population, individuals, cases)
        return errors if self.options.by_distance else np.sign(errors)

    def count_passes(self, population: Genomes, individuals: Indices, cases: Indices) -> Indices:
        return self.scorer.count_passes(population, individuals, cases)

    def observe(self, population: Genomes, individuals: Indices, cases: Indices) -> Observation:
        return self._observe(self.scorer, population, individuals, cases)

    def failure(self, population: Genomes, individual: int, case: int) -> str | None:
        return self.scorer.failure(population, individual, case)

    def vary(
        self, population: Genomes, parents: Indices, elites: Indices, rng: np.random.Generator
    ) -> Genomes:
        key, parents = draw_key(rng), np.ascontiguousarray(parents, np.int64)
        children = self.thread_pool.map_ranges(
            lambda mutator, start, stop: mutator.children(population, parents, key, start, stop),
            self.mutators,
            len(parents),
        )
        return join([*map(population.take, elites), *children])

    def sizes(self, population: Genomes) -> Indices:
        return population.sizes()

    def take(self, population: Genomes, individual: int) -> Genomes:
        return population.take(individual)

    def join(self, populations: Sequence[Genomes]) -> Genomes:
        return join(populations)

    def simplify(self, program: Genomes) -> Genomes:
        passes_all = partial(_passes_all, self.scorer, np.arange(len(self.train)))
        return Genomes.of([simplify(program[0], passes_all)])

    def passes_test(self, program: Genomes) -> bool | None:
        observation = self.observe_test(program)
        return None if observation is None else not observation[0].any()

    def observe_test(self, program: Genomes) -> "Observation | None":
        if self.test is None:
            return None
        cases = np.arange(len(self.test))
        return self._observe(self._scorer(self.test), program, _FIRST_ROW, cases)

    def export(self, program: Genomes) -> str:
        comments = header(self.train, self.setup.locations, self.options.step_limit)
        return comments + program_text(self._genes(program))

    def text(self, program: Genomes) -> str:
        return genome_text(self._genes(program))

    def pack(self, population: Genomes) -> NamedArrays:
        narrowest = np.min_scalar_type(len(self.pool.genes))
        return {"genes": population.genes.astype(narrowest), "offsets": population.offsets}

    def unpack(self, arrays: NamedArrays) -> Genomes:
        genes, offsets = (arrays.get(name, np.empty(())) for name in ("genes", "offsets"))
        if all(array.ndim == 1 and array.dtype.kind in "iu" for array in (genes, offsets)):
            genomes = Genomes(genes.astype(np.int32), offsets.astype(np.int64))
            spanned = len(offsets) > 1 and offsets[0] == 0 and offsets[-1] == len(genes)
            known = np.all((genes >= 0) & (genes < len(self.pool.genes)))
            if spanned and known and np.all(genomes.offsets[1:] >= genomes.offsets[:-1]):
                return genomes
        raise InputError("the stored population is damaged: its arrays are not genomes")

    def fallbacks(self) -> int:
        return 0

    def _genes(self, program: Genomes) -> list[Gene]:
        return [self.pool.genes[number] for number in program[0]]

    def _observe(
        self, scorer: _Scorer, population: Genomes, individuals: Indices, cases: Indices
    ) -> Observation:
        errors, outputs = scorer.observe(population, individuals, cases)
        return errors if self.options.by_distance else np.sign(errors), outputs

    def _scorer(self, cases: Cases, thread_pool: ThreadPool | None = None) -> _Scorer:
        setup, steps, measure = self.setup, self.options.step_limit, self.options.own_measure
        scorer = GenomeScorer(
            self.pool.genes, cases, setup.locations, setup.penalty, steps, thread_pool
        )
        return FunctionScorer(scorer, measure, cases) if measure else scorer


def _passes_all(scorer: _Scorer, cases: Indices, genome: Genome) -> bool:
    return bool(scorer.count_passes(Genomes.of([genome]), _FIRST_ROW, cases)[0] == len(cases))


def _beyond_limits(rows: Sequence[Sequence[Value]]) -> str | None:
    """Return the first value that exceeds Push's limits, shortened for a message, or None."""
    from reprlib import repr as shortened

    return next((shortened(v) for row in rows for v in row if apply_limits(v) != v), None)
