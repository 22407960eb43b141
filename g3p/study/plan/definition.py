"""What the user asks for, in a study file, flags or keywords: problems, configurations, seeds."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from g3p.errors import InputError
from g3p.registry import spec_of
from g3p.settings.config import read_config
from g3p.settings.schema import convert
from g3p.study.plan.cells import STRATEGIES
from g3p.study.plan.grid import as_word, flat
from g3p.study.plan.layers import Layer, Table, layer_in, layer_of, listed

RUNS = 30
FIRST_SEED = 1
_CASES = ("train", "test")
_NAMING_A_PROBLEM = ("problem", *_CASES)
_TEST_CASES = {"test", "holdout"}


class Part(NamedTuple):
    """A problem or a configuration."""

    name: str | None
    settings: dict[str, Any]
    words: list[str]  # What tells it from the others that its table expands to.


@dataclass(frozen=True)
class Definition:
    problems: list[Part]
    configurations: list[Part]  # With the fixed settings.
    seeds: list[int]
    baseline: str | None
    file: Path | None


def define(words: Sequence[Any], given: Mapping[str, Any], config: Path | None) -> Definition:
    """`words` are problems and at most one study file, or lists of them.

    `given` wins over the study file, and that over `config`, a file of a run's settings.
    """
    words = [word for some in (*words, given.get("problem") or []) for word in listed(some)]
    files = [Path(word) for word in words if is_study_file(word)]
    if len(files) > 1:
        raise InputError(f"give one study file, not {len(files)}")
    layer = Layer() if config is None else layer_of(read_config(config))
    for file in files:
        layer = _over(layer, layer_in(file))
    problems = [word for word in words if not is_study_file(word)]
    layer = _over(layer, layer_of({**given, "problem": problems or None}))
    seeds = _seeds(layer.axes.pop("seed", [FIRST_SEED]), layer.runs)
    if not layer.problems:
        layer.problems = [Table(None, {n: layer.axes.pop(n) for n in _CASES if n in layer.axes})]
    tables = layer.configurations or [Table(None, {})]
    return Definition(
        [part for table in layer.problems for part in _expand(table, _NAMING_A_PROBLEM)],
        [p for name, own in tables for p in _expand(Table(name, overlaid(layer.axes, own)), ())],
        seeds,
        layer.baseline,
        files[0] if files else None,
    )


def is_study_file(word: object) -> bool:
    return isinstance(word, os.PathLike) or (isinstance(word, str) and word.endswith(".toml"))


def overlaid(below: Mapping[str, Any], above: Mapping[str, Any]) -> dict[str, Any]:
    """`test` and `holdout` each give test cases, so either replaces both."""
    return {**_without(below, above), **above}


def _without(below: Mapping[str, Any], above: Mapping[str, Any]) -> dict[str, Any]:
    hidden = {*above, *(_TEST_CASES if _TEST_CASES & above.keys() else ())}
    return {name: value for name, value in below.items() if name not in hidden}


def _over(below: Layer, above: Layer) -> Layer:
    """A problem that is only named above keeps what its table below says."""

    def overridden(tables: list[Table]) -> list[Table]:
        return [Table(name, _without(axes, above.axes)) for name, axes in tables]

    def chosen(table: Table) -> list[Table]:
        name = table.axes["problem"] if [*table.axes] == ["problem"] else None
        found = [t for t in below.problems if name and name in ([t.name], t.axes.get("problem"))]
        return overridden(found) or [table]

    problems = [found for table in above.problems for found in chosen(table)]
    return Layer(
        overlaid(below.axes, above.axes),
        problems or overridden(below.problems),
        above.configurations or overridden(below.configurations),
        above.runs or below.runs,
        above.baseline or below.baseline,
    )


def _seeds(given: list[int], runs: int | None) -> list[int]:
    if len(given) > 1:
        if runs is not None:
            raise InputError("give a list of seeds, or runs and the first seed, but not both")
        return sorted(set(given))
    seeds = range(given[0], given[0] + (runs or RUNS))
    convert("seed", seeds[-1])
    return list(seeds)


def _expand(table: Table, unsaid: Sequence[str]) -> list[Part]:
    """Every combination of the values, except that lists of training and test cases pair up."""
    axes = [[{name: value} for value in found] for name, found in table.axes.items()]
    train, test = (table.axes.get(name, []) for name in _CASES)
    if len(train) > 1 and len(test) > 1:
        if len(train) != len(test):
            raise InputError(f"{len(train)} train files cannot pair with {len(test)} test files")
        axes = [axis for axis in axes if not axis[0].keys() & _CASES]
        axes.append(
            [dict(zip(_CASES, pair, strict=True)) for pair in zip(train, test, strict=True)]
        )
    varied = [name for name, found in table.axes.items() if len(found) > 1]
    said = [name for name in varied if table.name or name not in unsaid]
    parts = []
    for choices in product(*axes):
        settings = {name: value for choice in choices for name, value in choice.items()}
        words = [word_for(name, settings[name]) for name in said]
        parts.append(Part(table.name, {n: v for n, v in settings.items() if v is not None}, words))
    return parts


def word_for(name: str, value: Any) -> str:
    if name in (*STRATEGIES, "problem") and value is not None:
        return value if isinstance(value, str) else spec_of(value)
    return f"{name}={as_word(flat(name, value))}"
