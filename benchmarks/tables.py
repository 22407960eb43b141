"""Fits with no options, beside a linear model, gplearn and Operon: `python -m benchmarks.tables`.

The other tools get the processor time that g3p took on the same split, from start to result.
"""

import argparse
import json
import os
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np

import g3p
from benchmarks.support import print_heading, print_row
from g3p.problems import load_cases

TOOLS = ("g3p", "linear", "gplearn", "Operon")
TEST_SHARE = 0.25
RIVALS = Path(__file__).with_name("rivals") / "fit_table.py"
PONYGE2_TABLES = ("Housing", "Vladislavleva4")

Split = dict[str, Any]


def ponyge2_splits(folder: Path, seeds: int) -> Iterator[Split]:
    """Yield that table's own split for each seed."""
    split: Split = {"is_labeled": False}
    for part in ("train", "test"):
        cases = load_cases(next(folder.glob(f"{part.title()}.*")))
        split |= {
            f"{part}_inputs": np.array(cases.inputs),
            f"{part}_outputs": np.array(cases.outputs)[:, 0],
        }
    yield from [split] * seeds


def random_splits(file: Path, seeds: int) -> Iterator[Split]:
    table = np.load(file)
    for seed in range(1, seeds + 1):
        order = np.random.default_rng(seed).permutation(len(table["outputs"]))
        parts = np.split(order, [round(TEST_SHARE * len(order))])
        yield {"is_labeled": table["is_labeled"]} | {
            f"{part}_{side}": table[side][rows]
            for part, rows in zip(("test", "train"), parts, strict=True)
            for side in ("inputs", "outputs")
        }


def scores_on(split: Split, seed: int, python: str | None, scratch: Path) -> dict[str, float]:
    train, test = (
        g3p.Cases(split[f"{p}_inputs"], split[f"{p}_outputs"]) for p in ("train", "test")
    )
    start = time.process_time()
    result = g3p.run(train=train, test=test, seed=seed, threads=1)
    seconds = time.process_time() - start
    score = (result.test_scores or {})["accuracy" if split["is_labeled"] else "r2"]
    scores = {"g3p": -np.inf if score is None else score, "seconds": seconds}
    if python is None:
        return scores
    np.savez(scratch, **split)
    command = [python, str(RIVALS), "fit", str(scratch), str(seconds), str(seed)]
    others = json.loads(
        subprocess.check_output(command, env={**os.environ, "OMP_NUM_THREADS": "1"})
    )
    return {**scores, **others}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.tables", description=__doc__)
    parser.add_argument("names", nargs="*", help="some of the tables (default: all)")
    parser.add_argument("--rivals", help="a Python with rivals/tables.txt, and so their tables")
    parser.add_argument("--ponyge2", type=Path, help="PonyGE2's datasets/, for two more tables")
    parser.add_argument("--seeds", type=int, default=5)
    options = parser.parse_args()
    print_heading("Median test R², or accuracy:", "Table", "Rows × inputs", "Seconds", *TOOLS)
    with tempfile.TemporaryDirectory() as folder:
        if options.rivals:
            subprocess.run([options.rivals, str(RIVALS), "save", folder], check=True)
        names = PONYGE2_TABLES if options.ponyge2 else ()
        tables = {name: ponyge2_splits(options.ponyge2 / name, options.seeds) for name in names}
        tables |= {f.stem: random_splits(f, options.seeds) for f in sorted(Path(folder).iterdir())}
        for name in options.names or tables:
            splits, scratch = list(tables[name]), Path(folder, "split.npz")
            runs = [scores_on(s, n, options.rivals, scratch) for n, s in enumerate(splits, 1)]
            middle = {key: median(run[key] for run in runs) for key in runs[0]}
            size = "{:,} × {}".format(*splits[0]["train_inputs"].shape)
            cells = (f"{middle[tool]:.3f}" if tool in middle else "" for tool in TOOLS)
            print_row([name, size, round(middle["seconds"]), *cells])


if __name__ == "__main__":
    main()
