"""Printing a derivation tree as an indented diagram."""

from collections.abc import Sequence

from g3p.grammar import Grammar

_BRANCH, _LAST_BRANCH, _TRUNK, _NO_TRUNK = "├─ ", "└─ ", "│  ", "   "


def format_tree(grammar: Grammar, tree: Sequence[int]) -> str:
    """Return a diagram of the tree, with a line for each non-terminal and each terminal.

    A production without non-terminals shares its rule's line.
    """
    lines = []
    productions = iter(tree)
    # A stack of (terminal or rule, the prefix of its own line, the indent of its children's lines).
    pending: list[tuple[str | int, str, str]] = [(0, "", "")]
    while pending:
        part, prefix, indent = pending.pop()
        if isinstance(part, str):
            lines.append(f"{prefix}{part!r}")
            continue
        production = grammar.productions[next(productions)]
        lines.append(f"{prefix}<{grammar.rules[part].name}>")
        if not production.children:
            lines[-1] += f" {''.join(map(str, production.parts))!r}"
            continue
        *others, last = production.parts
        pending.append((last, indent + _LAST_BRANCH, indent + _NO_TRUNK))
        pending += [(other, indent + _BRANCH, indent + _TRUNK) for other in reversed(others)]
    return "\n".join(lines)
