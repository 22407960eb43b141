"""From a program's text back to a derivation tree, for seeding.

Lark's Earley parser finds all derivations at once, as a shared forest, and the shallowest is taken.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import count, zip_longest
from os.path import commonprefix
from typing import Any

from lark import Lark
from lark.exceptions import UnexpectedCharacters, UnexpectedEOF
from lark.lexer import Pattern, PatternRE, PatternStr, TerminalDef
from lark.parsers.earley_forest import PackedNode, SymbolNode

from g3p._core.block_markers import MARKERS, expand_markers
from g3p.errors import InputError
from g3p.grammar import Grammar, Production
from g3p.grammar.issues import Remark, Source
from g3p.trees import gaps
from g3p.trees.forest import plant
from g3p.trees.rendering import Renderer
from g3p.trees.spelling import mentions, pieces

MAX_CHARACTERS = 20_000
EXPECTATIONS_SHOWN = 12

_COUNTER = "forCounter%"
_SPECIAL = re.compile(f"({gaps.BREAKS.pattern}|{_COUNTER})")


def parse_program(grammar: Grammar, text: str, path: str) -> list[int]:
    """The productions, in prefix order, of the shallowest tree that renders as the text.

    The text may be laid out or hold block markers. Raises InputError where it leaves the grammar.
    """
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"the program passes the limit of {MAX_CHARACTERS:,} characters.", path)
    parser = _Parser(grammar)
    if parser.marked:
        indented = expand_markers(pieces(Production(0, (text,)))[0])
        readings = list(gaps.readings(indented, text))
    else:
        readings = [gaps.plain_reading(text)]
    misses = []
    for reading in readings:
        try:
            tree = _shallowest(parser.lark.parse(reading.stream))
        except UnexpectedCharacters as error:
            misses.append(parser.miss(reading, error.pos_in_stream or 0, error.allowed))
        except UnexpectedEOF as error:
            misses.append(parser.miss(reading, len(reading.stream), error.expected))
        else:
            wrong = _difference(grammar, tree, indented, text) if parser.marked else None
            if wrong is None:
                return tree
            misses.append(wrong)
    furthest = max(misses, key=lambda miss: miss.offset)
    placed = furthest._replace(offset=min(furthest.offset, len(text.rstrip("\n"))))
    (finding,) = Source(text, path).findings([placed])
    raise InputError(finding.explanation, path, finding.line, finding.column)


class _Parser:
    """The grammar in lark's notation: `r3` is rule 3, and the alias `p7` is production 7."""

    def __init__(self, grammar: Grammar) -> None:
        self.marked = mentions(grammar, MARKERS)
        self.names: dict[Pattern, str] = {}
        self.spoken: dict[str, str] = {}  # For the terminals that are not plain text.
        self.helpers: dict[str, str] = {}  # Names of further rules, by their bodies.
        rest = self._regex(gaps.REST, "the end of the program")
        lines = [
            f"start: newline? r0 {rest}?",
            f"newline: {self._either(gaps.ENDS_LINE, 'a new line')}",
            f"open: {self._either(gaps.OPENS, 'an indented block')}",
            f"close: {self._either(gaps.CLOSES, 'the end of the block')}",
            f"dropped: {self._either(gaps.DROPPED_SPACES, '')}",
        ]
        for number, rule in enumerate(grammar.rules):
            firsts: dict[str, int] = {}  # Lark refuses an alternative that is written twice.
            for production in rule.productions:
                firsts.setdefault(self._symbols(grammar.productions[production]), production)
            lines.append(f"r{number}: " + " | ".join(f"{s} -> p{p}" for s, p in firsts.items()))
        lines += [f"{name}: {body}" for body, name in self.helpers.items()]
        # The patterns are put in afterwards, so that no user's text passes through lark's notation.
        lines += [f'{name}: "{name}"' for name in self.names.values()]
        self.patterns = {name: pattern for pattern, name in self.names.items()}
        self.lark: Any = Lark("\n".join(lines), ambiguity="forest", edit_terminals=self._fill_in)

    def miss(self, reading: gaps.Reading, at: int, allowed: Any) -> Remark:
        """Where the parser stopped, moved past the whole words that some terminal agrees with."""
        stream, offsets = reading.stream, [*reading.offsets, reading.offsets[-1]]
        texts = [self.patterns[name].value for name in allowed if name not in self.spoken]
        others = {self.spoken[name] for name in allowed if name in self.spoken} - {""}
        agreed = max((_agreement(text, stream[at:]) for text in texts), key=len, default="")
        texts = [text.removeprefix(agreed) for text in texts if text.startswith(agreed)]
        expected = [*sorted(() if agreed else others), *sorted(map(repr, set(texts)))]
        at += len(agreed)
        if re.match(gaps.REST, stream[at:] or "\n"):
            cause = "the program ends too early for the grammar."
        elif stream[at] in gaps.MARKS and (not at or stream[at - 1] in gaps.MARKS):
            return Remark(offsets[at], "syntax", "the grammar cannot indent this line like this.")
        elif stream[at] in (gaps.NEWLINE, "\n"):
            cause = "this line ends too early for the grammar."
        else:
            cause = "the program leaves the grammar here."
        return Remark(offsets[at], "syntax", f"{cause} Expected {_listed(expected)}.")

    def _symbols(self, production: Production) -> str:
        symbols: list[str] = []
        for text, child in zip_longest(pieces(production), production.children):
            symbols += self._terminals(text)
            symbols += [] if child is None else [f"r{child}"]
        return " ".join(symbols)

    def _terminals(self, text: str) -> Iterator[str]:
        for part in filter(None, _SPECIAL.split(text) if self.marked else [text]):
            if not self.marked:
                yield self._text(part)
            elif part == _COUNTER:
                yield self._regex(r"forCounter(?:\d+|%)", "a numbered forCounter")
            elif gaps.BREAKS.fullmatch(part):  # They make a gap, unless they are in a literal.
                descent = gaps.descent_of(part)
                symbols = ["open" if descent > 0 else "close"] * abs(descent) or ["newline"]
                yield self._helper(f"{' '.join(symbols)} | {self._regex(re.escape(part), '')}")
            elif part.startswith(" ") and text.startswith(part):  # A marker may come before it.
                yield self._helper(f"{self._text(part)} | dropped {self._text(part.lstrip(' '))}")
            else:
                yield self._text(part)

    def _helper(self, body: str) -> str:
        return self.helpers.setdefault(body, f"h{len(self.helpers)}")

    def _text(self, text: str) -> str:
        return text and self._name(PatternStr(text))

    def _either(self, patterns: tuple[str, ...], spoken: str) -> str:
        return " | ".join(self._regex(pattern, spoken) for pattern in patterns)

    def _regex(self, pattern: str, spoken: str) -> str:
        name = self._name(PatternRE(pattern))
        self.spoken[name] = spoken
        return name

    def _name(self, pattern: Pattern) -> str:
        return self.names.setdefault(pattern, f"T{len(self.names)}")

    def _fill_in(self, terminal: TerminalDef) -> None:
        terminal.pattern = self.patterns[terminal.name]


