"""How studies scale: two jobs against one, and 10,000 tiny runs against 1,000.

Run as `python -m benchmarks.studies` on a quiet machine. The runs are real, so it takes
about four minutes on two cores.
"""

import argparse
import io
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

from benchmarks.support import seconds
from g3p.cli import main as g3p
from g3p.report.page import PAGE

SAMPLERS = ("random:rate=0.1", "informed:rate=0.1")
GROWTH = 10
REPEATS = 2
TINY_JOBS = 4  # Tiny runs spend much of their time waiting for the disk.
MEGABYTE = 1e6


def jobs_ratio(folder: Path, runs: int, budget: str) -> None:
    """Time whole commands with one job and with two, in turns, so that drift affects both."""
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
    """Run a command without output, in this process: start-up would hide how the rest grows."""
    with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()) as stderr:
        status = g3p(words)
    if status:
        raise SystemExit(stderr.getvalue())


def stages(folder: Path, runs: int) -> dict[str, float]:
    """Return the seconds of each stage of a study of that many tiny runs, and its page's size."""
    folder.mkdir()
    train, test, grammar, out = (folder / n for n in ("train.csv", "test.csv", "sums.bnf", "study"))
    for file, inputs in ((train, range(5)), (test, range(5, 7))):
        file.write_text("x,y\n" + "".join(f"{x},{2 * x + 1}\n" for x in inputs))
    grammar.write_text("<s> ::= res0 = <e>\n<e> ::= <e> + <e> | <e> * <e> | in0 | 1 | 2\n")
    study = [
        *["compare", f"--train={train}", f"--test={test}", f"--grammar={grammar}", f"--out={out}"],
        *["--population=10", "--generations=2", "--max-init-depth=4", f"--jobs={TINY_JOBS}"],
        *[f"--runs={runs // len(SAMPLERS)}", "--sampler", *SAMPLERS],
    ]

    def best_time(words: Sequence[str]) -> float:
        return min(seconds(lambda: quietly(words)) for _ in range(REPEATS))

    return {
        "planning, s": best_time([*study, "--dry-run"]),
        "running, s": seconds(lambda: quietly(study)),
        "continuing, s": best_time(study),
        "reporting, s": best_time(["report", str(out)]),
        "page, MB": (out / PAGE).stat().st_size / MEGABYTE,
    }


def growth(folder: Path, runs: int) -> None:
    small, large = stages(folder / "small", runs), stages(folder / "large", runs * GROWTH)
    print(f"{'tiny runs':16}{runs:>10,}{runs * GROWTH:>10,}{'ratio':>8}")
    for stage, cost in small.items():
        print(f"  {stage:14}{cost:10.3f}{large[stage]:10.3f}{large[stage] / cost:8.1f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=14, help="of each sampler, for the jobs")
    parser.add_argument("--budget", default="1e6", help="of each of those runs")
    parser.add_argument("--tiny", type=int, default=1000, help="runs in the smaller tiny study")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        jobs_ratio(Path(name, "jobs"), arguments.runs, arguments.budget)
        growth(Path(name), arguments.tiny)


if __name__ == "__main__":
    main()
