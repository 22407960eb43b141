"""A whole generation in this g3p and in another, such as the last release.

The two processes take turns, so that a drift in the machine's speed meets both.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean
from typing import Any

from benchmarks.support import FIRST_GENERATIONS, Bench, print_heading, print_row
from g3p.grammar import parse_grammar
from g3p.grammar.writer import format_grammar
from g3p.problems.names import suite_problem

SCRIPT = Path(__file__).parent / "rivals" / "time_g3p.py"
TURN = 5  # Generations.
SUITE_GENERATIONS = 31
# As near to the preset `tuned` as every version can come.
SUITE_SETTINGS = {
    "preset": "paper",
    "errors": "distance",
    "population": 250,
    "sampler": "random:rate=0.02",
    "min_init_depth": 7,
    "max_depth": 50,
    "max_size": 150,
    "mutation_depth": 5,
}


def main(bench: Bench) -> None:
    if not bench.against:
        print("\nSkipping `versions`, which needs --against PYTHON.")
        return
    for problems in filter(None, (bench.problems, bench.suite_problems)):
        print_heading("In µs an individual:", "Problem", "This", "The other", "Ratio", "Same run")
        ratios = []
        for problem in problems:
            with tempfile.TemporaryDirectory() as folder:
                ours, theirs, same = _race(bench.against, _settings(bench, problem, Path(folder)))
            ratios.append(theirs / ours)
            print_row([problem, ours, theirs, f"{ratios[-1]:.2f}", "yes" if same else "no"])
        print_row(["Geometric mean", "", "", f"{geometric_mean(ratios):.2f}", ""])


def _settings(bench: Bench, name: str, folder: Path) -> dict[str, Any]:
    """Return settings that mean the same to every version: a suite's problem becomes files."""
    if not suite_problem(name):
        return bench.given(name, population=1000, generations=FIRST_GENERATIONS)
    run = bench.run(name)
    cases, grammar = run.problem.train, format_grammar(parse_grammar(run.problem.grammar or ""))
    names = [f"input{number + 1}" for number in range(len(cases.input_types))]
    names += [f"output{number + 1}" for number in range(len(cases.output_types))]
    rows = [
        dict(zip(names, inputs + outputs, strict=True))
        for inputs, outputs in zip(cases.inputs, cases.outputs, strict=True)
    ]
    (folder / "cases.json").write_text(json.dumps(rows))
    (folder / "grammar.bnf").write_text(grammar, encoding="utf-8")
    files = {"problem": None, "train": folder / "cases.json", "grammar": folder / "grammar.bnf"}
    if constants := run.problem.constants.items():
        files["helpers"] = folder / "constants.py"
        (folder / "constants.py").write_text("".join(f"{k} = {v!r}\n" for k, v in constants))
    return bench.given(name, **SUITE_SETTINGS, generations=SUITE_GENERATIONS) | files


def _race(other: str, settings: dict[str, Any]) -> tuple[float, float, bool]:
    """Return each version's microseconds, and whether all their errors were the same."""
    runs = [
        subprocess.Popen(
            [python, SCRIPT, json.dumps(settings, default=str)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            bufsize=0,
        )
        for python in (sys.executable, other)
    ]
    for run in runs:
        _report(run)  # The first generation's time includes starting.
    reports: list[list[tuple[float, int]]] = [[], []]
    for _ in range((settings["generations"] - 1) // TURN):
        for run, found in zip(runs, reports, strict=True):
            found += [_report(run, b"\n") for _ in range(TURN)]
    for run in runs:
        run.communicate()
    individuals = len(reports[0]) * settings["population"]
    ours, theirs = [sum(spent for spent, _ in each) * 1e6 / individuals for each in reports]
    return ours, theirs, all(a[1] == b[1] for a, b in zip(*reports, strict=True))


def _report(run: "subprocess.Popen[bytes]", request: bytes = b"") -> tuple[float, int]:
    assert run.stdin and run.stdout
    run.stdin.write(request)
    if not (line := run.stdout.readline()):
        raise SystemExit(f"a run ended early: {run.args!r}")
    spent, checksum = line.split()
    return float(spent), int(checksum)
