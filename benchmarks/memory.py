"""Memory over a whole run."""

import re
import tempfile
from pathlib import Path

from benchmarks.support import Bench, heading, isolated, row

PROBLEM = "fizz-buzz"
SAMPLER = "random:rate=0.05"  # The paper's longest runs: 6,000 generations.
CHECKPOINTS = (500, 1000, 2000, 4000, 6000)


def peak_megabytes() -> float:
    """This process's greatest resident memory so far. Linux only."""
    found = re.search(r"VmHWM:\s*(\d+) kB", Path("/proc/self/status").read_text())
    assert found is not None
    return int(found[1]) * 1024 / 1e6


def main(bench: Bench) -> None:
    title = f"Peak memory of a whole {PROBLEM} run with its folder, in MB, by generation:"
    heading(title, *(f"{generation:,}" for generation in CHECKPOINTS))
    row(isolated(_peaks, bench))


def _peaks(bench: Bench) -> list[float]:
    run = bench.run(PROBLEM, sampler=SAMPLER)
    peaks, step = [], run.evolution.step

    def watched_step() -> object:
        done = step()
        if run.evolution.state.tally.generations in CHECKPOINTS:
            peaks.append(peak_megabytes())
        return done

    vars(run.evolution)["step"] = watched_step
    with tempfile.TemporaryDirectory() as folder:
        run.save_as(Path(folder))
        run.finish()
    return peaks
