"""The page on PonyGE2: its commands run in that project's folder, and in a small look-alike."""

import itertools
import json
import shlex
from pathlib import Path

import numpy as np
import pytest

import g3p
from g3p.problems import load_cases
from g3p.sandbox import COMPILED
from tests.docs.pages import blocks_in
from tests.shared import SHARED, needs_shared

PAGE = "guide/ponyge2.md"
COMMANDS = [
    shlex.split(line)[1:]
    for block in blocks_in(PAGE, "sh")
    for line in block.replace("\\\n", "").splitlines()
]
SMALL = ("--population=30", "--generations=2", "--max-init-depth=8", "--seed=1", "--threads=1")
FOLDER = SHARED / "samples" / "ponyge2-folder"
POINTS = np.random.default_rng(0).uniform(-2, 2, (40, 2)).tolist()
TABLES = "GRAMMAR_FILE: columns.bnf\nDATASET_TRAIN: {0}\nDATASET_TEST: {0}\n"
LENGTHS = "inval = [['a', 'bc'], ['def', '']]\noutval = [[True], [False]]\n"
LOOK_ALIKE = {
    "parameters/regression.txt": TABLES.format("Wave/Train.txt") + "ERROR_METRIC: rmse",
    "parameters/classification.txt": TABLES.format("Sides.csv")
    + "FITNESS_FUNCTION: classification",
    "parameters/moo/regression_bloat_control.txt": TABLES.format("Wave/Train.txt")
    + "FITNESS_FUNCTION: regression, minimise_nodes",
    "parameters/progsys.txt": "GRAMMAR_FILE: progsys/Compare String Lengths.bnf\n"
    "DATASET_TRAIN: Compare String Lengths/Train.txt\nFITNESS_FUNCTION: progsys",
    "parameters/string_match.txt": "GRAMMAR_FILE: words.bnf\nFITNESS_FUNCTION: string_match\n"
    "TARGET: it's",
    "grammars/columns.bnf": "<e> ::= (<e> - <e>) | aq(<e>, <e>) | np.cos(<e>) | x[:, 0] | x[1]",
    "grammars/words.bnf": '<w> ::= <l> | <l><w>\n<l> ::= i | t | s | "\'"',
    "grammars/progsys/Compare String Lengths.bnf": "<p> ::= res0 = <n> < <n>\n"
    "<n> ::= len(in0) | len(in1)",
    "datasets/progsys/Compare String Lengths/Train.txt": LENGTHS,
    "datasets/progsys/Compare String Lengths/Test.txt": LENGTHS,
    "datasets/Wave/Train.txt": "x0\tx1\tresponse\n"
    + "".join(f"{a}\t{b}\t{a * b - a}\n" for a, b in POINTS),
    "datasets/Sides.csv": "# x0 x1 y\n"
    + "".join(f"{a} {b} {np.sign(a - b * b)}\n" for a, b in POINTS),
}


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)


@pytest.mark.parametrize("real", [False, pytest.param(True, marks=needs_shared)])
@pytest.mark.parametrize("words", COMMANDS, ids=lambda words: Path(words[2]).stem)
def test_a_command_runs_and_its_export_gives_the_same_scores(command, words, real):
    if real:
        write({p.relative_to(FOLDER): p.read_text() for p in FOLDER.rglob("*") if p.is_file()})
    write({"fitness.py": blocks_in(PAGE, "python")[0], **({} if real else LOOK_ALIKE)})
    result = json.loads(command(*words, *SMALL, "--json", "--out=run").out)
    if "--evaluator" in words:
        return
    assert result["native_share"] == COMPILED
    exec(result["program"], module := {})
    train = json.loads(Path("run/problem.json").read_text())["train"]
    outputs = np.array([module["solve"](*row) for row in train["inputs"]], float)
    misses = outputs - np.array(train["outputs"], float)[:, 0]
    if "regression" in words[2]:
        assert result["train_error"] == pytest.approx(np.square(misses).sum())
        assert result["train_scores"]["rmse"] == pytest.approx(np.square(misses).mean() ** 0.5)
    else:
        assert result["train_scores"]["accuracy"] == np.mean(misses == 0)


def test_the_evaluator_that_a_refusal_shows_runs_and_resumes_without_cases(command):
    write(LOOK_ALIKE)
    words = ["run", "--config", "parameters/string_match.txt", "--seed=1", "--max-init-depth=7"]
    refusal = command(*words, status=2).err
    assert "FITNESS_FUNCTION: string_match" in refusal
    write({"fitness.py": refusal.split("\n\n")[1].lstrip()})
    words += ["--evaluator=fitness.py", "--population=20", "--selector=tournament"]
    assert "Did not solve words" in command(*words, "--generations=1", "--out=short").out
    command("resume", "short", "--generations=200", "--out=long")
    assert Path("long/solution.txt").read_text() == "it's"
    for program in ("long", "long/solution.txt"):
        assert "Passed 1 of 1" in command("eval", program, "--evaluator=fitness.py").out
    assert "--holdout" not in "".join(command(*words, "--generations=1"))


def test_an_evaluator_that_wants_cases_is_told_that_there_are_none():
    with pytest.raises(g3p.InputError, match="none were given with --train"):
        g3p.run(grammar="<s> ::= a", evaluator=lambda program, cases: cases[0].inputs[0])


def test_a_boolean_grammar_finds_parity_natively():
    rows = list(itertools.product([0, 1], repeat=2))
    grammar = '<b> ::= ~<b> | (<b> "|" <b>) | (<b> & <b>) | x[:, <k>]\n<k> ::= 0 | 1'
    cases = g3p.Cases(rows, [1 - sum(row) % 2 for row in rows])
    result = g3p.run(
        grammar=grammar,
        train=cases,
        sampler="all",
        population=100,
        max_init_depth=6,
        max_depth=10,
        seed=1,
    )
    assert result.native_share == COMPILED
    assert [(result.function(*row),) for row in rows] == list(cases.outputs)


@needs_shared
@pytest.mark.filterwarnings("ignore::g3p.errors.G3PWarning")
@pytest.mark.skipif(not COMPILED, reason="the Python engine would take minutes")
def test_banknotes_are_told_apart():
    config = FOLDER / "parameters" / "classification.txt"
    result = g3p.run(config=config, seed=1, threads=1)
    test = load_cases(FOLDER / "datasets" / "Banknote" / "Test.csv")
    right = [
        (result.function(*row),) == y for row, y in zip(test.inputs, test.outputs, strict=True)
    ]
    assert result.test_scores["accuracy"] == np.mean(right) > 0.9
