"""Putting given programs in the first generation."""

import re
from collections.abc import Mapping
from itertools import cycle, islice
from pathlib import Path

from g3p.errors import InputError
from g3p.grammar import Grammar
from g3p.protocols import seeded_count
from g3p.trees.forest import Forest, build_forest, concatenate
from g3p.trees.options import TreeOptions

_SOLUTION_ADVICE = "A solution.py is rewritten for reading: start from the program.txt beside it."
_TERMS_ADVICE = "A formula's terms need their run's --preset, and its grammar: --grammar {}"
# A heading in the files that PonyGE2 saves individuals in. Its value is on the lines below.
_HEADING = r"(?m)^(Generation|Phenotype|Genotype|Tree|Fitness|Training fitness|Test fitness): *\r?$"


def read_seeds(
    grammar: Grammar, options: TreeOptions, programs: Mapping[str, str], python: bool = False
) -> list[Forest]:
    """Parse the programs, a mapping from path to text, and return their distinct trees.

    A text is a program, or a file of PonyGE2's with a `Phenotype:`. Only if the language is
    `python` may its spacing differ from the grammar's.
    """
    seeds = [_seed(grammar, options, text, path, python) for path, text in programs.items()]
    return list({tuple(seed.tree(0)): seed for seed in seeds}.values())


def with_seeds(grown: Forest, seeds: list[Forest]) -> Forest:
    """Return a forest as large as `grown` that starts with copies of each seed in turn."""
    if not seeds:
        return grown
    copies = seeded_count(len(seeds), len(grown))
    return concatenate([*islice(cycle(seeds), copies), grown]).view(0, len(grown))


def _seed(grammar: Grammar, options: TreeOptions, text: str, path: str, python: bool) -> Forest:
    seed = build_forest(grammar, [_parse(grammar, text, path, python)])
    for what, needed, name, limit in (
        ("depth", seed.depths()[0], "--max-depth", options.max_depth),
        ("size", seed.sizes()[0], "--max-size", options.max_size),
    ):
        if needed > limit:
            cause = f"this program's tree has {what} {needed:,}, but {name} is {limit:,}"
            raise InputError(cause, path)
    return seed


def _parse(grammar: Grammar, text: str, path: str, python: bool) -> list[int]:
    from g3p.trees.parsing import parse_program

    try:
        return parse_program(grammar, text, path, python)
    except InputError as error:
        sections = re.split(_HEADING, text)  # The text before them, then each name and its value.
        names = sections[1::2]
        if "Phenotype" not in names:
            if "Genotype" in names:
                raise InputError(
                    "it has no `Phenotype:`, and genotypes are not read", path
                ) from None
            if "def solve(" in text:
                advice = _SOLUTION_ADVICE
            elif (beside := Path(path).with_name("grammar.bnf")).is_file() and text[:1] == "[":
                advice = _TERMS_ADVICE.format(beside)
            else:
                raise
            raise InputError(f"{error.cause}\n{advice}", path, error.line, error.column) from None
    if names.count("Phenotype") > 1:
        raise InputError("it has more than one `Phenotype:`. Give each its own file", path)
    at = 2 * names.index("Phenotype") + 2
    phenotype = sections[at].removeprefix("\n").rstrip("\r\n")
    try:
        return parse_program(grammar, phenotype, path, python)
    except InputError as error:
        heading_line = 1 + "".join(sections[:at]).count("\n")
        line = heading_line + (error.line or 0)
        raise InputError(error.cause, path, line, error.column) from None
