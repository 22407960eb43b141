"""A study's table of successes, with each configuration tested against its baseline."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from g3p.study.analysis import statistics
from g3p.study.analysis.records import RESULT_KEYS
from g3p.study.analysis.statistics import Proportion
from g3p.study.analysis.versions import version_warnings
from g3p.study.plan.baselines import Baselines, Configurations, choose_baselines

Record: TypeAlias = Mapping[str, Any]

# Below this, the test misses even a gap of 35 points, and its normal approximation is rough.
MIN_RELIABLE_RUNS = 30
# A study of more problems than the paper's eight is shown by suite, with a row for each problem.
MAX_SMALL_STUDY_PROBLEMS = 8
_NON_AXIS_KEYS = {"configuration", "status", "error", "folder", *RESULT_KEYS}


@dataclass
class CellResults:
    """The runs of one configuration on one problem, and their test against the baseline.

    A crashed run is in no count but `crashed`.
    """

    problem: str
    configuration: str
    system: str | None = None  # None unless the system is an axis.
    measure: str = "success"  # The key that is counted: `solved` where test cases are lacking.
    done: list[Record] = field(default_factory=list)
    crashed: list[Record] = field(default_factory=list)
    baseline: str | None = None
    p_value: float | None = None
    p_holm: float | None = None
    stars: int = 0  # 0 to 3 for a gain; negative for a loss.

    @property
    def successes(self) -> Proportion:
        return Proportion(sum(bool(run[self.measure]) for run in self.done), len(self.done))

    @property
    def simplified(self) -> Proportion | None:
        """The runs whose program, once simplified, is a success. None without test cases."""
        if self.measure != "success" or not self.done:
            return None
        return Proportion(sum(bool(run["success_simplified"]) for run in self.done), len(self.done))

    @property
    def generalization(self) -> Proportion | None:
        """The solutions that also pass every test case. None if no solution was tested."""
        tested = [run for run in self.done if run["solved"] and run["success"] is not None]
        return Proportion(sum(run["success"] for run in tested), len(tested)) if tested else None

    @property
    def verdict(self) -> str:
        if self.stars > 0:
            return f"{'*' * self.stars} better"
        return (
            f"worse (p < {statistics.SIGNIFICANCE_LEVELS[-self.stars - 1]})" if self.stars else ""
        )


@dataclass(frozen=True)
class SuccessTable:
    """The results of every configuration on every problem."""

    rows: dict[str, list[CellResults]]  # For each problem, a cell for each configuration.
    configurations: list[str]
    baselines: Baselines

    @property
    def cells(self) -> list[CellResults]:
        return [cell for row in self.rows.values() for cell in row]

    @property
    def is_large(self) -> bool:
        return len(self.rows) > MAX_SMALL_STUDY_PROBLEMS

    @property
    def rate_name(self) -> str:
        is_tested = any(cell.measure == "success" for cell in self.cells)
        return "Success rate" if is_tested else "Solved runs"

    @property
    def rate_titles(self) -> list[str]:
        """The problems' names, marked where a rate counts solved runs and the others successes."""
        is_mixed = len({cell.measure for cell in self.cells}) > 1
        return [
            f"{problem} (solved)" if is_mixed and row[0].measure == "solved" else problem
            for problem, row in self.rows.items()
        ]

    def notes(self) -> list[str]:
        """Return the sentences that say what was counted, and how it was tested."""
        notes = []
        untested = [problem for problem, row in self.rows.items() if row[0].measure == "solved"]
        if len(untested) < len(self.rows):
            notes.append("A success passes every training case and every test case.")
        if untested:
            is_all = self.is_large and len(untested) == len(self.rows)
            names = "" if is_all else f" ({', '.join(untested)})"
            notes.append(
                f"Without test cases{names}, the count is of runs that solved the training cases."
            )
        if len(self.configurations) > 1:
            is_split = any(len(families(row)) > 1 for row in self.rows.values())
            family = "problem and system" if is_split else "problem"
            notes.append(
                f"Baseline: {self.baselines.rule}. Pooled two-sided z-test, with Holm's correction "
                f"within each {family}. Stars mark improvements: * p < 0.1, ** p < 0.05, "
                "*** p < 0.01."
            )
            involved = {*self.baselines.of, *self.baselines.of.values()}
            if uncompared := [label for label in self.configurations if label not in involved]:
                labels = ", ".join(f"“{label}”" for label in uncompared)
                notes.append(f"There is no such baseline, and so no test, for {labels}.")
        return notes

    def warnings(self, of_power: bool = True) -> list[str]:
        """Return the warnings of crashed and timed runs, mixed versions and too few runs."""
        warnings = []
        if crashed := sum(len(cell.crashed) for cell in self.cells):
            warnings.append(
                f"{crashed:,} of {crashed + sum(len(cell.done) for cell in self.cells):,} runs "
                "crashed. A crash counts as neither a success nor a failure, so the rates are "
                "of the other runs."
            )
        runs_done = [run for cell in self.cells for run in cell.done]
        if timed := sum(run.get("ended_by") == "time-limit" for run in runs_done):
            warnings.append(
                f"The time limit ended {timed:,} of {len(runs_done):,} runs, so their results "
                "depend on the machine and its load."
            )
        warnings += version_warnings(runs_done)
        tested = [tests for row in self.rows.values() for tests in families(row)]
        sizes = [
            (len(cell.done), -len(tests)) for tests in tested for pair in tests for cell in pair
        ]
        if of_power and sizes and min(sizes)[0] < MIN_RELIABLE_RUNS:
            runs, tests = min(sizes)
            warnings.append(_low_power_warning(runs, -tests, self.is_large))
        return warnings


