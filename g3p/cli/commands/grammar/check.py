"""Find mistakes in a grammar's rules, and in the programs that they give.

With cases, also name the inputs that are never read, the outputs that are never set, and the
commonest run-time errors. The exit status is 2 if the grammar is broken, and otherwise 0.
"""

import json
from argparse import Namespace
from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict, replace
from itertools import groupby
from typing import TYPE_CHECKING, Any

from g3p.cli.arguments import Parser
from g3p.cli.commands.grammar.files import TREE_SETTINGS, GrammarInput, add_arguments, read_input
from g3p.cli.console import show
from g3p.errors import InputError, counted, located
from g3p.settings.schema import SANDBOX

if TYPE_CHECKING:
    from g3p.grammar_check.report import CheckReport, SampleStats

DEFAULT_PROGRAMS = 500
MAX_SHOWN_OF_A_KIND = 20
MAX_NAME_WIDTH = 30


def configure(parser: Parser) -> None:
    parser.usage = "%(prog)s F [options]"
    add_arguments(parser, DEFAULT_PROGRAMS)
    parser.add_argument("--json", action="store_true", help="print the report as JSON")
    parser.add_argument(
        "--rules-only", action="store_true", help="try no programs, as they are not Python"
    )
    parser.add_settings(["helpers"])
    parser.add_settings([name for name in SANDBOX if name != "engine"], grouped=True)


def main(arguments: Namespace) -> None:
    from g3p.grammar_check.ebnf import find_ebnf
    from g3p.grammar_check.sampled.checker import check_programs
    from g3p.grammar_check.static import check_rules
    from g3p.runner.build import sandbox_for
    from g3p.trees import TreeOptions

    given = read_input(arguments)
    settings, problem = given.settings, given.problem
    options = TreeOptions(**{name: getattr(settings, name) for name in TREE_SETTINGS})
    report = check_rules(given.text, given.path, given.inputs, options, given.cases)
    if not arguments.rules_only:
        sandbox = sandbox_for(settings, problem.constants if problem else None)
        sandbox = sandbox.fitted_to(given.cases) if given.cases else sandbox
        check_programs(report, options, sandbox, given.cases, given.count, given.seed)
    elif report.grammar:  # In another language, it may well be meant as text.
        report.add(replace(use.issue, severity="note") for use in find_ebnf(report.grammar))
    show(_as_json(report, given) if arguments.json else _as_text(report, given))
    if report.broken:
        first = report.issues[0]
        raise InputError(first.message, first.path, first.line, first.column)


def _rules(report: "CheckReport") -> list[dict[str, Any]]:
    """Return a row for each written name, which in an extended grammar sums up its scopes."""
    from g3p.grammar.analysis import least_depths
    from g3p.grammar_check.written import first_copies, rules_by_name

    grammar = report.grammar
    if grammar is None:
        return []
    depths, copies = least_depths(grammar), first_copies(grammar)
    rows = []
    for name, numbers in rules_by_name(grammar).items():
        rules = [grammar.rules[number] for number in numbers]
        row = {
            "name": name,
            "line": min(rule.line for rule in rules),
            "alternatives": len({copies[p] for rule in rules for p in rule.productions}),
            "least_depth": min(depths[number] for number in numbers),
        }
        rows.append(row if grammar.written is None else {**row, "scopes": len(rules)})
    return rows


def _as_json(report: "CheckReport", given: GrammarInput) -> str:
    from g3p._core.stored_files import FORMAT

    document = {
        "format": FORMAT,
        "grammar": given.path,
        "broken": report.broken,
        "rules": _rules(report),
        "programs": report.stats and asdict(report.stats),
        "findings": [asdict(issue) for issue in report.issues],
    }
    return json.dumps(document)


def _as_text(report: "CheckReport", given: GrammarInput) -> str:
    sections = [_table(_rules(report))] if report.grammar else []
    if given.problem:
        sections.append(given.problem.train.describe())
    if report.stats:
        sections.append("\n".join(_stats_lines(report.stats, report.prefix)))
    return "\n\n".join([*sections, *_issues(report), _summary(report)])


def _table(rules: list[dict[str, Any]]) -> str:
    names = [f"<{rule['name']}>" for rule in rules]
    names = [name if name.isprintable() else ascii(name) for name in names]
    width = min(MAX_NAME_WIDTH, max(map(len, ["rule", *names])))
    rows = [
        f"{name:{width}}  {rule['line']:5}  {rule['alternatives']:12}  {rule['least_depth']:11}"
        + (f"  {rule['scopes']:6}" if "scopes" in rule else "")
        for name, rule in zip(names, rules, strict=True)
    ]
    header = f"{'rule':{width}}   line  alternatives  least depth"
    return "\n".join([header + "  scopes" * ("scopes" in rules[0]), *rows])


def _stats_lines(stats: "SampleStats", prefix: str) -> Iterator[str]:
    if prefix:
        yield f"The programs are expressions, so each is run as `{prefix}...`."
    yield f"Of {counted(stats.grown, 'program')} grown as in a run:"
    yield f"{_percent(stats.valid_share)} are valid Python"
    if stats.native_share is not None:
        yield f"{_percent(stats.native_share)} run on the native engine"
    if stats.error_free_share is not None:
        cases = f"{stats.cases} of the cases"
        yield f"{_percent(stats.error_free_share)} run without an error on {cases}"
    yield f"To try each alternative, {counted(stats.probes, 'small program')} were sampled too."
    if stats.native_share is None:
        yield "The native engine was not tried: it needs a C compiler, and integers of 64 bits."
    if not stats.valid_share:
        yield "If the programs are in another language, give --rules-only."
    elif not stats.cases:
        yield "To check inputs, outputs and run-time errors as well, give --train or --problem."


def _percent(share: float) -> str:
    """Format a share, without ever rounding it to 0% or 100%."""
    return f"{share:7.0%}" if share in (0, 1) else f"{min(max(share, 0.001), 0.999):7.1%}"


def _issues(report: "CheckReport") -> Iterator[str]:
    """Yield paragraphs of issues, the most severe last, where a terminal leaves them in view."""
    from g3p.grammar.issues import SEVERITIES

    for severity in reversed(SEVERITIES):
        seen: Counter[str] = Counter()
        messages = []
        for issue in (each for each in report.issues if each.severity == severity):
            seen[issue.kind] += 1
            if seen[issue.kind] <= MAX_SHOWN_OF_A_KIND:
                text = f"{severity}: {issue.explanation}"
                messages.append(located(text, issue.path, issue.line, issue.column))
        if hidden := seen.total() - len(messages):
            messages.append(f"--json shows {hidden:,} more like these.")
        for is_long, group in groupby(messages, key=lambda text: "\n" in text):
            yield ("\n\n" if is_long else "\n").join(group)


def _summary(report: "CheckReport") -> str:
    severities = Counter(issue.severity for issue in report.issues)
    counts = ", ".join(counted(count, severity) for severity, count in severities.items())
    if severities.keys() <= {"note"}:
        return f"Found nothing wrong{counts and f' ({counts})'}."
    return f"Found {counts}."
