"""The progress bar: the budget spent, and the best score."""

import sys
from typing import TYPE_CHECKING, NoReturn

from g3p.evolution.budget import Budget
from g3p.evolution.statistics import Statistics

if TYPE_CHECKING:
    from tqdm import tqdm

_BAR_FORMAT = "{percentage:3.0f}%|{bar}| {n_fmt}/{total_fmt} [{elapsed}<{remaining}] {desc}"
_SECONDS_ON_A_TERMINAL, _SECONDS_IN_A_LOG = 0.1, 5.0


class Progress:
    """A run's progress bar. It appears after the first generation, as tqdm is slow to import."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._bar: tqdm[NoReturn] | None = None

    def show(self, statistics: Statistics) -> None:
        total = self._budget.expected(statistics.generation + 1, statistics.executions)
        spent = min(statistics.executions, total)
        score = (
            f"gen {statistics.generation:,}, "
            f"best error {statistics.best_error:.4g} on {statistics.sample_size:,} cases"
        )
        if self._bar is None:
            from tqdm import tqdm

            self._bar = tqdm(
                desc=score,
                total=total,
                initial=spent,
                unit_scale=True,
                bar_format=_BAR_FORMAT,
                dynamic_ncols=True,
                miniters=1,
                mininterval=_SECONDS_ON_A_TERMINAL if sys.stderr.isatty() else _SECONDS_IN_A_LOG,
            )
        self._bar.total = total
        self._bar.set_description_str(score, refresh=False)
        self._bar.update(spent - self._bar.n)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
