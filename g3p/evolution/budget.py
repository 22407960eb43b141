"""The budget: how many executions, each one program on one case, a run may spend."""

import math
import warnings
from dataclasses import dataclass
from fractions import Fraction

from g3p.errors import G3PWarning, InputError
from g3p.protocols import Sampler
from g3p.registry import checked_cost


@dataclass(frozen=True)
class Budget:
    """A run's limits. It ends after `generations`, or before an evaluation passes `ceiling`."""

    executions: int
    cost: Fraction | None  # Of a generation, on average, if the sampler states it.
    generations: int | None
    ceiling: int

    @classmethod
    def plan(
        cls, executions: int, generations: int | None, sampler: Sampler, cases: int, population: int
    ) -> "Budget":
        """Limit generations, as the paper does, if the sampler states a cost; else executions."""
        cost = checked_cost(sampler, cases, population)
        if cost is None:
            return cls(executions, None, generations, executions)
        affordable = executions // cost
        if not affordable:
            raise InputError(
                f"a budget of {executions:,} executions is less than one generation, which costs "
                f"{math.ceil(cost):,}: raise the budget, or lower the population or the sample"
            )
        # A cost is an average, so a run that ends soon after a costly generation overspends.
        # That is never more than one whole evaluation; beyond it, the stated cost is wrong.
        ceiling = executions + population * cases
        return cls(executions, cost, min(affordable, generations or affordable), ceiling)

    def expected(self, generations: int, spent: int) -> int:
        """Estimate the run's total executions from what its first generations spent."""
        if self.generations is None:
            return self.executions
        if self.cost is None:
            return min(self.executions, math.ceil(Fraction(spent, generations) * self.generations))
        return math.ceil(self.cost * self.generations)

    def ran_out(self, generations: int) -> None:
        """Raise or warn if the ceiling was reached too early, after that many generations."""
        if not generations:
            raise InputError(
                f"a budget of {self.executions:,} executions is less than the first generation: "
                "raise the budget, or lower the population or the sample"
            )
        if self.cost is not None:
            warnings.warn(
                f"the sampler spends more than the cost it states, so the run ends after "
                f"{generations:,} of {self.generations:,} generations",
                G3PWarning,
                stacklevel=1,
            )
