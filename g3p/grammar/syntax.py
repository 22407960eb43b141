"""BNF text to rules, alternatives and pieces, as written.

Every text parses: what is wrong with it stays in the pieces, for `mistakes` to name. Each pattern
can match in only one way, so matching takes linear time.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import groupby
from typing import Any, NamedTuple

from lark import Lark, Token

NAME = r"[^\s<>|]+"
HEAD = rf"(?<![^\n])[^\S\n]*<{NAME}>\s*::="
_SINGLE = r"'[^'\\\n]*(?:\\[\s\S][^'\\\n]*)*"
_DOUBLE = _SINGLE.replace("'", '"')

_BNF = rf"""
start: body rule*
rule: HEAD body
body: alternative (BAR alternative)*
alternative: (SYMBOL | QUOTED | UNCLOSED | BARE | BREAK)*

HEAD.3: /{HEAD}/
SYMBOL.2: /<{NAME}>/
QUOTED.2: /{_SINGLE}'|{_DOUBLE}"/
UNCLOSED: /{_SINGLE}|{_DOUBLE}/
BARE: /(?:[^'"<|#\n\\]+|\\[\\'"]?|<(?!{NAME}>))+/
BAR: "|"
BREAK: /\n+/
%ignore /#[^\n]*/
"""

_BLANK = re.compile(r"\s")


class Piece(NamedTuple):
    """A SYMBOL, QUOTED, UNCLOSED or BARE stretch of text, with its brackets or quotes."""

    kind: str
    text: str
    offset: int

    @property
    def inside(self) -> str:
        """A symbol's name, or what stands between the quotes."""
        return self.text[1:-1]

    @property
    def end(self) -> int:
        return self.offset + len(self.text)


Line = list[Piece]


@dataclass(frozen=True)
class Alternative:
    """Lines without the blanks around them. An empty alternative has none, and its bar's offset."""

    lines: list[Line]
    offset: int

    def pieces(self, *kinds: str) -> Iterator[Piece]:
        return (piece for line in self.lines for piece in line if piece.kind in kinds)


@dataclass(frozen=True)
class Definition:
    """A rule as written. `offset` is that of its name's `<`."""

    name: str
    offset: int
    alternatives: list[Alternative]


@dataclass(frozen=True)
class Outline:
    """A whole file. `preamble` is what stands before the first rule, and should be empty."""

    preamble: list[Alternative]
    definitions: list[Definition]


def parse_outline(text: str) -> Outline:
    preamble, *rules = _parser().parse(text).children
    definitions = [_definition(rule) for rule in rules]
    return Outline(_alternatives(preamble, opening=0), definitions)


@cache
def _parser() -> Lark:
    return Lark(_BNF, parser="lalr", lexer="basic")


def _definition(rule: Any) -> Definition:
    head, body = rule.children
    left, right = head.index("<"), head.index(">")
    alternatives = _alternatives(body, opening=head.end_pos - len("::="))
    return Definition(head[left + 1 : right], head.start_pos + left, alternatives)


def _alternatives(body: Any, opening: int) -> list[Alternative]:
    """Split a body at its bars. An empty alternative is placed at the bar after it, else before."""
    bars = [bar.start_pos for bar in body.children[1::2]]
    places = [*bars, bars[-1] if bars else opening]
    alternatives = []
    for tree, place in zip(body.children[::2], places, strict=True):
        lines = _lines(tree.children)
        alternatives.append(Alternative(lines, lines[0][0].offset if lines else place))
    return alternatives


def _lines(tokens: list[Token]) -> list[Line]:
    runs = groupby(tokens, key=lambda token: token.type == "BREAK")
    lines = (_trimmed([_piece(token) for token in run]) for is_break, run in runs if not is_break)
    return [line for line in lines if line]


def _piece(token: Token) -> Piece:
    # Outside quotes, tabs and no-break spaces are layout that an editor or a web page put there.
    text = _BLANK.sub(" ", token.value) if token.type == "BARE" else token.value
    return Piece(token.type, text, token.start_pos or 0)


def _trimmed(line: Line) -> Line:
    """The line without the bare spaces at its ends."""
    if line[0].kind == "BARE":
        text = line[0].text.lstrip()
        line[0] = Piece("BARE", text, line[0].end - len(text))
    if line[-1].kind == "BARE":
        line[-1] = Piece("BARE", line[-1].text.rstrip(), line[-1].offset)
    return [piece for piece in line if piece.text]
