"""Runs with the user's helpers and constants, and without a grammar."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import g3p
from g3p import grammar_generation as writing
from g3p.problems import load_problem
from g3p.sandbox import COMPILED
from tests.toy_problems import EXAMPLES, flags, interrupt, outcome, write_cases

ACCOUNTS = {
    "train": EXAMPLES / "helpers/accounts.csv",
    "grammar": EXAMPLES / "helpers/accounts.bnf",
    "helpers": EXAMPLES / "helpers/digits.py",
    "population": 70,
    "max_init_depth": 5,
    "generations": 100,
    "seed": 1,
}
PARCELS = {
    "train": EXAMPLES / "tutorial/parcels.csv",
    "population": 20,
    "generations": 3,
    "seed": 1,
}


def test_a_solution_with_helpers_is_native_and_stands_alone(command):
    result = json.loads(command("run", *flags(ACCOUNTS), "--out=run", "--json").out)
    assert (result["solved"], result["native_share"]) == (True, COMPILED)
    script = Path("run/solution.py").read_text() + "print(solve(987654))"
    alone = subprocess.run([sys.executable, "-IS", "-c", script], capture_output=True, text=True)
    assert alone.stdout == f"{39 % 7}\n"
    words = ["eval", "run/solution.py", "--cases", ACCOUNTS["train"]]
    assert "Passed 40 of 40" in command(*words, "--helpers", ACCOUNTS["helpers"]).out


def test_eval_leaves_a_solutions_helpers_to_the_helpers_file(command):
    Path("h.py").write_text("import zlib\n\ndef crc(n):\n    return zlib.crc32(bytes(n))\n")
    Path("g.bnf").write_text("<p> ::= res0 = crc(in0)")
    Path("t.csv").write_text("n,crc\n0,0\n1,3523407757\n")
    command("run", "--train=t.csv", "--grammar=g.bnf", "--helpers=h.py", "--out=run")
    out, _ = command("eval", "run/solution.py", "--cases=t.csv", "--helpers=h.py")
    assert "Passed 2 of 2" in out


def test_engines_and_threads_give_the_same_run_with_helpers():
    settings = {**ACCOUNTS, "generations": 4, "keep_going": True}
    assert g3p.run(**settings, engine="python") == g3p.run(**settings, threads=2)


def test_a_run_from_a_config_file_resumes_after_its_helpers_are_gone(tmp_path):
    task = shutil.copytree(EXAMPLES / "helpers", tmp_path / "task")
    (task / "run.toml").write_text(
        "train = 'accounts.csv'\nhelpers = 'digits.py'\nconstants = [31337, 'x y']\n"
        "population = 20\ngenerations = 4\nkeep_going = true\nseed = 1\n"
    )
    g3p.run(config=task / "run.toml", out=tmp_path / "calm")
    interrupt(lambda: g3p.run(config=task / "run.toml", out=tmp_path / "run"), generation=1)
    shutil.rmtree(task)
    grammar = (tmp_path / "run/grammar.bnf").read_text()
    assert all(text in grammar for text in ("digit_sum(<int>)", "MODULUS", "31337", "'x y'"))

    copy = tmp_path / "run/helpers/1-digits.py"
    source = copy.read_bytes()
    copy.write_bytes(source + b"MODULUS = 8\n")
    with pytest.raises(g3p.InputError, match=r"1-digits\.py: has changed"):
        g3p.resume(tmp_path / "run")
    copy.write_bytes(source)

    with pytest.MonkeyPatch.context() as patch:
        patch.delattr(writing, "generate_grammar")  # The saved grammar is the one to go on with.
        g3p.resume(tmp_path / "run")
    assert outcome(tmp_path / "run") == outcome(tmp_path / "calm")


def test_a_table_alone_gets_a_grammar_that_gives_the_same_run_again(command):
    out, err = command("run", *flags(PARCELS), "--out=first")
    assert "no grammar was given" in err
    assert str(Path("first/grammar.bnf")) in err
    assert "in0: weight (int)\nin1: express (bool)\nres0: price (int)\n" in out
    assert "untested" in out
    assert "--holdout" in out
    assert "--grammar and --preset tuned" in err
    copy = ["--grammar=first/grammar.bnf", "--preset=tuned"]
    _, err = command("run", *flags(PARCELS), "--out=again", *copy)
    assert "no grammar was given" not in err
    assert outcome(Path("again")) == outcome(Path("first"))


def test_the_written_grammar_knows_nothing_of_the_test_cases(tmp_path):
    train = write_cases(tmp_path / "t.csv", lambda x: f"label{x}", range(6))
    g3p.run(**{**PARCELS, "train": train}, holdout=0.5, out=tmp_path / "run")
    kept = load_problem(train=train, holdout=0.5, seed=1).train
    assert (tmp_path / "run/grammar.bnf").read_text() == writing.generate_grammar(kept)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("x = 1\ny = 1 / 0\n", "h.py:2: ZeroDivisionError"),
        ("in0 = 1\n", "'in0' cannot be the name"),
    ],
)
def test_a_broken_helpers_file_stops_the_run_before_it_starts(command, source, message):
    Path("h.py").write_text(source)
    assert message in command("run", *flags({**ACCOUNTS, "helpers": "h.py"}), status=2).err
    assert not Path("runs").exists()


def test_helpers_that_no_program_can_use_are_remarked_on(command):
    Path("h.py").write_text("from math import gcd\ndef vague(n): return n\nSTEP = 5\n")
    words = ["run", *flags(PARCELS), "--helpers=h.py"]
    assert "h.py: the generated grammar leaves out vague. Annotate" in command(*words).err
    _, err = command(*words, "--grammar", EXAMPLES / "tutorial/parcels.bnf")
    assert "h.py: the grammar uses none of these" in err


def test_a_broken_grammar_stops_the_run(command):
    Path("g.bnf").write_text("<p> ::= res0 = (in0 + in1")
    assert "g.bnf:1:" in command("run", *flags(PARCELS), "--grammar=g.bnf", status=2).err
    with pytest.raises(g3p.InputError, match="never closed"):
        g3p.run(**PARCELS, grammar="g.bnf")
    assert not Path("runs").exists()


def test_a_doubtful_grammar_is_a_warning_that_a_resume_does_not_repeat(command):
    Path("g.bnf").write_text("<p> ::= res0 = in0")
    with pytest.warns(UserWarning, match="in1"):
        interrupt(lambda: g3p.run(**PARCELS, grammar="g.bnf", out="run"), generation=1)
    assert "warning: g.bnf" not in command("resume", "run").err
