"""The problems of PSB1 whose inputs are strings.

What the suite has a program print is one string here, with no newline at its end.
"""

import string
from collections import Counter
from itertools import permutations, product

from g3p.problems.builtin import BUILTIN_PROBLEMS, solutions
from g3p.problems.suites.definition import Group, problem
from g3p.problems.suites.draws import GRAPHIC, LOWERCASE, PRINTABLE, VISIBLE, Draws

_TERMINATORS = ".!?"
_WITHOUT_CAPITALS = "".join(character for character in PRINTABLE if not character.isupper())


@problem(
    Group(88, 1000, lambda rng: rng.text(rng.integer(2, 50), VISIBLE)),
    edges=["", " ", "\t", "\n", "?", "@", "A", "~", "  ", "ok", " " * 50, "~" * 50],
    literals=("Check sum is ", " ", 64),
)
def checksum(text: str) -> str:
    """A sentence with the character whose code is 32 plus the sum of the codes modulo 64."""
    return f"Check sum is {chr(32 + sum(map(ord, text)) % 64)}"


def _draw_three_strings(rng: Draws) -> tuple[str, ...]:
    return tuple(rng.text(rng.integer(0, 49), VISIBLE) for _ in range(3))


@problem(
    Group(3, 100, lambda rng: (rng.text(rng.integer(0, 49), VISIBLE),) * 3),
    Group(25, 200, lambda rng: tuple(sorted(_draw_three_strings(rng), key=len))),
    Group(50, 700, _draw_three_strings),
    edges=[
        *product(("", "k"), repeat=3),
        *permutations(("", "z", "no")),
        *permutations(("up", "cat", "a bird")),
        *(("ab", "ab", "abc"), ("ab", "abc", "xyz")),
    ],
)
def compare_string_lengths(first: str, second: str, third: str) -> bool:
    """Whether three strings are each longer than the one before."""
    return len(first) < len(second) < len(third)


