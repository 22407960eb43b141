"""Studies on a real Dask scheduler: with workers that keep dying, and from 1,000 runs to 10,000.

Run as `python -m benchmarks.clusters`, which takes about a quarter of an hour. All servers are
processes of this script, and listen on loopback only.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import threading
import time
import warnings
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import psutil

import g3p
from benchmarks.support import in_new_process, print_heading, print_row, seconds
from g3p.study.execution.dask.connection import import_distributed
from g3p.study.plan.definition import define
from g3p.study.study import Study

LOOPBACK = ["--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]
WORKERS, THREADS = 3, 2
RUNS, INPUT_FILES, KILL_SECONDS = 200, 24, 3.0
GENERATIONS, LONG_GENERATIONS = 10, 500
TINY = {"preset": "paper", "population": 4, "generations": 1, "simplify": False}
GROWTH = 10
MEGABYTE = 1e6
GRAMMAR = "<s> ::= res0 = <e>\n<e> ::= <e> + <e> | <e> * <e> | in0 | 1 | 2\n"
# The runs spend their time asleep, so their lengths do not depend on the machine.
PLUGIN = """\
import os, time
from dataclasses import dataclass

import numpy as np

import g3p


@g3p.sampler("slow")
@dataclass
class Slow:
    number: int = 0
    kills_in: int = -1

    def sample(self, context):
        time.sleep(0.1)
        if context.generation == self.kills_in:
            os.kill(os.getppid(), 9)
        if context.generation == 0:  # A resumed run that had lost this would differ.
            self.rng = np.random.default_rng(self.number)
        return self.rng.choice(context.case_count, 3, replace=False)
"""


class Cluster:
    """A scheduler and its workers. Each has a folder of its own, which no later one sees."""

    def __init__(self, folder: Path) -> None:
        self._folder, contact = folder, folder / "scheduler.json"
        self.lifetimes: list[float] = []  # Of the workers that have died.
        self._scheduler = self._start("scheduler", "--port=0", f"--scheduler-file={contact}")
        while not (contact.exists() and contact.read_text().endswith("}")):
            time.sleep(0.1)
        self.address: str = json.loads(contact.read_text())["address"]
        self._workers = deque(self._new_worker() for _ in range(WORKERS))
        self.client = import_distributed().Client(self.address, set_as_default=False)
        self.client.wait_for_workers(WORKERS)

    def kill_oldest(self) -> None:
        """Wait for its successor, so that a busy machine does more than start workers."""
        before = set(self.client.nthreads())
        self._workers[0][0].kill()
        self._workers[0][0].wait()
        self.replace_dead()
        while set(self.client.nthreads()) <= before:
            time.sleep(0.1)

    def replace_dead(self) -> None:
        for worker, born in list(self._workers):
            if worker.poll() is not None:
                self._workers.remove((worker, born))
                self.lifetimes.append(time.monotonic() - born)
                self._workers.append(self._new_worker())

    def close(self) -> None:
        self.client.close()
        for process in [*(worker for worker, _ in self._workers), self._scheduler]:
            process.kill()
            process.wait()

    def _new_worker(self) -> "tuple[subprocess.Popen[bytes], float]":
        words = [self.address, "--no-nanny", f"--nthreads={THREADS}", "--local-directory=."]
        words.append("--death-timeout=30")
        return self._start("worker", *words), time.monotonic()

    def _start(self, kind: str, *words: str) -> "subprocess.Popen[bytes]":
        home = tempfile.mkdtemp(prefix=kind, dir=self._folder)
        command = [sys.executable, "-m", f"distributed.cli.dask_{kind}", *LOOPBACK, *words]
        return subprocess.Popen(command, cwd=home, stderr=subprocess.DEVNULL)


@contextmanager
def every(interval: float, action: Callable[[], object]) -> Iterator[None]:
    ended = threading.Event()

    def repeat() -> None:
        while not ended.wait(interval):
            action()

    thread = threading.Thread(target=repeat)
    thread.start()
    try:
        yield
    finally:
        ended.set()
        thread.join()


def tiny_task(folder: Path) -> dict[str, Any]:
    folder.mkdir()
    for name, inputs in (("train.csv", range(8)), ("test.csv", range(8, 12))):
        (folder / name).write_text("x,y\n" + "".join(f"{x},{x**3 - 7}\n" for x in inputs))
    (folder / "sums.bnf").write_text(GRAMMAR)
    files = {"train": "train.csv", "test": "test.csv", "grammar": "sums.bnf"}
    sizes = {"population": 10, "max_init_depth": 4}
    return {name: folder / file for name, file in files.items()} | sizes


def slow_study(folder: Path, configurations: list[dict[str, Any]]) -> dict[str, Any]:
    """Return the keywords of a study with a run for each of those. Each run needs every file."""
    task = tiny_task(folder)
    plugins = [folder / f"plugin{number}.py" for number in range(INPUT_FILES - 3)]
    for number, plugin in enumerate(plugins):  # Every run loads those that define no strategy.
        plugin.write_text(f"NUMBER = {number}" if number else PLUGIN)
    return task | {"plugins": [plugins], "configuration": configurations, "runs": 1}


def stored(folder: Path) -> list[object]:
    """Return all that the study's runs have stored, but for their times."""
    runs: list[object] = []
    for path in sorted(folder.glob("runs/*/*/seed-*/result.json")):
        files = ("statistics.csv", "samples.txt", "solution.py")
        result = json.loads(path.read_text()) | {"seconds": None}
        runs.append((result, [path.with_name(name).read_text() for name in files]))
    return runs


