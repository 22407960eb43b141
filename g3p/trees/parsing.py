"""Parsing a program's text into a derivation tree, for seeding.

Lark's Earley parser finds all derivations at once, as a shared forest, and the shallowest is taken.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from heapq import heappop, heappush
from itertools import count, zip_longest
from os.path import commonprefix
from typing import Any, NamedTuple

from lark import Lark
from lark.exceptions import UnexpectedCharacters, UnexpectedEOF
from lark.lexer import Pattern, PatternRE, PatternStr, TerminalDef
from lark.parsers.earley_forest import PackedNode, SymbolNode

from g3p._core.block_markers import MARKERS, expand_markers
from g3p.errors import InputError
from g3p.grammar import Grammar, Production
from g3p.grammar.issues import Source
from g3p.trees import indentation, spacing
from g3p.trees.rendering import Renderer
from g3p.trees.terminals import any_terminal_contains, terminal_texts

MAX_CHARACTERS = 20_000
MAX_EXPECTED_SHOWN = 12
MAX_CHARACTERS_SHOWN = 500

_COUNTER = "forCounter%"
_SPECIAL = re.compile(f"({indentation.BREAKS.pattern}|{_COUNTER})")
_ENDING = rf"[{''.join(indentation.SENTINELS)}{spacing.SPARE_LINE}\n]+\Z"


class _Mismatch(NamedTuple):
    """Where in a program's text the parse failed, and why."""

    offset: int
    message: str


def parse_program(grammar: Grammar, text: str, path: str, python: bool = False) -> list[int]:
    """Return the productions, in prefix order, of the shallowest tree that renders as the text.

    The text may be indented or hold block markers. If the language is `python`, it may also be
    spaced in any way that gives the same syntax tree. Raises InputError where it does not fit.
    """
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"the program passes the limit of {MAX_CHARACTERS:,} characters.", path)
    marked = any_terminal_contains(grammar, MARKERS)
    program = expand_markers(terminal_texts(Production(0, (text,)))[0]) if marked else text
    failures: list[_Mismatch] = []
    for tree in _parser(grammar, marked, loose=False).trees(program, text, failures):
        if not marked or (mismatch := _find_mismatch(grammar, tree, program, text)) is None:
            return tree
        failures.append(mismatch)
    advice = []
    loose_failures = failures if python else []
    for tree in _parser(grammar, marked, loose=True).trees(program, text, loose_failures):
        if python and spacing.same_meaning(program, _rendered(grammar, tree)):
            return tree
        if not python:
            advice = [
                f"Outside Python, spaces must match. The grammar gives {_shown(grammar, tree)}."
            ]
    furthest = max(failures, key=lambda failure: failure.offset)
    offset = min(furthest.offset, len(text.rstrip("\n")))
    raise Source(text, path).issue("error", "syntax", offset, furthest.message).exception(*advice)


