"""Shortening a genome by deleting genes."""

from collections.abc import Callable, Iterator

import numpy as np

from g3p.push.genomes import Genome

_MAX_PAIR_DISTANCE = 64  # How far apart two genes may be, and still be tried as a pair.


def simplify(genome: Genome, passes: Callable[[Genome], bool]) -> Genome:
    """Delete runs of genes, and then pairs, as long as the genome still `passes`.

    Pairs matter because a gene often only undoes another, or closes its block.
    """
    while True:
        before = len(genome)
        for length in _run_lengths(len(genome)):
            genome = _without_runs(genome, length, passes)
        if len(genome) == before:
            genome = _without_pairs(genome, passes)
        if len(genome) == before:
            return genome


def _run_lengths(length: int) -> Iterator[int]:
    while length > 4:
        length //= 2
        yield length
    yield from (3, 2, 1)


def _without_runs(genome: Genome, length: int, passes: Callable[[Genome], bool]) -> Genome:
    start = 0
    while start < len(genome):
        shorter = np.concatenate([genome[:start], genome[start + length :]])
        if passes(shorter):
            genome = shorter
        else:
            start += max(1, length // 2)
    return genome


def _without_pairs(genome: Genome, passes: Callable[[Genome], bool]) -> Genome:
    first = 0
    while first < len(genome):
        seconds = range(first + 2, min(first + _MAX_PAIR_DISTANCE, len(genome)))
        shorter = next(filter(passes, (np.delete(genome, [first, at]) for at in seconds)), None)
        if shorter is None:
            first += 1
        else:
            genome = shorter
    return genome
