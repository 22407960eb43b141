"""The problems of PSB2 whose inputs are strings."""

import re
import string
from itertools import pairwise, product

from g3p.problems.suites.definition import Group, problem
from g3p.problems.suites.draws import GRAPHIC, LOWERCASE, PRINTABLE, Draws

_COLORS = "BRWYOG"
_PINS = "-123456789X"  # The mark for each number of pins.


def _two_balls(first: int, second: int) -> str:
    """Write two balls. As in the suite's files, a miss that is followed by a spare is `0/`."""
    is_spare = first < 10 and first + second == 10
    return f"{first}/" if is_spare else _PINS[first] + _PINS[second]


def _draw_bowling(rng: Draws) -> str:
    game = ""
    for _ in range(10):
        first = rng.integer(0, 10)
        game += "X" if first == 10 else _two_balls(first, rng.integer(0, 10 - first))
    if game[-1] == "X":
        return game + _two_balls(rng.integer(0, 10), rng.integer(0, 10))
    return game + rng.choice(_PINS) if game[-1] == "/" else game


@problem(
    Group(179, 2000, _draw_bowling),
    edges=[
        *("--" * 10, "X" * 12, "5/" * 10 + "5", "9/" * 10 + "X", "1/" * 10 + "-"),
        *("11" * 10, "9-" * 10, "-9" * 10, "X4/" * 5 + "X"),
        *(marks + "--" * 8 for marks in ("X--", "X34", "6/--", "6/34", "7---", "XX")),
        *("--" * 9 + ending for ending in ("-3", "X--", "X27", "X8/", "XXX", "3/6")),
    ],
    literals=(*"-X/123456789", 10),
)
def bowling(game: str) -> int:
    """The score of a game of ten-pin bowling, from its marks."""
    balls: list[int] = []
    for mark in game.replace("0", "-"):
        balls.append(10 - balls[-1] if mark == "/" else _PINS.index(mark))
    score = start = 0
    for _ in range(10):
        has_bonus = balls[start] + balls[start + 1] >= 10
        score += sum(balls[start : start + 2 + has_bonus])
        start += 1 if balls[start] == 10 else 2
    return score


def _draw_camel_case(rng: Draws) -> str:
    length, text = rng.integer(1, 20), ""
    while len(text) < length:
        text += rng.text(rng.integer(1, 5), LOWERCASE) + ("-" if rng.chance(0.66) else " ")
    return text[:length].rstrip("- ")


@problem(
    Group(189, 2000, _draw_camel_case),
    edges=[
        *("", "q", "plain", "z" * 20, "x-y", "x y", "snake-oil", "snake oil"),
        *("-".join("klmnopqrst"), " ".join("klmnopqrst"), "one-two and-so-on"),
    ],
    literals=("-", " "),
)
def camel_case(text: str) -> str:
    """Turn each kebab-case word of a string into camelCase."""
    return re.sub("-(.)", lambda match: match[1].upper(), text)


def _draw_indices_of_substring(rng: Draws, shortest: int, longest: int) -> tuple[str, str]:
    target = rng.text(int(rng.choice("111222233334456")), PRINTABLE)
    length, probability, text = rng.integer(shortest, longest), rng.uniform(0, 0.8), ""
    while len(text) < length:
        text += target if rng.chance(probability) else rng.choice(PRINTABLE)
    return text[:length], target


@problem(
    Group(40, 1000, lambda rng: _draw_indices_of_substring(rng, 1, 10)),
    Group(140, 1000, lambda rng: _draw_indices_of_substring(rng, 11, 20)),
    edges=[
        *(("k", "k"), ("k", "K"), ("k", "kk"), ("ab", "abcdef"), ("same", "same"), ("  ", " ")),
        *(("z" * 20, "z" * count) for count in (1, 2, 6)),
        *(("banana", target) for target in ("a", "b", "ana", "na", "nab", "x")),
        *(("xyxyxyxyx", "xyx"), ("1.2.3", "."), ("((a))", "))"), ("to be or to", "to")),
        ("nothing to find here", "ereh"),
    ],
    literals=(0, 1, [], ""),
)
def indices_of_substring(text: str, target: str) -> list[int]:
    """Every index at which a target starts in a text, with overlaps."""
    return [index for index in range(len(text)) if text.startswith(target, index)]


@problem(
    Group(10, 200, lambda rng: (rng.text(4, _COLORS),) * 2),
    Group(170, 1800, lambda rng: (rng.text(4, _COLORS), rng.text(4, _COLORS))),
    edges=[
        *(("GGGG", guess) for guess in ("GGGG", "OOOO", "GOOO", "OGGG")),
        *(("BRWY", guess) for guess in ("BRWY", "YWRB", "RBWY", "BWYR", "OGOG", "BBBB", "OBGG")),
        *(("OOWW", guess) for guess in ("WWOO", "OWOW", "WOOO", "WBBB", "OOWR")),
        *(("YYYR", guess) for guess in ("RYYY", "RRRY", "RRRR", "GBRY")),
    ],
    literals=(0, 1, *_COLORS),
)
def mastermind(code: str, guess: str) -> tuple[int, int]:
    """The white and the black pegs that a guess earns in Mastermind."""
    black = sum(a == b for a, b in zip(code, guess, strict=True))
    return sum(min(code.count(color), guess.count(color)) for color in set(code)) - black, black


