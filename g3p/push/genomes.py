"""A population of Plushy genomes, as flat arrays."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from g3p._core.arrays import Indices, offsets_of

Genome: TypeAlias = NDArray[np.int32]  # Numbers in a `GenePool`.


@dataclass(frozen=True, eq=False)
class Genomes:
    """Genome i is `genes[offsets[i]:offsets[i + 1]]`. It may be empty."""

    genes: Genome
    offsets: Indices

    @classmethod
    def of(cls, genomes: Sequence[Genome]) -> "Genomes":
        return cls(np.concatenate(genomes), offsets_of([len(genome) for genome in genomes]))

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, individual: int) -> Genome:
        return self.genes[self.offsets[individual] : self.offsets[individual + 1]]

    def sizes(self) -> Indices:
        return np.diff(self.offsets)

    def take(self, individual: int) -> "Genomes":
        return Genomes.of([self[individual]])


def join(parts: Sequence[Genomes]) -> Genomes:
    """Concatenate populations."""
    sizes = np.concatenate([part.sizes() for part in parts])
    return Genomes(np.concatenate([part.genes for part in parts]), offsets_of(sizes))
