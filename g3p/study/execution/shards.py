"""Dividing a study's runs among the tasks of an array job."""

import re
from collections.abc import Iterator
from math import gcd
from typing import NamedTuple

from g3p.errors import InputError
from g3p.study.plan.grid import Cell, Grid


class Shard(NamedTuple):
    """One of `total` equal parts of a study's runs."""

    number: int = 1  # From 1.
    total: int = 1

    @classmethod
    def read(cls, text: object) -> "Shard":
        """Parse the value of `--shard`, such as `1/4`."""
        found = re.fullmatch(r"([0-9]{1,9})/([0-9]{1,9})", str(text))
        if not found or not 1 <= int(found[1]) <= int(found[2]):
            raise InputError(f"shard must be I/N with I from 1 to N, such as 1/4, not {text!r}")
        return cls(int(found[1]), int(found[2]))

    def runs(self, grid: Grid) -> Iterator[tuple[Cell, int]]:
        """Yield this shard's cells and seeds, dealt out round-robin.

        The order is seed by seed, so a study that is stopped early is balanced, and adding seeds
        moves no run to another shard. Whenever the deal would repeat, it starts one cell further
        on, so that no machine gets all of one configuration.
        """
        cells = grid.cells
        period = self.total // gcd(len(cells), self.total)
        for index, seed in enumerate(cells[0].seeds):
            for position in range(len(cells)):
                if (index * len(cells) + position) % self.total == self.number - 1:
                    yield cells[(position + index // period) % len(cells)], seed
