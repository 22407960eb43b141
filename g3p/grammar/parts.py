"""Turning an alternative's lexemes into the parts of productions: terminals and numbers."""

from collections.abc import Callable, Iterator

from g3p.grammar.escapes import unescape
from g3p.grammar.ranges import CaseCounts, range_size
from g3p.grammar.syntax import Alternative, Lexeme

Parts = tuple[str | int, ...]
Resolver = Callable[[Lexeme], str | int]  # Gives the part that stands for a symbol.


def production_parts(
    alternative: Alternative, resolve: Resolver, counts: CaseCounts
) -> list[Parts]:
    """Return the parts of each production that an alternative stands for: several for a range.

    Neighbouring terminals are joined, and empty ones dropped.
    """
    if size := range_size(alternative, counts):
        return [(str(value),) for value in range(size)]
    parts: list[str | int] = []
    terminals: list[str] = []
    for part in _parts(alternative, resolve):
        if isinstance(part, str):
            terminals.append(part)
        else:
            parts += "".join(terminals), part
            terminals.clear()
    return [tuple([part for part in (*parts, "".join(terminals)) if part != ""])]


def _parts(alternative: Alternative, resolve: Resolver) -> Iterator[str | int]:
    for index, line in enumerate(alternative.lines):
        if index:
            yield "\n"
        for lexeme in line:
            if lexeme.kind == "SYMBOL":
                yield resolve(lexeme)
            else:
                yield unescape(lexeme.inside if lexeme.kind == "QUOTED" else lexeme.text)
