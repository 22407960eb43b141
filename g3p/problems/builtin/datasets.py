"""Write the built-in problems' case files: `python -m g3p.problems.builtin.datasets FOLDER`."""

import argparse
import csv
import io
from collections.abc import Iterator, Sequence
from pathlib import Path

from g3p.problems.builtin import BUILTIN_PROBLEMS
from g3p.problems.builtin.generators import GENERATORS, Inputs
from g3p.problems.cases import TEST_CASES, TRAINING_CASES, Value
from g3p.problems.stable_random import StableRandom


def case_files() -> Iterator[tuple[str, str]]:
    """Yield the name and the text of each file in datasets/."""
    for name in BUILTIN_PROBLEMS:
        inputs = _distinct_inputs(name, TRAINING_CASES + TEST_CASES)
        yield f"{name}-train.csv", _psb_csv(name, inputs[:TRAINING_CASES])
        yield f"{name}-test.csv", _psb_csv(name, inputs[TRAINING_CASES:])


def _distinct_inputs(name: str, count: int) -> list[Inputs]:
    generator, rng = GENERATORS[name], StableRandom(name)
    found = {repr(inputs): inputs for inputs in generator.edge_cases}
    while len(found) < count:
        inputs = generator.draw(rng, len(found))
        found.setdefault(repr(inputs), inputs)
    return list(found.values())


def _psb_csv(name: str, all_inputs: Sequence[Inputs]) -> str:
    problem, text = BUILTIN_PROBLEMS[name], io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(
        f"{side}{number + 1}"
        for side, types in (("input", problem.input_types), ("output", problem.output_types))
        for number in range(len(types))
    )
    writer.writerows(map(_cell, inputs + problem.reference(inputs)) for inputs in all_inputs)
    return text.getvalue()


def _cell(value: Value) -> str:
    """Format an integer, a string or a list of integers as PSB's CSV does."""
    if isinstance(value, list):
        return f"[{' '.join(map(str, value))}]"
    return str(value).replace("\n", "\\n")


def main() -> None:
    parser = argparse.ArgumentParser(description="Write the built-in problems' case files.")
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in case_files():
        (folder / name).write_text(text, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
