"""Checking sampled programs, and reporting the productions that their failures come from."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice

from g3p.errors import InputError
from g3p.grammar import Grammar
from g3p.grammar.issues import INDENT, Issue, Severity, Source, printable
from g3p.grammar_check.blame.failures import Failure
from g3p.grammar_check.blame.ranking import Suspect, rank_suspects
from g3p.grammar_check.blame.source_map import SourceMap
from g3p.grammar_check.ebnf import EbnfUse, find_ebnf
from g3p.grammar_check.report import CheckReport, SampleStats, issue_at
from g3p.grammar_check.sampled.dialect import with_dialect_of
from g3p.grammar_check.sampled.execution import SampleRunner, syntax_failure
from g3p.grammar_check.sampled.names import NameAnalysis
from g3p.grammar_check.sampled.predefined import PredefinedNames
from g3p.grammar_check.sampled.validity import compiles_natively, find_syntax_errors
from g3p.grammar_check.sampled.xor import XOR_OF_FLOAT, xor_issues
from g3p.grammar_check.samples import Sample, draw_samples, with_enough_depth
from g3p.languages.expressions import prefix_for_grammar
from g3p.problems.cases import Cases
from g3p.sandbox import Sandbox
from g3p.trees import TreeOptions

MAX_CASES_TRIED = 10
MAX_SUSPECTS_SHOWN = 5
MAX_CRASHES_SHOWN = 3
# An alternative gets a warning, and not just a note, from any of these shares on.
WARNING_INVALID_SHARE = 0.05  # The share of all grown programs that it makes invalid.
WARNING_INVALID_RATE = 0.25  # The share of the programs that use it that are invalid.
WARNING_CRASH_RATE = 0.9  # The share of the programs that use it that crash.
MAX_INPUT_LENGTH = 40
MAX_LINES_SHOWN = 8
BLOCK_ADVICE = (
    "Blocks are written {: :}, as in `if <test>:{:<code>:}`, and not with spaces: "
    "those that start a line of the grammar are dropped."
)

_NESTING = re.compile(r"too many (statically nested|nested|levels of)|nested too deeply")
_COLON_AND_BREAK = re.compile(r"(?<!\{): *(?:\n|\{::\})(?!\s*\{:(?!:\}))")
_MESSAGE_DETAILS = re.compile(r"(?<=^limit passed).*|(?<=: )['\"].*|\d+")


@dataclass(frozen=True)
class RunFailures:
    """The valid programs that the native engine refuses, and those that fail at run time."""

    refusals: list[Failure]
    crashes: list[Failure]


def check_programs(
    report: CheckReport,
    options: TreeOptions,
    sandbox: Sandbox,
    cases: Cases | None,
    count: int,
    seed: int,
) -> None:
    """Add to the report what `count` grown programs and the probes show.

    The sandbox must be fitted to the cases. Without cases, programs are compiled but not run.
    """
    grammar = report.grammar
    if grammar is None:
        return
    options, sandbox = with_enough_depth(grammar, options), with_dialect_of(grammar, sandbox, cases)
    try:
        report.prefix = prefix_for_grammar(
            grammar, len(cases.output_types) if cases else 1, options
        )
        samples = draw_samples(grammar, options, report.prefix, count, seed)
    except InputError as error:
        if not report.broken:  # Else its depth has been reported already.
            report.add(
                [issue_at(grammar, grammar.rules[0], "error", "too-large", f"{error.cause}.")]
            )
        return
    checker = SampleChecker(grammar, samples, sandbox, cases)
    tried, runs = checker.runner.inputs, checker.run()
    report.add(checker.text_issues())
    report.add(checker.native_issues(runs))
    report.add(checker.crash_issues(runs))
    native = checker.share(checker.valid_without(runs.refusals))
    report.stats = SampleStats(
        grown=count,
        probes=len(samples) - count,
        cases=len(tried),
        valid_share=checker.share(checker.valid),
        native_share=None if sandbox.engine == "python" else native,
        error_free_share=checker.share(checker.valid_without(runs.crashes)) if tried else None,
    )


class SampleChecker:
    """Sorts the samples into valid and invalid ones, and makes issues of their failures.

    Attributes:
        runner: Runs programs on a few of the cases.
        ebnf: The uses of EBNF that the samples show to be mistakes.
        explained: The samples with such a use or an unknown name. Nothing else is blamed for their
            failures.
    """

    def __init__(
        self, grammar: Grammar, samples: Sequence[Sample], sandbox: Sandbox, cases: Cases | None
    ) -> None:
        self.grammar, self.samples, self.sandbox = grammar, samples, sandbox
        self.source_map = SourceMap(grammar)
        errors = find_syntax_errors(sandbox, [sample.text for sample in samples])
        self.valid = [sample for sample in samples if sample.text not in errors]
        self.invalid = [syntax_failure(s, errors[s.text]) for s in samples if s.text in errors]
        self.names = NameAnalysis(grammar, self.valid, PredefinedNames(sandbox, cases))
        tried = cases.subset(_evenly_spaced(len(cases))) if cases else None
        self.runner = SampleRunner(sandbox, tried)
        self.ebnf = [use for use in find_ebnf(grammar) if self._is_mistake(use)]
        self._in_ebnf = {production for use in self.ebnf for production in use.productions}
        self.explained = {
            sample
            for sample in samples
            if sample.text in self.names.programs_with_unknown_names
            or not self._in_ebnf.isdisjoint(sample.tree)
        }

    def share(self, samples: Sequence[Sample]) -> float:
        """Return the share of all grown samples that are among `samples`. Probes do not count."""
        return sum(s.grown for s in samples) / sum(s.grown for s in self.samples)

    @property
    def is_fatal(self) -> bool:
        """Whether no sample is valid Python, although the cases show that they must be.

        Nesting too deep for Python is a limit like the sandbox's, which only fails the program.
        """
        at_limit = any(_NESTING.search(failure.reason) for failure in self.invalid)
        return self.names.predefined.cases is not None and not self.valid and not at_limit

    def text_issues(self) -> Iterator[Issue]:
        """Report what is wrong with the programs' text: EBNF, syntax errors, names and `^`."""
        for use in self.ebnf:
            yield replace(use.issue, severity="error") if self.is_fatal else use.issue
        yield from self._syntax_issues()
        if not self.valid:
            return
        yield from self.names.issues(self.source_map, skipped=self._in_ebnf)
        yield from xor_issues(self.grammar, self.valid, self.source_map, self.runner)

    def _is_mistake(self, use: EbnfUse) -> bool:
        """Return whether enough of its programs are invalid, and more than of the others."""
        valid = sum(not use.productions.isdisjoint(sample.tree) for sample in self.valid)
        invalid = sum(not use.productions.isdisjoint(each.sample.tree) for each in self.invalid)
        rate, overall = invalid / (valid + invalid or 1), len(self.invalid) / len(self.samples)
        return not use.min_invalid_rate or rate >= max(use.min_invalid_rate, overall)

    def _syntax_issues(self) -> Iterator[Issue]:
        """Report the productions that make programs invalid."""
        failures = self._unexplained(self.invalid)
        blocks = list(self._unmarked_blocks(failures))
        others = [each for each in failures if not (blocks and "indent" in each.reason)]
        found = chain(blocks, rank_suspects(self.source_map, others, self.valid))
        for suspect in islice(found, MAX_SUSPECTS_SHOWN):
            if not self.valid:
                claim = f"none of {len(self.samples):,} sampled programs is valid Python"
                yield self._issue(
                    "error" if self.is_fatal else "warning", "invalid", claim, suspect
                )
                continue
            share = self.share([failure.sample for failure in suspect.failures])
            is_serious = suspect.rate >= WARNING_INVALID_RATE or share >= WARNING_INVALID_SHARE
            severity: Severity = "warning" if is_serious else "note"
            claim = self._count_phrase(
                suspect.failures, "is not valid Python", "are not valid Python"
            )
            yield self._issue(severity, "invalid", claim, suspect)

    def _unmarked_blocks(self, failures: Sequence[Failure]) -> Iterator[Suspect]:
        """Yield the productions that end a line with a colon, where Python then lacks a block.

        Ranking would miss one that indents with spaces of its own, and so fails only when nested.
        """
        by_header: dict[int, list[Failure]] = defaultdict(list)
        for failure in failures:
            if "expected an indented block" in failure.reason:
                by_header[self.source_map.origin(failure)].append(failure)
        for header, group in sorted(by_header.items()):
            if any(map(_COLON_AND_BREAK.search, self.source_map.terminals[header])):
                copies = self.source_map.copies
                passes = sum(header in map(copies.__getitem__, s.tree) for s in self.valid)
                yield Suspect(header, group, passes)

    def run(self) -> RunFailures:
        """Run every valid sample."""
        compiles = compiles_natively(self.sandbox, [sample.text for sample in self.valid])
        results = list(map(self.runner.run, self.valid, compiles))
        return RunFailures([r for r, _ in results if r], [crash for _, crash in results if crash])

    def native_issues(self, runs: RunFailures) -> Iterator[Issue]:
        """Report the productions that the native engine does not support."""
        refusals = self._unexplained(runs.refusals)
        found = rank_suspects(self.source_map, refusals, self._passing(refusals))
        for suspect in islice(found, MAX_SUSPECTS_SHOWN):
            engine = "the much slower Python engine"
            claim = self._count_phrase(suspect.failures, f"needs {engine}", f"need {engine}")
            yield self._issue("warning", "not-native", claim, suspect)

    def crash_issues(self, runs: RunFailures) -> Iterator[Issue]:
        """Report the commonest run-time errors. Passing a limit is normal, if some programs run."""
        unset = tuple(f"NameError: name {name!r}" for name in self.names.unset)
        others = [
            crash
            for crash in self._unexplained(runs.crashes)
            if not crash.reason.startswith(unset) and not XOR_OF_FLOAT.search(crash.reason)
        ]
        none_runs = len(runs.crashes) == len(self.valid)
        for crashes in _by_kind(others)[:MAX_CRASHES_SHOWN]:
            suspect = next(rank_suspects(self.source_map, crashes, self._passing(crashes)))
            at_limit = crashes[0].reason.startswith("limit")
            cause = "a limit" if at_limit else crashes[0].reason.partition(":")[0]
            claim = self._count_phrase(crashes, f"runs into {cause}", f"run into {cause}")
            is_serious = suspect.rate >= WARNING_CRASH_RATE and (none_runs or not at_limit)
            severity: Severity = "warning" if is_serious else "note"
            yield self._issue(severity, "run-time", claim, suspect)

    def commonest_failure(self) -> str:
        """Run the samples, of which some must fail, and describe the commonest kind of failure."""
        failures = _by_kind([*self.invalid, *self.run().crashes])[0]
        reason = printable(_shortest(failures).reason)
        return f"The commonest failure is: {reason}\n  {_example(failures)}"

    def valid_without(self, failures: Sequence[Failure]) -> list[Sample]:
        """Return the valid samples that have none of these failures."""
        failed = {failure.sample for failure in failures}
        return [sample for sample in self.valid if sample not in failed]

    def _unexplained(self, failures: Sequence[Failure]) -> list[Failure]:
        return [failure for failure in failures if failure.sample not in self.explained]

    def _passing(self, failures: Sequence[Failure]) -> list[Sample]:
        return [sample for sample in self.valid_without(failures) if sample not in self.explained]

    def _count_phrase(self, failures: Sequence[Failure], singular: str, plural: str) -> str:
        verb = singular if len(failures) == 1 else plural
        return f"{len(failures):,} of {len(self.samples):,} sampled programs {verb}"

    def _issue(self, severity: Severity, kind: str, claim: str, suspect: Suspect) -> Issue:
        fails, passing = len(suspect.failures), "valid" if kind == "invalid" else "other"
        passes = f"{suspect.passes:,} {passing} programs"
        if suspect.passes < 2:
            passes = f"{suspect.passes or 'no'} {passing} program"
        evidence = (
            f"  It occurs in {fails:,} of these, and in {passes}. {_example(suspect.failures)}"
        )
        message = f"{claim}, most likely because of this alternative."
        production = self.grammar.productions[suspect.production]
        if (
            kind == "invalid"
            and production.parts
            and "indent" in _shortest(suspect.failures).reason
        ):
            message += f" {BLOCK_ADVICE}"
        return issue_at(self.grammar, production, severity, kind, message, evidence)


