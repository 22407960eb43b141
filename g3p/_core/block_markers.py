"""Turning block markers into lines and indentation.

Outside string literals, `{:` opens a block, `:}` closes it and `{::}` ends a line. Empty lines are
dropped, and PonyGE2's `forCounter%` gets a new number on each line that has it.
"""

import numpy as np

from g3p._core import intrinsics
from g3p._core.arrays import Indices

MARKERS = ("{:", ":}", "forCounter%")
INDENT = INDENT_WIDTH = 4  # Once compiled, only the second can be imported.
# Beyond the text, the input needs this much room for look-ahead.
PADDING = 5 + intrinsics.SLACK

NEWLINE = ord("\n")
SPACE = ord(" ")
QUOTE = ord("'")
DOUBLE_QUOTE = ord('"')
BACKSLASH = ord("\\")
HASH = ord("#")
PERCENT = ord("%")
COLON = ord(":")
OPEN = ord("{")
CLOSE = ord("}")
ZERO = ord("0")


class Indenter:
    """Expands the block markers of many programs into one output buffer."""

    def __init__(self) -> None:
        special = np.frombuffer(b"\n'\"#%{}\0", np.uint8)
        counter = np.frombuffer(b"forCounter", np.uint8)
        self.tables = (special, counter)
        self.special = intrinsics.uint8s(special)
        self.counter, self.counter_length = intrinsics.uint8s(counter), len(counter)
        self.buffer = np.empty(0, np.uint8)
        self.length = self.capacity = 0

    def enlarge(self) -> None:
        self.capacity = max(1 << 12, 2 * self.capacity)
        larger = np.empty(self.capacity + intrinsics.SLACK, np.uint8)
        larger[: self.length] = self.buffer[: self.length]
        self.buffer = larger
        self.text = intrinsics.uint8s(larger)

    def write_all(
        self, buffer: np.ndarray, starts: Indices, stops: Indices
    ) -> tuple[np.ndarray, Indices]:
        """Expand each `buffer[start:stop]`. Return the output buffer and the texts' offsets."""
        counts = stops - starts
        padded = np.empty(counts.max(initial=0) + PADDING, np.uint8)
        source, raw, ends = intrinsics.uint8s(buffer), intrinsics.uint8s(padded), [0]
        for start, count in zip(starts.tolist(), counts.tolist(), strict=True):
            intrinsics.copy_bytes(raw, 0, source, start, count)
            while not self.write(raw, count):
                self.enlarge()
            ends.append(self.length)
        return self.buffer[: self.length], np.array(ends, np.int64)

    def write(self, raw: intrinsics.View, count: int) -> bool:
        """Append the expansion of `raw[:count]`. Return False if the buffer is too small."""
        start = self.length
        for at in range(count, count + 4):
            raw[at] = NEWLINE
        raw[count + 4] = 0
        self.depth = self.counters = 0
        at = self.skip_breaks(raw, 0, count)
        while at < count:
            # A number can be longer than the `%` it replaces, but not than the name before it.
            if self.length + INDENT * self.depth + 2 * (count - at) >= self.capacity:
                self.length = start
                return False
            if self.length > start:
                self.repeat(NEWLINE, 1)
            self.repeat(SPACE, INDENT * self.depth)
            at = self.skip_breaks(raw, self.line(raw, at, count), count)
        return True

    def skip_breaks(self, raw: intrinsics.View, at: int, count: int) -> int:
        """Skip line ends, markers and the spaces after a marker, and update `depth`."""
        while at < count and self.is_break(raw, at):
            if raw[at] == NEWLINE:
                at += 1
                continue
            self.depth = self.depth + 1 if raw[at] == OPEN else max(0, self.depth - 1)
            at += 2  # `{::}` is an empty block.
            while raw[at] == SPACE:
                at += 1
        return at

    def is_break(self, raw: intrinsics.View, at: int) -> bool:
        if raw[at] == OPEN:
            return raw[at + 1] == COLON
        return raw[at] == NEWLINE or (raw[at] == COLON and raw[at + 1] == CLOSE)

    def line(self, raw: intrinsics.View, start: int, count: int) -> int:
        """Copy up to the next line end or marker, and return its position."""
        at, commented, numbered = start, False, False
        while True:
            at = intrinsics.find_any(raw, at, self.special)
            byte = raw[at]
            if byte == CLOSE and at > start and raw[at - 1] == COLON:
                at -= 1
            if self.is_break(raw, at):
                break
            if byte in (QUOTE, DOUBLE_QUOTE) and not commented:
                at = self.literal_end(raw, at, count)
                continue
            if byte == PERCENT and self.follows_counter(raw, at):
                self.put(raw, start, at)
                self.put_number(self.counters)
                start, numbered = at + 1, True
            commented |= byte == HASH
            at += 1
        self.put(raw, start, at)
        self.counters += numbered
        return at

    def literal_end(self, raw: intrinsics.View, at: int, count: int) -> int:
        quote = raw[at]
        triple = raw[at + 1] == quote and raw[at + 2] == quote
        at += 3 if triple else 1
        while at < count and (triple or raw[at] != NEWLINE):
            if raw[at] == quote and not triple:
                return at + 1
            if raw[at] == quote and raw[at + 1] == quote and raw[at + 2] == quote:
                return at + 3
            at += 2 if raw[at] == BACKSLASH else 1
        return min(at, count)

    def follows_counter(self, raw: intrinsics.View, at: int) -> bool:
        start, same = at - self.counter_length, 0
        while start >= 0 and start + same < at and raw[start + same] == self.counter[same]:
            same += 1
        return same == self.counter_length

    def put(self, raw: intrinsics.View, start: int, stop: int) -> None:
        intrinsics.copy_short(self.text, self.length, raw, start, stop - start)
        self.length += stop - start

    def repeat(self, byte: int, times: int) -> None:
        text, length = self.text, self.length
        for at in range(length, length + times):
            text[at] = byte
        self.length = length + times

    def put_number(self, number: int) -> None:
        if number >= 10:
            self.put_number(number // 10)
        self.repeat(ZERO + number % 10, 1)


def expand_markers(text: str) -> str:
    """Return the text with its block markers turned into lines and indentation."""
    encoded = np.frombuffer(text.encode("utf-8", "surrogatepass"), np.uint8)
    buffer, _ = Indenter().write_all(encoded, np.array([0]), np.array([len(encoded)]))
    return buffer.tobytes().decode("utf-8", "surrogatepass")
