"""Derivation trees whose programs are fitted before they are scored or exported."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from g3p._core.program_texts import ProgramTexts
from g3p._core.threads import ThreadPool
from g3p.fitting.formula import fitted_program
from g3p.fitting.scorer import FittedScorer
from g3p.fitting.targets import Targets
from g3p.grammar import Grammar
from g3p.languages.python import PythonLanguage
from g3p.problems.cases import Cases
from g3p.protocols import Observation
from g3p.sandbox.scorer import SandboxScorer
from g3p.trees import GrammarRepresentation
from g3p.trees.forest import Forest

_INPUT_RULES = ("input", "flag")


class FittedLanguage:
    """A `Language` whose programs are terms, with weights that are fitted to the training cases."""

    suffix = ".py"

    def __init__(self, python: PythonLanguage, grammar: Grammar, is_classification: bool) -> None:
        self._inputs = [
            "".join(map(str, production.parts))
            for production in grammar.productions
            if grammar.rules[production.rule].name in _INPUT_RULES and not production.children
        ]
        self._targets = Targets(python.train, is_classification, python.measure.tolerance)
        self._python, self._plain = python, replace(python, prefix="")
        self._fitted = lru_cache(2)(self._fit)

    def scorer(self, cases: Cases, thread_pool: ThreadPool) -> FittedScorer:
        python = self._python
        assert cases is python.train
        terms = SandboxScorer(python.sandbox, cases, python.measure, thread_pool, python.prefix)
        self._scorer = FittedScorer(terms, self._targets)
        return self._scorer

    def export(self, program: str) -> str:
        return self._plain.export(self._fitted(program))

    def observe(self, program: str, cases: Cases) -> Observation:
        """Run the program as it is exported, on all those cases."""
        texts, scorer = (
            ProgramTexts.of([self._fitted(program)]),
            self._plain.scorer(cases, ThreadPool()),
        )
        return scorer.observe(texts, np.zeros(1, np.int64), np.arange(len(cases)))

    def _fit(self, program: str) -> str:
        return fitted_program(program, self._scorer, self._python.train, self._inputs)


class FittedRepresentation(GrammarRepresentation):
    """Judges a run's result as it is exported, and not as evolution scores it."""

    language: FittedLanguage
    is_fit = True

    def passes_test(self, program: Forest) -> bool | None:
        observation = self.observe_test(program)
        return None if observation is None else not observation[0].any()

    def observe_train(self, program: Forest) -> Observation:
        return self.language.observe(self.text(program), self.train)

    def observe_test(self, program: Forest) -> "Observation | None":
        return None if self.test is None else self.language.observe(self.text(program), self.test)
