"""Letting a Python program match a grammar that spaces it differently.

The space between two of the program's tokens becomes a run of sentinel characters, of which each
stretch of spaces in the grammar's terminals takes one. The rest are skipped, but for a first SPACE
where the tokens would otherwise merge. Nothing is put inside a token, such as a string literal.
"""

import ast
import re
import warnings
from collections.abc import Iterator
from contextlib import suppress

from g3p._core.block_markers import INDENT_WIDTH
from g3p.trees import indentation
from g3p.trees.indentation import ParserInput

# Unicode noncharacters, like those of `indentation`.
SPACE, SPARE_SPACE, SPARE_LINE = SENTINELS = "\ufdd5\ufdd6\ufdd7"
SPARES = 8
SKIPPED = f"[{SPARE_SPACE}{SPARE_LINE}]*"

_BREAKS = "".join(indentation.SENTINELS)
_STRING = "|".join(
    form.replace("'", quote)
    for form in (r"'''(?:\\.|[^\\])*?(?:'''|\Z)", r"'(?:\\.|[^'\\\n])*'")
    for quote in "'\""
)
_LITERAL = rf"(?i:[bfrtu]{{0,2}})(?:{_STRING})|#[^\n{_BREAKS}]*"
_NUMBER = r"0[xXoObB]\w+|(?:\d[\d_]*\.?[\d_]*|\.\d[\d_]*)(?:[eE][-+]?\d+)?"
_OPERATOR = r"(?:\*\*|//|<<|>>)=?|[-+*/%&|^@<>=!:]=|->"
_TOKEN = re.compile(rf"{_LITERAL}|{_NUMBER}|\w+|{_OPERATOR}|.", re.DOTALL)
_STRETCH = re.compile(
    rf"(?P<breaks>[ \t]*[{_BREAKS}]+)|(?P<lines>(?:[ \t]*\n)+)|(?P<spaces>[ \t]+)"
    rf"|(?P<token>{_TOKEN.pattern})",
    re.DOTALL,
)
_INDENT = re.compile(rf"^(?P<blank>[ \t]*\n)|^(?P<indent>[ \t]*)|{_LITERAL}", re.M | re.DOTALL)


def loosened(strict: ParserInput) -> ParserInput:
    """Return the input with sentinels between its tokens. The spaces that indent a line stay."""
    loose, previous, spaced = ParserInput(), "", False

    def add(text: str, at: int) -> None:
        loose.stream += text
        loose.offsets += [strict.offsets[at]] * len(text)

    start = len(strict.stream) - len(strict.stream.lstrip(" \t\n"))
    if not strict.stream.startswith(indentation.SENTINELS):
        add(SPARE_LINE * SPARES + SPARE_SPACE * SPARES, 0)
    for found in _STRETCH.finditer(strict.stream, start):
        text, kind = found[0], found.lastgroup
        if kind == "spaces" and previous:
            spaced = True
            continue
        if previous:
            needed = kind == "token" and spaced and _would_merge(previous, text)
            add(SPACE * needed + SPARE_SPACE * SPARES, found.start())
        if kind == "lines":
            add("\n" + SPARE_LINE * SPARES, found.start())
        else:
            text = text.lstrip(" \t") if kind == "breaks" else text
            loose.stream += text
            loose.offsets += strict.offsets[found.end() - len(text) : found.end()]
        previous, spaced = text if kind == "token" else "", False
    return loose


def terminal_patterns(text: str) -> Iterator[tuple[str, str]]:
    """Cut a terminal into words, spaces and signs. Yield each with its pattern in a loose input."""
    for piece in re.findall(r"[ \t]+|\w+|.", text, re.DOTALL):
        if piece == "\n":
            yield piece, f"{SPARE_SPACE}*[\\n{SPARE_LINE}]"
        elif piece[0] in " \t":
            yield piece, f"{SPARE_LINE}*(?:{re.escape(piece)}|[{SPACE}{SPARE_SPACE}])"
        else:
            yield piece, SKIPPED + re.escape(piece)


def reindented(program: str) -> str:
    """Return the program without blank lines, and with each block indented as markers indent it."""
    widths = [0]

    def replace(found: re.Match[str]) -> str:
        if found.lastgroup != "indent":
            return "" if found.lastgroup else found[0]
        width = len(found[0].expandtabs())
        widths[:] = [*(each for each in widths if each < width), width]
        return " " * INDENT_WIDTH * (len(widths) - 1)

    return _INDENT.sub(replace, program + "\n").rstrip("\n")


def same_meaning(first: str, second: str) -> bool:
    """Return whether both texts are valid Python, with the same syntax tree."""
    tree = _syntax_tree(first)
    return tree is not None and tree == _syntax_tree(second)


def _syntax_tree(program: str) -> str | None:
    # An expression is run after `res0 = `, so spaces may come before it.
    for text, mode in ((program.strip(), "eval"), (program, "exec")):
        with (
            suppress(SyntaxError, ValueError, RecursionError, MemoryError),
            warnings.catch_warnings(),
        ):
            warnings.simplefilter("ignore")
            return ast.dump(ast.parse(text, mode=mode))
    return None


def _would_merge(first: str, second: str) -> bool:
    joined = _TOKEN.match(first + second)
    return not joined or joined[0] != first or bool(re.fullmatch(r"\w\w", first[-1] + second[0]))
