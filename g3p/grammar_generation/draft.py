"""Rules under construction, and their formatting as a grammar in the extended dialect."""

import re
import textwrap
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field

from g3p.grammar import used_alternatives

WIDTH = 120
START = "program"
OPENING_LINE = "%extended"
MAX_WEIGHT = 1000

# The weight of each alternative, by the head of its definition, such as `int(x=int)`.
Rules = dict[str, Counter[str]]

_SYMBOL = re.compile(r"<(\w+)(?:\(([\w=!,]+)\))?>")
_WORD = re.compile(rf"{_SYMBOL.pattern}|(?<![\w.\\])\w+")  # Matches a symbol too, to step over it.
_DEFINITION = re.compile(r"^<(\S+)> ::= ", re.MULTILINE)
_WEIGHT = re.compile(r"(.*?)(?: @(\d+))?", re.DOTALL)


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
    """Collects fragments. An alternative that no program can use is left out.

    The `user_names` of constants and helpers shadow the fragments' `variables` and functions.
    """

    user_names: Set[str] = frozenset()
    variables: Set[str] = frozenset()
    rules: Rules = field(default_factory=lambda: {START: Counter()})
    comments: dict[str, str] = field(default_factory=dict)

    def add(self, fragment: str) -> None:
        """Add the definitions of a fragment. Its terminals hold no bar with spaces around it."""
        _, *parts = _DEFINITION.split(fragment)
        for head, body in zip(parts[::2], parts[1::2], strict=True):
            self.add_alternatives(head, re.split(r"\s+\| ", body.strip()))

    def add_alternatives(self, head: str, alternatives: Iterable[str]) -> None:
        """Add code of ours. Rename shadowed variables, and drop calls of shadowed functions."""
        renamed = (_WORD.sub(self._unshadowed, alternative) for alternative in alternatives)
        self.add_verbatim(head, filter(self._is_unshadowed, renamed))

    def add_verbatim(self, head: str, alternatives: Iterable[str]) -> None:
        """Add alternatives just as they are. One that is already there gains their weight."""
        weights = self.rules.setdefault(head, Counter())
        for alternative in alternatives:
            match = _WEIGHT.fullmatch(alternative)
            assert match
            weights[match[1]] += int(match[2] or 1)

    def text(self, sections: Sequence[Section]) -> str:
        """Return the usable rules as BNF. The last section takes those that match no other."""
        keep = {START, *self.comments, *(section.stems[0] for section in sections)}
        rules = _inlined(_without_idle_parameters(_usable(self.rules)), keep)
        margin = min(max(map(len, rules)), 18) + len("<>")
        paragraphs: dict[Section, list[str]] = {section: [] for section in sections}
        names = list(dict.fromkeys(map(_name, rules)))
        for head in sorted(rules, key=lambda head: (names.index(_name(head)), "(" in head)):
            section = max(reversed(sections), key=lambda s: s.match_length(_name(head)))
            paragraphs[section] += commented(self.comments.get(head, ""))
            paragraphs[section] += _definition_lines(head, rules[head], margin)
        texts = (
            "\n".join(commented(s.comment) + lines) for s, lines in paragraphs.items() if lines
        )
        return "\n\n".join(texts) + "\n"

    def _unshadowed(self, word: re.Match[str]) -> str:
        name = word[0]
        while word[0] in self.variables and name in self.user_names:
            name += "_"
        return name

    def _is_unshadowed(self, alternative: str) -> bool:
        return self.user_names.isdisjoint(word[0] for word in _WORD.finditer(alternative))


def commented(text: str) -> list[str]:
    return textwrap.wrap(text, WIDTH, initial_indent="# ", subsequent_indent="# ")


def _name(head: str) -> str:
    return head.partition("(")[0]


def _usable(rules: Rules) -> Rules:
    """Return the alternatives that occur in some program."""
    heads = [head for head in rules if rules[head]]
    definitions = (f"<{head}> ::= {' | '.join(rules[head])}" for head in heads)
    used = used_alternatives("\n".join([OPENING_LINE, *definitions]))
    usable = {
        head: Counter(
            {a: w for at, (a, w) in enumerate(rules[head].items()) if (number, at) in used}
        )
        for number, head in enumerate(heads)
    }
    return {head: weights for head, weights in usable.items() if weights}


def _without_idle_parameters(rules: Rules) -> Rules:
    """Drop each condition that always holds, and each setting that no condition tests."""

    def items(texts: Iterable[str]) -> set[str]:
        lists = (symbol[2] for text in texts for symbol in _SYMBOL.finditer(text) if symbol[2])
        return {item for written in lists for item in written.split(",")}

    def parameter(item: str) -> str:
        return re.split("!?=", item)[0]

    settings = items(text for weights in rules.values() for text in weights)
    possible = settings | {f"{parameter(item)}=none" for item in settings}
    conditions = {c for c in items(f"<{head}>" for head in rules) if c.replace("!", "") in possible}
    tested = set(map(parameter, conditions))
    live = conditions | {item for item in settings if parameter(item) in tested}

    def trimmed(symbol: re.Match[str]) -> str:
        kept = [item for item in (symbol[2] or "").split(",") if item in live]
        return f"<{symbol[1]}({','.join(kept)})>" if kept else f"<{symbol[1]}>"

    result: Rules = {}
    for head, weights in rules.items():
        merged = result.setdefault(_SYMBOL.sub(trimmed, f"<{head}>")[1:-1], Counter())
        for text, weight in weights.items():
            merged[_SYMBOL.sub(trimmed, text)] += weight
    return result


def _inlined(rules: Rules, keep: Set[str]) -> Rules:
    """Inline each rule that has one alternative in every scope, unless it is in `keep`."""
    definitions = Counter(map(_name, rules))
    single = {
        head: next(iter(weights))
        for head, weights in rules.items()
        if len(weights) == 1 and definitions[head] == 1 and head not in keep
    }

    def expand(symbol: re.Match[str]) -> str:
        if symbol[1] not in single:
            return symbol[0]
        return _SYMBOL.sub(lambda inner: _with(inner, symbol[2]), _expanded(single[symbol[1]]))

    def _expanded(text: str) -> str:
        return _SYMBOL.sub(expand, text)

    result: Rules = {head: Counter() for head in rules if head not in single}
    for head, weights in result.items():
        for text, weight in rules[head].items():
            weights[_expanded(text)] += weight
    return result


def _with(symbol: re.Match[str], inherited: str | None) -> str:
    """Return the use, also setting the inherited parameters that it does not set itself."""
    items = (item for part in (inherited, symbol[2]) if part for item in part.split(","))
    settings = ",".join({item.partition("=")[0]: item for item in items}.values())
    return f"<{symbol[1]}({settings})>" if settings else symbol[0]


def _definition_lines(head: str, weights: Mapping[str, int], margin: int) -> Iterator[str]:
    """Format one definition, with as many alternatives on a line as fit."""

    rows: list[list[str]] = []
    for text, weight in weights.items():
        written = text if weight == 1 else f"{text} @{min(weight, MAX_WEIGHT)}"
        row = " | ".join([*rows[-1], written]) if rows else "\n"
        if "\n" in row or margin + len(" ::= ") + len(row) > WIDTH:
            rows.append([])
        rows[-1].append(written)
    for number, alternatives in enumerate(rows):
        start = f"{'':{margin}}   | " if number else f"{f'<{head}>':{margin}} ::= "
        yield start + " | ".join(alternatives).replace("\n", "\n" + " " * len(start))
