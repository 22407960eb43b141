"""The lexer and parser of BNF, which divide a text into rules, alternatives and lexemes.

Every text parses: what is wrong with it stays in the lexemes, for `checks` to report. Each pattern
can match in only one way, so matching takes linear time.
"""

import re
from collections.abc import Callable, Iterator
from functools import cache
from itertools import groupby
from typing import Any, NamedTuple

from lark import Token
from lark.common import LexerConf, ParserConf
from lark.grammar import NonTerminal, Rule, Terminal
from lark.lexer import PatternRE, TerminalDef
from lark.parser_frontends import ParsingFrontend

NAME = r"[^\s<>|]+"
DIRECTIVE = "%extended"  # As the first line, it turns on the extended dialect.
_SINGLE = r"'[^'\\\n]*(?:\\[\s\S][^'\\\n]*)*"
_DOUBLE = _SINGLE.replace("'", '"')

# Where two match, the earlier one wins.
_TOKENS = {
    "HEAD": rf"(?<![^\n])[^\S\n]*<{NAME}>\s*::=",
    "SYMBOL": f"<{NAME}>",
    "QUOTED": f"{_SINGLE}'|{_DOUBLE}\"",
    "UNCLOSED": f"{_SINGLE}|{_DOUBLE}",
    "BARE": rf"""(?:[^'"<|#\n\\]+|\\[\\'"]?|<(?!{NAME}>))+""",
    "BAR": r"\|",
    "BREAK": r"\n+",
    "COMMENT": r"#[^\n]*",
}
# The grammar of BNF, as `name: (first, repeats)` for `name ::= first | name repeat`.
# The value of each non-terminal is a flat list.
_LIST_RULES = {
    "file": ("body", ["HEAD body"]),
    "body": ("alternative", ["BAR alternative"]),
    "alternative": ("", ["SYMBOL", "QUOTED", "UNCLOSED", "BARE", "BREAK"]),
}

_WHITESPACE = re.compile(r"\s")


class Parameter(NamedTuple):
    """An `x=int` that a use sets, or an `x=int` or `x!=int` that a rule's head tests."""

    name: str
    value: str
    negated: bool
    offset: int

    def __str__(self) -> str:
        return f"{self.name}{'!=' if self.negated else '='}{self.value}"


class Lexeme(NamedTuple):
    """A stretch of an alternative's text, with its brackets or quotes.

    `kind` is SYMBOL (`<name>`), QUOTED, UNCLOSED (a quote that its line never closes) or BARE.
    `parameters` are those that a symbol sets, in the extended dialect.
    """

    kind: str
    text: str
    offset: int
    parameters: tuple[Parameter, ...] = ()

    @property
    def inside(self) -> str:
        """What stands between the angle brackets or the quotes."""
        return self.text[1:-1]

    @property
    def name(self) -> str:
        """The name of the rule that a symbol uses."""
        return self.text[1 : self.text.index("(") if self.parameters else -1]

    @property
    def end(self) -> int:
        return self.offset + len(self.text)


Line = list[Lexeme]


class Alternative(NamedTuple):
    """The lines of one alternative, without the white space around them.

    An empty alternative has no lines, and the offset of the `|` or `::=` next to it.
    """

    lines: list[Line]
    offset: int
    weight: int = 1

    @property
    def text(self) -> str:
        """The alternative as it was typed, without comments, indentation and weight."""
        return "\n".join(["".join([lexeme.text for lexeme in line]) for line in self.lines])

    def lexemes(self, *kinds: str) -> Iterator[Lexeme]:
        """Yield the lexemes of those kinds, from all the lines."""
        return (lexeme for line in self.lines for lexeme in line if lexeme.kind in kinds)


class Definition(NamedTuple):
    """A rule as it stands in the text. `offset` is that of its name's `<`.

    As in PonyGE2, empty alternatives are skipped, unless the rule has no other. `stray_bars` holds
    the offset of a bar beside each of them, but not of one that opens the rule.
    """

    name: str
    offset: int
    alternatives: list[Alternative]
    conditions: tuple[Parameter, ...] = ()
    stray_bars: tuple[int, ...] = ()

    @property
    def head(self) -> str:
        """The name with its conditions, such as `int(x!=none)`."""
        conditions = ",".join(map(str, self.conditions))
        return f"{self.name}({conditions})" if conditions else self.name


