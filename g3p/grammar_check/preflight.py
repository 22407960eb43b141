"""The checks that come before every run.

A quick check of one probe of each production clears a healthy grammar in a few milliseconds. If
anything looks wrong, or no probe runs, the full check follows, and only that raises or warns.
"""

import keyword
import math
import re
import string
import warnings
from collections.abc import Sequence

from g3p.errors import G3PWarning, InputError
from g3p.grammar import Grammar, Production
from g3p.grammar_check.probes import ProbeGenerator, render_trees
from g3p.grammar_check.sampled.name_search import NameSearch
from g3p.grammar_check.sampled.predefined import PredefinedNames
from g3p.grammar_check.sampled.validity import compiles_natively, find_syntax_errors
from g3p.grammar_check.sampled.viability import ViabilitySearch
from g3p.languages.expressions import prefix_for_grammar
from g3p.problems.cases import Cases
from g3p.sandbox import Sandbox
from g3p.sandbox.python.numpy_dialect import NUMPY, TABLE
from g3p.trees import TreeOptions
from g3p.trees.forest import Forest

SEED = 0  # The checks are the same before every run, and draw on none of its streams.
MAX_PROBES = 1000
BRANCHING_PROBES = 40
INPUT_PROBES = 6
GROWN_PROGRAMS = 200
MAX_WARNINGS_SHOWN = 10
FORCE_ADVICE = "To run it anyway, give --force."

_INPUT = re.compile(r"in\d+")
_COLUMN = re.compile(rf"\b{TABLE}\[(?::, *)?(\d+)\]")
_NUMPY_NAME = re.compile(rf"\b{NUMPY}\.\w+")
# Valid Python that may be a mistake: a range of characters, and `^` beside arithmetic.
_RANGE = re.compile(r"\[(?:\d-\d|[a-z]-[a-z]|[A-Z]-[A-Z])|^(?:[01]-9|a-z|A-Z)$", re.MULTILINE)
_ARITHMETIC = re.compile(r"[./]|\^ *\d|float|div")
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
    *,
    seeds: Sequence[Forest] = (),
    force: bool = False,
) -> None:
    """Warn of probable mistakes in a grammar of Python programs, and refuse one that never works.

    Args:
        grammar: The run's grammar.
        cases: The training cases.
        sandbox: Runs the programs. It must be fitted to the cases.
        options: The run's limits on trees.
        prefix: What `prefix_for_grammar` gives, if the caller has it already.
        seeds: What `read_seeds` gives. One that runs on a case saves the grammar from refusal.
        force: Never refuse, but only warn.

    Raises:
        InputError: Every sampled program is invalid, or fails on every case that it is tried on;
            or programs read the constants that PonyGE2 fits.
    """
    if prefix is None:
        prefix = prefix_for_grammar(grammar, len(cases.output_types), options)
    probes = [prefix + program for program in _quick_probes(grammar, options)]
    given = render_trees(grammar, [seed.tree(0) for seed in seeds]) if seeds else []
    search = ViabilitySearch(sandbox, cases)
    viable = (
        force
        or search.any_runs([prefix + p for p in given], work=math.inf)
        or search.any_runs(probes)
    )
    if viable and _passes_quick_check(grammar, probes, cases, sandbox):
        return
    from g3p.grammar_check.sampled.checker import SampleChecker
    from g3p.grammar_check.samples import draw_samples

    samples = draw_samples(grammar, options, prefix, GROWN_PROGRAMS, SEED)
    checker = SampleChecker(grammar, samples, sandbox, cases)
    issues = [issue for issue in checker.text_issues() if issue.severity != "note"]
    viable = (
        viable
        or search.any_runs(sample.text for sample in samples)
        or search.any_grown_runs(grammar, options, prefix)
    )
    if checker.is_fatal and not viable:
        advice = "If the programs are in another language, give --evaluator."
        raise issues[0].exception(f"  {advice} {FORCE_ADVICE}")
    if not force and (fitted := [issue for issue in issues if issue.kind == "fitted-constant"]):
        raise fitted[0].exception(f"  {FORCE_ADVICE}")
    messages = list(map(str, issues))
    if hidden := messages[MAX_WARNINGS_SHOWN:]:
        messages[MAX_WARNINGS_SHOWN:] = [f"`g3p grammar check` shows {len(hidden):,} more."]
    for message in messages:
        warnings.warn(message, G3PWarning, stacklevel=2)
    if not viable:
        raise InputError(
            f"every sampled program fails on every case tried ({len(search.tried):,} distinct). "
            f"{checker.commonest_failure()}\n"
            f"  `g3p grammar check` with the cases shows more. {FORCE_ADVICE}",
            grammar.path,
        )


def _quick_probes(grammar: Grammar, options: TreeOptions) -> list[str]:
    generator = ProbeGenerator(grammar, options, SEED, every_scope=False)
    trees = generator.probes(1, MAX_PROBES) + generator.extra_probes(
        generator.branching_productions(), BRANCHING_PROBES
    )
    # A variable's one probe may assign to it, and a search of the grammar for a read is slow.
    inputs = [p for p in generator.fitting if _is_input(grammar.productions[p])]
    trees += generator.extra_probes(inputs, min(INPUT_PROBES * len(inputs), MAX_PROBES))
    return render_trees(grammar, trees)


def _passes_quick_check(
    grammar: Grammar, programs: list[str], cases: Cases, sandbox: Sandbox
) -> bool:
    if not programs or find_syntax_errors(sandbox, programs):
        return False
    lines = dict.fromkeys("\n".join(programs).replace("\\\n", "").split("\n"))
    code = _LITERAL.sub("''", "\n".join(lines))
    terminals = (p for each in grammar.productions for p in each.parts if isinstance(p, str))
    if _RANGE.search("\n".join(terminals)):
        return False
    if "^" in code and ("float" in "".join(cases.input_types) or _ARITHMETIC.search(code)):
        return False
    predefined = PredefinedNames(sandbox, cases)
    # The native engine compiles only right uses of NumPy, which can then count as plain names.
    if predefined.dialect and all(compiles_natively(sandbox, programs)):
        if TABLE in predefined.dialect.names:
            code = _COLUMN.sub(r"in\1", code)
        code = _NUMPY_NAME.sub("math", code) if NUMPY in predefined.dialect.names else code
    return _names_look_right(grammar, code, predefined)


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
