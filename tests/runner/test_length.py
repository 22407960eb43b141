"""Ending a run by a callback or a time limit, and going on from a finished one."""

import json
from itertools import count
from pathlib import Path

import numpy as np
import pytest

import g3p
from tests.toy_problems import easy, flags, impossible, outcome, with_plugin


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


@pytest.fixture
def clock(monkeypatch):
    """Each generation takes a second."""
    ticks = count()
    monkeypatch.setattr(
        "g3p.runner.run.time", type("", (), {"perf_counter": lambda: float(next(ticks))})
    )


def test_a_callback_that_returns_true_ends_the_run_with_a_result(tmp_path):
    settings = {"problem": "gcd", "population": 30, "seed": 1}
    result = g3p.run(
        **settings, callback=lambda context: context.generation == 9, out=tmp_path / "a"
    )
    assert (result.generations, result.ended_by) == (10, "callback")
    assert result.program == g3p.run(**settings, generations=10).program
    assert g3p.resume(tmp_path / "a") == result
    assert g3p.resume(tmp_path / "a", generations=12) == g3p.run(**settings, generations=12)


def test_a_callback_is_not_copied_and_sees_the_solving_generation(tmp_path):
    class Counter:
        calls = 0

        def __call__(self, context):
            self.calls += 1

    result = g3p.run(**easy(tmp_path), callback=(counter := Counter()))
    assert (counter.calls, result.ended_by) == (result.generations, "solution")


def fail_late(context):
    return {0: 0, 1: 0, 2: 0}[context.generation]


def ambiguous(context):
    return context.generation > 2 and np.zeros(2)


@pytest.mark.parametrize("callback", [fail_late, ambiguous])
def test_a_callback_that_fails_is_named_and_the_checkpoint_stays_whole(tmp_path, callback):
    settings = impossible(tmp_path, checkpoint_seconds=0)
    with pytest.raises(
        g3p.InputError, match=f"callback {callback.__name__} failed in generation 3"
    ):
        g3p.run(**settings, callback=callback, out=tmp_path / "run")
    assert g3p.resume(tmp_path / "run") == g3p.run(**settings)


def test_a_time_limit_ends_the_run_and_says_so(command, tmp_path, clock):
    settings = impossible(tmp_path, checkpoint_seconds=100)
    printed = command("run", *flags(settings), "--time-limit", 4, "--out", "short")
    assert "The time limit ended it" in printed.out
    assert (g3p.resume("short").generations, g3p.resume("short").ended_by) == (4, "time-limit")
    assert g3p.resume("short", time_limit=6).generations == 6
    assert g3p.resume("short", generations=15) == g3p.run(**settings | {"generations": 15})


@pytest.mark.parametrize(
    ("first", "given", "whole"),
    [
        ({"generations": 7}, {"generations": 20}, {"generations": 20}),
        ({"generations": 7, "restart": 3}, {"budget": 2500}, {"budget": 2500, "restart": 3}),
        ({"budget": 900}, {"generations": 20}, {"generations": 20}),
        ({"budget": 900}, {"budget": 2500}, {"budget": 2500}),
        ({"generations": 3, "budget": 2000}, {"generations": 99}, {"budget": 2000}),
    ],
)
@pytest.mark.parametrize("sampler", ["least-used", "rolling"])  # Only the second states its cost.
def test_a_continued_run_is_one_that_was_that_long(command, tmp_path, sampler, first, given, whole):
    settings = with_plugin(tmp_path) | {"sampler": sampler}
    del settings["generations"]
    command("run", *flags(settings | first), "--out", "first")
    command("run", *flags(settings | whole), "--out", "whole")
    before, done = contents("first"), g3p.resume("first").generations
    (tmp_path / "mine.py").unlink()
    printed = command("resume", "first", *flags(given), "--out", "longer")
    start = 0 if sampler == "least-used" and "generations" not in first else done
    assert f"from generation {start}," in printed.err
    assert outcome(tmp_path / "longer") == outcome(tmp_path / "whole")
    assert contents("first") == before and g3p.resume("longer").generations > done


def test_a_length_that_is_no_greater_is_refused(command, tmp_path):
    command("run", *flags(impossible(tmp_path)), "--out", "run")
    for words in (["--generations", 20], ["--budget", 1000], ["--time-limit", 0]):
        assert "has run for 20 generations" in command("resume", "run", *words, status=2).err
    assert "--out is for a longer run" in command("resume", "run", "--out", "new", status=2).err
    assert (
        "already holds" in command("resume", "run", "--generations=30", "--out=run", status=2).err
    )
    assert not Path("runs").exists()
    command("resume", "run", "--generations", 21)
    [folder] = Path("runs").iterdir()
    assert json.loads((folder / "run.json").read_text())["settings"]["generations"] == 21
