"""What a plan holds, in words."""

from collections.abc import Iterator

from g3p.study.plan.grid import Grid, as_word
from g3p.study.plan.planning import Plan


def outline(plan: Plan) -> Iterator[str]:
    seeds = plan.grid.cells[0].seeds
    yield f"Problems: {', '.join(plan.grid.problems)}"
    yield from (f"  {note}" for note in plan.notes)
    yield "Configurations:"
    yield from (f"  {line}" for line in _configurations(plan))
    yield f"Settings: {_settings(plan.grid)}"
    yield f"Seeds: {len(seeds):,}, from {seeds[0]} to {seeds[-1]}"


def _configurations(plan: Plan) -> Iterator[str]:
    grid = plan.grid
    limits: dict[str, set[int | None]] = {label: set() for label in grid.configurations}
    for cell in grid.cells:
        limits[grid.labels[cell.key]].add(plan.generations[cell.key])
    width = max(map(len, limits))
    for label, found in limits.items():
        length = "until the budget is spent"
        if None not in found:
            most = max(filter(None, found))
            length = f"up to {most:,} generation{'' if most == 1 else 's'}"
        yield f"{label:{width}}  {length}"


def _settings(grid: Grid) -> str:
    given = {name for cell in grid.cells for name in cell.settings} - {"problem"}
    said = {*given, "population", "budget"}
    return " ".join(f"{n}={as_word(v)}" for n, v in grid.fixed.items() if n in said)
