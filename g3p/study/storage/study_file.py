"""Writing a grid as a TOML study file that reproduces it."""

import json
from collections.abc import Mapping
from typing import Any

from g3p.study.plan.grid import Grid

HEADING = "# g3p writes this file. Paths to inputs/ are the copies in the study's folder."
_PER_PROBLEM_SETTINGS = ("problem", "train", "test")


def study_file(grid: Grid) -> str:
    """Return TOML for every configuration on every problem and seed, even if the grid has gaps."""
    problems: dict[str, dict[str, Any]] = {}
    configurations: dict[str, dict[str, Any]] = {}
    seen = set()
    for cell in grid.cells:
        given = {name: value for name, value in cell.settings.items() if name != "plugins"}
        fixed = problems.setdefault(cell.problem, {})
        if (cell.problem, cell.value("system")) not in seen:  # Systems differ in settings.
            seen.add((cell.problem, cell.value("system")))
            fixed |= {n: v for n, v in given.items() if n not in (*grid.axes, *fixed)}
        table = configurations.setdefault(
            grid.labels[cell.key], {name: given[name] for name in grid.axes if name in given}
        )
        if cell.name:
            table["name"] = grid.labels[cell.key]
        if plugins := cell.settings.get("plugins"):
            table["plugins"] = list(dict.fromkeys([*table.get("plugins", ()), *plugins]))
    first, *others = problems.values()
    shared = {
        name: value
        for name, value in first.items()
        if name not in _PER_PROBLEM_SETTINGS and all(other.get(name) == value for other in others)
    }
    baseline = {"baseline": grid.baseline} if grid.baseline else {}
    blocks = [_block(HEADING, {**_seeds(grid), **baseline, **shared})]
    for label, table in problems.items():
        named = {} if table.get("problem") == label else {"name": label}
        own = {name: value for name, value in table.items() if name not in shared}
        blocks.append(_block("[[problem]]", {**named, **own}))
    blocks += [_block("[[configuration]]", table) for table in configurations.values()]
    return "\n".join(blocks)


def _seeds(grid: Grid) -> dict[str, Any]:
    seeds = sorted({seed for cell in grid.cells for seed in cell.seeds})
    if seeds[-1] - seeds[0] == len(seeds) - 1:
        return {"runs": len(seeds), "seed": seeds[0]}
    return {"seed": seeds}


def _block(heading: str, table: Mapping[str, Any]) -> str:
    return "".join([f"{heading}\n", *(f"{name} = {_toml(v)}\n" for name, v in table.items())])


def _toml(value: object) -> str:
    """Return the value in TOML, which is its JSON with DEL escaped too."""
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
