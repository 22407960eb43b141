"""Finding the notation of EBNF and of regular expressions, which BNF reads as text.

The patterns run on a masked copy of the grammar, in which only bare text is left as it is. Most of
what they find can also be meant as text, as in a grammar of regular expressions. So each use says
how often its programs must be invalid Python before it counts as a mistake.
"""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice, pairwise

from g3p.grammar import Grammar, Issue
from g3p.grammar.issues import Source
from g3p.grammar.syntax import scan

MAX_USES = 100
MAX_USE_LENGTH = 200
# The share of a use's programs that must be invalid, by how unlike Python it is.
CERTAIN, LIKELY, POSSIBLE = 0.0, 0.25, 1.0

# A masked token is the character for its kind, and then _FILL up to its length.
_SYMBOL, _QUOTED, _HEAD, _MARKER, _FILL = "\ue000\ue001\ue002\ue003\ue004"
_MASKS = {"SYMBOL": _SYMBOL, "QUOTED": _QUOTED, "HEAD": _HEAD}
_ITEM = re.compile(f"[{_SYMBOL}{_QUOTED}]{_FILL}*")
_OPERATOR = re.compile(r" ?\?|[+*](?![*=])|\{([1-9])(?:, ?([1-9]))?\}")
_NO_OPERAND = re.compile(rf" *(?:[|\n)\]}},;:{_HEAD}{_MARKER}]|@\d|\Z)")
_SPAN = r"(?:\d-\d|[a-z]-[a-z]|[A-Z]-[A-Z])"
_END = rf"(?:[0-9A-Za-z]|{_QUOTED}{_FILL}{_FILL})"
_DOTS = r" ?(?:\| ?)?(?:\.\.\.?|…) ?(?:\| ?)?"
_RANGE = re.compile(
    rf"\[{_SPAN}{{1,6}}\]|(?<![\w.])(?:[01]-9|a-z|A-Z|{_END}{_DOTS}{_END})(?![\w.{_FILL}])"
)
_NOT_A_LIST = re.compile(r"""['"]?(?:[,*/.]|(?:else|elif|and|or|not)\b|[+-]['"]?(?: |$))""")
_PAIRS = {"(": ")", "[": "]", "{": "}"}
_MEANINGS = {"": "a group", "?": "optional", "*": "a repetition", "+": "a repetition"}


@dataclass(frozen=True)
class EbnfUse:
    """A stretch of a grammar that looks like EBNF.

    Attributes:
        issue: A warning that points at it, and shows the BNF for it.
        productions: Those that it is part of.
        min_invalid_rate: CERTAIN, LIKELY or POSSIBLE.
    """

    issue: Issue
    productions: frozenset[int]
    min_invalid_rate: float


def find_ebnf(grammar: Grammar) -> list[EbnfUse]:
    """Return what looks like EBNF in the grammar's text, in the order of the file."""
    finder = _Finder(grammar)
    uses = islice(chain(finder.ranges(), finder.brackets(), finder.postfixes()), MAX_USES)
    return sorted(uses, key=lambda use: (use.issue.line, use.issue.column))


