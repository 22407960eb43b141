"""Genomes and programs as text.

A genome is its genes in a row, `close` among them. A program is in parentheses, as is each block
in it. Both read back as a genome, and `#` starts a comment.
"""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

from g3p.errors import InputError
from g3p.push.genes import Gene, checked_literal, checked_name, literal
from g3p.push.instructions import BLOCKS, CLOSE, INSTRUCTIONS

LEFT_PAREN, RIGHT_PAREN = "(", ")"
_WIDTH = 100
_MAX_INDENT = 30
_TOKEN = re.compile(r'#.*|"(?:[^"\\\n]|\\.)*"|\[[^\[\]]*\]|[()]|[^\s()#]+')
_NUMBER = r"-?[0-9]{1,20}"


def program_tokens(genome: Iterable[Gene]) -> Iterator[Gene]:
    """Translate a genome to its program: the genes but `close`, and parentheses round blocks."""
    pending: list[int] = []  # For each open block: how many more its instruction takes.

    def close() -> Iterator[str]:
        yield RIGHT_PAREN
        if more := pending.pop():
            pending.append(more - 1)
            yield LEFT_PAREN

    yield LEFT_PAREN
    for gene in genome:
        if gene != CLOSE:
            yield gene
        elif pending:
            yield from close()
        if isinstance(gene, str) and gene in BLOCKS:
            pending.append(BLOCKS[gene] - 1)
            yield LEFT_PAREN
    while pending:
        yield from close()
    yield RIGHT_PAREN


def genome_text(genome: Iterable[Gene]) -> str:
    return " ".join(map(_word, genome)) + "\n"


def program_text(genome: Iterable[Gene]) -> str:
    """Format a genome's program. Each block starts a line, indented by its depth."""
    lines, depth, previous = [""], 0, LEFT_PAREN
    for word in map(_word, program_tokens(genome)):
        if word != RIGHT_PAREN and previous != LEFT_PAREN:
            fits = len(lines[-1]) + len(word) < _WIDTH
            if fits and word != LEFT_PAREN and previous != RIGHT_PAREN:
                lines[-1] += " "
            else:
                lines.append(
                    " "
                    * (2 * min(depth - (word != LEFT_PAREN), _MAX_INDENT) + (word != LEFT_PAREN))
                )
        lines[-1] += word
        depth, previous = depth + (word == LEFT_PAREN) - (word == RIGHT_PAREN), word
    return "\n".join(lines) + "\n"


def _word(gene: Gene) -> str:
    if isinstance(gene, str):
        return gene
    if isinstance(gene.value, tuple):
        return f"[{' '.join(map(str, gene.value))}]"
    return json.dumps(gene.value)


class _Token(NamedTuple):
    word: str
    start: int


def _tokens(text: str) -> list[_Token]:
    found = (_Token(match[0], match.start()) for match in _TOKEN.finditer(text))
    return [token for token in found if not token.word.startswith("#")]


def looks_like_push(text: str) -> bool:
    """Return whether the text starts with genes up to an instruction's name, unlike Python."""
    for word, _ in _tokens(text):
        if word in INSTRUCTIONS and word != CLOSE:
            return True
        if not re.fullmatch(rf'{_NUMBER}|in\d+|true|false|close|[()]|".*"|\[[-\d\s]*\]', word):
            return False
    return False


def read_genome(text: str, inputs: int, path: str) -> list[Gene]:
    """Parse the text of a genome or a program, for cases with that many inputs."""
    tokens = _tokens(text)

    def error_at(cause: str, at: int) -> InputError:
        start = tokens[at].start if at < len(tokens) else len(text.rstrip())
        line, column = text.count("\n", 0, start) + 1, start - text.rfind("\n", 0, start)
        return InputError(cause, path, line, column)

    parts = []
    for at, token in enumerate(tokens):
        try:
            parts.append(_gene(token.word, inputs))
        except InputError as error:
            raise error_at(error.cause, at) from None
    if LEFT_PAREN not in parts and RIGHT_PAREN not in parts:
        return parts
    genome = [CLOSE if part == RIGHT_PAREN else part for part in parts if part != LEFT_PAREN]
    while genome[-1:] == [CLOSE]:
        genome.pop()
    if (difference := _first_difference(parts, program_tokens(genome))) is not None:
        raise error_at(
            "the parentheses do not fit here. One pair goes round the program, and one round each "
            "block that an instruction takes. A genome has none, and ends its blocks with close",
            difference,
        )
    return genome


def _first_difference(written: Sequence[Gene], expected: Iterable[Gene]) -> int | None:
    return next((at for at, (a, b) in enumerate(zip_longest(written, expected)) if a != b), None)


def _gene(word: str, inputs: int) -> Gene:
    if word in (LEFT_PAREN, RIGHT_PAREN):
        return word
    if word.startswith("["):
        numbers = word[1:].removesuffix("]").replace(",", " ").split()
        if not word.endswith("]") or not all(re.fullmatch(_NUMBER, n) for n in numbers):
            raise InputError("a vector is integers in brackets, such as [1 2]")
        return checked_literal(list(map(int, numbers)))
    if re.fullmatch(_NUMBER, word):
        return checked_literal(int(word))
    if word in ("true", "false") or word.startswith('"'):
        try:
            return literal(json.loads(word))
        except ValueError:
            raise InputError("a string is in double quotes, with JSON's escapes") from None
    return checked_name(word, inputs)
