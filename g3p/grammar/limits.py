"""The largest grammar that is read. The paper's have about 30 rules in 3,000 characters."""

import re
from collections.abc import Iterator
from itertools import islice

from g3p.grammar.findings import Remark
from g3p.grammar.ranges import range_size
from g3p.grammar.syntax import HEAD, Definition

MAX_CHARACTERS = 2_000_000
MAX_RULES = 20_000
MAX_PRODUCTIONS = 100_000


def oversized_text(text: str) -> Iterator[Remark]:
    """The limits that can be checked before parsing."""
    if len(text) > MAX_CHARACTERS:
        yield _over(0, MAX_CHARACTERS, "characters")
    elif head := next(islice(re.finditer(HEAD, text), MAX_RULES, None), None):
        yield _over(head.start(), MAX_RULES, "rules")


def too_many_productions(definitions: list[Definition], inputs: int | None) -> Iterator[Remark]:
    """Count the productions before any GE_RANGE is spelled out."""
    count = 0
    for definition in definitions:
        for alternative in definition.alternatives:
            count += range_size(alternative, inputs) or 1
            if count > MAX_PRODUCTIONS:
                yield _over(alternative.offset, MAX_PRODUCTIONS, "alternatives")
                return


def _over(offset: int, limit: int, things: str) -> Remark:
    return Remark(offset, "limit", f"the grammar passes the limit of {limit:,} {things}.")
