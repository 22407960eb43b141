"""A tiny study with a plug-in, and commands that run it in processes of their own."""

import os
import subprocess
import sys
import time
from pathlib import Path

import psutil

import g3p
from g3p.settings.schema import flag_of
from g3p.study.plan.definition import define
from g3p.study.plan.planning import plan_for
from tests.toy_problems import PLUGIN, impossible, outcome

# `watched` logs each generation. While the file `gate` holds a number, the runs after that many
# stay at generation 3, so that a signal finds a study midway however fast the machine is.
WATCHED = """
import os, pathlib, time

@g3p.sampler("watched")
@dataclass
class Watched(LeastUsed):
    def sample(self, context):
        if "WATCH" in os.environ:
            watch = pathlib.Path(os.environ["WATCH"])
            with open(watch / "log", "a") as log:
                print(context.generation, file=log)
            gate, begun = watch / "gate", (watch / "log").read_text().split().count("0")
            if context.generation == 3 and gate.exists() and begun > int(gate.read_text()):
                (watch / f"held-{os.getpid()}").touch()
                while gate.exists():
                    time.sleep(0.01)
        return super().sample(context)
"""
# One of each thing that a user can write, with the context, pairs, a helper and a variable.
OWN_CODE = """
from dataclasses import dataclass

import numpy as np

import g3p

WEIGHT = 3


def weighted(output, expected):
    return (WEIGHT if output < expected else 1) * abs(output - expected)


@g3p.sampler("by-age")
@dataclass
class ByAge:
    least: int = 1

    def sample(self, context):
        return np.arange(self.least + context.ages.max())


@g3p.selector("couples")
class Couples:
    def select(self, errors, count, rng, context):
        best = np.lexsort([context.sizes, errors.sum(axis=1)])[:4]
        return rng.choice(best, ((count + 1) // 2, 2))


@g3p.variation("graft")
@dataclass
class Graft:
    tries: int = 1

    def vary(self, parent, mate, rng):
        node = rng.choice(parent.nodes())
        donors = [rng.choice(mate.nodes(node.symbol)) for _ in range(self.tries)]
        return parent.replace(node, smallest(donors))


def smallest(trees):
    return min(trees, key=lambda tree: tree.size)


@g3p.initializer("smaller")
class Smaller:
    def create(self, grammar, rng):
        return smallest([grammar.grow(rng), grammar.grow(rng)])
"""
GENERATIONS = 6
TIMEOUT_SECONDS = 90


def tiny_study(folder, **changes):
    """The keywords of a study of six runs, whose files are written in the folder."""
    settings = impossible(folder, generations=GENERATIONS)
    (folder / "mine.py").write_text(PLUGIN + WATCHED)
    return {
        **settings,
        "plugins": str(folder / "mine.py"),
        "sampler": "watched",
        "selector": ["lexicase", "best-total"],
        "runs": 3,
        **changes,
    }


def grid_for(*words, **given):
    return plan_for(define(words, given, None)).grid


def flags(settings):
    words = []
    for name, given in settings.items():
        flag = f"--{name}" if name in ("runs", "jobs", "out", "baseline") else flag_of(name)
        words += [f"{flag}={value}" for value in (given if isinstance(given, list) else [given])]
    return words


def outcomes(*folders):
    """All that a study leaves which must not depend on where and how it ran."""
    return [
        (run["problem"], run["configuration"], run["seed"], outcome(Path(run["folder"])))
        for run in g3p.load_results(*folders)
    ]


def result_mtimes(folder):
    return {path: path.stat().st_mtime_ns for path in Path(folder).rglob("result.json")}


class Watch:
    """The test's end of the `watched` sampler."""

    def __init__(self, folder):
        self.folder = folder
        folder.mkdir()
        (folder / "log").touch()
        self.env = {**os.environ, "WATCH": str(folder)}
        self.processes = []

    def start(self, *words, cwd=None):
        command = [sys.executable, "-m", *map(str, words)]
        with open(self.folder / f"stderr-{len(self.processes)}", "w") as stderr:
            process = subprocess.Popen(
                command,
                cwd=cwd or self.folder,
                env=self.env,
                stdout=subprocess.PIPE,
                stderr=stderr,
                text=True,
                start_new_session=True,
            )
        self.processes.append(process)
        return process

    def stderr(self, process):
        return (self.folder / f"stderr-{self.processes.index(process)}").read_text()

    def end(self, process, status=0):
        out, _ = process.communicate(timeout=TIMEOUT_SECONDS)
        assert process.returncode == status, self.stderr(process)
        assert "Traceback" not in self.stderr(process)
        return out

    def hold_after(self, runs):
        (self.folder / "gate").write_text(str(runs))

    def release(self):
        (self.folder / "gate").unlink(missing_ok=True)

    def held(self):
        return [int(path.name.partition("-")[2]) for path in self.folder.glob("held-*")]

    def generations(self):
        return [int(word) for word in (self.folder / "log").read_text().split()]

    def close(self):
        self.release()
        for process in self.processes:
            process.kill()
            process.communicate()


def wait_for(condition):
    deadline = time.monotonic() + TIMEOUT_SECONDS
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def is_alive(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
