"""Rules that read well but do not add up to a grammar: empty, undefined, repeated or endless."""

from collections.abc import Iterator

from g3p.errors import did_you_mean
from g3p.grammar.analysis import endless_rules
from g3p.grammar.issues import Remark, Source
from g3p.grammar.rules import Grammar
from g3p.grammar.syntax import Definition

# Looking for a near miss compares a name with every rule's. This many pairs of characters are
# compared at most, so that a huge file full of undefined names is still refused quickly.
NEAR_MISS_BUDGET = 2_000_000
NAMES_LISTED = 4


def empty_alternatives(definitions: list[Definition]) -> Iterator[Remark]:
    for definition in definitions:
        for alternative in definition.alternatives:
            if not alternative.lines:
                yield Remark(
                    alternative.offset,
                    "empty",
                    f"<{definition.name}> has an empty alternative. "
                    "Write '' for the empty string, and quote a | or # that is meant as text.",
                )


def twice_defined(definitions: list[Definition], source: Source) -> Iterator[Remark]:
    firsts: dict[str, Definition] = {}
    for definition in definitions:
        first = firsts.setdefault(definition.name, definition)
        if first is not definition:
            line, _ = source.place(first.offset)
            yield Remark(
                definition.offset,
                "twice-defined",
                f"the rule <{first.name}> is defined twice, first on line {line}. "
                "Join the alternatives with |, or rename one rule.",
            )


def undefined(definitions: list[Definition]) -> Iterator[Remark]:
    """Each rule's first use of each name that has no rule."""
    names = dict.fromkeys(definition.name for definition in definitions)
    letters = sum(map(len, names))
    budget = NEAR_MISS_BUDGET
    hints: dict[str, str] = {}
    for definition in definitions:
        for name, offset in _first_uses(definition).items():
            if name in names:
                continue
            if name not in hints:
                budget -= len(name) * letters
                hints[name] = _near_miss(name, list(names)) if budget >= 0 else ""
            hint = hints[name] or " Define it, or quote it if it is meant as text."
            cause = f"<{name}> is used in <{definition.name}> but is not defined.{hint}"
            yield Remark(offset, "undefined", cause)


def endless(grammar: Grammar, definitions: list[Definition]) -> Iterator[Remark]:
    offsets = {definition.name: definition.offset for definition in reversed(definitions)}
    stuck = endless_rules(grammar)
    for number in sorted(stuck):
        rule = grammar.rules[number]
        children = (child for p in rule.productions for child in grammar.productions[p].children)
        needed = list(dict.fromkeys(child for child in children if child in stuck))
        listed = " or ".join(f"<{grammar.rules[child].name}>" for child in needed[:NAMES_LISTED])
        if needed == [number]:
            reason = f"{listed} again. Add an alternative without it."
        else:
            reason = f"a rule that never ends ({listed}{' ...' * (len(needed) > NAMES_LISTED)})."
        cause = f"the rule <{rule.name}> never ends: every alternative uses {reason}"
        yield Remark(offsets[rule.name], "endless", cause)


def _first_uses(definition: Definition) -> dict[str, int]:
    uses: dict[str, int] = {}
    for alternative in definition.alternatives:
        for symbol in alternative.pieces("SYMBOL"):
            uses.setdefault(symbol.inside, symbol.offset)
    return uses


def _near_miss(name: str, names: list[str]) -> str:
    # With their brackets, any two short names look alike, so the bare names must be close too.
    return did_you_mean(name, names) and did_you_mean(f"<{name}>", (f"<{n}>" for n in names))
