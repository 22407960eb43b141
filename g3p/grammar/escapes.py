"""Python's backslash escapes, in terminals that may hold any character."""

import codecs
import re
from collections.abc import Iterator

_ESCAPE = re.compile(
    r"""\\(?:[\n\\'"abfnrtv]|[0-7]{1,3}|x[0-9a-fA-F]{0,2}|u[0-9a-fA-F]{0,4}|U[0-9a-fA-F]{0,8}"""
    r"|N(?:\{[A-Za-z0-9 -]*\})?)"
)


def unescape(text: str) -> str:
    """Replace each escape with its character. An unknown one, such as `\\w`, stays as typed."""
    return _ESCAPE.sub(lambda escape: _decode(escape[0]), text) if "\\" in text else text


def invalid_escapes(text: str) -> Iterator[re.Match[str]]:
    """Yield the escapes that `unescape` cannot read, such as `\\x4` and `\\N{NO SUCH NAME}`."""
    for escape in _ESCAPE.finditer(text):
        try:
            _decode(escape[0]).encode()  # Half of a surrogate pair cannot be written to a file.
        except UnicodeError:
            yield escape


def _decode(escape: str) -> str:
    if escape[1].isdigit():  # The codec warns of octal escapes above \377.
        return chr(int(escape[1:], 8))
    return codecs.decode(escape, "unicode_escape")
