"""How studies scale: two jobs against one, and 10,000 tiny runs against 1,000.

Run as `python -m benchmarks.studies` on a quiet machine. The runs are real, so it takes minutes.
"""

import argparse
import io
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

from g3p.cli import main as g3p

SAMPLERS = ("random:rate=0.1", "informed:rate=0.1")
GROWTH = 10
REPEATS = 3


def seconds(job: Callable[[], object]) -> float:
    start = time.perf_counter()
    job()
    return time.perf_counter() - start


def jobs_ratio(folder: Path, runs: int, budget: str) -> None:
    """Whole commands, start-up included, taking turns so that a drift in speed meets both."""
    study = ["fizz-buzz", "--sampler", *SAMPLERS, "--runs", str(runs), "--budget", budget]
    command = [sys.executable, "-m", "g3p", "compare", *study, "--keep-going", "--out", str(folder)]

    def with_jobs(jobs: int) -> float:
        shutil.rmtree(folder, ignore_errors=True)
        words = [*command, f"--jobs={jobs}"]
        return seconds(lambda: subprocess.run(words, check=True, capture_output=True))

    turns = [(with_jobs(1), with_jobs(2)) for _ in range(REPEATS)]
    one, two = map(min, zip(*turns, strict=True))
    print(f"{runs * len(SAMPLERS)} runs of {budget} executions, the least of {REPEATS} times")
    print(f"  one job {one:.2f} s, two jobs {two:.2f} s: {one / two:.2f} times as fast")


def quietly(words: Sequence[str]) -> None:
    """In this process, since start-up would hide how the rest grows."""
    with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()) as said:
        status = g3p(words)
    if status:
        raise SystemExit(said.getvalue())


def stages(folder: Path, runs: int) -> dict[str, float]:
    """The seconds that each stage of a study of that many tiny runs takes."""
    folder.mkdir()
    train, test, grammar, out = (folder / n for n in ("train.csv", "test.csv", "sums.bnf", "study"))
    for file, inputs in ((train, range(20)), (test, range(20, 30))):
        file.write_text("x,y\n" + "".join(f"{x},{2 * x + 1}\n" for x in inputs))
    grammar.write_text("<s> ::= res0 = <e>\n<e> ::= <e> + <e> | <e> * <e> | in0 | 1 | 2\n")
    study = [
        *["compare", f"--train={train}", f"--test={test}", f"--grammar={grammar}", f"--out={out}"],
        *["--population=10", "--generations=3", "--max-init-depth=5"],
        *[f"--runs={runs // len(SAMPLERS)}", "--sampler", *SAMPLERS],
    ]

    def least(words: Sequence[str]) -> float:
        return min(seconds(lambda: quietly(words)) for _ in range(REPEATS))

    return {
        "planning": least([*study, "--dry-run"]),
        "running": seconds(lambda: quietly(study)),
        "continuing": least(study),
        "reporting": least(["report", str(out)]),
    }


def growth(folder: Path, runs: int) -> None:
    small, large = stages(folder / "small", runs), stages(folder / "large", runs * GROWTH)
    print(f"{'tiny runs':12}{runs:>10,}{runs * GROWTH:>10,}{'ratio':>8}")
    for stage, time_taken in small.items():
        ratio = large[stage] / time_taken
        print(f"  {stage:10}{time_taken:8.2f} s{large[stage]:8.2f} s{ratio:8.1f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=10, help="of each sampler, for the jobs")
    parser.add_argument("--budget", default="3e6", help="of each of those runs")
    parser.add_argument("--tiny", type=int, default=1000, help="runs in the smaller tiny study")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        jobs_ratio(Path(name, "jobs"), arguments.runs, arguments.budget)
        growth(Path(name), arguments.tiny)


if __name__ == "__main__":
    main()
