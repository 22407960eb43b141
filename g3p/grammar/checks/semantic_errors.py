"""Errors in well-formed rules: bad ranges, and empty, undefined or endless rules."""

import re
from collections.abc import Iterator

from g3p.errors import did_you_mean
from g3p.grammar.analysis import endless_rules
from g3p.grammar.issues import Issue, Source
from g3p.grammar.ranges import COUNTED, CaseCounts, range_bound, range_size
from g3p.grammar.rules import Grammar
from g3p.grammar.syntax import Definition

# A spelling hint compares a name with every rule's. This many pairs of characters are
# compared at most, so that a huge file full of undefined names is still refused quickly.
MAX_HINT_COMPARISONS = 2_000_000
MAX_NAMES_LISTED = 4
EMPTY_ADVICE = "Write '' for the empty string, and quote a | or # that is meant as text."

_RANGE_KEYWORD = re.compile(r"\bGE_RANGE\b|\b(?i:GE[_ -]?RANGE) ?:")


def semantic_errors(
    definitions: list[Definition], counts: CaseCounts, source: Source
) -> Iterator[Issue]:
    """Yield the errors that the definitions show by themselves, in either dialect."""
    yield from _empty_alternatives(definitions, source)
    yield from _invalid_ranges(definitions, counts, source)
    yield from _redefinitions(definitions, source)
    yield from _undefined_symbols(definitions, source)


def _empty_alternatives(definitions: list[Definition], source: Source) -> Iterator[Issue]:
    for definition in definitions:
        for alternative in definition.alternatives:
            if not alternative.lines:
                message = f"<{definition.name}> has an empty alternative. {EMPTY_ADVICE}"
                yield source.issue("error", "empty", alternative.offset, message)


def _invalid_ranges(
    definitions: list[Definition], counts: CaseCounts, source: Source
) -> Iterator[Issue]:
    for definition in definitions:
        for alternative in definition.alternatives:
            for lexeme in alternative.lexemes("BARE"):
                keyword = _RANGE_KEYWORD.search(lexeme.text)
                if keyword and not range_size(alternative, counts):
                    message = _range_message(range_bound(alternative), counts)
                    yield source.issue("error", "range", lexeme.offset + keyword.start(), message)


def _redefinitions(definitions: list[Definition], source: Source) -> Iterator[Issue]:
    first_definitions: dict[tuple[str, frozenset[str]], Definition] = {}
    for definition in definitions:
        key = (definition.name, frozenset(map(str, definition.conditions)))
        first = first_definitions.setdefault(key, definition)
        if first is not definition:
            line, _ = source.position(first.offset)
            yield source.issue(
                "error",
                "twice-defined",
                definition.offset,
                f"the rule <{first.head}> is defined twice, first on line {line}. "
                "Join the alternatives with |, or rename one rule.",
            )


def _undefined_symbols(definitions: list[Definition], source: Source) -> Iterator[Issue]:
    """Report each rule's first use of each name that has no rule."""
    names = dict.fromkeys(definition.name for definition in definitions)
    total_length = sum(map(len, names))
    budget = MAX_HINT_COMPARISONS
    hints: dict[str, str] = {}
    for definition in definitions:
        for name, offset in _first_uses(definition).items():
            if name in names:
                continue
            if name not in hints:
                budget -= len(name) * total_length
                hints[name] = _spelling_hint(name, list(names)) if budget >= 0 else ""
            hint = hints[name] or " Define it, or quote it if it is meant as text."
            message = f"<{name}> is used in <{definition.name}> but is not defined.{hint}"
            yield source.issue("error", "undefined", offset, message)


def endless_rule_errors(
    grammar: Grammar, definitions: list[Definition], source: Source
) -> Iterator[Issue]:
    """Report each rule of a plain grammar that has no finite tree."""
    offsets = {definition.name: definition.offset for definition in reversed(definitions)}
    endless = endless_rules(grammar)
    for number in sorted(endless):
        rule = grammar.rules[number]
        children = (child for p in rule.productions for child in grammar.productions[p].children)
        needed = list(dict.fromkeys(child for child in children if child in endless))
        listed = " or ".join(
            f"<{grammar.rules[child].name}>" for child in needed[:MAX_NAMES_LISTED]
        )
        if needed == [number]:
            reason = f"{listed} again. Add an alternative without it."
        else:
            reason = (
                f"a rule that never ends ({listed}{' ...' * (len(needed) > MAX_NAMES_LISTED)})."
            )
        message = f"the rule <{rule.name}> never ends: every alternative uses {reason}"
        yield source.issue("error", "endless", offsets[rule.name], message)


def _range_message(bound: str | None, counts: CaseCounts) -> str:
    if bound is None:
        return (
            "a range is written in capitals as a whole alternative, as in `<digit> ::= GE_RANGE:10`"
            ". If this is meant as text, quote it."
        )
    if bound in COUNTED:
        lack = "no cases were given" if counts.get(bound) is None else "the cases have no inputs"
        return f"GE_RANGE:{bound} counts the {COUNTED[bound]} of the training cases, but {lack}."
    hint = did_you_mean(bound[: 2 * max(map(len, COUNTED))], COUNTED)
    return f"GE_RANGE takes a whole number from 1 up, or one of {', '.join(COUNTED)}.{hint}"


def _first_uses(definition: Definition) -> dict[str, int]:
    """Return the offset at which the rule first uses each name."""
    uses: dict[str, int] = {}
    for alternative in definition.alternatives:
        for symbol in alternative.lexemes("SYMBOL"):
            uses.setdefault(symbol.name, symbol.offset)
    return uses


def _spelling_hint(name: str, names: list[str]) -> str:
    # With their brackets, any two short names look alike, so the bare names must be close too.
    return did_you_mean(name, names) and did_you_mean(f"<{name}>", (f"<{n}>" for n in names))