@problem(
    Group(68, 1000, lambda rng: rng.text(rng.integer(1, 20), VISIBLE)),
    edges=[
        *("", *"azAZ!?5 \n\t@[`{"),
        *("!!", "go", "Q!", "!q", "4%", "Hi!", "a b", "!x!y!"),
        *(pattern * (20 // len(pattern)) for pattern in ("!", "m", " ", "#", "k!", "R2", "!.")),
        *("Oh! " * 5, "e\n!\t" * 5),
    ],
    literals=("!",),
)
def double_letters(text: str) -> str:
    """Write each letter twice, and each exclamation mark three times."""
    return "".join(c * (2 if c.isalpha() else 3 if c == "!" else 1) for c in text)


def _draw_pig_latin(rng: Draws) -> str:
    return " ".join(rng.mixed_text(rng.integer(3, 50), LOWERCASE, (" ", 0.2)).split())


@problem(
    Group(167, 1000, _draw_pig_latin),
    edges=[
        *("", *"aeioubmyz", "at", "go", "ay", "ya", "egg", "pig", "you", "string", "aeiou"),
        *("a b", "b a", "o u", "s t", "eat it up", "big red bus", "an old dog is in"),
        *("under the ice", "why try", "u" * 50, "w" * 50, " ".join("e" * 25), " ".join("n" * 25)),
        " ".join(LOWERCASE[:25]),
    ],
    literals=("ay", "aeiou", *"aeiou", " "),
)
def pig_latin(text: str) -> str:
    """Move a consonant that starts a word to its end, and add ay to every word."""
    words = (word if word[0] in "aeiou" else word[1:] + word[0] for word in text.split())
    return " ".join(word + "ay" for word in words)


@problem(
    Group(70, 1000, lambda rng: rng.mixed_text(rng.integer(2, 20), PRINTABLE, (" ", 0.2))),
    edges=[
        *("", "g", "7", "~"),
        *("".join(text) for length in (1, 2, 3) for text in product(" w", repeat=length)),
        *("a b c", "two  gaps", " both ends ", "no_gap", "\\n", "1 + 2 = 3"),
        *(pattern * (20 // len(pattern)) for pattern in (" ", "e", "e ", " e", "ab  ", "Tea! ")),
    ],
    literals=(" ", "\n"),
)
def replace_space_with_newline(text: str) -> tuple[str, int]:
    """A string with newlines for its spaces, and the number of its other characters."""
    return text.replace(" ", "\n"), len(text) - text.count(" ")


@problem(
    Group(150, 974, lambda rng: rng.text(rng.integer(2, 20), VISIBLE)),
    edges=[
        *LOWERCASE,
        *("", " ", "\t", "\n", "7", "?", "@[`{", "~!", "12345"),  # @[`{ lie beside the letters.
        *("Kk", "ZQ", "ox", "to be", "Quiz\nJinx", "w-h-y", "Fjord", "VEX", "a1b2c3"),
        *(string.ascii_uppercase[:13], string.ascii_uppercase[13:]),
        *(character * 20 for character in "zeD."),
    ],
    fixed_tests=string.ascii_uppercase,
    constants=BUILTIN_PROBLEMS["scrabble-score"].constants,
)
def scrabble_score(text: str) -> int:
    """The Scrabble score of a string."""
    return solutions.scrabble_score(text)[0]


def _draw_similar_strings(rng: Draws, shortest: int) -> tuple[str, ...]:
    text = rng.text(rng.integer(shortest, 10), GRAPHIC)
    other = "".join(rng.choice(GRAPHIC) if rng.chance(0.4) else c for c in text)
    lost = rng.choice((0, 0, 0, 1, 1, rng.integer(0, len(text))))
    return tuple(rng.shuffled((text, other[: len(other) - lost])))


@problem(
    Group(170, 0, lambda rng: _draw_similar_strings(rng, 2)),
    Group(0, 2000, lambda rng: _draw_similar_strings(rng, 1)),
    edges=[
        *product(("", "x", "X", "xy"), repeat=2),
        *(("cold", other) for other in ("cold", "bold", "colt", "warm", "co", "colder", "old")),
        *(("ab", "ba"), ("012", "120"), ("!~", "~!"), ("z", "0123456789")),
        *(("0123456789", other) for other in ("0123456789", "9876543210", "012345678#")),
    ],
    literals=(" ", "\n"),
)
def string_differences(first: str, second: str) -> str:
    """A line with the index and both characters for each place where two strings differ."""
    pairs = enumerate(zip(first, second, strict=False))
    return "\n".join(f"{index} {a} {b}" for index, (a, b) in pairs if a != b)


def _draw_strings(rng: Draws) -> list[str]:
    return [rng.text(length, VISIBLE) for length in rng.integers(rng.integer(1, 50), 0, 50)]


@problem(
    Group(90, 1000, _draw_strings),
    edges=[
        *([], [""], ["", ""], [""] * 50, ["q"], ["", "four"], ["four", ""]),
        *(["a", "bb", "ccc"], [" ", "\n\t", ""], ["#" * 50, "ten  chars"]),
    ],
)
def string_lengths_backwards(texts: list[str]) -> str:
    """The lengths of a list's strings from the last to the first, one to a line."""
    return "\n".join(str(len(text)) for text in reversed(texts))


def _draw_super_anagrams(rng: Draws) -> tuple[str, str]:
    text = rng.text(rng.integer(1, 20), LOWERCASE)
    letters = [rng.choice(LOWERCASE) if rng.chance(0.1) else letter for letter in text]
    other = "".join(rng.sample(letters, rng.integer(1, len(text))))
    return (other, text) if rng.chance(0.8) else (text, other)


@problem(
    Group(170, 2000, _draw_super_anagrams),
    edges=[
        *product(("", "n", "nn", "on"), repeat=2),
        *(("stare", other) for other in ("tears", "star", "roasted", "stair", "stare")),
        *(("n", "m"), ("aab", "abb"), ("aab", "baba"), ("letter", "alert"), ("tee", "letter")),
        *(("k" * 20, "k" * 19), ("k" * 19, "k" * 20)),
        *((LOWERCASE[:20], LOWERCASE[19::-1]), (LOWERCASE[:20], LOWERCASE[1:21])),
    ],
)
def super_anagrams(first: str, second: str) -> bool:
    """Whether the second string has at least as many of every letter as the first."""
    return all(second.count(letter) >= first.count(letter) for letter in first)


def _draw_syllables(rng: Draws) -> str:
    return rng.mixed_text(rng.integer(1, 20), _WITHOUT_CAPITALS, ("aeiouy", 0.2))


@problem(
    Group(83, 1000, _draw_syllables),
    edges=["", *"aeiouyt 4", "aeiouy", "rhythm", "queue", "pssst!", "o" * 20, "x" * 20, "la" * 10],
    literals=("The number of syllables is ", "aeiouy", *"aeiouy"),
)
def syllables(text: str) -> str:
    """A sentence with the number of vowels in a string, counting y."""
    return f"The number of syllables is {sum(character in 'aeiouy' for character in text)}"


def _draw_word_stats(rng: Draws) -> str:
    others = ("\t", 0.02), ("\n", 0.045), (" ", 0.2), (_TERMINATORS, 0.105)
    text = rng.mixed_text(rng.integer(1, 100), GRAPHIC, *others)
    if set(text).isdisjoint(_TERMINATORS):
        index = rng.integer(0, len(text) - 1)
        return text[:index] + rng.choice(_TERMINATORS) + text[index + 1 :]
    return text


@problem(
    Group(64, 1000, _draw_word_stats),
    edges=[
        *(form.format(mark) for form in ("{}", "a{}", "{}a", " {} ") for mark in _TERMINATORS),
        *("\t.", "!\n", "...", "?!", ". . .", "Go.", "Go on.", "Go. On.", "one\ttwo\nthree four?"),
        *("No end. Here", "3.14 is pi!", "a bb ccc dddd.", "wide    gap!", "\n\nWho?\n\nMe.\n"),
        *("." * 100, "w" * 99 + "!", "?" + " " * 99, "\n" * 99 + ".", ". " * 50, "a " * 49 + "b?"),
        *("Hi! " * 25, "Is it so? " * 10, "x\ty\nz. " * 14, "m" * 49 + " " + "n" * 49 + "."),
    ],
    literals=(
        *(*_TERMINATORS, " ", "\t", "\n", []),
        *("words of length ", "number of sentences: ", "average sentence length: ", ": "),
    ),
)
def word_stats(text: str) -> str:
    """A text's counts of words by length and of sentences, and the mean length of a sentence."""
    counts, sentences = Counter(map(len, text.split())), sum(map(text.count, _TERMINATORS))
    lines = [f"words of length {size}: {counts[size]}" for size in range(1, max(counts) + 1)]
    lines.append(f"number of sentences: {sentences}")
    lines.append(f"average sentence length: {round(counts.total() / sentences, 10)}")
    return "\n".join(lines)


def _draw_x_word_lines(rng: Draws) -> tuple[str, int]:
    text = rng.mixed_text(rng.integer(1, 100), PRINTABLE, (" ", 0.15), ("\n", 0.05))
    return text, rng.choice((1, 2, 3) * 3 + (4, 5) * 2 + (6, 7, 8, 9, 10))


@problem(
    Group(104, 2000, _draw_x_word_lines),
    edges=[
        *product(("", " ", "\n", "k", "word", " k ", "\nk\n", "a b", "a\nb", "a \n b"), (1, 2)),
        *product(("one two three four five six", "  up\n\ndown  in\nout "), (1, 2, 3, 4, 6, 10)),
        *product(("i " * 50, "j\n" * 50, "ab  \n" * 20), (1, 3, 7, 10)),
        *((" " * 100, 5), ("#" * 100, 5)),
    ],
    literals=(" ", "\n"),
)
def x_word_lines(text: str, count: int) -> str:
    """The words of a text, a given number to a line."""
    words = text.split()
    return "\n".join(" ".join(words[at : at + count]) for at in range(0, len(words), count))
