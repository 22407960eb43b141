"""Programs in Python, run in the sandbox."""

import re
from dataclasses import dataclass

import numpy as np

from g3p._core.arrays import Errors, Indices
from g3p._core.program_texts import ProgramTexts
from g3p._core.threads import ThreadPool
from g3p.problems.cases import Cases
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
    types.
    `prefix` goes before every program: it is `res0 = ` where programs are expressions.
    """

    sandbox: Sandbox
    measure: Measure
    train: Cases
    prefix: str = ""
    suffix = ".py"

    def scorer(self, cases: Cases, thread_pool: ThreadPool) -> Scorer:
        scorer = SandboxScorer(self.sandbox, cases, self.measure, thread_pool)
        return _PrefixingScorer(scorer, self.prefix) if self.prefix else scorer

    def export(self, program: str) -> str:
        return _column_docstring(self.train) + export(
            self.prefix + program, self.train, self.sandbox
        )


class _PrefixingScorer:
    """Puts a prefix before each program's text, and then calls another scorer."""

    def __init__(self, scorer: Scorer, prefix: str) -> None:
        self._scorer, self._prefix = scorer, np.frombuffer(prefix.encode(), np.uint8)

    @property
    def fallbacks(self) -> int:
        return self._scorer.fallbacks

    def errors(self, texts: ProgramTexts, programs: Indices, cases: Indices) -> Errors:
        return self._scorer.errors(self._prefixed(texts), programs, cases)

    def count_passes(self, texts: ProgramTexts, programs: Indices, cases: Indices) -> Indices:
        return self._scorer.count_passes(self._prefixed(texts), programs, cases)

    def _prefixed(self, texts: ProgramTexts) -> ProgramTexts:
        width, count = len(self._prefix), len(texts)
        texts = texts.indented(np.arange(count)) if texts.marked else texts
        places = np.repeat(texts.starts, width)
        buffer = np.insert(texts.buffer, places, np.tile(self._prefix, count))
        moved = width * np.arange(count)
        return ProgramTexts(buffer, texts.starts + moved, texts.stops + moved + width)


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