class _Finder:
    def __init__(self, grammar: Grammar) -> None:
        self.source = Source(grammar.text, grammar.path)
        self.text = self.source.text
        self.masked = "".join(map(_mask, scan(self.text)))
        self.names = set(map(grammar.written_name, grammar.rules))
        self.productions_at: dict[tuple[int, int], list[int]] = defaultdict(list)
        for number, production in enumerate(grammar.productions):
            self.productions_at[production.line, production.column].append(number)
        self.positions = sorted(self.productions_at)

    def ranges(self) -> Iterator[EbnfUse]:
        """Find `[1-3]`, `a-z`, `'a'..'f'` and `0 | ... | 9`, but not the subscript `xs[i-j]`."""
        for found in _RANGE.finditer(self.masked):
            start, stop = found.span()
            ends = re.findall("[0-9A-Za-z]", self.text[start:stop])
            spans = list(zip(ends[::2], ends[1::2], strict=False))
            if not spans or not all(re.fullmatch(_SPAN, f"{a}-{b}") and a < b for a, b in spans):
                continue
            if self._may_subtract(start, stop):
                continue
            options = [chr(code) for a, b in spans for code in range(ord(a), ord(b) + 1)]
            rate = CERTAIN if "-" in found[0] else LIKELY
            yield self._use(start, stop, "a range", options, rate)

    def brackets(self) -> Iterator[EbnfUse]:
        """Find `(a | b)`, `(a b)*`, `[a]` for an option and `{a}` for a repetition."""
        for cuts in self._bracketed():
            start, stop = cuts[0], cuts[-1] + 1
            options = [self.text[a + 1 : b].strip() for a, b in pairwise(cuts)]
            if not all(options):  # As in a rule that lists characters: `( | )`.
                continue
            opening, rate = self.masked[start], LIKELY if len(options) > 1 else POSSIBLE
            operator = {"(": "", "[": "?", "{": "*"}[opening]
            if opening == "(":
                is_call = self.masked[start - 1].isalnum()
                if not is_call and (use := self._with_operator(start, stop, options)):
                    yield use
                    continue
            if len(options) > 1 or self._is_no_display(start, stop, options[0]):
                yield self._use(start, stop, _MEANINGS[operator], options, rate, operator)

    def postfixes(self) -> Iterator[EbnfUse]:
        """Find `<a>+`, `<a>*`, `<a>?` and `<a>{1,3}`."""
        for item in _ITEM.finditer(self.masked):
            if use := self._with_operator(*item.span(), [self.text[item.start() : item.end()]]):
                yield use

    def _may_subtract(self, start: int, stop: int) -> bool:
        """Return whether what looks like a range is a likely difference: `xs[i-n]`, `[x-y]`."""
        text = self.masked[start:stop]
        if text[1] == "-":
            return not self._is_whole(start, stop)
        if not re.fullmatch(r"\[[^\W\d]-.\]", text) or text.lower() == "[a-z]":
            return False
        is_subscript = re.fullmatch(rf"[\w)\]{_FILL}]", self.masked[start - 1])
        return bool(is_subscript) or ord(text[3]) == ord(text[1]) + 1

    def _bracketed(self) -> Iterator[list[int]]:
        """Yield the offsets of each opening bracket, the bars inside it, and its closing one."""
        unclosed: list[list[int]] = []
        for found in re.finditer(rf"[()\[\]{{}}|{_HEAD}]", self.masked):
            if found[0] == _HEAD:
                unclosed.clear()
            elif found[0] in _PAIRS:
                unclosed.append([found.start()])
            elif unclosed and found[0] == "|":
                unclosed[-1].append(found.start())
            elif unclosed and found[0] == _PAIRS[self.masked[unclosed[-1][0]]]:
                cuts = [*unclosed.pop(), found.start()]
                if cuts[-1] - cuts[0] < MAX_USE_LENGTH:
                    yield cuts

    def _is_no_display(self, start: int, stop: int, inside: str) -> bool:
        """Return whether the brackets can hardly be those of a list, set, dict or subscript."""
        if self.masked[start] == "{":
            after_item = self.masked[max(start - 2, 0) : start].rstrip().endswith(_FILL)
            is_odd = after_item or bool(_NOT_A_LIST.match(inside))
            return is_odd and _SYMBOL in self.masked[start:stop] and ":" not in inside
        before_symbol = self.masked[stop : stop + 1] == _SYMBOL and bool(re.match("<.*>$", inside))
        return self.masked[start] == "[" and (before_symbol or bool(_NOT_A_LIST.match(inside)))

    def _with_operator(self, start: int, stop: int, options: list[str]) -> EbnfUse | None:
        """Return the use of a postfix operator on the item in that span, if one follows."""
        found = _OPERATOR.match(self.masked, stop)
        if not found:
            return None
        operator, end = found[0].strip(), found.end()
        if found[1]:
            counts = range(int(found[1]), max(int(found[1]), int(found[2] or 0)) + 1)
            repeats = [option * count for count in counts for option in options]
            return self._use(start, end, "a repetition", repeats, LIKELY)
        if operator == "?" or _NO_OPERAND.match(self.masked, end):
            rate = LIKELY
        elif self.masked[end] in (" ", ".", _QUOTED) or len(options) > 1:
            rate = POSSIBLE
        else:  # As in `<e>+<e>`.
            return None
        return self._use(start, end, _MEANINGS[operator], options, rate, operator)

    def _is_whole(self, start: int, stop: int) -> bool:
        """Return whether the span is all of its alternatives."""
        before = self.masked[max(start - MAX_USE_LENGTH, 0) : start].rstrip().rstrip(_FILL)
        after = self.masked[stop : stop + MAX_USE_LENGTH].lstrip()
        return before[-1:] in ("|", _HEAD) and after[:1] in ("|", _HEAD, "")

    def _use(
        self,
        start: int,
        stop: int,
        meaning: str,
        options: list[str],
        rate: float,
        operator: str = "",
    ) -> EbnfUse:
        repeats = operator in ("*", "+")
        name = "items" if repeats else "option" if operator else "choice"
        while name in self.names:
            name += "_"
        alternatives = ["''"] * (operator in ("?", "*")) + options * (operator != "*")
        alternatives += [f"{option}<{name}>" for option in options if repeats]
        body = _one_line(" | ".join(alternatives))
        advice = f"Write <{name}> in its place, and add the rule `<{name}> ::= {body}`."
        if repeats:
            advice += " Between statements, put {::}."
        elif self._is_whole(start, stop):
            advice = f"Write `{body}`."
        message = (
            f"`{_one_line(self.text[start:stop])}` is not {meaning}: BNF reads it as text"
            f"{', cut at each |' * ('|' in self.masked[start:stop])}. {advice} "
            "If text is meant, quote it."
        )
        first, last = (
            bisect_right(self.positions, self.source.position(at)) for at in (start, stop - 1)
        )
        positions = self.positions[max(first - 1, 0) : last]
        productions = frozenset(p for position in positions for p in self.productions_at[position])
        return EbnfUse(self.source.issue("warning", "ebnf", start, message), productions, rate)


def _mask(token: re.Match[str]) -> str:
    if token.lastgroup == "COMMENT":
        return " " * len(token[0])
    if token.lastgroup in _MASKS:
        return _MASKS[token.lastgroup].ljust(len(token[0]), _FILL)
    return re.sub(r"\{:|:\}", _MARKER * 2, re.sub(r"[^\S\n]", " ", token[0]))


def _one_line(text: str) -> str:
    return re.sub(r"\s*\n\s*", " ", text) if len(text) < 10 * MAX_USE_LENGTH else "..."
