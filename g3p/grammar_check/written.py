"""From an extended grammar's rules and productions back to what its file says.

The reader copies a written alternative into each of its scopes. A report speaks of it once.
"""

from g3p.grammar import Grammar


def first_copies(grammar: Grammar) -> list[int]:
    """Return, for each production, the first that is a copy of the same written alternative.

    Each number of a range counts as an alternative. In plain BNF, each production is its own.
    """
    if grammar.written is None:
        return list(range(len(grammar.productions)))
    first: dict[object, int] = {}
    return [
        first.setdefault((each.line, each.column, () if each.children else each.parts), number)
        for number, each in enumerate(grammar.productions)
    ]


def rules_by_name(grammar: Grammar) -> dict[str, list[int]]:
    """Return the rule numbers of each written name: one for each of its scopes."""
    numbers: dict[str, list[int]] = {}
    for number, rule in enumerate(grammar.rules):
        numbers.setdefault(grammar.written_name(rule), []).append(number)
    return numbers
