"""A run's two files with a line for each generation: its statistics, and its sample."""

import os
import shutil
import zlib
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import get_type_hints

import numpy as np

from g3p._core.arrays import Indices
from g3p._core.stored_files import consecutive_spans, reading, retrying, write_through, writing
from g3p.evolution.statistics import Statistics

STATISTICS = "statistics.csv"
SAMPLES = "samples.txt"
_HEADER = ",".join(Statistics._fields)
_CHUNK = 1 << 20


class _Log:
    """A file that only grows. Its length and checksum say how far a checkpoint vouches for it."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.length = self.checksum = 0
        self.waiting: list[str] = []

    def flush(self) -> None:
        content = "".join(f"{line}\n" for line in self.waiting).encode()
        with writing(self.path):
            # Not appended: a stalled process that has lost its lease then repeats the same bytes.
            write_through(self.path, content, "r+b" if self.length else "wb", self.length)
        self.length += len(content)
        self.checksum = zlib.crc32(content, self.checksum)
        self.waiting.clear()

    def rewind(self, length: int, checksum: int, advice: str, source: Path) -> None:
        """Keep that much of the file, or take it from the file of this name in another folder."""
        original = source / self.path.name
        with reading(original, advice), open(original, "rb") as file:
            while chunk := file.read(min(_CHUNK, length - self.length)):
                self.length += len(chunk)
                self.checksum = zlib.crc32(chunk, self.checksum)
            if (self.length, self.checksum) != (length, checksum):
                raise ValueError("it is not what the run wrote")
        with writing(self.path):
            if original != self.path:
                shutil.copyfile(original, self.path)
            retrying(lambda: os.truncate(self.path, length))
        self.waiting.clear()


class History:
    """Starts at generation 0, unless rewound to a checkpoint. Lines wait in memory for `flush`."""

    def __init__(self, folder: Path) -> None:
        self._logs = self._statistics, self._samples = (
            _Log(folder / STATISTICS),
            _Log(folder / SAMPLES),
        )
        self._statistics.waiting.append(_HEADER)

    def add(self, statistics: Statistics, cases: Indices) -> None:
        self._statistics.waiting.append(",".join(map(str, statistics)))
        self._samples.waiting.append(_format_sample(cases))

    def flush(self) -> dict[str, list[int]]:
        """Write the waiting lines, and return the positions that `rewind` takes."""
        for log in self._logs:
            log.flush()
        return {log.path.name: [log.length, log.checksum] for log in self._logs}

    def rewind(self, positions: Mapping[str, Sequence[int]], advice: str, source: Path) -> None:
        """Go on from those positions in the files of the folder `source`, which may be another."""
        for log in self._logs:
            length, checksum = positions[log.path.name]
            log.rewind(length, checksum, advice, source)


def read_statistics(folder: Path) -> Iterator[Statistics]:
    kinds = get_type_hints(Statistics).values()
    with reading(folder / STATISTICS):
        lines = _whole_lines(folder / STATISTICS)
        if next(lines, _HEADER) != _HEADER:
            raise ValueError("its header is wrong")
        for line in lines:
            values = zip(kinds, line.split(","), strict=True)
            yield Statistics(*(kind(value) for kind, value in values))


def read_samples(folder: Path) -> Iterator[Indices]:
    with reading(folder / SAMPLES):
        for line in _whole_lines(folder / SAMPLES):
            ranges = (item.partition("-") for item in line.split(" "))
            spans = [np.arange(int(first), int(last or first) + 1) for first, _, last in ranges]
            yield np.concatenate(spans)


def _whole_lines(path: Path) -> Iterator[str]:
    """A run that is under way, or was killed, may have written none yet, or part of one."""
    if path.exists():
        with open(path, encoding="ascii") as file:
            yield from (line[:-1] for line in file if line.endswith("\n"))


def _format_sample(cases: Indices) -> str:
    """`3 7-9 40`: ascending, with consecutive numbers joined."""
    spans = consecutive_spans(sorted(cases.tolist()))
    return " ".join([f"{first}-{last}" if first < last else f"{first}" for first, last in spans])
