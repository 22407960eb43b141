"""Programs in Python, run in the sandbox."""

import re
from dataclasses import dataclass

from g3p._core.threads import ThreadPool
from g3p.languages.two_classes import TwoClasses, TwoClassScorer
from g3p.problems.cases import Cases
from g3p.problems.error_function import FunctionMeasure, FunctionScorer
from g3p.problems.measures import Measure
from g3p.protocols import Scorer
from g3p.sandbox import Sandbox
from g3p.sandbox.export.module import export
from g3p.sandbox.python.engine import input_names, output_names
from g3p.sandbox.scorer import SandboxScorer

_NUMBERED_COLUMN = re.compile(r"(in|input|res|output) ?\d*", re.IGNORECASE)


@dataclass(frozen=True)
class PythonLanguage:
    """A `Language` that runs programs in the sandbox, and exports them as Python modules.

    `sandbox` must be `fitted_to` all the problem's cases. `train` gives the columns' names and
    types. `prefix` goes before every program: it is `res0 = ` where programs are expressions.
    `own_measure`, the user's or that of two classes, takes the place of `measure`.
    """

    sandbox: Sandbox
    measure: Measure
    train: Cases
    prefix: str = ""
    own_measure: FunctionMeasure | TwoClasses | None = None
    suffix = ".py"

    def scorer(self, cases: Cases, thread_pool: ThreadPool) -> Scorer:
        scorer = SandboxScorer(self.sandbox, cases, self.measure, thread_pool, self.prefix)
        if isinstance(self.own_measure, TwoClasses):
            return TwoClassScorer(scorer, self.own_measure)
        return FunctionScorer(scorer, self.own_measure, cases) if self.own_measure else scorer

    def export(self, program: str) -> str:
        if isinstance(self.own_measure, TwoClasses):
            program += f"\n{self.own_measure.labeling}"
        return _column_docstring(self.train) + export(
            self.prefix + program, self.train, self.sandbox
        )


def _column_docstring(cases: Cases) -> str:
    """Return a module docstring that gives each variable's column; "" if headers only number.

    It is not a comment, in which a header such as `encoding: x` would change how Python reads the
    file.
    """
    headers = [*cases.input_names, *cases.output_names]
    if all(map(_NUMBERED_COLUMN.fullmatch, headers)):
        return ""
    names = [*input_names(len(cases.input_types)), *output_names(len(cases.output_types))]
    columns = zip(names, headers, cases.input_types + cases.output_types, strict=True)
    lines = "".join(f"{name}: {_escaped(header)} ({kind})\n" for name, header, kind in columns)
    return f'"""The columns of the cases:\n\n{lines}"""\n\n\n'


def _escaped(text: str) -> str:
    """Escape the text for one line of a docstring."""
    return "".join('\\"' if character == '"' else repr(character)[1:-1] for character in text)
