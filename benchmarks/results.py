"""Save a study's results as a small table: `python -m benchmarks.results runs/NAME`."""

import argparse
import csv
import runpy
from pathlib import Path
from typing import Any

import g3p
from g3p._core.escaping import csv_text
from g3p.problems.measures import Measure
from g3p.runner.storage.record import RunRecord

COLUMNS = (
    *("problem", "configuration", "seed", "solved", "success", "success_simplified"),
    *("generations", "executions", "solved_executions", "size", "size_simplified"),
)
RESULTS_FOLDER = Path(__file__).parents[1] / "runs"

Row = dict[str, str]


def read_results(name: str) -> list[Row]:
    with (RESULTS_FOLDER / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def succeeds_in_cpython(record: dict[str, Any]) -> bool | None:
    """Return whether the exported module passes every test case outside the sandbox.

    Only a program that passed them inside is run, as any other may never end. None for Push.
    """
    module = Path(record["folder"], "solution.py")
    if not module.exists():
        return None
    run = RunRecord.read(module.parent)
    if not record["success_simplified"] or (test := run.problem().test) is None:
        return False
    solve = runpy.run_path(str(module))["solve"]
    measure = Measure("pass-fail", run.settings.tolerance or 0.0)
    returned = (solve(*inputs) for inputs in test.inputs)
    outputs = returned if len(test.output_types) > 1 else ([value] for value in returned)
    return not any(map(measure.error, outputs, test.outputs))


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.results", description=__doc__)
    parser.add_argument("folder", type=Path, help="a study's; the table is written beside it")
    folder = parser.parse_args().folder.resolve()
    rows = (
        [*(record[key] for key in COLUMNS), succeeds_in_cpython(record)]
        for record in g3p.load_results(folder)
    )
    table = csv_text((*COLUMNS, "success_in_cpython"), rows)
    folder.with_name(f"{folder.name}.csv").write_bytes(table.encode())


if __name__ == "__main__":
    main()