class SyntaxTree(NamedTuple):
    """A whole file. `preamble` is what stands before the first rule, and should be empty.

    `extended` says that the file opens with DIRECTIVE, which is then left out of the preamble.
    Its weights and parameters are still unread: see `g3p.grammar.extended.notation`.
    """

    preamble: list[Alternative]
    definitions: list[Definition]
    extended: bool = False


def parse_syntax(text: str) -> SyntaxTree:
    """Parse a text whose lines end in `\\n`. This never raises."""
    preamble, *rest = _parser().parse(text)
    definitions = list(map(_definition, rest[::2], rest[1::2]))
    first, *others = _alternatives(preamble, opening=0)
    extended = first.text.partition("\n")[0] == DIRECTIVE
    if extended:
        lines = first.lines[1:]
        offset = lines[0][0].offset if lines else others[0].offset if others else 0
        first = Alternative(lines, offset)
    return SyntaxTree([first, *others], definitions, extended)


def scan(text: str) -> Iterator[re.Match[str]]:
    """Yield the tokens without parsing, which is much faster. `lastgroup` is a token's kind."""
    return re.finditer("|".join(f"(?P<{kind}>{form})" for kind, form in _TOKENS.items()), text)


@cache
def _parser() -> ParsingFrontend:
    """Build an LALR parser from lark's parts.

    `Lark(text)` would first build a parser for lark's own notation, which takes several times as
    long as reading a grammar, at the start of every run.
    """
    tokens = [
        TerminalDef(name, PatternRE(pattern), priority=-rank)
        for rank, (name, pattern) in enumerate(_TOKENS.items())
    ]
    actions: dict[Any, Callable[[list[Any]], list[Any]]] = {}
    for name, (first, repeats) in _LIST_RULES.items():
        actions[_rule(name, first)] = list
        actions.update({_rule(name, f"{name} {repeat}"): _extend for repeat in repeats})
    lexer = LexerConf(tokens, re, ignore=["COMMENT"], skip_validation=True)
    parser = ParserConf(list(actions), actions, ["file"])
    lexer.lexer_type, parser.parser_type = "basic", "lalr"
    return ParsingFrontend(lexer, parser, None)


def _rule(name: str, expansion: str) -> Rule:
    symbols = [Terminal(s) if s in _TOKENS else NonTerminal(s) for s in expansion.split()]
    return Rule(NonTerminal(name), symbols)


def _extend(children: list[Any]) -> list[Any]:
    items: list[Any] = children[0]
    items.extend(children[1:])
    return items


def _definition(head: Token, body: list[Any]) -> Definition:
    start, left, right = head.start_pos or 0, head.index("<"), head.index(">")
    alternatives = _alternatives(body, opening=start + len(head) - len("::="))
    written = [each for each in alternatives if each.lines]
    bars = dict.fromkeys(each.offset for each in alternatives[1:] if written and not each.lines)
    name = head[left + 1 : right]
    return Definition(name, start + left, written or alternatives[:1], stray_bars=tuple(bars))


def _alternatives(body: list[Any], opening: int) -> list[Alternative]:
    """Split a body at its bars. An empty alternative is placed at the bar after it, else before."""
    bars = [bar.start_pos for bar in body[1::2]]
    offsets = [*bars, bars[-1] if bars else opening]
    alternatives = []
    for tokens, offset in zip(body[::2], offsets, strict=True):
        lines = _lines(tokens)
        alternatives.append(Alternative(lines, lines[0][0].offset if lines else offset))
    return alternatives


def _lines(tokens: list[Token]) -> list[Line]:
    runs = groupby(tokens, key=lambda token: token.type == "BREAK")
    lines = (_strip([_lexeme(token) for token in run]) for is_break, run in runs if not is_break)
    return [line for line in lines if line]


def _lexeme(token: Token) -> Lexeme:
    # Outside quotes, tabs and no-break spaces are white space from an editor or a web page.
    text = _WHITESPACE.sub(" ", token.value) if token.type == "BARE" else token.value
    return Lexeme(token.type, text, token.start_pos or 0)


def _strip(line: Line) -> Line:
    """Return the line without the unquoted spaces at its ends."""
    if line[0].kind == "BARE":
        text = line[0].text.lstrip()
        line[0] = Lexeme("BARE", text, line[0].end - len(text))
    if line[-1].kind == "BARE":
        line[-1] = Lexeme("BARE", line[-1].text.rstrip(), line[-1].offset)
    return [lexeme for lexeme in line if lexeme.text]
