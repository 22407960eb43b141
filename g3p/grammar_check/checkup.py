"""The full check of a grammar's text."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from g3p.errors import InputError
from g3p.grammar import Finding, Grammar, examine_grammar
from g3p.grammar.issues import Source
from g3p.grammar.reader import numbered
from g3p.grammar.syntax import parse_outline
from g3p.grammar_check import static
from g3p.grammar_check.report import SEVERITIES, Severity, Symptom, about
from g3p.grammar_check.sampled.checker import Judge
from g3p.grammar_check.samples import deep_enough, samples_of
from g3p.languages.expressions import prefix_for_grammar
from g3p.problems.cases import Cases
from g3p.sandbox import Sandbox
from g3p.trees import TreeOptions

CASES_TRIED = 10


@dataclass(frozen=True)
class Shares:
    """Shares of the `grown` programs; None where there is no native engine, or there are no cases.

    The `probes` are not in them, as they are not like the programs of a run.
    """

    grown: int
    probes: int
    cases: int
    valid_share: float
    native_share: float | None
    error_free_share: float | None


@dataclass
class Checkup:
    """`grammar` is None if the text has faults, and `shares` if no programs were tried."""

    grammar: Grammar | None
    symptoms: list[Symptom] = field(default_factory=list)
    shares: Shares | None = None
    prefix: str = ""

    @property
    def broken(self) -> bool:
        return any(symptom.severity == "error" for symptom in self.symptoms)

    def add(self, symptoms: Iterable[Symptom]) -> None:
        """Keeps the gravest first."""
        self.symptoms += symptoms
        self.symptoms.sort(key=lambda symptom: SEVERITIES.index(symptom.severity))


def check_rules(text: str, path: str, inputs: int | None, options: TreeOptions) -> Checkup:
    """Everything that can be said of a grammar in any language."""
    examination = examine_grammar(text, path, inputs)
    checkup = Checkup(examination.grammar)
    checkup.add(_symptom("error", fault) for fault in examination.faults)
    checkup.add(_symptom("warning", doubt) for doubt in examination.doubts)
    if any(fault.kind in ("syntax", "limit") for fault in examination.faults):
        return checkup
    source = Source(text, path)
    rules = checkup.grammar or numbered(parse_outline(source.text).definitions, source, inputs)
    checkup.add(static.unreachable(rules))
    checkup.add(static.duplicates(rules))
    if checkup.grammar:
        checkup.add(static.too_deep(checkup.grammar, options))
    return checkup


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
    checkup.add(judge.syntax_symptoms())
    checkup.add(judge.name_symptoms())
    checkup.add(judge.coverage_symptoms(runs))
    checkup.add(judge.crash_symptoms(runs))
    native = judge.share(judge.valid_without(runs.refusals))
    checkup.shares = Shares(
        grown=count,
        probes=len(samples) - count,
        cases=len(tried or ()),
        valid_share=judge.share(judge.valid),
        native_share=None if sandbox.engine == "python" else native,
        error_free_share=judge.share(judge.valid_without(runs.crashes)) if tried else None,
    )


def _spread(count: int) -> list[int]:
    return sorted({number * count // CASES_TRIED for number in range(CASES_TRIED)})


def _symptom(severity: Severity, finding: Finding) -> Symptom:
    place = (finding.path, finding.line, finding.column)
    return Symptom(severity, finding.kind, finding.cause, *place, evidence=finding.excerpt)
