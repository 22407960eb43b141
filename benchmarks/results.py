"""Save a study's results as a small table: `python -m benchmarks.results runs/NAME`."""

import argparse
import csv
from pathlib import Path

import g3p
from g3p._core.escaping import csv_text

COLUMNS = (
    *("problem", "configuration", "seed", "solved", "success", "success_simplified"),
    *("generations", "executions", "solved_executions", "size", "size_simplified"),
)
RESULTS_FOLDER = Path(__file__).parents[1] / "runs"

Row = dict[str, str]


def read_results(name: str) -> list[Row]:
    with (RESULTS_FOLDER / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.results", description=__doc__)
    parser.add_argument("folder", type=Path, help="a study's; the table is written beside it")
    folder = parser.parse_args().folder.resolve()
    rows = ([record[key] for key in COLUMNS] for record in g3p.load_results(folder))
    folder.with_name(f"{folder.name}.csv").write_bytes(csv_text(COLUMNS, rows).encode())


if __name__ == "__main__":
    main()
