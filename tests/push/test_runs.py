"""Push through the commands, as a user meets it."""

import json
import re
import subprocess
import sys
import time
from pathlib import Path

import pytest

import g3p
from g3p.errors import G3PWarning
from g3p.problems import BUILTIN_PROBLEMS
from g3p.registry import Catalog
from g3p.runner import build as systems
from g3p.settings import schema as settings
from tests.docs.pages import blocks
from tests.push.support import needs_compiled
from tests.toy_problems import PLUGIN, flags, outcome, write_cases

pytestmark = needs_compiled
SMALL = {"system": "push", "population": 30, "generations": 3, "seed": 1}


def test_the_defaults_are_the_papers():
    push = settings.Settings.of({"system": "push"})
    assert (push.errors, push.elite_count, push.population) == ("distance", 0, 1000)
    assert (push.umad_rate, push.max_init_length, push.step_limit) == (0.1, 249, 2000)


def test_own_cases_are_solved_and_the_saved_forms_can_be_run_and_started_from(command, tmp_path):
    cases = write_cases(tmp_path / "double.csv", lambda x: 2 * x + 1, range(-15, 15))
    options = ["--system=push", "--train", cases, "--seed=1", "--population=200"]
    printed = command("run", *options, "--holdout=0.2", "--generations=200", "--out=a").out
    result = json.loads(Path("a/result.json").read_text())
    assert result["success"] and result["success_simplified"]
    assert result["size_simplified"] < min(8, result["size"])
    assert not Path("a/grammar.bnf").exists()
    Path("printed").write_text(printed)
    for program in ("a/solution.push", "a/program.txt", "printed"):
        assert "Passed 30 of 30" in command("eval", program, "--cases", cases).out
    again = command("run", *options, "--start-from=a/solution.push", "--json").out
    assert json.loads(again)["solved_generation"] == 0


@pytest.mark.parametrize("name", BUILTIN_PROBLEMS)
def test_eval_gives_a_saved_program_the_error_that_its_run_did(command, name):
    result = g3p.run(name, **SMALL, out="run")
    train = Path(__file__).parents[2] / "datasets" / f"{name}-train.csv"
    found = command("eval", "run/solution.push", "--problem", name, "--cases", train, "--json")
    assert json.loads(found.out)["total_error"] == result.train_error


def test_eval_shows_outputs_and_follows_a_program_that_says_it_prints(command):
    Path("c.csv").write_text("x,y\n1,a1\n2,b\n")
    Path("p.push").write_text('# Output: the printed text\n("a" string_print in1 integer_print)')
    found = json.loads(command("eval", "p.push", "--cases=c.csv", "--json").out)["cases"]
    assert [(case["outputs"], case["error"]) for case in found] == [(["a1"], 0), (["a2"], 2)]
    Path("p.push").write_text("in1")
    assert "failed: it left no output" in command("eval", "p.push", "--cases=c.csv").out


def test_every_sampler_and_selector_and_a_plug_in_work(tmp_path):
    (tmp_path / "mine.py").write_text(PLUGIN)
    entries = Catalog([str(tmp_path / "mine.py")]).entries()
    assert len(entries) > 15
    for entry in entries:
        required = ",".join(f"{key}=2" for key, default in entry.options.items() if not default)
        spec = {entry.kind: f"{entry.name}:{required}".removesuffix(":")}
        assert g3p.run("gcd", **SMALL, **spec, plugins=tmp_path / "mine.py").generations == 3


def test_a_seed_gives_what_it_always_has():
    result = g3p.run("scrabble-score", system="push", population=50, generations=8, seed=1)
    assert (result.train_error, result.size, result.mean_size) == (2472.0, 187, 174.43)


def test_threads_change_nothing():
    one, three = (g3p.run("grade", **SMALL | {"population": 200}, threads=n) for n in (1, 3))
    assert one == three


def test_a_killed_run_resumes_to_the_same_result(tmp_path):
    chosen = {**SMALL, "generations": 80, "checkpoint_seconds": 0}
    killed, whole = tmp_path / "killed", tmp_path / "whole"
    words = [sys.executable, "-m", "g3p", "run", "grade", *flags(chosen), f"--out={killed}"]
    with subprocess.Popen(words, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None and not (killed / "checkpoint.npz").exists():
            time.sleep(0.002)
        process.kill()
    assert not (killed / "result.json").exists()
    g3p.resume(killed)
    g3p.run("grade", **chosen | {"checkpoint_seconds": 99}, out=whole)
    assert outcome(killed) == outcome(whole)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (
            "gcd --system push --max-depth 9",
            "--max-depth is for --system grammar, and this is push",
        ),
        ("gcd --system push --grammar g.bnf", "--grammar is for --system grammar"),
        ("gcd --umad-rate 0.2", "--umad-rate is for --system push, and this is grammar"),
        ("gcd --system push --umad-rate 2", "umad_rate must be from 0 to 1"),
        ("gcd --system push --step-limit 0", "step_limit must be from 1 to 100,000"),
        ("gcd --system push --max-init-length 1e9", "max_init_length must be from 0 to 100,000"),
        ("gcd --system push --constant 0.5", "lists of integers, not 0.5"),
        ("--system push --train floats.csv", "input 'weight' is a float, and Push here has only"),
        ("--system push --train large.csv", "no program can give the output 2000000"),
    ],
)
def test_what_push_cannot_do_is_refused_before_the_run(command, words, message):
    Path("floats.csv").write_text("weight,price\n1.5,2\n2.5,3\n")
    Path("large.csv").write_text("x,y\n1,2000000\n2,3\n")
    assert message in command("run", *words.split(), status=2).err
    assert not Path("runs").exists()


def test_inputs_that_push_would_change_get_a_warning(tmp_path):
    cases = write_cases(tmp_path / "cases.csv", lambda x: x % 2, [1, 10**12])
    with pytest.warns(G3PWarning, match="the cases have 1000000000000, but Push holds"):
        g3p.run(train=cases, **SMALL)


def test_a_preset_that_a_system_lacks_is_an_error(monkeypatch):
    monkeypatch.setitem(settings.DEFAULTS, ("grammar", "other"), {})
    assert settings.Settings.of({"preset": "other"}).preset == "other"
    with pytest.raises(g3p.InputError, match="--system push has no preset other: use --preset pa"):
        g3p.run("gcd", system="push", preset="other")


def test_the_manuals_examples_run(command):
    for kind, text in blocks("reference/push.md"):
        if kind == "python":
            exec(text, {})
        elif text.startswith("# A Push program"):
            Path("shown.push").write_text(text)
            assert "Passed 1,000 of" in command("eval", "shown.push", "--problem=count-odds").out
    assert Path("shown.push").exists()


def test_the_manuals_third_representation_runs_and_resumes(command, monkeypatch, capsys):
    monkeypatch.setitem(settings.DEFAULTS, ("quadratic", "paper"), None)  # So that they go again.
    monkeypatch.setitem(systems.BUILDERS, "quadratic", None)
    ((_, text),), names = blocks("internals/adding-a-representation.md"), {}
    exec(text, names)
    assert capsys.readouterr().out.strip() == re.search(r"program\)  # (.*)", text)[1]
    Path("runs/curve/result.json").unlink()
    assert names["result"].success
    assert g3p.resume("runs/curve") == names["result"]
