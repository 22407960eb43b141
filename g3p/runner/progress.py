"""The progress bar: the budget spent, and the best score."""

import sys
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from g3p.evolution.budget import Budget
from g3p.evolution.statistics import Statistics

_BAR_FORMAT = "{percentage:3.0f}%|{bar}| {n_fmt}/{total_fmt} [{elapsed}<{remaining}] {desc}"
_SECONDS_ON_A_TERMINAL, _SECONDS_IN_A_LOG = 0.1, 5.0


class Progress:
    """A run's progress bar. It appears after the first generation, as tqdm is slow to import."""

    def __init__(self, budget: Budget, time_limit: float | None) -> None:
        self._budget, self._time_limit = budget, time_limit
        self._bar: Any = None

    def show(self, statistics: Statistics, seconds: float) -> None:
        total = self._budget.expected(statistics.generation + 1, statistics.executions)
        if self._time_limit is not None and seconds:
            total = min(total, int(statistics.executions * max(1, self._time_limit / seconds)))
        spent = min(statistics.executions, total)
        score = (
            f"gen {statistics.generation:,}, "
            f"best error {statistics.best_error:.4g} on {statistics.sample_size:,} cases"
        )
        if self._bar is None:
            is_live = sys.stderr.isatty() or in_notebook()
            self._bar = bar_class()(
                desc=score,
                total=total,
                initial=spent,
                unit_scale=True,
                bar_format=_BAR_FORMAT,
                dynamic_ncols=not in_notebook(),
                miniters=1,
                mininterval=_SECONDS_ON_A_TERMINAL if is_live else _SECONDS_IN_A_LOG,
            )
        self._bar.total = total
        self._bar.set_description_str(score, refresh=False)
        self._bar.update(spent - self._bar.n)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()


def in_notebook() -> bool:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return hasattr(shell, "kernel")


def bar_class() -> Any:
    """Return the notebook's widget where there is one, and otherwise the bar of text."""
    if in_notebook() and find_spec("ipywidgets"):
        return import_module("tqdm.notebook").tqdm
    return import_module("tqdm").tqdm
