from dataclasses import dataclass, field

import numpy as np

import g3p


@g3p.selector("truncation")
@dataclass
class Truncation:
    """Anyone among the best share of the population."""

    share: float = 0.2

    def select(self, errors, count, rng):
        shuffled = rng.permutation(len(errors))  # So that ties are broken at random.
        ranked = shuffled[errors[shuffled].sum(axis=1).argsort(kind="stable")]
        return rng.choice(ranked[: max(1, round(self.share * len(errors)))], count)


@g3p.sampler("hardest")
@dataclass
class Hardest:
    """The cases that random individuals have failed most often."""

    size: int = 10
    failures: np.ndarray | None = field(default=None, init=False, compare=False)

    def sample(self, context):
        if context.generation == 0:
            self.failures = np.zeros(context.case_count)
        scout = context.rng.integers(context.population_size, size=1)
        self.failures += context.evaluate(scout, np.arange(context.case_count))[0] > 0
        ties = context.rng.random(context.case_count)
        return np.lexsort([ties, -self.failures])[: self.size]
