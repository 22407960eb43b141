"""Telling a new configuration, which a study may gain, from a changed setting or input file.

Results from before and after a change must never be mixed.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import PurePath

from g3p.problems.cases import TEST_CASES, TRAINING_CASES
from g3p.settings.schema import ABOUT, FILES, PROBLEM_FILES, Settings
from g3p.study.plan.grid import (
    STRATEGIES,
    SUITE_SIZES,
    Cell,
    Grid,
    differing_settings,
    display_value,
    format_value,
)


class Changes:
    """Compares stored cells with a new grid. They may differ in strategies and along any axis."""

    def __init__(self, grid: Grid, earlier_axes: Sequence[str]) -> None:
        self._axes = list(dict.fromkeys([*STRATEGIES, *earlier_axes, *grid.axes]))
        self._cells, self._first = grid.cells, grid.cells[0]
        self._keys = {cell.key for cell in grid.cells}
        self._by_problem = {cell.problem: cell for cell in grid.cells}
        self._by_position = {self._position(cell): cell for cell in grid.cells}
        self._versions: dict[tuple[str, ...], set[str]] = defaultdict(set)
        for cell in grid.cells:
            for file, digests in _input_files(cell):
                self._versions[file] |= digests

    def since(self, old: Cell) -> str | None:
        """Describe how a stored cell conflicts with the grid, or return None if it fits in.

        The text completes "holds runs that were made with ...".
        """
        if old.key in self._keys:
            return None
        for file, digests in _input_files(old):
            if file in self._versions and digests.isdisjoint(self._versions[file]):
                return f"another version of {file[-1]}"
        new = self._by_problem.get(old.problem, self._first)
        if any(new.value(name) == f"{old.value(name)}{SUITE_SIZES}" for name in ("train", "test")):
            return (
                f"{TRAINING_CASES} training and {TEST_CASES:,} test cases from the folder of "
                f"{old.problem}, which now gives the numbers that its suite prescribes"
            )
        repeats = (cell for cell in self._cells if cell.settings == old.settings)
        if any(cell.value("plugins") == old.value("plugins") for cell in repeats):
            return (
                f"the {old.value('preset')} preset or the generated grammar of an earlier g3p. Its "
                "runs still load, report and resume, but this version cannot make more like them"
            )
        names = [name for name in differing_settings([old, new]) if name not in self._axes]
        if not names and (counterpart := self._by_position.get(self._position(old))):
            new, names = (
                counterpart,
                [name for name in ABOUT if old.value(name) != counterpart.value(name)],
            )
        return _describe_change(names, old, new) if names else None

    def _position(self, cell: Cell) -> tuple[str, ...]:
        return cell.problem, *map(cell.level, self._axes)


def _input_files(cell: Cell) -> Iterator[tuple[tuple[str, ...], set[str]]]:
    """Yield each file's role and name, with digests of its bytes and of its parsed content."""
    settings = Settings.of(cell.settings)
    for name in FILES:
        for path in map(PurePath, settings.files([name]) if name in cell.settings else ()):
            if name in PROBLEM_FILES:
                yield (cell.problem, name, path.name), {path.parent.name, cell.value(name)}
            else:
                yield (name, path.name), {path.parent.name}


def _describe_change(names: Sequence[str], old: Cell, new: Cell) -> str:
    """Name the settings whose values visibly differ, or else those whose contents do."""
    values = {
        name: [format_value(display_value(cell, name)) for cell in (old, new)] for name in names
    }
    visible = [f"{name} {was} (now {now})" for name, (was, now) in values.items() if was != now]
    return " and ".join(visible) or f"other contents for {' and '.join(names)}"
