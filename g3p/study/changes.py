"""Telling another configuration, which a study may gain, from a change, which it must not mix."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import PurePath

from g3p.evolution.settings import ABOUT, FILES, PROBLEM_FILES, Settings
from g3p.study.cells import STRATEGIES, Cell
from g3p.study.grid import Grid, as_word, differences, shown


class Changes:
    """What a new grid changes. Cells may differ in their strategies, and along either's axes."""

    def __init__(self, grid: Grid, earlier_axes: Sequence[str]) -> None:
        self._axes = list(dict.fromkeys([*STRATEGIES, *earlier_axes, *grid.axes]))
        self._first = grid.cells[0]
        self._keys = {cell.key for cell in grid.cells}
        self._by_problem = {cell.problem: cell for cell in grid.cells}
        self._by_place = {self._place(cell): cell for cell in grid.cells}
        self._versions: dict[tuple[str, ...], set[str]] = defaultdict(set)
        for cell in grid.cells:
            for file, content in _files(cell):
                self._versions[file].add(content)

    def since(self, old: Cell) -> str | None:
        """What the earlier cell was made with, as a phrase. None if it fits in."""
        if old.key in self._keys:
            return None
        for file, content in _files(old):
            if content not in self._versions.get(file, [content]):
                return f"another version of {file[-1]}"
        new = self._by_problem.get(old.problem, self._first)
        names = [name for name in differences([old, new]) if name not in self._axes]
        if not names and (twin := self._by_place.get(self._place(old))):
            new, names = twin, [name for name in ABOUT if old.content(name) != twin.content(name)]
        return " and ".join(_phrase(name, old, new) for name in names) or None

    def _place(self, cell: Cell) -> tuple[str, ...]:
        return cell.problem, *map(cell.choice, self._axes)


def _files(cell: Cell) -> Iterator[tuple[tuple[str, ...], str]]:
    """Each file by its role and its name, and its digest."""
    settings = Settings.of(cell.settings)
    for name in FILES:
        for path in map(PurePath, settings.files([name]) if name in cell.settings else ()):
            if name in PROBLEM_FILES:
                yield (cell.problem, name, path.name), cell.content(name)
            else:
                yield (name, path.name), path.parent.name


def _phrase(name: str, old: Cell, new: Cell) -> str:
    was, now = (as_word(shown(cell, name)) for cell in (old, new))
    return f"other contents for {name}" if was == now else f"{name} {was} (now {now})"
