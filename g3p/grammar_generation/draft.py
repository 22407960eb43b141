"""Rules under construction, and their formatting as BNF text."""

import re
import textwrap
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field

WIDTH = 100
START = "program"

Fragment = Mapping[str, Sequence[str]]  # Alternatives, in BNF, by the name of their rule.

_SYMBOL = re.compile(r"<(\w+)>")
_WORD = re.compile(r"(?<![\w<.])\w+")  # Neither a rule's name nor a method's.


@dataclass(frozen=True)
class Section:
    """A comment, over the rules whose names are those stems or start with one of them."""

    comment: str
    stems: tuple[str, ...]

    def match_length(self, name: str) -> int:
        """Return the length of the longest stem that the rule's name starts with, or 0."""
        return max(len(stem) if f"{name}_".startswith(f"{stem}_") else 0 for stem in self.stems)


@dataclass
class Draft:
    """Collects fragments. An alternative that uses a rule which nobody adds is left out.

    The `user_names` of constants and helpers shadow the fragments' `variables` and functions.
    """

    user_names: Set[str] = frozenset()
    variables: Set[str] = frozenset()
    rules: dict[str, list[str]] = field(default_factory=dict)
    comments: dict[str, str] = field(default_factory=dict)

    def add(self, fragment: Fragment) -> None:
        """Add a fragment. Rename shadowed variables, and drop calls of shadowed functions."""
        for rule, alternatives in fragment.items():
            renamed = (_WORD.sub(self._unshadowed, alternative) for alternative in alternatives)
            self.extend(rule, (a for a in renamed if self.user_names.isdisjoint(_WORD.findall(a))))

    def extend(self, rule: str, alternatives: Iterable[str]) -> None:
        """Add alternatives just as they are."""
        self.rules.setdefault(rule, []).extend(alternatives)

    def text(self, sections: Sequence[Section]) -> str:
        """Return the reachable rules as BNF. The last section takes those that match no other."""
        rules = _inlined(
            _productive(self.rules), keep={*self.comments, *(s.stems[0] for s in sections)}
        )
        names = _reachable(rules)
        margin = max(map(len, names)) + len("<>")
        paragraphs: dict[Section, list[str]] = {section: [] for section in sections}
        for name in names:
            home = max(reversed(sections), key=lambda section: section.match_length(name))
            paragraphs[home] += commented(self.comments.get(name, ""))
            paragraphs[home] += _rule_lines(name, rules[name], margin)
        texts = (
            "\n".join(commented(s.comment) + lines) for s, lines in paragraphs.items() if lines
        )
        return "\n\n".join(texts) + "\n"

    def _unshadowed(self, word: re.Match[str]) -> str:
        name = word[0]
        while word[0] in self.variables and name in self.user_names:
            name += "_"
        return name


def commented(text: str) -> list[str]:
    return textwrap.wrap(text, WIDTH, initial_indent="# ", subsequent_indent="# ")


def _productive(rules: Mapping[str, list[str]]) -> dict[str, list[str]]:
    """Return the rules and alternatives from which some text can be derived."""
    productive: set[str] = set()

    def is_productive(alternative: str) -> bool:
        return productive.issuperset(_SYMBOL.findall(alternative))

    while found := [
        n for n, rule in rules.items() if n not in productive and any(map(is_productive, rule))
    ]:
        productive.update(found)
    return {
        name: list(filter(is_productive, rule))
        for name, rule in rules.items()
        if name in productive
    }


def _inlined(rules: Mapping[str, list[str]], keep: Set[str]) -> dict[str, list[str]]:
    """Inline each rule that has only one alternative, unless it is in `keep`."""

    def expand(symbol: re.Match[str]) -> str:
        first, *others = dict.fromkeys(rules[symbol[1]])
        return symbol[0] if others or symbol[1] in keep else _SYMBOL.sub(expand, first)

    return {name: [_SYMBOL.sub(expand, a) for a in rule] for name, rule in rules.items()}


def _reachable(rules: Mapping[str, list[str]]) -> list[str]:
    """Return the rules that the start leads to, in the order in which they were added."""
    reached, pending = {START}, [START]
    while pending:
        found = set(_SYMBOL.findall(" ".join(rules[pending.pop()]))) - reached
        reached |= found
        pending += found
    return [name for name in rules if name in reached]


def _rule_lines(name: str, alternatives: list[str], margin: int) -> Iterator[str]:
    """Format one rule. Short alternatives and repeats share a line."""
    alternatives = list(Counter(alternatives).elements())
    room = WIDTH - margin - len(" ::= ")
    short = len(" | ".join(alternatives)) <= room or not any(map(_SYMBOL.search, alternatives))
    rows = [[alternatives[0]]]
    for alternative in alternatives[1:]:
        fits = len(" | ".join([*rows[-1], alternative])) <= room
        if fits and (short or alternative == rows[-1][-1]):
            rows[-1].append(alternative)
        else:
            rows.append([alternative])
    for number, row in enumerate(rows):
        head = f"{'':{margin}}   | " if number else f"{f'<{name}>':{margin}} ::= "
        yield head + " | ".join(row).replace("\n", "\n" + " " * len(head))
