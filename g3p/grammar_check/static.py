"""Checks on the rules alone: unreachable rules, duplicates, and depths beyond the limits."""

from collections import Counter
from collections.abc import Iterator

from g3p.grammar import Grammar, Issue, Production, Rule, try_parse_grammar
from g3p.grammar.analysis import least_depths, production_depths, reachable_rules
from g3p.grammar_check.probes import fitting_productions
from g3p.grammar_check.report import CheckReport, as_bnf, format_list, issue_at
from g3p.grammar_check.written import first_copies, rules_by_name
from g3p.problems.cases import Cases
from g3p.trees import TreeOptions


def check_rules(
    text: str, path: str, inputs: int | None, options: TreeOptions, cases: Cases | None = None
) -> CheckReport:
    """Report the reader's issues and those of the checks below. The programs need not be Python.

    `inputs` and `cases` are for `GE_RANGE`, as in `parse_grammar`.
    """
    parsed = try_parse_grammar(text, path, inputs, cases=cases)
    report = CheckReport(parsed.grammar)
    report.add([*parsed.errors, *parsed.warnings])
    if parsed.partial_grammar:
        report.add(_unreachable(parsed.partial_grammar))
        report.add(_duplicates(parsed.partial_grammar))
    if parsed.grammar:
        report.add(_too_deep(parsed.grammar, options))
    return report


def _unreachable(grammar: Grammar) -> Iterator[Issue]:
    reached, start = reachable_rules(grammar), grammar.rules[0].name
    for number, rule in enumerate(grammar.rules):
        if number not in reached:
            message = (
                f"<{rule.name}> is unreachable: nothing leads to it from the start, <{start}>."
            )
            yield issue_at(grammar, rule, "warning", "unreachable", message)


def _duplicates(grammar: Grammar) -> Iterator[Issue]:
    """Note repeated rules and alternatives. Repeating an alternative is one way to favour it."""
    first_with: dict[frozenset[object], str] = {}
    copies = first_copies(grammar)
    noted: set[int] = set()
    for name, numbers in rules_by_name(grammar).items():
        for rule in (grammar.rules[number] for number in numbers):
            yield from _repeated_alternatives(grammar, rule, copies, noted)
        if len(numbers) == 1:  # Rules with several scopes may well agree in one of them.
            rule = grammar.rules[numbers[0]]
            weights: Counter[object] = Counter()
            for production in (grammar.productions[p] for p in rule.productions):
                weights[production.parts] += production.weight
            original = first_with.setdefault(frozenset(weights.items()), name)
            if original != name:
                message = f"<{name}> duplicates <{original}>: it has the same alternatives."
                yield issue_at(grammar, rule, "note", "duplicate-rule", message)


def _repeated_alternatives(
    grammar: Grammar, rule: Rule, copies: list[int], noted: set[int]
) -> Iterator[Issue]:
    """Note the rule's repeats, but not those in `noted` from another scope. Add them to it."""
    counts: Counter[object] = Counter()
    repeats: list[Production] = []
    for number in rule.productions:
        production = grammar.productions[number]
        counts[production.parts] += 1
        if counts[production.parts] == 2 and copies[number] not in noted:
            noted.add(copies[number])
            repeats.append(production)
    if repeats:
        shown = format_list([f"`{as_bnf(grammar, p)}` ({counts[p.parts]} times)" for p in repeats])
        name = grammar.written_name(rule)
        message = f"<{name}> has duplicates, which are drawn more often: {shown}."
        position = (grammar.path, repeats[0].line, repeats[0].column)
        yield Issue("note", "duplicate-alternative", message, *position)


def _too_deep(grammar: Grammar, options: TreeOptions) -> Iterator[Issue]:
    """Report a grammar with no program within the depth limits, or the parts that never fit."""
    least = least_depths(grammar)[0]
    flags = {"--max-init-depth": options.max_init_depth, "--max-depth": options.max_depth}
    if short := {flag: limit for flag, limit in flags.items() if limit < least}:
        limits = " and ".join(f"{flag} is {limit}" for flag, limit in short.items())
        message = f"the shallowest program needs a depth of {least}, but {limits}."
        yield issue_at(grammar, grammar.rules[0], "error", "too-deep", message)
    if least <= options.max_depth:
        yield from _never_fitting(grammar, options.max_depth)


def _never_fitting(grammar: Grammar, max_depth: int) -> Iterator[Issue]:
    """Report the written rules and alternatives that fit in none of their scopes."""
    copies, reached = first_copies(grammar), reachable_rules(grammar)
    fitting = {
        copies[p] for p in fitting_productions(grammar, production_depths(grammar), max_depth)
    }
    never = f"never fits within the depth limit of {max_depth}. Raise --max-depth"
    for name, numbers in rules_by_name(grammar).items():
        if reached.isdisjoint(numbers):
            continue
        rules = [grammar.rules[number] for number in numbers]
        written = {copies[p] for rule in rules for p in rule.productions}
        if fitting.isdisjoint(written):
            yield issue_at(grammar, rules[0], "warning", "too-deep", f"<{name}> {never}.")
            continue
        for production in (grammar.productions[p] for p in sorted(written - fitting)):
            yield issue_at(grammar, production, "warning", "too-deep", f"this alternative {never}.")
