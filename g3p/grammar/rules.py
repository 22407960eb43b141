"""A grammar as numbered rules and productions."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Production:
    """One alternative of a rule.

    `rule` is that rule's number. `parts` holds terminal text as `str` and non-terminals as rule
    numbers. Neighbouring terminals are joined and empty ones dropped, so `''` has no parts.
    """

    rule: int
    parts: tuple[str | int, ...]
    line: int = field(default=0, compare=False)
    column: int = field(default=0, compare=False)

    @property
    def children(self) -> tuple[int, ...]:
        """The rule numbers of its non-terminals, in order."""
        return tuple(part for part in self.parts if isinstance(part, int))


@dataclass(frozen=True)
class Rule:
    """A non-terminal: its name without the angle brackets, and its productions' numbers."""

    name: str
    productions: range
    line: int = field(default=0, compare=False)
    column: int = field(default=0, compare=False)


@dataclass(frozen=True)
class Grammar:
    """Rules and productions in the order of the file. Rule 0 is the start, and every rule ends."""

    rules: tuple[Rule, ...]
    productions: tuple[Production, ...]
    path: str = field(default="<grammar>", compare=False)
