"""Reading users' values, and quoting them and their names for a grammar."""

import ast
import re
import warnings

from g3p.problems.cases import Value
from g3p.problems.value_types import InvalidValueError, type_of

MAX_NAME_LENGTH = 40

_BARE = re.compile(r"[\w.,+\- \[\]]+", re.ASCII)
# Rendering rewrites these two loop guards of PonyGE2's, even inside a string literal.
_LOOP_GUARDS = re.compile(r"(?<=loopBreak)%|(?<=stop)\.(?=value)")
# The grammar reader warns of a quoted `<name>` and of curly quotes.
_LINTED = re.compile("<(?=[^\\s<>|]+>)|[\u2018-\u201f]")


def read_constant(text: str) -> Value:
    """Return the number, boolean, string or list that the text is in Python, or else the text."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            value: Value = ast.literal_eval(text)
        type_of(value)
    except (SyntaxError, ValueError, TypeError, RecursionError, MemoryError, InvalidValueError):
        return text
    # Python reads `1#2` as 1 and a comment.
    return text if "#" in text and "#" not in repr(value) else value


def terminal(value: Value) -> str:
    """Return BNF that puts the value's Python literal in a program."""
    literal = _LOOP_GUARDS.sub(_escaped, repr(value))
    if _BARE.fullmatch(literal):
        return literal
    inside = literal.replace("\\", "\\\\").replace('"', '\\"')
    return f'"{_LINTED.sub(_escaped, inside)}"'


def one_line(name: str) -> str:
    """Escape and shorten a name, so that it fits in a one-line comment."""
    shown = name if name.isprintable() else repr(name)
    return shown if len(shown) <= MAX_NAME_LENGTH else f"{shown[:MAX_NAME_LENGTH]}..."


def _escaped(character: re.Match[str]) -> str:
    code = ord(character[0])
    return f"\\x{code:02x}" if character[0].isascii() else f"\\u{code:04x}"
