"""Public files of PonyGE2 and the PSB suites run as they are."""

import json
import shutil
from pathlib import Path

import pytest

import g3p
from g3p.problems import load_problem
from g3p.runner.storage.record import RunRecord
from tests.engines import needs_native
from tests.shared import SHARED, needs_shared
from tests.toy_problems import outcome

pytestmark = needs_shared
PONYGE2, PSB1 = SHARED / "samples/ponyge2", SHARED / "samples/psb1"
TINY = {"population": 40, "generations": 3, "keep_going": True, "seed": 1}


def problems(folder):
    return sorted(path.name for path in folder.glob("*") if path.is_dir())


def files(name):
    names = {"grammar": f"{name}.bnf", "train": "Train.txt", "test": "Test.txt"}
    return {setting: PONYGE2 / name / file for setting, file in names.items()}


@needs_native
@pytest.mark.parametrize("name", problems(PONYGE2))
def test_a_ponyge2_problem_runs_natively_and_alike_on_both_engines(name):
    assert g3p.run(**files(name), **TINY).native_share >= 0.99
    brief = {**files(name), **TINY, "population": 12, "loop_break": 5}  # Python's loops are slow.
    assert g3p.run(**brief) == g3p.run(**brief, engine="python")


def test_the_parameters_file_works_when_flags_point_it_at_a_problem(command):
    words = [f"--{setting}={file}" for setting, file in files("Median").items()]
    config = PONYGE2 / "progsys-parameters.txt"
    out, err = command("run", "--config", config, *words, "--generations=2", "--json", "--out=run")
    result, settings = json.loads(out), RunRecord.read("run").settings
    assert (result["sampler"], result["selector"]) == ("all", "tournament:size=5")
    assert (settings.population, settings.crossover, settings.generations) == (500, 0.9, 2)
    for name in ("CACHE", "CODON_SIZE", "variable_onepoint", "int_flip_per_codon"):
        assert name in err
    assert settings.errors == "distance"  # As in PonyGE2, progsys ignores the file's `mse`.


@pytest.mark.parametrize("name", problems(PSB1))
def test_a_psb_problem_runs_from_its_cases_alone_alike_in_csv_and_json(tmp_path, name):
    for kind in ("csv", "json"):
        (tmp_path / kind).mkdir()
        for file in (PSB1 / name).glob(f"*.{kind}.gz"):
            shutil.copy(file, tmp_path / kind)
        g3p.run(train=tmp_path / kind, **TINY, out=tmp_path / f"{kind} run")
    assert outcome(tmp_path / "csv run") == outcome(tmp_path / "json run")


def test_a_built_in_problem_supplies_its_constant_to_a_grammar_and_a_train_txt(command):
    cases = load_problem("scrabble-score").train
    inputs, outputs = ([list(row) for row in side] for side in (cases.inputs, cases.outputs))
    Path("Train.txt").write_text(f"inval = {inputs}\noutval = {outputs}\n", "utf-8")
    Path("g.bnf").write_text(
        "<p> ::= 'res0 = int()'\n'loopBreak% = 0\\nfor forCounter% in in0:{:\\n'<line>':}'\n"
        "<line> ::= 'res0 += getIndexIntList(scrabblescore, saveOrd(forCounter0))\\n'"
    )
    out, _ = command("run", "scrabble-score", "--grammar=g.bnf", "--train=Train.txt", "--json")
    assert json.loads(out)["success"]
