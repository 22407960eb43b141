"""Peak memory over a whole run."""

import re
import tempfile
from pathlib import Path
from typing import Any

from benchmarks.support import Bench, in_new_process, print_heading, print_row

PROBLEM = "fizz-buzz"
SAMPLER = "random:rate=0.05"  # The paper's longest runs: 6,000 generations.
FEWER_CASES = "random:rate=0.01"  # As many generations, in a fraction of the time.
REPORTED_GENERATIONS = (500, 1000, 2000, 4000, 6000)


def peak_megabytes() -> float:
    """Return this process's greatest resident memory so far. Linux only."""
    found = re.search(r"VmHWM:\s*(\d+) kB", Path("/proc/self/status").read_text())
    assert found is not None
    return int(found[1]) * 1024 / 1e6


def main(bench: Bench) -> None:
    title = f"Peak memory of a whole {PROBLEM} run with its folder, in MB, by generation:"
    print_heading(title, *(f"{generation:,}" for generation in REPORTED_GENERATIONS))
    print_row(in_new_process(_peaks, bench, {"sampler": SAMPLER})[0])


def push(bench: Bench) -> None:
    """Print a Push run's peak memory, and the mean length of its genomes, which has no limit."""
    title = f"Peak memory of a {PROBLEM} run of Push with its folder, by generation:"
    print_heading(title, "", *(f"{generation:,}" for generation in REPORTED_GENERATIONS))
    sampler = FEWER_CASES if bench.quick else SAMPLER
    changes = {"system": "push", "grammar": None, "generations": REPORTED_GENERATIONS[-1]}
    peaks, sizes = in_new_process(_peaks, bench, {**changes, "sampler": sampler})
    print_row(["MB", *peaks])
    print_row(["Mean genes", *sizes])


def _peaks(bench: Bench, changes: dict[str, Any]) -> tuple[list[float], list[float]]:
    run = bench.run(PROBLEM, **changes)
    sizes: list[float] = []
    peaks, step = [], run.evolution.step

    def watched_step() -> object:
        done = step()
        if done and run.evolution.state.tally.generations in REPORTED_GENERATIONS:
            peaks.append(peak_megabytes())
            sizes.append(done[0].mean_size)
        return done

    vars(run.evolution)["step"] = watched_step
    with tempfile.TemporaryDirectory() as folder:
        run.save_as(Path(folder))
        run.finish()
    return peaks, sizes
