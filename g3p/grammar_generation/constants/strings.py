"""Strings that the cases suggest: separators, frequent outputs and common pieces."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import compress
from typing import TypeVar

import numpy as np

from g3p._core.arrays import Indices
from g3p.grammar_generation.columns import Column
from g3p.grammar_generation.constants.repeats import STANDING_OUT, frequent

Item = TypeVar("Item")

GOLDEN_RATIO = 0.6180339887498949
MAX_ROWS = 200  # Pieces are looked for in this many cases, spread over all of them.
LONGEST_TEXT = 120
MAX_OF_A_KIND = 6
SEPARATOR_SHARE = 0.1
PIECE_SHARE = 0.25
NEARLY_ALL = 0.9  # For digits and single letters, which chance puts in many outputs.
SAME_SUPPORT = 0.8  # A piece gives way to a longer one that is in this share of its texts.
TELLING_SHARE = 0.1
SHORTEST_INPUT_PIECE = 2
MAX_PARTS = 9
LEAST_REPEATS = 2


def separators(columns: Iterable[Column]) -> list[str]:
    """Characters other than letters and digits that many strings of some column hold.

    Where that is true of many characters, only those that stand out count.
    """
    found: list[str] = []
    for column in columns:
        texts = _spread(column.scalars)
        counts = Counter(c for text in texts for c in set(text) if not c.isalnum())
        least = SEPARATOR_SHARE * len(texts)
        if sum(count >= least for count in counts.values()) > MAX_OF_A_KIND:
            least = max(least, STANDING_OUT * float(np.median(list(counts.values()))))
        found += _commonest(counts, least)
    return list(dict.fromkeys(found))[:MAX_OF_A_KIND]


def frequent_outputs(output: Column, inputs: list[Column]) -> list[str]:
    """Whole values that come again and again, unless they were copied from the inputs."""
    rows = with_inputs(output, inputs)
    new = {text for text, given in rows if text.casefold() not in given}
    return [text for text in frequent(text for text, _ in rows) if text in new]


def added_pieces(output: Column, inputs: list[Column]) -> list[str]:
    """The longest pieces that many outputs hold more often than their inputs do."""
    rows = [(text[:LONGEST_TEXT], given) for text, given in with_inputs(output, inputs)]

    def is_added(piece: str) -> bool:
        folded = piece.casefold()
        added = sum(text.casefold().count(folded) > given.count(folded) for text, given in rows)
        is_slight = piece.isdigit() or (len(piece) == 1 and piece.isalpha())
        return added >= (NEARLY_ALL if is_slight else PIECE_SHARE) * len(rows)

    return _pieces([text for text, _ in rows], is_added, PIECE_SHARE)


def templates(output: Column, pieces: list[str]) -> list[tuple[str, ...]]:
    """The common ways in which those pieces frame other text, which stands as the empty string."""
    if not pieces:
        return []
    pattern = re.compile(f"({'|'.join(map(re.escape, sorted(pieces, key=len, reverse=True)))})")
    rows = (filter(None, pattern.split(text)) for text in _spread(output.scalars))
    counts = Counter(tuple(part if part in pieces else "" for part in row) for row in rows)
    common = (parts for parts, count in counts.items() if count >= PIECE_SHARE * counts.total())
    return sorted(parts for parts in common if "" in parts and 1 < len(parts) <= MAX_PARTS)


def telling_pieces(column: Column, outcomes: Indices) -> list[str]:
    """The longest pieces of an input that all cases hold, or that settle the output."""
    cases = _spread(range(len(outcomes)))
    texts = ["\0".join(_strings(column.values[case]))[:LONGEST_TEXT] for case in cases]

    def is_telling(piece: str) -> bool:
        seen = [outcomes[case] for case, text in zip(cases, texts, strict=True) if piece in text]
        tells = len(seen) == len(cases) or len(set(seen)) == 1
        return tells and len(piece) >= SHORTEST_INPUT_PIECE and "\0" not in piece

    return _pieces(texts, is_telling, TELLING_SHARE)


def counted_characters(column: Column, output: Column) -> list[str]:
    """The input's characters that each add one to an integer output, or that a string one drops.

    A least-squares fit over the characters' counts finds them, and must be exact.
    """
    cases = _spread(range(len(output.values)))
    counts = [Counter(column.values[case]) for case in cases]
    alphabet = sorted(set().union(*counts))
    totals = [output.values[case] for case in cases]
    if output.kind == "str":
        totals = [given.total() - len(text) for given, text in zip(counts, totals, strict=True)]
    is_count = all(0 <= n <= given.total() for n, given in zip(totals, counts, strict=True))
    if not is_count or not 0 < len(alphabet) < len(cases):
        return []
    matrix = np.array([[given[character] for character in alphabet] for given in counts])
    chosen = np.linalg.lstsq(matrix, np.array(totals, np.float64), rcond=None)[0] > 0.5
    is_exact = np.array_equal(matrix @ chosen, totals)
    return ["".join(compress(alphabet, chosen))] if is_exact and chosen.mean() <= 0.5 else []


def _pieces(texts: list[str], is_wanted: Callable[[str], bool], share: float) -> list[str]:
    """Lengthen the frequent pieces a character at a time, and keep those that can grow no more."""
    least = max(LEAST_REPEATS, share * len(texts))
    places: list[Iterable[int]] = [range(len(text)) for text in texts]
    longest: Counter[str] = Counter()
    for length in range(1, LONGEST_TEXT + 1):
        found = [
            {at: text[at : at + length] for at in ats if at + length <= len(text)}
            for text, ats in zip(texts, places, strict=True)
        ]
        counts = Counter(piece for pieces in found for piece in set(pieces.values()))
        common = {piece: count for piece, count in counts.items() if count >= least}
        if not common:
            break
        for piece, count in common.items():
            for part in (piece[1:], piece[:-1]):
                if count >= SAME_SUPPORT * longest[part]:
                    longest.pop(part, None)
        longest.update(common)
        places = [[at for at, piece in pieces.items() if piece in common] for pieces in found]
    return _commonest(Counter({p: n for p, n in longest.items() if is_wanted(p)}), least)


def with_inputs(output: Column, inputs: list[Column]) -> list[tuple[str, str]]:
    """Some of the output's strings, each with all the text of its case's inputs, in lower case."""
    rows = []
    for case in _spread(range(len(output.values))):
        given = "\0".join(t for column in inputs for t in _strings(column.values[case])).casefold()
        rows += [(text, given) for text in _strings(output.values[case])]
    return _spread(rows)


def _strings(value: object) -> list[str]:
    if isinstance(value, list):
        return [text for item in value for text in _strings(item)]
    return [value] if isinstance(value, str) else []


def _spread(items: Sequence[Item]) -> list[Item]:
    """At most MAX_ROWS of them. The golden ratio's steps fall in with no period of the data."""
    if len(items) <= MAX_ROWS:
        return list(items)
    return [items[int(step * GOLDEN_RATIO % 1 * len(items))] for step in range(MAX_ROWS)]


def _commonest(counts: Counter[str], least: float) -> list[str]:
    common = (text for text, count in counts.items() if count >= least)
    return sorted(common, key=lambda text: (-counts[text], -len(text), text))[:MAX_OF_A_KIND]
