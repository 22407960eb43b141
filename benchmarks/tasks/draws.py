"""What tasks are, and the random values that they are made of."""

from collections.abc import Callable
from random import Random
from typing import Any

Row = dict[str, Any]  # The last column is the output.
Task = Callable[[Random], Row]

FIRST_NAMES = (
    "Émile Zoë Anna José Björn Chloé Łukasz Mary Ömer Inès Tom Álvaro Priya Wei Søren Noor Ángela "
    "Kofi Hana Renée Ivan Yuki François Lea Mateo Özlem Sam Dagný Olu Grace"
)
LAST_NAMES = (
    "Müller García Smith Dvořák Åberg Nguyen Öztürk Rossi Lefèvre Kowalski Ito Núñez Brown Šimek "
    "Okafor Jensen Álvarez Patel Weiß Costa Haddad Novák Kim Eriksson Çelik Moreau Lee Tóth"
)
WORDS = (
    "the a café is open on naïve river runs past old mill we walked to über market and bought "
    "crème fresh bread señor said it was late green tea with honey jalapeño soup for two"
)


def word_from(random: Random, words: str = WORDS) -> str:
    return random.choice(words.split())


def letters(random: Random, min_length: int, max_length: int) -> str:
    return "".join(
        random.choices("abcdefghijklmnopqrstuvwxyz", k=random.randint(min_length, max_length))
    )


def integers(random: Random, low: int, high: int) -> list[int]:
    return [random.randint(low, high) for _ in range(random.randint(1, 8))]
