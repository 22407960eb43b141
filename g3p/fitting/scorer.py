"""Scoring programs whose terms get their weights from the cases that they are scored on."""

from collections.abc import Iterator, Sequence

import numpy as np

from g3p._core.arrays import Errors, Indices
from g3p._core.program_texts import ProgramTexts
from g3p.fitting.least_squares import Floats, left_out_residuals, standardized
from g3p.fitting.targets import Targets
from g3p.fitting.terms import description_length, terms_of
from g3p.problems.measures import DISTANCE_CAP
from g3p.problems.outputs import Keys, OutputMatrix, key_of
from g3p.sandbox.scorer import SandboxScorer

_MAX_VALUES = 1 << 22  # Of terms on cases, held at once.
_BLOCK_VALUES = 1 << 16  # Of one batch of fits, which then stays in the processor's cache.
_MAX_EXPONENT = 20.0


class FittedScorer:
    """A `Scorer` for the training cases, which guards against overfitting in two ways.

    A case's loss is that of the fit to the other cases. It is then multiplied by
    exp(2 * length / evidence), so that total errors rank formulas as the principle of minimum
    description length does for normal noise.

    Relatives share most of their terms, and each distinct one runs once.
    """

    def __init__(self, scorer: SandboxScorer, targets: Targets) -> None:
        self._scorer, self.targets = scorer, targets
        self.fallbacks = 0

    @property
    def has_expressions(self) -> bool:
        """Whether programs are expressions. A program of statements is one term."""
        return bool(self._scorer.prefix)

    def terms(self, programs: Sequence[str]) -> list[list[str]]:
        return terms_of(programs) if self.has_expressions else [[text] for text in programs]

    def values(self, terms: Sequence[str], cases: Indices) -> Floats:
        """Return `values[term, case]`, with NaN where a term gives no number."""
        return self._scorer.numbers(ProgramTexts.of(terms), np.arange(len(terms)), cases)[:, 0]

    def errors(self, texts: ProgramTexts, programs: Indices, cases: Indices) -> Errors:
        errors = np.empty((len(programs), len(cases)))
        for rows, part, _ in self._fits(texts, programs, cases):
            errors[rows] = part
        return errors

    def observe(
        self, texts: ProgramTexts, programs: Indices, cases: Indices
    ) -> tuple[Errors, OutputMatrix]:
        errors, keys = np.empty((len(programs), len(cases))), Keys()
        labels = np.empty(errors.shape, np.int64)
        for rows, part, residuals in self._fits(texts, programs, cases):
            errors[rows] = part
            for row, outputs in zip(rows, self.targets.outputs(residuals, cases), strict=True):
                labels[row] = keys.labels(map(key_of, cases.tolist(), zip(outputs)))
        return errors, OutputMatrix(labels, list(keys))

    def count_passes(self, texts: ProgramTexts, programs: Indices, cases: Indices) -> Indices:
        passing = self.errors(texts, programs, cases) == 0
        counts: Indices = passing.cumprod(axis=1).sum(axis=1, dtype=np.int64)
        return counts

    def failure(self, texts: ProgramTexts, program: int, case: int) -> str | None:
        return None  # A term that fails on any case gets no weight.

    def _fits(
        self, texts: ProgramTexts, programs: Indices, cases: Indices
    ) -> Iterator[tuple[list[int], Errors, Floats]]:
        """Yield some rows at a time, with their errors and residuals."""
        targets = self.targets.matrix[:, cases]
        split = self.terms([texts[program] for program in programs.tolist()])
        lengths = np.array([sum(map(description_length, terms)) for terms in split])
        penalties = np.exp(np.minimum(2 * lengths / self.targets.evidence, _MAX_EXPONENT))
        for terms, groups in _batches(split, _MAX_VALUES // len(cases)):
            before = self._scorer.fallbacks
            units = standardized(self.values(terms, cases)).units
            slow = self._scorer.fallbacks - before
            self.fallbacks += min(slow, sum(map(len, groups.values())))
            for count, group in groups.items():
                rows, step = list(group), 1 + _BLOCK_VALUES // (count * len(cases))
                for block in (rows[at : at + step] for at in range(0, len(rows), step)):
                    residuals = left_out_residuals(units[[group[row] for row in block], :], targets)
                    errors = self.targets.losses(residuals, cases) * penalties[block, None]
                    yield block, np.minimum(errors, DISTANCE_CAP), residuals


def _batches(
    programs: list[list[str]], max_terms: int
) -> Iterator[tuple[list[str], dict[int, dict[int, list[int]]]]]:
    """Yield distinct terms, and the programs that use them: `groups[count][row]` numbers them."""
    numbers: dict[str, int] = {}
    groups: dict[int, dict[int, list[int]]] = {}
    for row, terms in enumerate(programs):
        used = [numbers.setdefault(term, len(numbers)) for term in dict.fromkeys(terms)]
        groups.setdefault(len(used), {})[row] = used
        if len(numbers) >= max_terms or row == len(programs) - 1:
            yield list(numbers), groups
            numbers, groups = {}, {}