class _Parser:
    """A lark parser for the grammar. In it `r3` is rule 3, and the alias `p7` is production 7.

    `marked` says that the grammar has block markers. A `loose` parser lets the spacing differ.
    """

    def __init__(self, grammar: Grammar, marked: bool, loose: bool) -> None:
        self.marked, self.loose = marked, loose
        self.names: dict[Pattern, str] = {}
        self.texts: dict[str, str] = {}  # What each terminal of plain text matches.
        self.descriptions: dict[str, str] = {}  # For the other terminals.
        self.helpers: dict[str, str] = {}  # The name of each auxiliary rule, by its body.
        rest = self._regex(
            _ENDING if loose else indentation.TRAILING_BREAKS, "the end of the program"
        )
        lines = [
            f"start: newline? r0 {rest}?",
            f"newline: {self._either(indentation.ENDS_LINE, 'a new line')}",
            f"open: {self._either(indentation.OPENS, 'an indented block')}",
            f"close: {self._either(indentation.CLOSES, 'the end of the block')}",
            f"dropped: {self._either(indentation.DROPPED_SPACES, '')}",
        ]
        for number, rule in enumerate(grammar.rules):
            unique: dict[str, int] = {}  # Lark refuses an alternative that is written twice.
            for production in rule.productions:
                unique.setdefault(self._symbols(grammar.productions[production]), production)
            lines.append(f"r{number}: " + " | ".join(f"{s} -> p{p}" for s, p in unique.items()))
        lines += [f"{name}: {body}" for body, name in self.helpers.items()]
        # The patterns are put in afterwards, so that no user's text passes through lark's notation.
        lines += [f'{name}: "{name}"' for name in self.names.values()]
        self.patterns = {name: pattern for pattern, name in self.names.items()}
        self.lark: Any = Lark(
            "\n".join(lines), ambiguity="forest", edit_terminals=self._set_pattern
        )

    def trees(self, program: str, given: str, failures: list[_Mismatch]) -> Iterator[list[int]]:
        """Yield a tree for each reading of the program's indentation, or else add to `failures`.

        `program` is the `given` text with its block markers expanded.
        """
        attempts = [indentation.plain_input(given)]
        if self.marked:
            program = spacing.reindented(program) if self.loose else program
            attempts = list(indentation.parser_inputs(program, given))
        for attempt in map(spacing.loosened, attempts) if self.loose else attempts:
            try:
                yield _shallowest(self.lark.parse(attempt.stream))
            except UnexpectedCharacters as error:
                at = error.pos_in_stream or 0
                failures.append(self._explain_failure(attempt, at, error.allowed))
            except UnexpectedEOF as error:
                failures.append(self._explain_failure(attempt, len(attempt.stream), error.expected))

    def _explain_failure(
        self, parser_input: indentation.ParserInput, at: int, allowed: Any
    ) -> _Mismatch:
        """Say what the parser expected at offset `at`, where the terminals `allowed` all failed.

        The position is moved past the whole words that one of those terminals does match.
        """
        stream, offsets = parser_input.stream, [*parser_input.offsets, parser_input.offsets[-1]]
        at = len(stream) - len(stream[at:].lstrip(spacing.SENTINELS))
        texts = [self.texts[name] for name in allowed if name in self.texts]
        others = {self.descriptions[name] for name in allowed if name in self.descriptions} - {""}
        matched = max((_common_prefix(text, stream[at:]) for text in texts), key=len, default="")
        texts = [text.removeprefix(matched) for text in texts if text.startswith(matched)]
        expected = [*sorted(() if matched else others), *sorted(map(repr, set(texts)))]
        at += len(matched)
        if re.match(_ENDING, stream[at:] or "\n"):
            cause = "the program ends too early for the grammar."
        elif stream[at] in indentation.SENTINELS and (
            not at or stream[at - 1] in indentation.SENTINELS
        ):
            return _Mismatch(offsets[at], "the grammar cannot indent this line like this.")
        elif stream[at] in (indentation.NEWLINE, "\n"):
            cause = "this line ends too early for the grammar."
        else:
            cause = "the program leaves the grammar here."
        return _Mismatch(offsets[at], f"{cause} Expected {_format_expected(expected)}.")

    def _symbols(self, production: Production) -> str:
        symbols: list[str] = []
        for text, child in zip_longest(terminal_texts(production), production.children):
            symbols += self._terminals(text)
            symbols += [] if child is None else [f"r{child}"]
        return " ".join(symbols)

    def _terminals(self, text: str) -> Iterator[str]:
        for part in filter(None, _SPECIAL.split(text) if self.marked else [text]):
            if not self.marked:
                yield self._text(part)
            elif part == _COUNTER:
                yield self._regex(r"forCounter(?:\d+|%)", "a numbered forCounter")
            elif indentation.BREAKS.fullmatch(part):  # A line break, unless it is in a literal.
                change = indentation.depth_change_of(part)
                symbols = ["open" if change > 0 else "close"] * abs(change) or ["newline"]
                yield self._helper(f"{' '.join(symbols)} | {self._regex(re.escape(part), '')}")
            elif part.startswith(" ") and text.startswith(part):  # A marker may come before it.
                yield self._helper(f"{self._text(part)} | dropped {self._text(part.lstrip(' '))}")
            else:
                yield self._text(part)

    def _helper(self, body: str) -> str:
        return self.helpers.setdefault(body, f"h{len(self.helpers)}")

    def _text(self, text: str) -> str:
        """Return the terminals that match the text, which are several if the parser is loose."""
        pieces: list[tuple[str, Pattern]] = [(text, PatternStr(text))] if text else []
        if self.loose:
            pieces = [(piece, PatternRE(form)) for piece, form in spacing.terminal_patterns(text)]
        self.texts |= {self._name(pattern): piece for piece, pattern in pieces}
        return " ".join(self._name(pattern) for _, pattern in pieces)

    def _either(self, patterns: tuple[str, ...], description: str) -> str:
        return " | ".join(self._regex(pattern, description) for pattern in patterns)

    def _regex(self, pattern: str, description: str) -> str:
        name = self._name(PatternRE(f"{spacing.SKIPPED}(?:{pattern})" if self.loose else pattern))
        self.descriptions[name] = description
        return name

    def _name(self, pattern: Pattern) -> str:
        return self.names.setdefault(pattern, f"T{len(self.names)}")

    def _set_pattern(self, terminal: TerminalDef) -> None:
        terminal.pattern = self.patterns[terminal.name]


