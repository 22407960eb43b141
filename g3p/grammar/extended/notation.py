"""Reading `@3` and `<int(x=int)>`, which the parser leaves as bare text and as part of a name."""

import re
from collections.abc import Iterator

from g3p.grammar.checks.limits import MAX_WEIGHT
from g3p.grammar.issues import Issue, Source
from g3p.grammar.syntax import Alternative, Definition, Lexeme, Parameter, SyntaxTree

PARAMETER_FORM = "`<name(x=a,y=b)>`"

_WEIGHT = re.compile(r"(?<![^ ])@([^ @]*| +[\d.]+)\Z")  # Or an attempt at one.
_WHOLE_NUMBER = re.compile(r"0*([1-9][0-9]{0,8})")
_PARAMETER = re.compile(r"(\w+)(!?=)(\w+)")
_WITH_PARAMETERS = re.compile(r"([^()]+)\(([^()]*)\)")
# A name with parameters that the lexer took for text: it has spaces, or it is not closed.
_BROKEN_SYMBOL = re.compile(r"< *[^ <>()]+ *\( *\w+ *!?=(?!=)[^<>()]*\) *>|<[^ <>()]+\(\w+!?=(?!=)")


def read_notation(tree: SyntaxTree, source: Source) -> tuple[SyntaxTree, list[Issue]]:
    """Return the tree with its weights, conditions and parameters filled in, and their errors."""
    reader = _NotationReader(source)
    definitions = [reader.definition(definition) for definition in tree.definitions]
    for alternative in tree.preamble:
        for lexeme in alternative.lexemes("BARE"):
            reader.lexeme(lexeme)
    return tree._replace(definitions=definitions), reader.errors


class _NotationReader:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.errors: list[Issue] = []

    def definition(self, definition: Definition) -> Definition:
        conditions = self._parameters(definition.name, definition.offset)
        name = definition.name.partition("(")[0] if conditions else definition.name
        alternatives = [self._alternative(each) for each in definition.alternatives]
        return definition._replace(name=name, alternatives=alternatives, conditions=conditions)

    def lexeme(self, lexeme: Lexeme) -> Lexeme:
        if "(" not in lexeme.text and ")" not in lexeme.text:
            return lexeme
        if lexeme.kind == "SYMBOL":
            settings = self._parameters(lexeme.inside, lexeme.offset)
            self._check_settings(settings)
            return lexeme._replace(parameters=settings)
        if lexeme.kind == "BARE" and (broken := _BROKEN_SYMBOL.search(lexeme.text)):
            self._error(
                lexeme.offset + broken.start(),
                f"a name with parameters is written as {PARAMETER_FORM}, with no space or | in it. "
                "If this is meant as text, quote it.",
            )
        return lexeme

    def _alternative(self, alternative: Alternative) -> Alternative:
        lines = [[self.lexeme(lexeme) for lexeme in line] for line in alternative.lines]
        last = lines[-1][-1] if lines else None
        found = last and last.kind == "BARE" and _WEIGHT.search(last.text)
        if not last or not found or (not found.start() and len(lines[-1]) > 1):  # As in `<a>@3`.
            return Alternative(lines, alternative.offset)
        text = last.text[: found.start()].rstrip()
        lines[-1][-1:] = [last._replace(text=text)] if text else []
        weight = self._weight(found[1], last.offset + found.start())
        return Alternative([line for line in lines if line], alternative.offset, weight)

    def _weight(self, text: str, offset: int) -> int:
        number = _WHOLE_NUMBER.fullmatch(text)
        if number and int(number[1]) <= MAX_WEIGHT:
            return int(number[1])
        self._error(
            offset,
            f"a weight is a whole number from 1 to {MAX_WEIGHT}, right after the @. "
            "If this is meant as text, quote it.",
        )
        return 1

    def _parameters(self, name: str, offset: int) -> tuple[Parameter, ...]:
        """Return what a name has in brackets. `offset` is that of the `<` before it."""
        if "(" not in name and ")" not in name:
            return ()
        found = _WITH_PARAMETERS.fullmatch(name)
        if not found:
            self._error(offset, f"brackets in a name hold its parameters, as in {PARAMETER_FORM}.")
            return ()
        return tuple(self._items(found[2], offset + 1 + found.start(2)))

    def _items(self, text: str, offset: int) -> Iterator[Parameter]:
        for item in text.split(","):
            if found := _PARAMETER.fullmatch(item):
                yield Parameter(found[1], found[3], found[2] == "!=", offset)
            else:
                self._error(
                    offset,
                    "expected a parameter and its value, such as `x=int`. "
                    "Both are made of letters, digits and _.",
                )
            offset += len(item) + 1

    def _check_settings(self, settings: tuple[Parameter, ...]) -> None:
        seen = set()
        for setting in settings:
            if setting.negated:
                message = "`!=` is a condition, which belongs before `::=`. Set a value with `=`."
                self._error(setting.offset + len(setting.name), message)
            elif setting.name in seen:
                self._error(setting.offset, f"the parameter {setting.name} is set twice.")
            seen.add(setting.name)

    def _error(self, offset: int, message: str) -> None:
        self.errors.append(self.source.issue("error", "syntax", offset, message))
