"""Writing a `Grammar` as plain BNF, which g3p and PonyGE2 both read as the same rules."""

import re
from collections import Counter

from g3p.errors import InputError
from g3p.grammar.analysis import weighted_choices
from g3p.grammar.checks.limits import MAX_NAME_LENGTH
from g3p.grammar.rules import Grammar, Production

MAX_OUTPUT_CHARACTERS = 100_000_000
SUFFIX_LENGTH = 6  # Room in a name for the `_2` that tells it from another.

_NOT_WORD = re.compile(r"\W+", re.ASCII)
# The first character of what PonyGE2 takes for syntax even inside quotes, or g3p warns of there.
_LOOKS_LIKE_SYNTAX = re.compile(r"<(?=[^\s<>|]+>)|:(?=:=)|G(?=E_RANGE)")


def format_grammar(grammar: Grammar) -> str:
    """Return the grammar in plain ASCII BNF, with weights as repeats in lowest terms.

    Raises InputError if the text would pass MAX_OUTPUT_CHARACTERS.
    """
    names = _plain_names(grammar)
    lines, length = [], 0
    for name, choices in zip(names, weighted_choices(grammar), strict=True):
        opening = f"<{name}> ::= "
        for number, repeats in Counter(choices).items():
            alternative = _alternative(grammar.productions[number], names)
            length += len(opening) + repeats * len(f"{alternative} | ")
            if length > MAX_OUTPUT_CHARACTERS:
                raise InputError(
                    f"as plain BNF, the grammar passes the limit of {MAX_OUTPUT_CHARACTERS:,} "
                    "characters. Use smaller weights.",
                    grammar.path,
                )
            lines.append(opening + " | ".join([alternative] * repeats))
            opening = "| ".rjust(len(opening))
    return "\n".join(lines) + "\n"


def _plain_names(grammar: Grammar) -> list[str]:
    """Return distinct names of word characters. A name that is one already is kept."""
    kept = {
        rule.name
        for rule in grammar.rules
        if not _NOT_WORD.search(rule.name) and len(rule.name) <= MAX_NAME_LENGTH
    }
    names, taken = [], set(kept)
    counts: Counter[str] = Counter()
    for rule in grammar.rules:
        name = rule.name
        if name not in kept:
            stem = _NOT_WORD.sub("_", name).strip("_")[: MAX_NAME_LENGTH - SUFFIX_LENGTH]
            name = stem = stem or "rule"
            while name in taken:
                counts[stem] += 1
                name = f"{stem}_{counts[stem] + 1}"
            taken.add(name)
        names.append(name)
    return names


def _alternative(production: Production, names: list[str]) -> str:
    parts = production.parts or ("",)
    return "".join(_quoted(part) if isinstance(part, str) else f"<{names[part]}>" for part in parts)


def _quoted(terminal: str) -> str:
    r"""Quote a terminal without `\"`, at which PonyGE2 would end it."""
    quote = "'" if '"' in terminal and "'" not in terminal else '"'
    text = terminal.encode("unicode_escape").decode().replace(quote, _hex_escape(quote))
    return quote + _LOOKS_LIKE_SYNTAX.sub(lambda found: _hex_escape(found[0]), text) + quote


def _hex_escape(character: str) -> str:
    return f"\\x{ord(character):02x}"