_parser = lru_cache(maxsize=2)(_Parser)  # One grammar's two serve all of its seed programs.


def _common_prefix(terminal: str, text: str) -> str:
    """Return the common prefix of the two, without a last word that only begins alike."""
    shared = commonprefix([terminal, text])  # noqa: RUF071, as these are not paths
    next_characters = (each[len(shared) : len(shared) + 1] for each in (terminal, text))
    return re.sub(r"\w+\Z", "", shared) if any(map(str.isalnum, next_characters)) else shared


def _format_expected(expected: list[str]) -> str:
    if len(expected) > MAX_EXPECTED_SHOWN + 1:
        others = len(expected) - MAX_EXPECTED_SHOWN
        expected = [*expected[:MAX_EXPECTED_SHOWN], f"one of {others:,} more"]
    return " or ".join(filter(None, [", ".join(expected[:-1]), *expected[-1:]])) or "nothing more"


def _rendered(grammar: Grammar, tree: list[int]) -> str:
    return Renderer(grammar).texts([tree])[0]


def _shown(grammar: Grammar, tree: list[int]) -> str:
    text = _rendered(grammar, tree)
    return repr(text[:MAX_CHARACTERS_SHOWN]) + " ..." * (len(text) > MAX_CHARACTERS_SHOWN)


def _find_mismatch(
    grammar: Grammar, tree: list[int], indented: str, given: str
) -> _Mismatch | None:
    """Report the first line that the tree renders differently, if there is one.

    The parser is lax about spaces after a line break, and about the number after `forCounter`.
    """
    rendered = _rendered(grammar, tree)
    for expected, found in zip_longest(rendered.split("\n"), indented.split("\n"), fillvalue=""):
        if expected != found:
            cause = f"the grammar writes this line as {expected!r}."
            return _Mismatch(max(given.find(found), 0), cause)
    return None


def _shallowest(root: SymbolNode) -> list[int]:
    """Return the tree of least depth in the parse forest, and a small one among those."""
    best = _best_derivations(root)
    tree, pending = [], [root]
    while pending:
        derivation = best[pending.pop()]
        if _is_production(derivation):
            tree.append(int(derivation.rule.alias[1:]))
        pending += reversed(_parts(derivation))
    return tree


def _best_derivations(root: SymbolNode) -> dict[SymbolNode, PackedNode]:
    """Return the cheapest derivation of each node, by depth and then by size.

    This is Knuth's form of Dijkstra's search, which the forest's cycles cannot trap: a derivation
    enters the heap once the costs of all its parts are known.
    """
    heap: list[tuple[int, int, int, SymbolNode, PackedNode]] = []
    costs: dict[SymbolNode, tuple[int, int]] = {}
    order = count()

    def push(node: SymbolNode, derivation: PackedNode) -> None:
        parts = _parts(derivation)
        if node not in costs and all(part in costs for part in parts):
            depth = _is_production(derivation) + max((costs[part][0] for part in parts), default=0)
            size = _is_production(derivation) + sum(costs[part][1] for part in parts)
            heappush(heap, (depth, size, next(order), node, derivation))

    parents = defaultdict(list)
    unvisited = [root]
    while unvisited:
        node = unvisited.pop()
        for derivation in node.children:
            push(node, derivation)
            for part in _parts(derivation):
                unvisited += [] if part in parents else [part]
                parents[part].append((node, derivation))
    best = {}
    while root not in costs:
        depth, size, _, node, derivation = heappop(heap)
        if node not in costs:
            costs[node], best[node] = (depth, size), derivation
            for parent in parents[node]:
                push(*parent)
    return best


def _parts(derivation: PackedNode) -> list[SymbolNode]:
    return [part for part in (derivation.left, derivation.right) if isinstance(part, SymbolNode)]


def _is_production(derivation: PackedNode) -> bool:
    """Return whether the derivation completes one of the grammar's own productions."""
    return not derivation.parent.is_intermediate and derivation.rule.alias is not None
