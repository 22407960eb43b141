"""Start eight shards at one instant on one folder, where `flock` does nothing, many times over.

    python benchmarks/shards.py [--rounds 20] [--kill]

Every shard must succeed, and every round must give the results of an undisturbed study. With
`--kill`, each shard has a twin that is killed at a random moment.
"""

import argparse
import os
import random
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

import g3p

SHARDS = 8
STUDY = ["gcd", "--sampler", "all", "random", "--runs=4", "--population=20", "--generations=5"]
STUDY += ["--grammar", str(Path(__file__).resolve().parents[1] / "grammars" / "gcd.bnf")]
STUDY += ["--jobs=1", "--checkpoint-seconds=0", "--no-progress"]
NO_LOCKS = "import fcntl; fcntl.flock = fcntl.lockf = lambda *_: None"
# Each waits for the end of its input, just before it first writes to the folder.
COMMAND = """
import sys
from g3p.cli import main
from g3p.study.study import Study

def run(study, progress, run=Study.run):
    print(file=sys.__stdout__, flush=True)
    sys.stdin.read()
    run(study, progress)

Study.run = run
sys.exit(main(["compare", *sys.argv[1:]]))
"""


def make(folder: Path, shards: int, kill: bool) -> None:
    """Make the study in the folder, whose parent holds the module that disables the locks."""
    paths = filter(None, [str(folder.parent), os.environ.get("PYTHONPATH")])
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(paths)}
    words = [sys.executable, "-c", COMMAND, *STUDY, f"--out={folder}"]
    start, signal = os.pipe()
    with ExitStack() as stack:
        processes = [
            stack.enter_context(
                subprocess.Popen(
                    [*words, f"--shard={number % shards + 1}/{shards}"],
                    stdin=start,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.PIPE,
                    env=environment,
                    text=True,
                )
            )
            for number in range(shards * (1 + kill))
        ]
        os.close(start)
        for process in processes:
            assert process.stdout
            process.stdout.readline()
        os.close(signal)
        for twin in processes[shards:]:
            time.sleep(random.random() ** 2)
            twin.kill()
        for process in processes[:shards]:
            errors = process.communicate()[1]
            if process.returncode or "warning" in errors:
                sys.exit(f"a shard in {folder.name} exited with {process.returncode}:\n{errors}")


def contents(folder: Path) -> list[object]:
    """Return all that must not depend on how the study was made."""
    return [
        (
            {key: value for key, value in run.items() if key not in ("seconds", "folder")},
            [Path(run["folder"], name).read_text() for name in ("statistics.csv", "samples.txt")],
        )
        for run in g3p.load_results(folder)
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=20)
    parser.add_argument("--kill", action="store_true")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        Path(name, "sitecustomize.py").write_text(NO_LOCKS)
        make(Path(name, "undisturbed"), 1, kill=False)
        expected = contents(Path(name, "undisturbed"))
        for number in range(1, arguments.rounds + 1):
            make(folder := Path(name, f"round-{number}"), SHARDS, arguments.kill)
            if contents(folder) != expected:
                sys.exit(f"round {number} has other results")
            print(f"round {number}: {SHARDS} shards succeeded, with all {len(expected)} runs")


if __name__ == "__main__":
    main()