def _evenly_spaced(count: int) -> list[int]:
    return sorted({number * count // MAX_CASES_TRIED for number in range(MAX_CASES_TRIED)})


def _by_kind(failures: Sequence[Failure]) -> list[list[Failure]]:
    """Group the failures whose messages differ only in details, the largest group first."""
    kinds: dict[str, list[Failure]] = defaultdict(list)
    for failure in failures:
        kinds[_MESSAGE_DETAILS.sub("", failure.reason)].append(failure)
    return sorted(kinds.values(), key=len, reverse=True)


def _shortest(failures: Sequence[Failure]) -> Failure:
    """Return the failure of the shortest program, which is the least likely to have others too."""
    return min(failures, key=lambda each: len(each.sample.text))


def _example(failures: Sequence[Failure]) -> str:
    failure = _shortest(failures)
    inputs = enumerate(failure.inputs or ())
    given = ", ".join(f"in{number} = {_short_repr(value)}" for number, value in inputs)
    text, reason = failure.sample.text, printable(failure.reason)
    excerpt = Source(text.replace("\r", " "), "").excerpt(failure.start)
    if failure.exact and excerpt:
        lines = [f"{excerpt} {reason}"]
    else:
        quoted = text[failure.start : failure.stop].strip().split("\n")[:MAX_LINES_SHOWN]
        lines = [INDENT + printable(line) for line in (*quoted, reason) if line]
    return "\n".join([f"For example{given and f', with {given}'}:", *lines])


def _short_repr(value: object) -> str:
    text = repr(value)
    return text if len(text) <= MAX_INPUT_LENGTH else f"{text[:MAX_INPUT_LENGTH]}..."