@problem(
    Group(185, 2000, lambda rng: rng.text(rng.integer(1, 100), PRINTABLE)),
    edges=[
        *("m", " ", "7", "up", "  ", "!?", "cat", "a b", " x ", "four", "a  b", "ab c"),
        *("seven", "middle", "one two"),
    ],
    literals=(0, 1, 2, ""),
)
def middle_character(text: str) -> str:
    """The middle character of a string, or the middle two."""
    return text[(len(text) - 1) // 2 : len(text) // 2 + 1]


def _draw_paired_digits(rng: Draws) -> str:
    probability, digits = rng.random(), rng.choice(string.digits)
    for _ in range(rng.integer(1, 19)):
        digits += digits[-1] if rng.chance(probability) else rng.choice(string.digits)
    return digits


@problem(
    Group(160, 2000, _draw_paired_digits),
    edges=[
        *(digit * 2 for digit in string.digits),
        *("01", "10", "27", "54", "89", "90"),
        *("".join(digits) for digits in product("38", repeat=3)),
        *("000", "999", "007", "700", "110", "456", "606", "922"),
        *("0" * 20, "1" * 20, "9" * 20, "47" * 10, "5566" * 5, string.digits * 2),
        *("".join(digit * 2 for digit in string.digits), "8" + "12" * 9 + "8"),
    ],
    literals=(0,),
)
def paired_digits(digits: str) -> int:
    """The sum of the digits in a string that equal the next one."""
    return sum(int(digit) for digit, following in pairwise(digits) if digit == following)


def _draw_solve_boolean(rng: Draws) -> str:
    steps = (rng.choice(("&t", "&f", "|t", "|f")) for _ in range(rng.integer(1, 19)))
    return rng.choice("tf") + "".join(steps)


@problem(
    Group(190, 2000, _draw_solve_boolean),
    edges=["t", "f", *map("".join, product("tf", "&|", "tf"))],
    literals=(True, False, *"tf&|"),
)
def solve_boolean(expression: str) -> bool:
    """The value of an expression of t, f, & and |, taken from left to right."""
    value = expression[0] == "t"
    for operator, operand in zip(expression[1::2], expression[2::2], strict=True):
        value = (value and operand == "t") if operator == "&" else (value or operand == "t")
    return value


def _draw_spin_words(rng: Draws) -> str:
    length, text = rng.integer(1, 20), ""
    while len(text) < length:
        text += rng.text(rng.integer(1, 8 if rng.chance(0.8) else 16), LOWERCASE) + " "
    return text[:length].rstrip()


@problem(
    Group(170, 2000, _draw_spin_words),
    edges=[
        *(LOWERCASE[:length] for length in (*range(8), 16, 20)),
        *("noon", "level", "redder", "kayak trip", "never odd or even"),
        *("i o", "a b c d e f g h i j", "lamp post", "lamps post", "lamp posts", "lamps posts"),
        *("four five nine zero", "three seven eight", "go around it", "planet of stones"),
        *("x marks", "marks x", "tiny enormous cat", "wonderful afternoon", "ab cde fghi jklmn"),
    ],
    literals=(4, 5, " "),
)
def spin_words(text: str) -> str:
    """Reverse each word of five or more letters."""
    return " ".join(word[::-1] if len(word) >= 5 else word for word in text.split(" "))


def _draw_substitution_cipher(rng: Draws) -> tuple[str, str, str]:
    size = rng.integer(1, 26)
    plain, cipher = ("".join(rng.sample(LOWERCASE, size)) for _ in range(2))
    return plain, cipher, rng.text(rng.integer(0, 26), plain)


@problem(
    Group(190, 2000, _draw_substitution_cipher),
    edges=[
        *(("", "", ""), ("p", "q", ""), ("p", "p", "p"), ("p", "q", "p"), ("m", "w", "m" * 26)),
        *(("on", "no", "noon"), ("tea", "xyz", "eat")),
        (LOWERCASE, LOWERCASE, "unchanged"),
        (LOWERCASE, LOWERCASE[::-1], LOWERCASE),
        (LOWERCASE, LOWERCASE[3:] + LOWERCASE[:3], "crossingtherubicon"),
    ],
    literals=("", 0),
)
def substitution_cipher(plain: str, cipher: str, message: str) -> str:
    """Replace each letter of a message by the one at its place in a second alphabet."""
    return "".join(cipher[plain.index(letter)] for letter in message)


@problem(
    Group(194, 2000, lambda rng: rng.text(rng.integer(0, 200), GRAPHIC)),
    edges=[(GRAPHIC * 3)[:length] for length in (0, 1, 139, 140, 141, 200)],
    literals=(
        *(0, 140, "You didn't type anything", "Too many characters"),
        *("Your tweet has ", " characters"),
    ),
)
def twitter(tweet: str) -> str:
    """Say that a tweet is empty, or over 140 characters, or else how long it is."""
    if not tweet:
        return "You didn't type anything"
    return "Too many characters" if len(tweet) > 140 else f"Your tweet has {len(tweet)} characters"
