"""The texts of many programs in one byte buffer, which compiled code can read without the GIL."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from g3p._core.arrays import Indices, offsets_of
from g3p._core.block_markers import Indenter


@dataclass(frozen=True, eq=False)
class ProgramTexts:
    """Program i is `buffer[starts[i]:stops[i]]`, in UTF-8.

    If they are `marked`, their block markers have yet to be turned into lines and indentation.
    `by_kinship` may list the programs with relatives side by side. They run faster in that order.
    """

    buffer: NDArray[np.uint8]
    starts: Indices
    stops: Indices
    marked: bool = False
    by_kinship: Indices | None = None

    @classmethod
    def of(cls, programs: Sequence[str], marked: bool = False) -> "ProgramTexts":
        """Pack strings into one buffer."""
        encoded = [program.encode("utf-8", "surrogatepass") for program in programs]
        buffer = np.frombuffer(b"".join(encoded), np.uint8)
        offsets = offsets_of([len(program) for program in encoded])
        return cls(buffer, offsets[:-1], offsets[1:], marked)

    def indented(self, programs: Indices) -> "ProgramTexts":
        """Return the programs with those indices, with their block markers expanded."""
        buffer, ends = Indenter().write_all(
            self.buffer, self.starts[programs], self.stops[programs]
        )
        return ProgramTexts(buffer, ends[:-1], ends[1:])

    def prefixed(self, prefix: str) -> "ProgramTexts":
        """Return the programs, each with that text before it."""
        head, count = np.frombuffer(prefix.encode(), np.uint8), len(self)
        texts = self.indented(np.arange(count)) if self.marked else self
        buffer = np.insert(texts.buffer, np.repeat(texts.starts, len(head)), np.tile(head, count))
        moved = len(head) * np.arange(count)
        return ProgramTexts(buffer, texts.starts + moved, texts.stops + moved + len(head))

    def strings(self) -> list[str]:
        texts = self.indented(np.arange(len(self))) if self.marked else self
        buffer, spans = (
            texts.buffer.data,
            zip(texts.starts.tolist(), texts.stops.tolist(), strict=True),
        )
        return [str(buffer[start:stop], "utf-8", "surrogatepass") for start, stop in spans]

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, number: int) -> str:
        if self.marked:
            return self.indented(np.array([number], np.int64))[0]
        start, stop = self.starts[number], self.stops[number]
        return self.buffer[start:stop].tobytes().decode("utf-8", "surrogatepass")
