"""The terminal text of each production, with PonyGE2's idioms translated."""

import re

from g3p.grammar import Grammar, Production

# PonyGE2's loop guards. The sandbox supplies `loopBreak` and `loopBreakConst`.
_IDIOMS = (
    (re.compile(r"loopBreak% *= *0(?=\n|\{::\})"), ""),
    (re.compile(r"loopBreak% *= *0\b"), "pass"),
    (re.compile(r"loopBreak%"), "loopBreak"),
    (re.compile(r"(?<![\w.])stop\.value\b"), "False"),
)


def terminal_texts(production: Production) -> list[str]:
    """Return the text before, between and after the production's non-terminals."""
    texts = [""]
    for part in production.parts:
        if isinstance(part, int):
            texts.append("")
        else:
            texts[-1] = _without_idioms(part)
    return texts


def _without_idioms(terminal: str) -> str:
    if "loopBreak%" in terminal or "stop.value" in terminal:
        for idiom, replacement in _IDIOMS:
            terminal = idiom.sub(replacement, terminal)
    return terminal


def any_terminal_contains(grammar: Grammar, words: tuple[str, ...]) -> bool:
    """Return whether one of the words occurs in a terminal, as the grammar's file has it."""
    return any(
        word in part
        for production in grammar.productions
        for part in production.parts
        if isinstance(part, str)
        for word in words
    )
