"""Syntax errors: mistyped quotes, escapes and heads. A head is the `<name> ::=` of a rule."""

import re
import unicodedata
from collections.abc import Iterator, Set

from g3p.errors import did_you_mean
from g3p.grammar.escapes import invalid_escapes
from g3p.grammar.issues import Issue, Source
from g3p.grammar.syntax import DIRECTIVE, NAME, Definition, Lexeme, Line, SyntaxTree

RULE_FORM = "`<name> ::= a | b`"

_CURLY_QUOTE = re.compile("[\u2018-\u201f]")
_INVISIBLE = re.compile("[\x00-\x1f\x7f-\x9f\xad\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufeff]")
_SURROGATE = re.compile("[\ud800-\udfff]")
_MISTYPED_OPERATOR = re.compile(r" *(-{1,2}>|=>|[→⟶⇒≔⩴∷]=?|[:;]{1,3} ?=|=:{0,2}(?!=)|:{1,3}-?)")


def syntax_errors(tree: SyntaxTree, source: Source) -> Iterator[Issue]:
    """Yield the errors that make the division into rules and terminals untrustworthy."""
    names = {definition.name for definition in tree.definitions}
    yield from _preamble_errors(tree, source)
    for definition in tree.definitions:
        for alternative in definition.alternatives:
            for index, line in enumerate(alternative.lines):
                if index and _is_mistyped_head(line, definition, names, source):
                    yield from _mistyped_head(line, source)
                else:
                    yield from _stray_operator(line, source)
                for lexeme in line:
                    yield from _lexeme_errors(lexeme, source)


def is_indented(line: Line, definition: Definition, source: Source) -> bool:
    """Return whether a line starts to the right of its rule's name."""
    return source.position(line[0].offset)[1] > source.position(definition.offset)[1]


def mistyped_operator(line: Line) -> Lexeme | None:
    """Return the `:=`, `=` or `->` after a line's first symbol, where a head would have `::=`."""
    if len(line) < 2 or (line[0].kind, line[1].kind) != ("SYMBOL", "BARE"):
        return None
    operator = _MISTYPED_OPERATOR.match(line[1].text)
    if not operator or operator[1] == "::=":
        return None
    return Lexeme("BARE", operator[1], line[1].offset + operator.start(1))


def _error(source: Source, offset: int, message: str) -> Issue:
    return source.issue("error", "syntax", offset, message)


def _preamble_errors(tree: SyntaxTree, source: Source) -> Iterator[Issue]:
    """Report the first text before the first rule, and every mistyped head there."""
    lines = [line for alternative in tree.preamble for line in alternative.lines]
    if not lines and len(tree.preamble) == 1:
        if not tree.definitions:
            yield _error(
                source, 0, f"the grammar is empty: it has no rules. A rule is {RULE_FORM}."
            )
        return
    starts = [*tree.preamble[0].lines[:1]]
    starts += [line for alternative in tree.preamble for line in alternative.lines[1:]]
    if not (tree.preamble[0].lines and _head_error(starts[0], source)):
        message = (
            f"this text is not part of a rule. A rule is {RULE_FORM}; a comment starts with #."
        )
        if not tree.extended and lines and lines[0][0].text.startswith("%"):
            message += did_you_mean(lines[0][0].text[: 2 * len(DIRECTIVE)], [DIRECTIVE])
        yield _error(source, tree.preamble[0].offset, message)
    yield from filter(None, (_head_error(line, source) for line in starts))


def _head_error(line: Line, source: Source) -> Issue | None:
    return next(_mistyped_head(line, source), None) or next(_stray_operator(line, source), None)


def _is_mistyped_head(line: Line, definition: Definition, names: Set[str], source: Source) -> bool:
    """Return whether a line was meant to start a rule, and would otherwise join the one above.

    `<var> = <e>` can also be an assignment. It is one if <var> is a rule or the line is indented.
    """
    operator = mistyped_operator(line)
    if not operator or line[0].name in names:
        return False
    return operator.text != "=" or not is_indented(line, definition, source)


def _mistyped_head(line: Line, source: Source) -> Iterator[Issue]:
    if operator := mistyped_operator(line):
        message = f"`{operator.text}` does not define {line[0].text}. Write `::=` to start a rule."
        yield _error(source, operator.offset, message)


def _stray_operator(line: Line, source: Source) -> Iterator[Issue]:
    """Report an unquoted `::=` that is not part of a head."""
    for lexeme in line:
        if lexeme.kind == "BARE" and "::=" in lexeme.text:
            yield _error(
                source, lexeme.offset + lexeme.text.index("::="), _stray_operator_message(line)
            )
            return


def _stray_operator_message(line: Line) -> str:
    before = "".join(lexeme.text for lexeme in line).partition("::=")[0].strip()
    if re.fullmatch("<[^<>]+>", before) and " " in before:
        return "a rule's name cannot hold spaces. Use _ or - in their place."
    if re.search(f"<{NAME}>$", before):
        return "a rule must start on a line of its own. If `::=` is meant as text, quote it."
    return (
        f"`::=` must follow a name in angle brackets, as in {RULE_FORM}. "
        "If it is meant as text, quote it."
    )


def _lexeme_errors(lexeme: Lexeme, source: Source) -> Iterator[Issue]:
    if surrogate := _SURROGATE.search(lexeme.text):
        message = f"{_code_point(surrogate[0])} is not a character. Save the file as UTF-8."
        yield _error(source, lexeme.offset + surrogate.start(), message)
    if lexeme.kind == "UNCLOSED":
        yield _error(source, lexeme.offset, _unclosed_message(lexeme.text))
    elif lexeme.kind != "SYMBOL":
        for escape in invalid_escapes(lexeme.text):
            message = f"the escape `{escape[0]}` names no character. For a backslash, write `\\\\`."
            yield _error(source, lexeme.offset + escape.start(), message)
    if lexeme.kind == "BARE":
        yield from _pasted_characters(lexeme, source)


def _unclosed_message(text: str) -> str:
    quote = text[0]
    other = "'" if quote == '"' else '"'
    message = f"the quote {quote} is never closed on its line."
    if _CURLY_QUOTE.search(text):
        return f"{message} A curly quote does not close it."
    if f"\\{quote}" in text:
        return f"{message} `\\{quote}` does not close it: for a backslash, write `\\\\`."
    return f"{message} For the character itself, write {other}{quote}{other}."


def _pasted_characters(lexeme: Lexeme, source: Source) -> Iterator[Issue]:
    """Report the curly quotes and invisible characters that word processors put in."""
    if curly := _CURLY_QUOTE.search(lexeme.text):
        yield _error(
            source,
            lexeme.offset + curly.start(),
            f"the curly quote {curly[0]} does not quote a terminal. Use straight quotes, ' or \". "
            "If it is meant as text, put it inside them.",
        )
    if invisible := _INVISIBLE.search(lexeme.text):
        yield _error(
            source,
            lexeme.offset + invisible.start(),
            f"there is an invisible character here, {_code_point(invisible[0])}. "
            "Delete it, or quote it if it is meant as text.",
        )


def _code_point(char: str) -> str:
    return f"U+{ord(char):04X} {unicodedata.name(char, '')}".strip()
