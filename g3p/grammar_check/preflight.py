"""The checks that come before every run.

A quick check of one probe of each production clears a healthy grammar in a few milliseconds. If
anything looks wrong, the full check of syntax and names follows, and only that raises or warns.
"""

import keyword
import re
import string
import warnings

from g3p.errors import G3PWarning
from g3p.grammar import Grammar, Production
from g3p.grammar_check.probes import ProbeGenerator, render_trees
from g3p.grammar_check.sampled.name_search import NameSearch
from g3p.grammar_check.sampled.predefined import PredefinedNames
from g3p.grammar_check.sampled.validity import find_syntax_errors
from g3p.languages.expressions import prefix_for_grammar
from g3p.problems.cases import Cases
from g3p.sandbox import Sandbox
from g3p.trees import TreeOptions

SEED = 0  # The checks are the same before every run, and draw on none of its streams.
MAX_PROBES = 1000
BRANCHING_PROBES = 40
INPUT_PROBES = 6
GROWN_PROGRAMS = 200
MAX_WARNINGS_SHOWN = 10

_INPUT = re.compile(r"in\d+")
_LITERAL = re.compile(r"""'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*"|#.*""")
_BINDING_PATTERNS = tuple(
    map(re.compile, (r"\n([\w, ]+)=(?!=)", r"for ([\w, ]+?) in ", r"lambda ([\w, ]+):"))
)
_PUNCTUATION_TO_SPACES = str.maketrans(dict.fromkeys(set(string.punctuation) - set("_.("), " "))


def preflight_checks(
    grammar: Grammar,
    cases: Cases,
    sandbox: Sandbox,
    options: TreeOptions,
    prefix: str | None = None,
) -> None:
    """Warn of what is probably a mistake in a grammar of Python programs. No program is run.

    Args:
        grammar: The run's grammar.
        cases: The training cases, which say what inputs and outputs there are.
        sandbox: Decides which programs are valid, and which names they have.
        options: The run's limits on trees.
        prefix: What `prefix_for_grammar` gives, if the caller has it already.

    Raises:
        InputError: None of the sampled programs is valid Python.
    """
    if prefix is None:
        prefix = prefix_for_grammar(grammar, len(cases.output_types), options)
    if _passes_quick_check(grammar, cases, sandbox, options, prefix):
        return
    from g3p.grammar_check.sampled.checker import SampleChecker
    from g3p.grammar_check.samples import draw_samples

    checker = SampleChecker(
        grammar, draw_samples(grammar, options, prefix, GROWN_PROGRAMS, SEED), sandbox, cases
    )
    issues = [*checker.syntax_issues(), *checker.name_issues()]
    if checker.is_fatal:
        advice = "If the programs are in another language, give --evaluator."
        raise issues[0].exception(f"  {advice}")
    messages = [str(issue) for issue in issues if issue.severity == "warning"]
    if hidden := messages[MAX_WARNINGS_SHOWN:]:
        messages[MAX_WARNINGS_SHOWN:] = [f"`g3p grammar check` shows {len(hidden):,} more."]
    for message in messages:
        warnings.warn(message, G3PWarning, stacklevel=2)


def _passes_quick_check(
    grammar: Grammar, cases: Cases, sandbox: Sandbox, options: TreeOptions, prefix: str
) -> bool:
    generator = ProbeGenerator(grammar, options, SEED, every_scope=False)
    trees = generator.probes(1, MAX_PROBES) + generator.extra_probes(
        generator.branching_productions(), BRANCHING_PROBES
    )
    # A variable's one probe may assign to it, and a search of the grammar for a read is slow.
    inputs = [p for p in generator.fitting if _is_input(grammar.productions[p])]
    trees += generator.extra_probes(inputs, min(INPUT_PROBES * len(inputs), MAX_PROBES))
    if not trees:
        return False
    programs = [prefix + program for program in render_trees(grammar, trees)]
    if find_syntax_errors(sandbox, programs):
        return False
    lines = dict.fromkeys("\n".join(programs).replace("\\\n", "").split("\n"))
    return _names_look_right(
        grammar, _LITERAL.sub("''", "\n".join(lines)), PredefinedNames(sandbox, cases)
    )


def _is_input(production: Production) -> bool:
    return len(production.parts) == 1 and bool(_INPUT.fullmatch(str(production.parts[0])))


def _names_look_right(grammar: Grammar, code: str, predefined: PredefinedNames) -> bool:
    """Check the names by the words of the code alone, which is much quicker than parsing it."""
    code = "\n" + code.replace(";", "\n")
    bound: set[str] = set()
    for pattern in _BINDING_PATTERNS:
        parts = pattern.split(code)
        code = " ".join(parts[::2])
        bound.update(" ".join(parts[1::2]).replace(",", " ").split())
    # A token keeps the dot of an attribute and the bracket of a call.
    tokens = set(
        code.translate(_PUNCTUATION_TO_SPACES).replace("(", "( ").replace(".", " .").split()
    )
    words = {token.rstrip("(") for token in tokens if token.strip(".(").isidentifier()}
    attributes = {f".{name}" for name in predefined.methods | predefined.math}
    if words - predefined.names - attributes - bound - set(keyword.kwlist):
        return False
    if tokens & predefined.functions & set(map(grammar.written_name, grammar.rules)) - bound:
        return False
    unread = set(predefined.inputs) - words
    return bound >= set(predefined.outputs) and NameSearch(grammar, unread).used >= unread
