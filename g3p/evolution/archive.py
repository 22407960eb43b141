"""The archive: the best program of each recent attempt, which later attempts may start from.

So a short attempt that was still improving can go on, and the ends of several can be crossed.
"""

from dataclasses import dataclass, field
from typing import Generic

from g3p.protocols import Population

USE_CHANCE = 0.5  # The other attempts start afresh, so that the archive's mistakes do not last.


@dataclass
class Archive(Generic[Population]):
    """Populations of one, oldest first, and the shape of each."""

    programs: list[Population] = field(default_factory=list)
    shapes: list[int] = field(default_factory=list)

    def add(self, program: Population, shape: int, capacity: int) -> None:
        """Keep the program, and at most `capacity` of its shape."""
        self.programs.append(program)
        self.shapes.append(shape)
        if self.shapes.count(shape) > capacity:
            oldest = self.shapes.index(shape)
            del self.programs[oldest], self.shapes[oldest]

    def of_shape(self, shape: int) -> list[Population]:
        return [program for at, program in enumerate(self.programs) if self.shapes[at] == shape]
