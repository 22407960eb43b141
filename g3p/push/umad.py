"""Random genomes, and uniform mutation by addition and deletion (UMAD)."""

import numpy as np
from numpy.typing import NDArray

from g3p._core import intrinsics
from g3p._core.arrays import Indices
from g3p._core.streams import Streams
from g3p.push.genomes import Genomes


class Mutator:
    """Makes random genomes and UMAD children. A random gene is uniform over `draw_table`.

    Individual i draws from stream i alone, so threads can divide a generation in any way.
    """

    def __init__(self, draw_table: NDArray[np.int32], rate: float) -> None:
        self.draw_table_array, self.draw_table = draw_table, intrinsics.int32s(draw_table)
        self.draw_table_length = len(draw_table)
        self.addition = rate
        self.deletion = rate / (1 + rate)  # This keeps the expected length the same.

    def random_genomes(self, count: int, max_length: int, key: int) -> Genomes:
        """Return `count` random genomes, with lengths uniform from 0 to `max_length`."""
        self.streams = Streams(key)
        genes, offsets = np.empty(count * max_length, np.int32), np.zeros(count + 1, np.int64)
        self.output, self.count, ends = intrinsics.int32s(genes), 0, intrinsics.int64s(offsets)
        for individual in range(count):
            self.streams.open(individual)
            for _ in range(self.streams.below(max_length + 1)):
                self.output[self.count] = self.random_gene()
                self.count += 1
            ends[individual + 1] = self.count
        return Genomes(genes[: self.count].copy(), offsets)

    def children(
        self, population: Genomes, parents: Indices, key: int, start: int, stop: int
    ) -> Genomes:
        """Return one mutated child for each of `parents[start:stop]`."""
        self.streams = Streams(key)
        genes = np.empty(2 * population.sizes()[parents[start:stop]].sum(), np.int32)
        offsets = np.zeros(stop - start + 1, np.int64)
        self.output, self.count, ends = intrinsics.int32s(genes), 0, intrinsics.int64s(offsets)
        source, starts = intrinsics.int32s(population.genes), intrinsics.int64s(population.offsets)
        chosen = intrinsics.int64s(parents)
        released = intrinsics.release_gil()
        for child in range(start, stop):
            self.streams.open(child)
            for at in range(starts[chosen[child]], starts[chosen[child] + 1]):
                self.mutate(source[at])
            ends[child - start + 1] = self.count
        intrinsics.acquire_gil(released)
        return Genomes(genes[: self.count], offsets)

    def mutate(self, gene: int) -> None:
        """Perhaps add a random gene before or after this one, and then perhaps delete each."""
        if not self.streams.chance(self.addition):
            self.keep_or_delete(gene)
            return
        added, before = self.random_gene(), self.streams.bits() & 1
        self.keep_or_delete(added if before else gene)
        self.keep_or_delete(gene if before else added)

    def keep_or_delete(self, gene: int) -> None:
        self.output[self.count] = gene
        self.count += not self.streams.chance(self.deletion)

    def random_gene(self) -> int:
        return self.draw_table[self.streams.below(self.draw_table_length)]
