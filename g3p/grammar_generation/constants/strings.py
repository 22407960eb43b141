"""Strings that the cases suggest: separators, frequent outputs and common substrings."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import compress
from typing import TypeVar

import numpy as np

from g3p._core.arrays import Indices
from g3p.grammar_generation.columns import Column
from g3p.grammar_generation.constants.repeats import FREQUENCY_FACTOR, frequent

Item = TypeVar("Item")

GOLDEN_RATIO = 0.6180339887498949
MAX_ROWS = 200  # Substrings are looked for in this many cases, spread over all of them.
MAX_STRING_LENGTH = 120
MAX_OF_A_KIND = 6
SEPARATOR_SHARE = 0.1
SUBSTRING_SHARE = 0.25
SHORT_SUBSTRING_SHARE = 0.9  # For digits and single letters, which chance puts in many outputs.
SAME_SUPPORT = 0.8  # A substring gives way to a longer one in this share of its strings.
PREDICTIVE_SHARE = 0.1
MIN_INPUT_SUBSTRING = 2
MAX_PARTS = 9
MIN_REPEATS = 2


def separators(columns: Iterable[Column]) -> list[str]:
    """Return the characters other than letters and digits that many strings of a column hold.

    Where that is true of many characters, only those that stand out count.
    """
    found: list[str] = []
    for column in columns:
        strings = _subsample(column.scalars)
        counts = Counter(c for string in strings for c in set(string) if not c.isalnum())
        minimum = SEPARATOR_SHARE * len(strings)
        if sum(count >= minimum for count in counts.values()) > MAX_OF_A_KIND:
            minimum = max(minimum, FREQUENCY_FACTOR * float(np.median(list(counts.values()))))
        found += _most_common(counts, minimum)
    return list(dict.fromkeys(found))[:MAX_OF_A_KIND]


def frequent_outputs(output: Column, inputs: list[Column]) -> list[str]:
    """Return the output values that are often repeated, unless they are copied from the inputs."""
    rows = with_inputs(output, inputs)
    new = {string for string, given in rows if string.casefold() not in given}
    return [string for string in frequent(string for string, _ in rows) if string in new]


def added_substrings(output: Column, inputs: list[Column]) -> list[str]:
    """Return the longest substrings that many outputs hold more often than their inputs do."""
    rows = [(string[:MAX_STRING_LENGTH], given) for string, given in with_inputs(output, inputs)]

    def is_added(substring: str) -> bool:
        folded = substring.casefold()
        added = sum(string.casefold().count(folded) > given.count(folded) for string, given in rows)
        is_short = substring.isdigit() or (len(substring) == 1 and substring.isalpha())
        return added >= (SHORT_SUBSTRING_SHARE if is_short else SUBSTRING_SHARE) * len(rows)

    return _maximal_substrings([string for string, _ in rows], is_added, SUBSTRING_SHARE)


def templates(output: Column, substrings: list[str]) -> list[tuple[str, ...]]:
    """Return the common arrangements of those substrings, with '' for the text between them."""
    if not substrings:
        return []
    pattern = re.compile(f"({'|'.join(map(re.escape, sorted(substrings, key=len, reverse=True)))})")
    rows = (filter(None, pattern.split(string)) for string in _subsample(output.scalars))
    counts = Counter(tuple(part if part in substrings else "" for part in row) for row in rows)
    common = (parts for parts, count in counts.items() if count >= SUBSTRING_SHARE * counts.total())
    return sorted(parts for parts in common if "" in parts and 1 < len(parts) <= MAX_PARTS)


def predictive_substrings(column: Column, outcomes: Indices) -> list[str]:
    """Return an input's longest substrings that all cases hold, or that determine the output."""
    cases = _subsample(range(len(outcomes)))
    strings = ["\0".join(_strings(column.values[case]))[:MAX_STRING_LENGTH] for case in cases]

    def is_predictive(substring: str) -> bool:
        seen = [
            outcomes[case]
            for case, string in zip(cases, strings, strict=True)
            if substring in string
        ]
        predicts = len(seen) == len(cases) or len(set(seen)) == 1
        return predicts and len(substring) >= MIN_INPUT_SUBSTRING and "\0" not in substring

    return _maximal_substrings(strings, is_predictive, PREDICTIVE_SHARE)


def counted_characters(column: Column, output: Column) -> list[str]:
    """Return the input's characters that an integer output counts, or a string output drops.

    A least-squares fit over the characters' counts finds them, and must be exact.
    """
    cases = _subsample(range(len(output.values)))
    counts = [Counter(column.values[case]) for case in cases]
    alphabet = sorted(set().union(*counts))
    totals = [output.values[case] for case in cases]
    if output.kind == "str":
        totals = [given.total() - len(string) for given, string in zip(counts, totals, strict=True)]
    is_count = all(0 <= n <= given.total() for n, given in zip(totals, counts, strict=True))
    if not is_count or not 0 < len(alphabet) < len(cases):
        return []
    matrix = np.array([[given[character] for character in alphabet] for given in counts])
    chosen = np.linalg.lstsq(matrix, np.array(totals, np.float64), rcond=None)[0] > 0.5
    is_exact = np.array_equal(matrix @ chosen, totals)
    return ["".join(compress(alphabet, chosen))] if is_exact and chosen.mean() <= 0.5 else []


def _maximal_substrings(
    strings: list[str], is_wanted: Callable[[str], bool], share: float
) -> list[str]:
    """Lengthen the frequent substrings a character at a time, and keep those that grow no more."""
    minimum = max(MIN_REPEATS, share * len(strings))
    starts: list[Iterable[int]] = [range(len(string)) for string in strings]
    longest: Counter[str] = Counter()
    for length in range(1, MAX_STRING_LENGTH + 1):
        found = [
            {
                start: string[start : start + length]
                for start in offsets
                if start + length <= len(string)
            }
            for string, offsets in zip(strings, starts, strict=True)
        ]
        counts = Counter(
            substring for substrings in found for substring in set(substrings.values())
        )
        common = {substring: count for substring, count in counts.items() if count >= minimum}
        if not common:
            break
        for substring, count in common.items():
            for part in (substring[1:], substring[:-1]):
                if count >= SAME_SUPPORT * longest[part]:
                    longest.pop(part, None)
        longest.update(common)
        starts = [
            [start for start, substring in substrings.items() if substring in common]
            for substrings in found
        ]
    return _most_common(Counter({p: n for p, n in longest.items() if is_wanted(p)}), minimum)


def with_inputs(output: Column, inputs: list[Column]) -> list[tuple[str, str]]:
    """Pair some of the output's strings with all the text of their case's inputs, in lower case."""
    rows = []
    for case in _subsample(range(len(output.values))):
        given = "\0".join(t for column in inputs for t in _strings(column.values[case])).casefold()
        rows += [(string, given) for string in _strings(output.values[case])]
    return _subsample(rows)


def _strings(value: object) -> list[str]:
    if isinstance(value, list):
        return [string for item in value for string in _strings(item)]
    return [value] if isinstance(value, str) else []


def _subsample(items: Sequence[Item]) -> list[Item]:
    """Return at most MAX_ROWS items, at golden-ratio steps, which match no period in the data."""
    if len(items) <= MAX_ROWS:
        return list(items)
    return [items[int(step * GOLDEN_RATIO % 1 * len(items))] for step in range(MAX_ROWS)]


def _most_common(counts: Counter[str], minimum: float) -> list[str]:
    common = (string for string, count in counts.items() if count >= minimum)
    return sorted(common, key=lambda string: (-counts[string], -len(string), string))[
        :MAX_OF_A_KIND
    ]
