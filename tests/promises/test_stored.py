"""A release's run folders, checkpoints and studies open whole, and go on as they would have."""

import json
import pickle
import shutil
from pathlib import Path

import pytest

import g3p
from tests.promises.record import outcome
from tests.promises.releases import each_release, each_stored, read

pytestmark = pytest.mark.filterwarnings("ignore:the run began with")

EVOLUTION = ("problem", "seed", "sampler", "selector", "train_cases", "test_cases")
EVOLUTION += ("generations", "executions", "mean_size")
EVOLUTION += ("solved", "solved_generation", "solved_executions", "success")


@pytest.fixture
def folder(command, release, name):
    """A copy of the stored run or study, in the current directory."""
    return Path(shutil.copytree(release / name, "stored"))


@pytest.fixture
def expected(release, name):
    return read(release, "expected.json")[name]


@pytest.fixture
def inputs(command, release):
    """Put the files that the release's commands name in the current directory."""
    shutil.copytree(release / "inputs", ".", dirs_exist_ok=True)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def assert_same_evolution(folder, expected):
    found = outcome(folder)
    for name in ("statistics.csv", "samples.txt"):
        assert found[name] == expected[name]
    result, promised = found["result"], expected["result"]
    assert {key: result[key] for key in EVOLUTION} == {key: promised[key] for key in EVOLUTION}
    assert result["train_error"] <= promised["train_error"]  # It may pick a better program.


def options(words, *flags):
    """Return those flags of a command, each followed by its value."""
    return [word for at, flag in enumerate(words) if flag in flags for word in words[at : at + 2]]


@each_stored("finished/")
def test_a_finished_run_gives_its_stored_result(command, folder):
    stored, before = read(folder, "result.json"), contents(folder)
    del stored["format"]
    result = g3p.resume(folder)
    assert {key: getattr(result, key) for key in stored} == stored
    assert json.loads(command("resume", folder, "--json").out).items() >= stored.items()
    [record] = g3p.load_results(folder)
    assert record.items() >= stored.items()
    assert contents(folder) == before


@each_stored("finished/")
def test_a_finished_run_is_reported(command, folder, no_figures):
    command("report", folder)
    assert read(folder, "result.json")["problem"] in (folder / "report.html").read_text("utf-8")


@each_stored("finished/")
def test_a_finished_runs_program_seeds_a_new_run(command, name, folder, inputs, expected):
    stored = read(folder, "result.json")
    words = [*expected["command"].split(), "--generations", 1, "--sampler", "all", "--json"]
    if name == "finished/generated-grammar":  # Today's may not derive that program.
        words += ["--grammar", folder / "grammar.bnf", "--preset", "tuned"]
    result = json.loads(command(*words, "--start-from", folder / "program.txt").out)
    assert result["train_error"] <= stored["train_error"]


@each_stored("finished/")
def test_a_finished_runs_solution_passes_what_it_passed(command, folder, inputs, expected):
    stored, words = read(folder, "result.json"), expected["command"].split()
    problem = read(folder, "problem.json")["train"]
    rows = zip(problem["inputs"], problem["outputs"], strict=True)
    cases = [
        {f"input{n}": value for n, value in enumerate(given, 1)} | {"output1": output}
        for given, [output] in rows
    ]
    Path("cases.json").write_text(json.dumps(cases))
    [solution] = folder.glob("solution.*")
    files = options(words, "--helpers", "--evaluator")
    scores = json.loads(command("eval", solution, "--cases", "cases.json", *files, "--json").out)
    assert (scores["passed"], scores["total"]) == (stored["train_passed"], stored["train_cases"])


@each_stored("finished/")
def test_a_finished_run_has_its_population(folder):
    population = g3p.resume(folder).population
    assert len(population) == read(folder, "run.json")["settings"]["population"]


@each_stored("finished/")
def test_a_finished_run_goes_on_from_its_own_history(command, folder):
    stored, before = read(folder, "result.json"), contents(folder)
    longer = g3p.resume(folder, generations=stored["generations"] + 2, out="longer")
    assert longer.generations >= stored["generations"] + 2 * (not stored["solved"])
    assert Path("longer/samples.txt").read_text().startswith((folder / "samples.txt").read_text())
    assert contents(folder) == before


@each_stored("stopped/")
def test_a_stopped_run_resumes_to_the_undisturbed_result(command, folder, expected):
    assert "from generation 7" in command("resume", folder).err
    assert_same_evolution(folder, expected)


@each_stored("stopped/paper-", "stopped/push-")
def test_a_command_with_the_papers_preset_gives_the_same_evolution(command, inputs, expected):
    command(*expected["command"].split(), "--out", "again")
    assert_same_evolution(Path("again"), expected)


@each_stored("studies/tuned")
def test_a_study_with_an_earlier_tuned_preset_says_why_it_cannot_go_on(command, folder, expected):
    before = g3p.load_results(folder)
    err = command("compare", folder / "study.toml", "--out", folder, status=2).err
    assert "the tuned preset or the generated grammar of an earlier g3p" in err
    assert g3p.load_results(folder) == before
    for run in folder.rglob("run.json"):
        g3p.resume(run.parent)
    for record in g3p.load_results(folder):
        stored = expected["runs"][f"{record['configuration']} {record['seed']}"]
        assert_same_evolution(Path(record["folder"]), stored)


@each_stored("studies/paper")
@pytest.mark.parametrize("way", ["the same command", "its study file"])
def test_a_half_finished_study_is_completed(command, folder, inputs, expected, way):
    finished = g3p.load_results(folder)
    assert len(finished) == 2
    by_file = ["compare", folder / "study.toml", "--jobs", 1]
    command(
        *(expected["command"].split() if way == "the same command" else by_file), "--out", folder
    )
    records = g3p.load_results(folder)
    assert all(record in records for record in finished)  # Their times show that none was redone.
    runs = {f"{record['configuration']} {record['seed']}": record for record in records}
    assert runs.keys() == expected["runs"].keys()
    assert len(list(folder.rglob("run.json"))) == len(runs)
    for label, record in runs.items():
        assert_same_evolution(Path(record["folder"]), expected["runs"][label])


@each_stored("studies/")
def test_a_half_finished_study_is_reported(command, folder, no_figures):
    command("report", folder)
    page = (folder / "report.html").read_text("utf-8")
    for record in g3p.load_results(folder):
        assert record["configuration"] in page


@each_release
def test_a_pickled_result_and_sandbox_load(release):
    result, sandbox = pickle.loads((release / "objects.pickle").read_bytes())
    stored = read(release, "finished/built-in/result.json")
    assert json.loads(result.to_json()).items() >= stored.items()
    assert sandbox.run("res0 = 0\nfor i in range(7): res0 += i") == (21,)
    with pytest.raises(g3p.ProgramError, match="7 loop"):
        sandbox.run("res0 = 0\nfor i in range(8): res0 += i")
