"""Many programs in one buffer."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from g3p.arrays import Indices, offsets_of


@dataclass(frozen=True, eq=False)
class Texts:
    """Program i is `buffer[offsets[i]:offsets[i + 1]]`, in UTF-8."""

    buffer: NDArray[np.uint8]
    offsets: Indices

    @classmethod
    def of(cls, programs: Sequence[str]) -> "Texts":
        encoded = [program.encode("utf-8", "surrogatepass") for program in programs]
        buffer = np.frombuffer(b"".join(encoded), np.uint8)
        return cls(buffer, offsets_of([len(program) for program in encoded]))

    @classmethod
    def join(cls, parts: Sequence["Texts"]) -> "Texts":
        lengths = np.concatenate([np.diff(part.offsets) for part in parts])
        return cls(np.concatenate([part.buffer for part in parts]), offsets_of(lengths))

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, number: int) -> str:
        start, stop = self.offsets[number], self.offsets[number + 1]
        return self.buffer[start:stop].tobytes().decode("utf-8", "surrogatepass")
