"""Warnings of text that is valid, but probably does not mean what its author thinks."""

import re
from collections.abc import Iterator, Set

from g3p.grammar.checks.dropped_quotes import dropped_quotes
from g3p.grammar.checks.semantic_errors import EMPTY_ADVICE
from g3p.grammar.checks.syntax_errors import is_indented, mistyped_operator
from g3p.grammar.issues import Issue, Source
from g3p.grammar.syntax import NAME, Definition, Lexeme, Line, SyntaxTree

_SYMBOL = re.compile(rf"<({NAME})>")
_WORD = re.compile(r"(<?)( ?)(\w+(?:-\w+)*)( ?)(>?)")
_CURLY_PAIR = re.compile("[\u2018\u201c\u201e][^\u2018-\u201f]+[\u2019\u201d\u201c]")
_FOREIGN_COMMENT = re.compile(r"//|/\*|\(\*|(?:;+|--|%+) \w")


def lint(tree: SyntaxTree, source: Source) -> Iterator[Issue]:
    """Yield the warnings of every check below."""
    names = {definition.name for definition in tree.definitions}
    for definition in tree.definitions:
        yield from _extra_equals(definition, source)
        yield from _stray_bars(definition, source)
        for alternative in definition.alternatives:
            for line in alternative.lines[1:]:
                if not is_indented(line, definition, source):
                    yield from _unintended_continuation(line, definition.name, source)
            for line in alternative.lines:
                yield from _ineffective_escape(line[-1], source)
                if len(line) > 1:
                    yield from dropped_quotes(line, source)
            for lexeme in alternative.lexemes("BARE"):
                yield from _malformed_symbols(lexeme, names, source)
            for lexeme in alternative.lexemes("QUOTED"):
                yield from _quoted_warnings(lexeme, names, tree.extended, source)


def _warning(source: Source, offset: int, message: str) -> Issue:
    return source.issue("warning", "doubt", offset, message)


def _extra_equals(definition: Definition, source: Source) -> Iterator[Issue]:
    start = definition.alternatives[0].offset
    if source.text.endswith("::==", 0, start + 1):
        yield _warning(
            source, start, "`::==` is read as `::=` and the text `=`. Delete it, or quote it."
        )


def _stray_bars(definition: Definition, source: Source) -> Iterator[Issue]:
    for offset in definition.stray_bars:
        message = f"<{definition.name}> has an empty alternative, which is skipped. {EMPTY_ADVICE}"
        yield _warning(source, offset, message)


def _unintended_continuation(line: Line, rule: str, source: Source) -> Iterator[Issue]:
    """Warn of an unindented line that looks like a head, or like another notation's comment."""
    if mistyped_operator(line):
        advice = "To start a rule, write `::=`."
    elif line[0].kind == "BARE" and _FOREIGN_COMMENT.match(line[0].text):
        advice = "A comment starts with #."
    else:
        return
    message = f"this line is read as more of <{rule}>. {advice} If it does belong there, indent it."
    yield _warning(source, line[0].offset, message)


def _ineffective_escape(last: Lexeme, source: Source) -> Iterator[Issue]:
    """Warn of a bare backslash before `|`, `#` or a line break, none of which it escapes."""
    backslashes = len(last.text) - len(last.text.rstrip("\\"))
    following = source.text[last.end : last.end + 1]
    if last.kind == "BARE" and backslashes % 2 and following in ("|", "#", "\n"):
        what = "a line break" if following == "\n" else following
        message = f"a backslash does not escape {what}, and is read as text. Quote what is text."
        yield _warning(source, last.end - 1, message)


def _malformed_symbols(lexeme: Lexeme, names: Set[str], source: Source) -> Iterator[Issue]:
    """Warn of `<int`, `int>` and `< int >` where <int> is a rule, but not of `a < int`."""
    if "<" not in lexeme.text and ">" not in lexeme.text:
        return
    for word in _WORD.finditer(lexeme.text):
        opening, left_gap, name, right_gap, closing = word.groups()
        compares = lexeme.text[word.end() : word.end() + 1] in tuple("=0123456789")
        opened = opening and (closing or not left_gap)
        closed = closing and not right_gap and not compares
        if name in names and (opened or closed):
            shown = (opening + left_gap if opened else "") + name
            shown += right_gap + closing if closing else ""
            message = f"`{shown}` is read as text. Did you mean <{name}>? If not, quote it."
            yield _warning(source, lexeme.offset + word.start(1 if opened else 3), message)


def _quoted_warnings(
    lexeme: Lexeme, names: Set[str], extended: bool, source: Source
) -> Iterator[Issue]:
    """Warn of a rule's name or curly quotes inside quotes, and of apostrophes read as quotes."""
    for symbol in _SYMBOL.finditer(lexeme.text):
        if (symbol[1].partition("(")[0] if extended else symbol[1]) in names:
            yield _warning(
                source,
                lexeme.offset + symbol.start(),
                f"{symbol[0]} is inside quotes, so it is text and not the rule. "
                f"If text is meant, write '<''{symbol[1]}>'.",
            )
    if pair := _CURLY_PAIR.search(lexeme.text):
        yield _warning(
            source,
            lexeme.offset + pair.start(),
            "these curly quotes go into the program, where Python does not take them for quotes. "
            f"If they are meant, write the first as {ascii(pair[0][0])[1:-1]}.",
        )
    text = source.text
    around = text[lexeme.offset - 1 : lexeme.offset + 2] + text[lexeme.end - 2 : lexeme.end + 1]
    if re.fullmatch(r"(?:[^\W\d]'[^\W\d]){2}", around):
        yield _warning(
            source,
            lexeme.offset,
            "this apostrophe and the next are read as a pair of quotes. "
            'To keep an apostrophe, put its word in double quotes: "don\'t".',
        )
