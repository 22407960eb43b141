"""Running the tasks.

Run as `python -m benchmarks.tasks`. Each task is a function that draws one row. Its last column is
the output. The exported program is checked on fresh rows by CPython, outside the sandbox.
"""

import argparse
import csv
import json
import math
import runpy
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from random import Random
from typing import Any

from benchmarks.tasks import familiar, unseen
from benchmarks.tasks.draws import Row, Task

ROWS = 100
FRESH_ROWS = 1000
TOLERANCE = 1e-4

SETS = {
    "first": familiar.FIRST,
    "later": familiar.LATER,
    "loops": familiar.LOOPS,
    "unseen": unseen.TASKS,
}


def draw(task: Task, purpose: str, count: int) -> list[Row]:
    random = Random(f"{task.__name__} {purpose}")
    return [task(random) for _ in range(count)]


def export(rows: list[Row], path: Path) -> None:
    """Write CSV as a spreadsheet does in UTF-8: a byte-order mark, CRLF, TRUE and FALSE."""
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(rows[0])
        writer.writerows([_cell(value) for value in row.values()] for row in rows)


def _cell(value: Any) -> str:
    if isinstance(value, list):
        return json.dumps(value, ensure_ascii=False)
    return str(value).upper() if isinstance(value, bool) else str(value)


def is_right(solve: Callable[..., Any], row: Row) -> bool:
    *inputs, expected = row.values()
    try:
        output = solve(*inputs)
    except Exception:
        return False
    if isinstance(expected, float):
        return math.isclose(output, expected, rel_tol=0, abs_tol=TOLERANCE)
    return type(output) is type(expected) and bool(output == expected)


def attempt(task: Task, folder: Path, options: list[str]) -> tuple[dict[str, Any], int]:
    """Run g3p on the task. Return its result, and how many fresh rows its program gets right."""
    table, out = folder / f"{task.__name__}.csv", folder / task.__name__
    export(draw(task, "training", ROWS), table)
    command = [sys.executable, "-m", "g3p", "run", "--train", str(table), "--out", str(out)]
    finished = subprocess.run([*command, *options], capture_output=True, text=True)
    if finished.returncode:
        sys.exit(finished.stderr)
    solve = runpy.run_path(str(out / "solution.py"))["solve"]
    right = sum(is_right(solve, row) for row in draw(task, "fresh", FRESH_ROWS))
    return json.loads((out / "result.json").read_text(encoding="utf-8")), right


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, epilog="Other options go to `g3p run`.", allow_abbrev=False
    )
    parser.add_argument("--set", choices=SETS, default="first", help="default: first")
    parser.add_argument("--seed", default="1")
    parser.add_argument("--programs", action="store_true", help="print the programs too")
    arguments, options = parser.parse_known_args()
    tasks, successes = SETS[arguments.set], 0
    print("| Task | Solved | Right on fresh rows | Generations | Seconds |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for task in tasks:
            result, right = attempt(task, Path(folder), ["--seed", arguments.seed, *options])
            successes += result["solved"] and right == FRESH_ROWS
            solved, fresh = "yes" if result["solved"] else "no", f"{right:,} of {FRESH_ROWS:,}"
            effort = f"{result['generations']:,} | {result['seconds']:.1f}"
            print(f"| {task.__name__} | {solved} | {fresh} | {effort} |", flush=True)
            if arguments.programs:
                print(result["program"])
    print(f"\n{successes} of {len(tasks)} are solved, and right on every fresh row.")


if __name__ == "__main__":
    main()
