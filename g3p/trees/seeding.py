"""Putting given programs in the first generation."""

from collections.abc import Mapping
from itertools import cycle, islice

from g3p.errors import InputError
from g3p.grammar import Grammar
from g3p.protocols import SEEDED_FRACTION
from g3p.trees.forest import Forest, build_forest, concatenate
from g3p.trees.options import TreeOptions


def read_seeds(grammar: Grammar, options: TreeOptions, programs: Mapping[str, str]) -> list[Forest]:
    """Parse the programs, a mapping from path to text, and return their distinct trees."""
    seeds = [_seed(grammar, options, text, path) for path, text in programs.items()]
    return list({tuple(seed.tree(0)): seed for seed in seeds}.values())


def with_seeds(grown: Forest, seeds: list[Forest]) -> Forest:
    """Return a forest as large as `grown` that starts with copies of each seed in turn."""
    if not seeds:
        return grown
    copies = max(len(seeds), round(SEEDED_FRACTION * len(grown)))
    return concatenate([*islice(cycle(seeds), copies), grown]).view(0, len(grown))


def _seed(grammar: Grammar, options: TreeOptions, text: str, path: str) -> Forest:
    from g3p.trees.parsing import parse_program

    try:
        seed = build_forest(grammar, [parse_program(grammar, text, path)])
    except InputError as error:
        if "def solve(" not in text:
            raise
        advice = "A solution.py is rewritten for reading: start from the program.txt beside it."
        raise InputError(f"{error.cause}\n{advice}", path, error.line, error.column) from None
    for what, needed, name, limit in (
        ("depth", seed.depths()[0], "--max-depth", options.max_depth),
        ("size", seed.sizes()[0], "--max-size", options.max_size),
    ):
        if needed > limit:
            cause = f"this program's tree has {what} {needed:,}, but {name} is {limit:,}"
            raise InputError(cause, path)
    return seed
