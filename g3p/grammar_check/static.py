"""Checks on the rules alone: unreachable rules, duplicates, and depths beyond the limits."""

from collections import Counter
from collections.abc import Iterator

from g3p.grammar import Grammar, Issue, Production, try_parse_grammar
from g3p.grammar.analysis import least_depths, production_depths, reachable_rules
from g3p.grammar_check.probes import fitting_productions
from g3p.grammar_check.report import CheckReport, as_bnf, format_list, issue_at
from g3p.trees import TreeOptions


def check_rules(text: str, path: str, inputs: int | None, options: TreeOptions) -> CheckReport:
    """Report the reader's issues and those of the checks below. The programs need not be Python.

    `inputs` is the number of inputs in a case, for `GE_RANGE:dataset_n_vars`.
    """
    parsed = try_parse_grammar(text, path, inputs)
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
    """Note repeated rules and alternatives. Repeating an alternative is the way to favour it."""
    first_with: dict[frozenset[object], str] = {}
    for rule in grammar.rules:
        productions = [grammar.productions[number] for number in rule.productions]
        counts = Counter(production.parts for production in productions)
        original = first_with.setdefault(frozenset(counts.items()), rule.name)
        if original != rule.name:
            message = f"<{rule.name}> duplicates <{original}>: it has the same alternatives."
            yield issue_at(grammar, rule, "note", "duplicate-rule", message)
        seen = set()
        repeats: dict[object, Production] = {}
        for production in productions:
            if production.parts in seen:
                repeats.setdefault(production.parts, production)
            seen.add(production.parts)
        if repeats:
            shown = [f"`{as_bnf(grammar, p)}` ({counts[p.parts]} times)" for p in repeats.values()]
            message = (
                f"<{rule.name}> has duplicates, which are drawn more often: {format_list(shown)}."
            )
            first = next(iter(repeats.values()))
            position = (grammar.path, first.line, first.column)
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
    fitting = set(fitting_productions(grammar, production_depths(grammar), max_depth))
    never = f"never fits within the depth limit of {max_depth}. Raise --max-depth"
    for number in sorted(reachable_rules(grammar)):
        rule = grammar.rules[number]
        if fitting.isdisjoint(rule.productions):
            yield issue_at(grammar, rule, "warning", "too-deep", f"<{rule.name}> {never}.")
            continue
        for production in (grammar.productions[p] for p in rule.productions if p not in fitting):
            yield issue_at(grammar, production, "warning", "too-deep", f"this alternative {never}.")
