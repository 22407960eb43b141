"""A grammar as numbered rules and productions."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property


@dataclass(frozen=True, init=False)
class Production:
    """One alternative of a rule.

    `rule` is that rule's number. `parts` holds terminal text as `str` and non-terminals as rule
    numbers. Neighbouring terminals are joined and empty ones dropped, so `''` has no parts.
    It is drawn as often as `weight` copies of it would be.
    """

    rule: int
    parts: tuple[str | int, ...]
    line: int = field(default=0, compare=False)
    column: int = field(default=0, compare=False)
    weight: int = 1

    def __init__(
        self,
        rule: int,
        parts: tuple[str | int, ...],
        line: int = 0,
        column: int = 0,
        weight: int = 1,
    ) -> None:
        # A frozen dataclass's own constructor is much slower, and a run makes thousands.
        values = self.__dict__
        values["rule"], values["parts"], values["weight"] = rule, parts, weight
        values["line"], values["column"] = line, column

    @cached_property
    def children(self) -> tuple[int, ...]:
        """The rule numbers of its non-terminals, in order."""
        return tuple([part for part in self.parts if isinstance(part, int)])


@dataclass(frozen=True)
class Rule:
    """A non-terminal: its name without the angle brackets, and its productions' numbers."""

    name: str
    productions: range
    line: int = field(default=0, compare=False)
    column: int = field(default=0, compare=False)


@dataclass(frozen=True)
class Grammar:
    """Rules and productions in the order of the file. Rule 0 is the start, and every rule ends.

    In the extended dialect, a written alternative gives a production in each of its scopes, all
    with its line and column. `written` then maps that position to the head of its definition and
    its own text. It is None for plain BNF. `text` is the BNF that the positions refer to.
    """

    rules: tuple[Rule, ...]
    productions: tuple[Production, ...]
    path: str = field(default="<grammar>", compare=False)
    written: Mapping[tuple[int, int], tuple[str, str]] | None = field(
        default=None, compare=False, repr=False
    )
    text: str = field(default="", compare=False, repr=False)

    def written_name(self, rule: Rule) -> str:
        """Return a rule's name without its scope: `int` for `int(x=int)`."""
        return rule.name if self.written is None else rule.name.partition("(")[0]