def _agreement(terminal: str, text: str) -> str:
    """The start that both have, without a word that only begins alike."""
    shared = commonprefix([terminal, text])  # noqa: RUF071, as these are not paths
    going_on = (each[len(shared) : len(shared) + 1] for each in (terminal, text))
    return re.sub(r"\w+\Z", "", shared) if any(map(str.isalnum, going_on)) else shared


def _listed(expected: list[str]) -> str:
    if len(expected) > EXPECTATIONS_SHOWN + 1:
        others = len(expected) - EXPECTATIONS_SHOWN
        expected = [*expected[:EXPECTATIONS_SHOWN], f"one of {others:,} more"]
    return " or ".join(filter(None, [", ".join(expected[:-1]), *expected[-1:]])) or "nothing more"


def _difference(grammar: Grammar, tree: list[int], indented: str, given: str) -> Remark | None:
    """The parser is lax about spaces after a break, and about the number after `forCounter`."""
    forest = plant(grammar, [tree])
    rendered = Renderer(grammar).render(forest).texts[0]
    for due, found in zip_longest(rendered.split("\n"), indented.split("\n"), fillvalue=""):
        if due != found:
            cause = f"the grammar writes this line as {due!r}."
            return Remark(max(given.find(found), 0), "syntax", cause)
    return None


def _shallowest(root: SymbolNode) -> list[int]:
    """The derivation of least depth, and a small one among those."""
    best = _best_ways(root)
    tree, pending = [], [root]
    while pending:
        way = best[pending.pop()]
        if _is_production(way):
            tree.append(int(way.rule.alias[1:]))
        pending += reversed(_parts(way))
    return tree


def _best_ways(root: SymbolNode) -> dict[SymbolNode, PackedNode]:
    """Knuth's form of Dijkstra's search, which the forest's cycles cannot trap.

    A way to derive a node is priced, by depth and then size, once its parts are settled.
    """
    offers: list[tuple[int, int, int, SymbolNode, PackedNode]] = []
    costs: dict[SymbolNode, tuple[int, int]] = {}
    order = count()

    def offer(node: SymbolNode, way: PackedNode) -> None:
        parts = _parts(way)
        if node not in costs and all(part in costs for part in parts):
            depth = _is_production(way) + max((costs[part][0] for part in parts), default=0)
            size = _is_production(way) + sum(costs[part][1] for part in parts)
            heappush(offers, (depth, size, next(order), node, way))

    users = defaultdict(list)
    unvisited = [root]
    while unvisited:
        node = unvisited.pop()
        for way in node.children:
            offer(node, way)
            for part in _parts(way):
                unvisited += [] if part in users else [part]
                users[part].append((node, way))
    best = {}
    while root not in costs:
        depth, size, _, node, way = heappop(offers)
        if node not in costs:
            costs[node], best[node] = (depth, size), way
            for user in users[node]:
                offer(*user)
    return best


def _parts(way: PackedNode) -> list[SymbolNode]:
    return [part for part in (way.left, way.right) if isinstance(part, SymbolNode)]


def _is_production(way: PackedNode) -> bool:
    """Whether it completes one of the grammar's own productions."""
    return not way.parent.is_intermediate and way.rule.alias is not None
