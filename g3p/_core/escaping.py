"""Escaping users' text for a terminal, a shell, a spreadsheet, LaTeX or a file name."""

import csv
import hashlib
import re
import shlex
import sys
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import chain
from types import SimpleNamespace

_FORMULA = re.compile(r"[\t\r]|\s*[=+\-@＝＋－＠]")
_LATEX = {
    **{char: f"\\{char}" for char in "#$%&_{}"},
    **{char: f"{{{char}}}" for char in "[]*"},  # After `\\`, these would be its arguments.
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "“": r"\textquotedblleft{}",
    "”": r"\textquotedblright{}",
    "–": r"\textendash{}",
    "`": r"\textasciigrave{}",
}
_PLAIN_NAME = re.compile(r"[a-z0-9][a-z0-9-]{0,39}")


def printable(text: str) -> str:
    """Escape line breaks and the control characters that a terminal would act on."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def shell_command(words: Iterable[str]) -> str:
    """Return the words as this platform's shell reads them: a POSIX one, or `cmd.exe`."""
    return " ".join(map(_windows_word if sys.platform == "win32" else shlex.quote, words))


def _windows_word(word: str) -> str:
    if re.fullmatch(r"[\w+=:./\\-]+", word):
        return word
    # Backslashes escape only before a quote. `%` expands even within quotes, so it goes between.
    parts = (re.sub(r'(\\+)(?="|\Z)', r"\1\1", part).replace('"', '""') for part in word.split("%"))
    return "^%".join(f'"{part}"' for part in parts)


def csv_text(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Return a CSV table. Text that a spreadsheet would run as a formula gets a leading `'`."""
    escaped = (
        [escape_formula(cell) if isinstance(cell, str) else cell for cell in row]
        for row in chain([header], rows)
    )
    return csv_lines(escaped, end="\r\n")


def csv_lines(rows: Iterable[Iterable[object]], end: str = "\n") -> str:
    """Return rows in CSV. Their text must have been through `escape_formula`."""
    lines: list[str] = []
    # The writer's own line end stays, as before Python 3.13 it quotes only the characters in that.
    csv.writer(SimpleNamespace(write=lines.append)).writerows(rows)
    return "".join(line.removesuffix("\r\n") + end for line in lines)


def escape_formula(text: str) -> str:
    """Put `'` before text that a spreadsheet would run as a formula."""
    return ("'" if _FORMULA.match(text) else "") + text.replace("\0", r"\x00")


def latex(text: str) -> str:
    """Escape text for LaTeX. A character that pdfLaTeX's fonts lack becomes a Python escape."""
    supported = "".join(
        char if _is_western(char) else ascii(char)[1:-1] for char in printable(text)
    )
    return re.sub("-(?=-)", "-{}", "".join(_LATEX.get(char, char) for char in supported))


def _is_western(char: str) -> bool:
    is_accented = char <= "ÿ" and unicodedata.normalize("NFD", char)[0].isascii()
    return is_accented or char in "ßæÆøØ" or char in _LATEX


def file_stem(name: str) -> str:
    """Return a safe file name: the name if it is safe, else its safe part and a unique digest."""
    if _PLAIN_NAME.fullmatch(name):
        return name
    plain = "-".join(re.findall("[a-z0-9]+", name.lower()))[:40]
    return f"{plain}-{hashlib.sha256(ascii(name).encode()).hexdigest()[:8]}".lstrip("-")


def shortened(text: str, max_length: int) -> str:
    """Cut a long text in the middle, since labels tend to differ at their ends."""
    if len(text) <= max_length:
        return text
    return f"{text[: max_length // 2]}…{text[len(text) - (max_length - 1) // 2 :]}"
