"""Turning a program's indentation into characters that the parser can match against terminals.

Expanding block markers merges each run of newlines and markers into one line break and an indent,
so the text does not show which terminals wrote them. Here each line break becomes a run of sentinel
characters: an OPEN or CLOSE for each block that starts or ends there, with spare NEWLINEs around
them, since any number of terminals may have added one. The run also offers one empty block, which
leaves no trace in the text.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from g3p._core.block_markers import INDENT_WIDTH, expand_markers

# Unicode noncharacters, which are reserved for a program's internal use.
NEWLINE, OPEN, CLOSE, OPEN_EMPTY, CLOSE_EMPTY = SENTINELS = tuple("\ufdd0\ufdd1\ufdd2\ufdd3\ufdd4")
SPARE_NEWLINES = 16

_SPARES = NEWLINE * SPARE_NEWLINES
_LINE_BREAK = f"{_SPARES}{OPEN_EMPTY}{_SPARES}{CLOSE_EMPTY}{_SPARES}"
_SKIP = f"(?:{NEWLINE}|{OPEN_EMPTY}{NEWLINE}*{CLOSE_EMPTY})"

BREAKS = re.compile(r"(?:\n|\{: *|:\} *)+")
# What one terminal can match of a line break. It leaves the spare NEWLINEs after it, or takes all.
ENDS_LINE = (NEWLINE, f"{_SKIP}+")
OPENS = (f"{_SKIP}*{OPEN}", f"{_SKIP}*{OPEN}{_SKIP}+", f"{NEWLINE}*{OPEN_EMPTY}")
CLOSES = tuple(
    f"{before}{after}"
    for before in (f"{_SKIP}*{CLOSE}", f"{NEWLINE}*{CLOSE_EMPTY}")
    for after in ("", f"{_SKIP}+")
)
# Stands in for a terminal's leading spaces, which are dropped after a block marker.
DROPPED_SPACES = tuple(f"(?<=[{''.join(SENTINELS)}]){pattern}" for pattern in ENDS_LINE)
TRAILING_BREAKS = rf"[{''.join(SENTINELS)}\n]+\Z"


@dataclass
class ParserInput:
    """The string to parse. `offsets[i]` is where `stream[i]` stands in the user's text."""

    stream: str = ""
    offsets: list[int] = field(default_factory=list)

    def add_text(self, text: str, offset: int) -> None:
        self.stream += text
        self.offsets += range(offset, offset + len(text))

    def add_line_break(self, depth_change: int, line_end: int, next_start: int) -> None:
        block = OPEN if depth_change > 0 else CLOSE
        sentinels = _LINE_BREAK + (block + _SPARES) * abs(depth_change)
        self.stream += sentinels
        self.offsets += [line_end] + [next_start] * (len(sentinels) - 1)


def depth_change_of(breaks: str) -> int:
    """Return how many more blocks a match of `BREAKS` opens than it closes."""
    return breaks.count("{:") - breaks.count(":}")


def plain_input(text: str) -> ParserInput:
    """Return the input for a grammar without markers: the text, ending in a newline."""
    parser_input = ParserInput()
    parser_input.add_text(text if text.endswith("\n") else text + "\n", 0)
    return parser_input


def parser_inputs(indented: str, given: str) -> Iterator[ParserInput]:
    """Yield the inputs to try: with indents as blocks, then as the grammar's own spaces."""
    yield _parser_input(indented, given, blocks=True)
    if re.search(f"^ {{{INDENT_WIDTH}}}", indented, re.MULTILINE):
        yield _parser_input(indented, given, blocks=False)


def _parser_input(indented: str, given: str, blocks: bool) -> ParserInput:
    parser_input, depth, end = ParserInput(), 0, 0
    for line in _lines(indented):
        level = (len(line) - len(line.lstrip(" "))) // INDENT_WIDTH if blocks else 0
        body = line[level * INDENT_WIDTH :]
        # A line with one of PonyGE2's idioms is not in the given text as it stands.
        start = max(given.find(body, end), end)
        parser_input.add_line_break(level - depth, end, start)
        parser_input.add_text(body, start)
        depth, end = level, start + len(body) * given.startswith(body, start)
    parser_input.add_line_break(-depth, end, len(given))
    return parser_input


def _lines(indented: str) -> list[str]:
    """Split the text into lines, except inside string literals.

    A line that continues a literal is one that stays as it is when the whole text is indented.
    """
    lines: list[str] = []
    nested = expand_markers("{:\n" + indented)
    for plain, shifted in zip(indented.split("\n"), nested.split("\n"), strict=False):
        if plain != shifted:
            lines.append(plain)
        elif lines:
            lines[-1] += "\n" + plain
    return lines
