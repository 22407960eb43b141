"""Judging a grammar by its programs, and saying which productions the failures come from."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from g3p.errors import InputError
from g3p.grammar import Grammar
from g3p.grammar.issues import INDENT, Issue, Severity, Source, printable
from g3p.grammar_check.blame.failures import Failure
from g3p.grammar_check.blame.ranking import Suspect, suspects
from g3p.grammar_check.blame.source_map import Authors
from g3p.grammar_check.report import Checkup, Shares, about
from g3p.grammar_check.sampled.execution import Runner, invalidity
from g3p.grammar_check.sampled.names import Names
from g3p.grammar_check.sampled.predefined import Vocabulary
from g3p.grammar_check.sampled.validity import compile_natively, syntax_errors
from g3p.grammar_check.samples import Sample, deep_enough, samples_of
from g3p.languages.expressions import prefix_for_grammar
from g3p.problems.cases import Cases
from g3p.sandbox import Sandbox
from g3p.trees import TreeOptions

CASES_TRIED = 10
SUSPECTS_SHOWN = 5
CRASHES_SHOWN = 3
# An alternative gets a warning, and not just a note, from any of these shares on.
LARGE_SHARE = 0.05  # Of all grown programs, that it makes invalid.
OFTEN = 0.25  # Of its own programs, that are invalid.
MOSTLY = 0.9  # Of its own programs, that crash.
LONGEST_INPUT = 40
LINES_SHOWN = 8

_NESTING = re.compile(r"too many (statically nested|nested|levels of)|nested too deeply")
_PARTICULARS = re.compile(r"(?<=^limit passed).*|(?<=: )['\"].*|\d+")


@dataclass(frozen=True)
class Runs:
    refusals: list[Failure]
    crashes: list[Failure]


def check_programs(
    checkup: Checkup,
    options: TreeOptions,
    sandbox: Sandbox,
    cases: Cases | None,
    count: int,
    seed: int,
) -> None:
    """Add what sampled programs show. The sandbox must be fitted to the cases."""
    grammar = checkup.grammar
    if grammar is None:
        return
    options = deep_enough(grammar, options)
    try:
        checkup.prefix = prefix_for_grammar(
            grammar, len(cases.output_types) if cases else 1, options
        )
        samples = samples_of(grammar, options, checkup.prefix, count, seed)
    except InputError as error:
        if not checkup.broken:  # Else its depth has been reported already.
            checkup.add([about(grammar, grammar.rules[0], "error", "too-large", f"{error.cause}.")])
        return
    judge = Judge(grammar, samples, sandbox, cases)
    tried = cases.subset(_spread(len(cases))) if cases else None
    runs = judge.run(tried)
    checkup.add(judge.syntax_issues())
    checkup.add(judge.name_issues())
    checkup.add(judge.native_issues(runs))
    checkup.add(judge.crash_issues(runs))
    native = judge.share(judge.valid_without(runs.refusals))
    checkup.shares = Shares(
        grown=count,
        probes=len(samples) - count,
        cases=len(tried or ()),
        valid_share=judge.share(judge.valid),
        native_share=None if sandbox.engine == "python" else native,
        error_free_share=judge.share(judge.valid_without(runs.crashes)) if tried else None,
    )


class Judge:
    """Sorts the samples into valid and invalid ones. Only `run` executes any of them."""

    def __init__(
        self, grammar: Grammar, samples: Sequence[Sample], sandbox: Sandbox, cases: Cases | None
    ) -> None:
        self.grammar, self.samples, self.sandbox = grammar, samples, sandbox
        self.authors = Authors(grammar)
        errors = syntax_errors(sandbox, [sample.text for sample in samples])
        self.valid = [sample for sample in samples if sample.text not in errors]
        self.invalid = [invalidity(s, errors[s.text]) for s in samples if s.text in errors]
        self.names = Names(grammar, self.valid, Vocabulary(sandbox, cases))

    def share(self, samples: Sequence[Sample]) -> float:
        """Of the grown samples, since those are what a run starts with."""
        return sum(s.grown for s in samples) / sum(s.grown for s in self.samples)

    @property
    def hopeless(self) -> bool:
        """Whether the programs must be Python, as there are cases, and none is.

        Nesting too deep for Python is a limit like the sandbox's, which only fails the program.
        """
        at_limit = any(_NESTING.search(failure.reason) for failure in self.invalid)
        return self.names.known.cases is not None and not self.valid and not at_limit

    def syntax_issues(self) -> Iterator[Issue]:
        found = suspects(self.authors, self.invalid, self.valid)
        for suspect in islice(found, SUSPECTS_SHOWN):
            if not self.valid:
                claim = f"none of {len(self.samples):,} sampled programs is valid Python"
                yield self._issue(
                    "error" if self.hopeless else "warning", "invalid", claim, suspect
                )
                continue
            share = self.share([failure.sample for failure in suspect.failures])
            grave = suspect.rate >= OFTEN or share >= LARGE_SHARE
            severity: Severity = "warning" if grave else "note"
            claim = self._tally(suspect.failures, "is not valid Python", "are not valid Python")
            yield self._issue(severity, "invalid", claim, suspect)

    def name_issues(self) -> Iterator[Issue]:
        return self.names.issues(self.authors) if self.valid else iter(())

    def run(self, cases: Cases | None) -> Runs:
        runner = Runner(self.sandbox, cases)
        compiles = compile_natively(self.sandbox, [sample.text for sample in self.valid])
        results = list(map(runner.run, self.valid, compiles))
        return Runs([r for r, _ in results if r], [crash for _, crash in results if crash])

    def native_issues(self, runs: Runs) -> Iterator[Issue]:
        refusals = self._unexplained(runs.refusals)
        found = suspects(self.authors, refusals, self._sound(refusals))
        for suspect in islice(found, SUSPECTS_SHOWN):
            engine = "the much slower Python engine"
            claim = self._tally(suspect.failures, f"needs {engine}", f"need {engine}")
            yield self._issue("warning", "not-native", claim, suspect)

    def crash_issues(self, runs: Runs) -> Iterator[Issue]:
        """The commonest run-time errors. Passing a limit is a normal part of evolution."""
        kinds: dict[str, list[Failure]] = defaultdict(list)
        unset = tuple(f"NameError: name {name!r}" for name in self.names.unset)
        for crash in self._unexplained(runs.crashes):
            if not crash.reason.startswith(unset):
                kinds[_PARTICULARS.sub("", crash.reason)].append(crash)
        for crashes in sorted(kinds.values(), key=len, reverse=True)[:CRASHES_SHOWN]:
            suspect = next(suspects(self.authors, crashes, self._sound(crashes)))
            at_limit = crashes[0].reason.startswith("limit")
            cause = "a limit" if at_limit else crashes[0].reason.partition(":")[0]
            claim = self._tally(crashes, f"runs into {cause}", f"run into {cause}")
            severity: Severity = "warning" if suspect.rate >= MOSTLY and not at_limit else "note"
            yield self._issue(severity, "run-time", claim, suspect)

    def valid_without(self, failures: Sequence[Failure]) -> list[Sample]:
        failed = {failure.sample for failure in failures}
        return [sample for sample in self.valid if sample not in failed]

    def _unexplained(self, failures: Sequence[Failure]) -> list[Failure]:
        """An unknown name is reported once, and not again for all that follows from it."""
        return [failure for failure in failures if failure.sample.text not in self.names.misusers]

    def _sound(self, failures: Sequence[Failure]) -> list[Sample]:
        return [s for s in self.valid_without(failures) if s.text not in self.names.misusers]

    def _tally(self, failures: Sequence[Failure], singular: str, plural: str) -> str:
        verb = singular if len(failures) == 1 else plural
        return f"{len(failures):,} of {len(self.samples):,} sampled programs {verb}"

    def _issue(self, severity: Severity, kind: str, claim: str, suspect: Suspect) -> Issue:
        fails, sound = len(suspect.failures), "valid" if kind == "invalid" else "other"
        passes = f"{suspect.passes:,} {sound} programs"
        if suspect.passes < 2:
            passes = f"{suspect.passes or 'no'} {sound} program"
        evidence = (
            f"  It occurs in {fails:,} of these, and in {passes}. {_example(suspect.failures)}"
        )
        message = f"{claim}, most likely because of this alternative."
        production = self.grammar.productions[suspect.production]
        return about(self.grammar, production, severity, kind, message, evidence)


def _spread(count: int) -> list[int]:
    return sorted({number * count // CASES_TRIED for number in range(CASES_TRIED)})


def _example(failures: Sequence[Failure]) -> str:
    """From the shortest program, which is the least likely to have other faults too."""
    failure = min(failures, key=lambda each: len(each.sample.text))
    inputs = enumerate(failure.inputs or ())
    given = ", ".join(f"in{number} = {_shortened(value)}" for number, value in inputs)
    text, reason = failure.sample.text, printable(failure.reason)
    excerpt = Source(text.replace("\r", " "), "").excerpt(failure.start)
    if failure.exact and excerpt:
        lines = [f"{excerpt} {reason}"]
    else:
        quoted = text[failure.start : failure.stop].strip().split("\n")[:LINES_SHOWN]
        lines = [INDENT + printable(line) for line in (*quoted, reason) if line]
    return "\n".join([f"For example{given and f', with {given}'}:", *lines])


def _shortened(value: object) -> str:
    text = repr(value)
    return text if len(text) <= LONGEST_INPUT else f"{text[:LONGEST_INPUT]}..."
