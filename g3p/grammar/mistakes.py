"""Text that cannot be read as its author meant it: mistyped heads, quotes and escapes."""

import re
import unicodedata
from collections.abc import Iterator, Set

from g3p.grammar.escapes import broken_escapes
from g3p.grammar.findings import Remark
from g3p.grammar.syntax import Alternative, Line, Outline, Piece

RULE_FORM = "`<name> ::= a | b`"

_CURLY_QUOTE = re.compile("[\u2018-\u201f]")
_INVISIBLE = re.compile("[\x00-\x1f\x7f-\x9f\xad\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufeff]")
_SURROGATE = re.compile("[\ud800-\udfff]")
_FALSE_SIGN = re.compile(r" *(-{1,2}>|=>|[→⟶⇒≔⩴∷]=?|[:;]{1,3} ?=|=:{0,2}(?!=)|:{1,3}-?)")


def mistakes(outline: Outline) -> Iterator[Remark]:
    """Everything that makes the division into rules and terminals untrustworthy."""
    names = {definition.name for definition in outline.definitions}
    yield from _preamble_mistakes(outline)
    for definition in outline.definitions:
        for alternative in definition.alternatives:
            for line in alternative.lines:
                yield from _head_mistakes(line, names)
                for piece in line:
                    yield from _piece_mistakes(piece)


def false_sign(line: Line) -> Piece | None:
    """The `:=`, `=` or `->` that follows a line's first symbol where a head would have `::=`."""
    if len(line) < 2 or (line[0].kind, line[1].kind) != ("SYMBOL", "BARE"):
        return None
    sign = _FALSE_SIGN.match(line[1].text)
    if not sign or sign[1] == "::=":
        return None
    return Piece("BARE", sign[1], line[1].offset + sign.start(1))


def _mistake(offset: int, cause: str) -> Remark:
    return Remark(offset, "syntax", cause)


def _preamble_mistakes(outline: Outline) -> Iterator[Remark]:
    """Name the mistyped heads before the first rule, or else the first text there."""
    first: Alternative = outline.preamble[0]
    if not first.lines and len(outline.preamble) == 1:
        if not outline.definitions:
            yield _mistake(0, f"the grammar is empty: it has no rules. A rule is {RULE_FORM}.")
        return
    heads = list(_head_mistakes(first.lines[0], names=set())) if first.lines else []
    yield from heads or [
        _mistake(
            first.offset,
            f"this text is not part of a rule. A rule is {RULE_FORM}, and a comment starts with #.",
        )
    ]
    later_lines = [line for each in outline.preamble for line in each.lines][1:]
    names = {definition.name for definition in outline.definitions}
    for line in later_lines:
        yield from _head_mistakes(line, names)


def _head_mistakes(line: Line, names: Set[str]) -> Iterator[Remark]:
    """A line that was meant to start a rule, and would otherwise join the rule above it."""
    sign = false_sign(line)
    if sign and line[0].inside not in names:
        cause = f"`{sign.text}` does not define {line[0].text}. Write `::=` to start a rule."
        yield _mistake(sign.offset, cause)
        return
    for piece in line:
        if piece.kind == "BARE" and "::=" in piece.text:
            yield _mistake(piece.offset + piece.text.index("::="), _stray_sign_cause(line))
            return


def _stray_sign_cause(line: Line) -> str:
    before = "".join(piece.text for piece in line).partition("::=")[0].strip()
    if re.fullmatch(r"<[^<>]*\s[^<>]{0,99}>", before[:200]):
        return "a rule's name cannot hold spaces. Use _ or - in their place."
    if before.endswith(">") and "<" in before:
        return "a rule must start on a line of its own. If `::=` is meant as text, quote it."
    return (
        f"`::=` must follow a name in angle brackets, as in {RULE_FORM}. "
        "If it is meant as text, quote it."
    )


def _piece_mistakes(piece: Piece) -> Iterator[Remark]:
    if surrogate := _SURROGATE.search(piece.text):
        cause = f"{_described(surrogate[0])} is not a character. Save the file as UTF-8."
        yield _mistake(piece.offset + surrogate.start(), cause)
    if piece.kind == "UNCLOSED":
        yield _mistake(piece.offset, _unclosed_cause(piece.text))
    elif piece.kind != "SYMBOL":
        for escape in broken_escapes(piece.text):
            cause = f"the escape `{escape[0]}` names no character. For a backslash, write `\\\\`."
            yield _mistake(piece.offset + escape.start(), cause)
    if piece.kind == "BARE":
        yield from _pasted_characters(piece)


def _unclosed_cause(text: str) -> str:
    quote = text[0]
    other = "'" if quote == '"' else '"'
    cause = f"the quote {quote} is never closed on its line."
    if _CURLY_QUOTE.search(text):
        return f"{cause} A curly quote does not close it."
    if f"\\{quote}" in text:
        return f"{cause} `\\{quote}` does not close it: for a backslash, write `\\\\`."
    return f"{cause} For the character itself, write {other}{quote}{other}."


def _pasted_characters(piece: Piece) -> Iterator[Remark]:
    if curly := _CURLY_QUOTE.search(piece.text):
        yield _mistake(
            piece.offset + curly.start(),
            f"the curly quote {curly[0]} does not quote a terminal. Use straight quotes, ' or \". "
            "If it is meant as text, put it inside them.",
        )
    if invisible := _INVISIBLE.search(piece.text):
        yield _mistake(
            piece.offset + invisible.start(),
            f"there is an invisible character here, {_described(invisible[0])}. "
            "Delete it, or quote it if it is meant as text.",
        )


def _described(char: str) -> str:
    return f"U+{ord(char):04X} {unicodedata.name(char, '')}".strip()
