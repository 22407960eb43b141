"""The command's start-up time, against Python's own."""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from benchmarks.support import Bench, print_heading, print_row, seconds

REPEATS = 15
# The real command, ended at the moment it asks for its first generation.
UNTIL_EVOLVING = """
import os, sys
from g3p.evolution.loop import Evolution
Evolution.step = lambda self: os._exit(0)
from g3p.cli import main
main(["run", "fizz-buzz", "--seed", "1"])
sys.exit("the run never began")
"""


def main(bench: Bench) -> None:
    command = str(Path(sys.executable).with_name("g3p"))
    pairs = {
        "`g3p --help`": ([command, "--help"], "pass"),
        "`g3p run fizz-buzz`, until it evolves": (["-c", UNTIL_EVOLVING], "import numpy, lark"),
    }
    print_heading(
        "Start-up, the best of 15, in ms:", "Command", "g3p", "Against", "Python", "Ratio"
    )
    with tempfile.TemporaryDirectory() as folder:
        # An installed package has its bytecode cached.
        environment = {**os.environ, "PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": folder}

        def python(*words: str) -> float:
            call = partial(subprocess.run, cwd=folder, env=environment, capture_output=True)
            return 1e3 * seconds(lambda: call([sys.executable, *words], check=True))

        for title, (words, code) in pairs.items():
            turns = [(python(*words), python("-c", code)) for _ in range(REPEATS)]
            ours, theirs = map(min, zip(*turns, strict=True))
            print_row([title, ours, f"`{code}`", theirs, ours / theirs])