def _low_power_warning(runs: int, tests: int, is_large: bool) -> str:
    gap = statistics.detectable_gap(runs, tests)
    detectable = f"only a gap of about {gap} percentage points" if gap else "no gap, however wide,"
    where = " on any one problem" if is_large else ""
    return (
        f"Too few runs to tell{where}: with {runs} in the smallest group, {detectable} would "
        "reliably show. A missing star is no sign of equality, and a star is only a hint. "
        f"Use at least {MIN_RELIABLE_RUNS} runs; the paper has 100."
    )


def tabulate(
    records: Sequence[Record],
    baseline: str | None = None,
    problems: Iterable[str] = (),
    configurations: Configurations | None = None,
) -> SuccessTable:
    """Group the records into cells, and test each against its baseline.

    A plan's `problems` and `configurations` set the order, and add the cells that have no runs yet.
    """
    settings = _configuration_settings(records, configurations or {})
    names = dict.fromkeys([*problems, *(record["problem"] for record in records)])
    cells = {
        (name, label): CellResults(name, label, own.get("system"))
        for name in names
        for label, own in settings.items()
    }
    for record in records:
        cell = cells[record["problem"], record["configuration"]]
        (cell.done if record["status"] == "done" else cell.crashed).append(record)
    case_counts = {record.get("train_cases") or 0 for record in records} - {0}
    baselines = choose_baselines(settings, baseline, case_counts)
    rows = {name: [cells[name, label] for label in settings] for name in names if settings}
    for row in rows.values():
        untested = any(run["success"] is None for cell in row for run in cell.done)
        for cell in row:
            cell.measure = "solved" if untested else "success"
            cell.baseline = baselines.of.get(cell.configuration)
        for tests in families(row):
            _test_family(tests)
    return SuccessTable(rows, list(settings), baselines)


def _configuration_settings(
    records: Sequence[Record], planned: Configurations
) -> dict[str, dict[str, Any]]:
    """Return each configuration's axes, sampler and selector, by its label."""
    settings = {label: dict(axes) for label, axes in planned.items()}
    for record in records:
        own = settings.setdefault(record["configuration"], {})
        if record["configuration"] not in planned:
            own |= {key: record[key] for key in record.keys() - _NON_AXIS_KEYS}
        own |= {kind: record[kind] for kind in ("sampler", "selector") if record.get(kind)}
    # A strategy that is not an axis also holds for configurations that have no finished run.
    for kind in ("sampler", "selector"):
        if len(known := {own[kind] for own in settings.values() if kind in own}) == 1:
            for own in settings.values():
                own[kind] = next(iter(known))
    return settings


def families(row: list[CellResults]) -> list[list[tuple[CellResults, CellResults]]]:
    """Return the (cell, baseline) pairs that have runs, grouped for Holm's correction.

    As in the paper, each system is a family, unless systems are compared with each other.
    """
    ready = {cell.configuration: cell for cell in row if cell.done}
    tests = [(cell, ready[cell.baseline]) for cell in ready.values() if cell.baseline in ready]
    if any(cell.system != base.system for cell, base in tests):
        return [tests]
    systems = dict.fromkeys(cell.system for cell, _ in tests)
    return [[test for test in tests if test[0].system == system] for system in systems]


def _test_family(tests: list[tuple[CellResults, CellResults]]) -> None:
    p_values = [statistics.z_test(cell.successes, base.successes) for cell, base in tests]
    for (cell, base), raw, adjusted in zip(tests, p_values, statistics.holm(p_values), strict=True):
        sign = 1 if cell.successes.rate > base.successes.rate else -1
        cell.p_value, cell.p_holm = raw, adjusted
        cell.stars = sign * statistics.star_count(adjusted)
