"""Warning of quotes that were meant for the program, as in `{"k": <v>}` and `split(",")`.

Quotes around a terminal are the grammar's own. They look like a string literal's where the text on
both sides is bare, and is what stands around a value.
"""

import keyword
import re
from collections.abc import Iterator

from g3p.grammar.issues import Issue, Source
from g3p.grammar.syntax import Lexeme, Line

MAX_LITERAL_LENGTH = 60
CONTEXT_LENGTH = 12  # The characters before a quote that are searched.

_BEFORE_VALUE = re.compile(r"(?:[(\[,=+]|\{|(?<!\{):|\b(?:in|if|else|return) ) *\Z")
_AFTER_VALUE = re.compile(r" *(?:[)\]},+]|:(?![:=}])|[=!]=|\.\w+\(|(?:in|not in|if|else|for) )")
_BEFORE_ANY_STRING = re.compile(r"(?:= +|\w\( *|, +)\Z")
_METHOD_CALL = re.compile(r"\.\w+\(")
# Text that needs the grammar's quotes, or that is a piece of code.
_QUOTED_FOR_A_REASON = re.compile(r"""['"|#<(){}\[\]]|::=|GE_RANGE|\\[^nt]""")


def dropped_quotes(line: Line, source: Source) -> Iterator[Issue]:
    """Warn of the first quoted terminal in the line that looks like a string literal."""
    for index, lexeme in enumerate(line):
        if lexeme.kind == "QUOTED" and _looks_like_a_literal(line, index):
            yield source.issue("warning", "doubt", lexeme.offset, _message(lexeme))
            return


def _looks_like_a_literal(line: Line, index: int) -> bool:
    neighbours = [*line[max(index - 1, 0) : index], *line[index + 1 : index + 2]]
    if not neighbours or any(lexeme.kind != "BARE" for lexeme in neighbours):
        return False
    before = line[index - 1].text[-CONTEXT_LENGTH:] if index else ""
    after = line[index + 1].text if index + 1 < len(line) else ""
    if (before and not _BEFORE_VALUE.search(before)) or (after and not _AFTER_VALUE.match(after)):
        return False
    text = line[index].inside
    if len(text) > MAX_LITERAL_LENGTH or _QUOTED_FOR_A_REASON.search(text):
        return False
    if re.search(r"(?<!\\)\w", text):
        return not keyword.iskeyword(text.strip())
    # Punctuation and white space are often quoted, so they need a stronger sign.
    ends_argument = bool(after) or before.rstrip().endswith("=")
    return bool(_METHOD_CALL.match(after) or (_BEFORE_ANY_STRING.search(before) and ends_argument))


def _message(lexeme: Lexeme) -> str:
    outer = "'" if lexeme.text[0] == '"' else '"'
    kept = outer + lexeme.text.replace("\\", "\\\\") + outer
    return (
        f"the quotes of {lexeme.text} are dropped from the program. To keep them, write {kept}. "
        "If they are not meant for it, quote the text around them too."
    )