def dying_workers(folder: Path) -> None:
    runs = [{"sampler": f"slow:number={n}", "generations": GENERATIONS} for n in range(RUNS)]
    runs[0]["generations"] = LONG_GENERATIONS
    study = slow_study(folder / "dying", runs)
    g3p.compare(**study, jobs=8, out=folder / "undisturbed")
    out = folder / "disturbed"
    with closing(Cluster(folder)) as cluster, every(KILL_SECONDS, cluster.kill_oldest):
        study |= {"scheduler": cluster.address, "out": out, "progress": True}
        took = seconds(lambda: g3p.compare(**study))
    pairs = zip(stored(out), stored(folder / "undisturbed"), strict=True)
    equal = sum(ours == theirs for ours, theirs in pairs)
    print_heading(f"The oldest worker is killed {KILL_SECONDS:.0f} s after one joins", "", "")
    print_row(["Input files", sum(path.is_file() for path in (out / "inputs").rglob("*"))])
    print_row(["Workers killed", len(cluster.lifetimes)])
    print_row(["The longest life of a worker, s", max(cluster.lifetimes)])
    print_row(["The longest run, s", max(run["seconds"] for run in g3p.load_results(out))])
    print_row(["The study, s", took])
    print_row([f"Runs of {RUNS} that equal the local study's", equal])
    if equal != RUNS:
        raise SystemExit("the results differ")


def killer(folder: Path) -> None:
    samplers = [f"slow:number={n},kills_in={-1 if n else 3}" for n in range(20)]
    study = slow_study(folder / "killer", [{"sampler": samplers, "generations": 20}])
    with closing(Cluster(folder)) as cluster, every(0.2, cluster.replace_dead):
        runs = g3p.compare(**study, scheduler=cluster.address, out=folder / "with-killer")
    crashed = [number for number, run in enumerate(runs) if run["status"] == "crashed"]
    print_heading(f"One of {len(runs)} runs kills each worker that takes it", "", "")
    print_row(["Workers killed", len(cluster.lifetimes)])
    print_row(["Runs recorded as crashed", len(crashed)])
    if crashed != [0]:
        raise SystemExit(f"the runs {crashed} crashed")


def command_costs(folder: Path, address: str, runs: int) -> dict[str, float]:
    """Make a study of tiny runs, and return what that costs this process."""
    import_distributed()
    given = tiny_task(folder) | TINY | {"runs": runs}
    study = Study(define((), given, None), scheduler=address, out=folder / "study")
    process, start = psutil.Process(), time.process_time()
    sizes = [process.memory_info().rss]
    with every(0.5, lambda: sizes.append(process.memory_info().rss)):
        took = seconds(lambda: study.run(progress=False))
    return {
        "The command's memory after planning, MB": sizes[0] / MEGABYTE,
        "Its most memory while the runs are made, MB": max(sizes) / MEGABYTE,
        "Its CPU time for each run, ms": (time.process_time() - start) / runs * 1000,
        "Elapsed time for each run, ms": took / runs * 1000,
    }


def costs(folder: Path, runs: int) -> dict[str, float]:
    with closing(Cluster(folder)) as cluster:
        tasks: list[int] = []
        ask = cluster.client.run_on_scheduler

        def count_tasks() -> None:
            tasks.append(ask(lambda dask_scheduler: len(dask_scheduler.tasks)))

        with every(1.0, count_tasks):
            found = in_new_process(command_costs, folder / "task", cluster.address, runs)
    return found | {f"Most tasks on the scheduler, for {WORKERS * THREADS} slots": max(tasks)}


def growth(folder: Path, runs: int) -> None:
    small, large = (costs(Path(tempfile.mkdtemp(dir=folder)), n) for n in (runs, runs * GROWTH))
    print_heading("Tiny runs over Dask", "Runs", f"{runs:,}", f"{runs * GROWTH:,}")
    for name, cost in small.items():
        print_row([name, cost, large[name]])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["dying", "killer", "growth"])
    parser.add_argument("--tiny", type=int, default=1000, help="runs in the smaller tiny study")
    arguments = parser.parse_args()
    warnings.filterwarnings("ignore", ".* no class here has")
    parts: dict[str, Callable[[Path], None]] = {
        "dying": dying_workers,
        "killer": killer,
        "growth": lambda folder: growth(folder, arguments.tiny),
    }
    for name in [arguments.only] if arguments.only else parts:
        with tempfile.TemporaryDirectory() as folder:
            parts[name](Path(folder))


if __name__ == "__main__":
    main()
