"""Limits on a grammar's size. The paper's grammars have about 30 rules in 3,000 characters."""

from collections.abc import Iterator
from itertools import islice

from g3p._core.textfiles import MEGABYTE
from g3p.grammar.issues import Issue, Source
from g3p.grammar.ranges import CaseCounts, range_size
from g3p.grammar.syntax import Definition, scan

MAX_CHARACTERS = 2_000_000
MAX_BYTES = 8 * MEGABYTE  # Room for that many characters in any encoding.
MAX_RULES = 20_000
MAX_PRODUCTIONS = 100_000
MAX_TOKENS = 500_000
MAX_NAME_LENGTH = 200
# In the extended dialect.
MAX_WEIGHT = 1000
MAX_TOTAL_WEIGHT = 1_000_000
MAX_PARAMETERS = 100
MAX_EXPANDED_CHARACTERS = 10_000_000


def oversized_text(source: Source) -> Iterator[Issue]:
    """Check the limits that can be checked before the work of parsing."""
    if len(source.text) > MAX_CHARACTERS:
        yield limit_error(source, 0, MAX_CHARACTERS, "characters")
    elif len(source.text) > MAX_RULES:  # A shorter text has too few of anything to pass a limit.
        yield from islice(_excess_tokens(source), 1)


def _excess_tokens(source: Source) -> Iterator[Issue]:
    rules = bars = 0
    for count, token in enumerate(scan(source.text), start=1):
        rules += token.lastgroup == "HEAD"
        bars += token.lastgroup == "BAR"
        if rules > MAX_RULES:
            yield limit_error(source, token.start(), MAX_RULES, "rules")
        if rules + bars > MAX_PRODUCTIONS:
            yield limit_error(source, token.start(), MAX_PRODUCTIONS, "alternatives")
        if count > MAX_TOKENS:
            yield limit_error(
                source, token.start(), MAX_TOKENS, "names, terminals, bars, comments and lines"
            )


def overlong_names(definitions: list[Definition], source: Source) -> Iterator[Issue]:
    """Check the length of every name that is defined or used."""
    for definition in definitions:
        names = [(definition.offset, definition.name)]
        for alternative in definition.alternatives:
            names += [(symbol.offset, symbol.inside) for symbol in alternative.lexemes("SYMBOL")]
        for offset, name in names:
            if len(name) > MAX_NAME_LENGTH:
                yield limit_error(source, offset, MAX_NAME_LENGTH, "characters in a name")


def too_many_productions(
    definitions: list[Definition], counts: CaseCounts, source: Source
) -> Iterator[Issue]:
    """Count the productions before any GE_RANGE is expanded."""
    count = 0
    for definition in definitions:
        for alternative in definition.alternatives:
            count += range_size(alternative, counts) or 1
            if count > MAX_PRODUCTIONS:
                yield limit_error(source, alternative.offset, MAX_PRODUCTIONS, "alternatives")
                return


def limit_error(source: Source, offset: int, limit: int, unit: str) -> Issue:
    """Return the error of a limit that is passed at that offset."""
    message = f"the grammar passes the limit of {limit:,} {unit}."
    return source.issue("error", "limit", offset, message)
