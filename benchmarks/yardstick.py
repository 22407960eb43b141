"""A whole generation against a plain C++ loop, on the authors' files.

The two evolve different programs, so times are for each tree node that was evaluated.
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean

import g3p
from benchmarks.support import FIRST_GENERATIONS, Bench, print_heading, print_row
from g3p.problems import load_cases

SHARED = Path(__file__).parents[2] / "shared"
SEEDS = (1, 2, 3)
POPULATION = 1000
LETTERS = {"int": "i", "str": "s", "list[int]": "l"}


def main(bench: Bench) -> None:
    if not (SHARED / "yardstick").is_dir():
        print("\nSkipping `yardstick`, which needs ../shared/yardstick.")
        return
    print_heading("In ns for each node:", "Problem", "g3p", "The yardstick", "Ratio")
    ratios = []
    with tempfile.TemporaryDirectory() as folder:
        program, source = Path(folder, "yardstick"), SHARED / "yardstick" / "yardstick.cpp"
        subprocess.run(["g++", "-std=c++20", "-O2", "-o", program, source], check=True)
        for problem in bench.problems:
            ours, theirs = _nanoseconds(program, problem)
            ratios.append(theirs / ours)
            print_row([problem, ours, theirs, ratios[-1]])
    print_row(["Geometric mean", "", "", geometric_mean(ratios)])


def _nanoseconds(program: Path, problem: str) -> tuple[float, float]:
    grammar = SHARED / "paper" / "grammars" / f"{problem}.bnf"
    train, test = [
        SHARED / "paper" / "data" / f"{problem}-{part}.csv" for part in ("train", "test")
    ]
    cases = load_cases(train)
    types = ["".join(map(LETTERS.__getitem__, s)) for s in (cases.input_types, cases.output_types)]
    flat = program.with_name("flat.txt")
    prepare = SHARED / "yardstick" / "prepare.py"
    flat.write_bytes(
        subprocess.check_output([sys.executable, prepare, grammar, train, test, *types])
    )
    ours, theirs = [], []
    for seed in SEEDS:
        result = g3p.run(
            problem,
            grammar=grammar,
            train=train,
            seed=seed,
            generations=FIRST_GENERATIONS,
            keep_going=True,
            simplify=False,
            threads=1,
        )
        ours.append(result.seconds * 1e9 / (result.mean_size * result.generations * POPULATION))
        options = ["rho=0.01", f"gens={FIRST_GENERATIONS}", "stop=0", f"seed={seed}"]
        report = subprocess.check_output([program, flat, *options], text=True)
        microseconds, nodes = re.findall(r"([\d.]+) us/ind nodes (\d+)", report)[0]
        theirs.append(float(microseconds) * 1e3 / int(nodes))
    return geometric_mean(ours), geometric_mean(theirs)
