"""Strings that the cases suggest: separators, frequent outputs and common pieces."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from g3p.grammar.writing.plan import Column

Item = TypeVar("Item")

GOLDEN_RATIO = 0.6180339887498949
MOST_ROWS = 300  # Pieces are looked for in this many cases, spread over all of them.
LONGEST_TEXT = 200
MOST_OF_A_KIND = 6
FREQUENT_SHARE = 0.05
SEPARATOR_SHARE = 0.1
PIECE_SHARE = 0.25
SAME_SUPPORT = 0.8  # A piece gives way to a longer one that is in this share of its texts.
SHORTEST_INPUT_PIECE = 3
LEAST_REPEATS = 2


def separators(columns: Iterable[Column]) -> list[str]:
    """Characters other than letters and digits that many strings of some column hold."""
    found: list[str] = []
    for column in columns:
        texts = _spread(column.scalars)
        counts = Counter(c for text in texts for c in set(text) if not c.isalnum())
        found += _commonest(counts, SEPARATOR_SHARE * len(texts))
    return list(dict.fromkeys(found))[:MOST_OF_A_KIND]


def frequent_outputs(output: Column, inputs: list[Column]) -> list[str]:
    """Whole values that come again and again, unless they were copied from the inputs."""
    counts = Counter(text for text, given in _with_inputs(output, inputs) if _is_new(text, given))
    return _commonest(counts, max(LEAST_REPEATS, FREQUENT_SHARE * counts.total()))


def added_pieces(output: Column, inputs: list[Column]) -> list[str]:
    """The longest pieces that many outputs hold more often than their inputs do."""
    rows = [(text[:LONGEST_TEXT], given) for text, given in _with_inputs(output, inputs)]

    def is_added(piece: str) -> bool:
        folded = piece.casefold()
        added = sum(text.casefold().count(folded) > given.count(folded) for text, given in rows)
        return added >= PIECE_SHARE * len(rows)

    return _pieces([text for text, _ in rows], is_added)


def shared_pieces(column: Column) -> list[str]:
    """The longest pieces that many of an input's strings hold."""
    texts = [text[:LONGEST_TEXT] for text in _spread(column.scalars)]
    return _pieces(texts, lambda piece: len(piece) >= SHORTEST_INPUT_PIECE)


def _pieces(texts: list[str], is_wanted: Callable[[str], bool]) -> list[str]:
    """Lengthen the frequent pieces a character at a time, and keep those that can grow no more."""
    least = max(LEAST_REPEATS, PIECE_SHARE * len(texts))
    starts = [range(len(text)) for text in texts]
    places: list[Iterable[int]] = list(starts)
    longest: Counter[str] = Counter()
    for length in range(1, LONGEST_TEXT + 1):
        found = [
            {at: text[at : at + length] for at in ats if at + length <= len(text)}
            for text, ats in zip(texts, places, strict=True)
        ]
        counts = Counter(piece for pieces in found for piece in set(pieces.values()))
        frequent = {piece: count for piece, count in counts.items() if count >= least}
        if not frequent:
            break
        for piece, count in frequent.items():
            for part in (piece[1:], piece[:-1]):
                if count >= SAME_SUPPORT * longest[part]:
                    longest.pop(part, None)
        longest.update(frequent)
        places = [[at for at, piece in pieces.items() if piece in frequent] for pieces in found]
    return _commonest(Counter({p: n for p, n in longest.items() if is_wanted(p)}), least)


def _with_inputs(output: Column, inputs: list[Column]) -> list[tuple[str, str]]:
    """Some of the output's strings, each with all the text of its case's inputs, in lower case."""
    rows = []
    for case in _spread(range(len(output.values))):
        given = "\0".join(t for column in inputs for t in _strings(column.values[case])).casefold()
        rows += [(text, given) for text in _strings(output.values[case])]
    return _spread(rows)


def _is_new(text: str, given: str) -> bool:
    return text.casefold() not in given


def _strings(value: object) -> list[str]:
    if isinstance(value, list):
        return [text for item in value for text in _strings(item)]
    return [str(value)]


def _spread(items: Sequence[Item]) -> list[Item]:
    """At most MOST_ROWS of them. The golden ratio's steps fall in with no period of the data."""
    if len(items) <= MOST_ROWS:
        return list(items)
    return [items[int(step * GOLDEN_RATIO % 1 * len(items))] for step in range(MOST_ROWS)]


def _commonest(counts: Counter[str], least: float) -> list[str]:
    frequent = (text for text, count in counts.items() if count >= least)
    return sorted(frequent, key=lambda text: (-counts[text], -len(text), text))[:MOST_OF_A_KIND]
