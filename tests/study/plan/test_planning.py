"""From flags, study files and keywords to a plan. Few of these make a run."""

import json
import re
import sys
from pathlib import Path

import pytest

import g3p
from g3p.push.interpreter import COMPILED
from g3p.settings.schema import ABOUT, OWN_SETTINGS, Settings, applies
from g3p.study.plan.definition import define
from g3p.study.plan.planning import plan_for
from g3p.study.storage.study_file import study_file
from tests.shared import SHARED, needs_shared
from tests.study.studies import flags, grid_for, tiny_study
from tests.toy_problems import PLUGIN, impossible, write_cases


@pytest.fixture
def task(tmp_path):
    return impossible(tmp_path / "task")


@pytest.fixture
def plan(command):
    return lambda *words: json.loads(command("compare", *words, "--dry-run", "--json").out)


def test_repeated_flags_are_axes_and_the_others_are_fixed(plan, tmp_path):
    found = plan(
        *["gcd", "--sampler", "random:rate=0.050", "informed:interval=10,rate=0.05", "grade"],
        *["--crossover", 0.5, "--crossover", 1, "--population", "1e2", "--runs", 7],
    )
    assert found["problems"] == ["gcd", "grade"]
    assert [*found["configurations"]] == [
        f"{sampler}:rate=0.05 crossover={crossover}"
        for sampler in ("random", "informed")
        for crossover in (0.5, 1)
    ]
    assert (found["fixed"]["population"], found["fixed"]["selector"]) == (100, "lexicase")
    assert (found["planned"], found["folder"]) == (56, str(Path("runs/gcd+grade")))
    assert not list(tmp_path.iterdir())


def test_every_number_and_switch_can_be_an_axis(task):
    pairs = {name: [2, 3] for name in ABOUT if ABOUT[name].metavar in ("N", "X")}
    pairs |= {name: [8, 9] for name in ("population", "max_depth")} | {"integer_bits": [64, 99]}
    pairs |= {"max_size": [90, 99], "keep_going": [False, True], "engine": ["auto", "python"]}
    pairs |= {"min_init_depth": [3, 4], "max_init_depth": [4, 5], "mutation_depth": [4, 5]}
    for name in pairs.keys() - {"seed", *(() if COMPILED else OWN_SETTINGS["push"])}:
        base = task if applies(name, "grammar") else {"train": task["train"], "system": "push"}
        grid = grid_for(**{**base, name: pairs[name]})
        assert [*grid.configurations.values()] == [{name: value} for value in pairs[name]]


def test_grammars_are_an_axis_and_files_of_one_name_are_told_apart(task, tmp_path):
    others = [tmp_path / "sums.bnf", tmp_path / "more.bnf"]
    for number, path in enumerate(others):
        path.write_text(f"<s> ::= res0 = in0 | res0 = {number}")
    labels = [*grid_for(**{**task, "grammar": [task["grammar"], *others]}).configurations]
    assert [re.sub("@.{6}", "@", label) for label in labels] == [
        "grammar=sums.bnf@",
        "grammar=sums.bnf@",
        "grammar=more.bnf",
    ]
    assert len(set(labels)) == 3


def test_repeated_case_files_are_problems_in_pairs(task, tmp_path):
    files = {
        part: [write_cases(tmp_path / f"{name}-{part}.csv", f, inputs) for name, f in rules]
        for rules in [[("size", abs), ("same", int)]]
        for part, inputs in (("train", range(-5, 5)), ("test", range(-9, -5)))
    }
    grid = grid_for(**{**task, **files})
    assert (grid.problems, grid.axes) == (["size", "same"], [])
    assert [Path(cell.settings["test"]).name for cell in grid.cells] == [
        "size-test.csv",
        "same-test.csv",
    ]


STUDY = """
runs = 4
seed = 10
baseline = "plain"
population = 30
plugins = ["mine.py"]

[[problem]]
problem = "gcd"
budget = 5e4

[[problem]]
name = "sums"
train = "train.csv"
grammar = "sums.bnf"
holdout = 0.2

[[configuration]]
name = "plain"

[[configuration]]
selector = ["best-total", "tournament:size=7"]
elites = 0
"""


@pytest.fixture
def file(task, tmp_path):
    (tmp_path / "task" / "mine.py").write_text(PLUGIN)
    (tmp_path / "task" / "my study.toml").write_text(STUDY)
    return tmp_path / "task" / "my study.toml"


def test_a_study_file_has_tables_and_paths_from_its_own_folder(file):
    grid = grid_for(file)
    assert grid.problems == ["gcd", "sums"]
    assert [*grid.configurations] == ["plain", "best-total elites=0", "tournament elites=0"]
    assert [cell.value("budget") for cell in grid.cells] == [50_000] * 3 + [Settings.budget] * 3
    assert ["plugins" in cell.settings for cell in grid.cells] == [False, True, False] * 2
    assert all(cell.seeds == [10, 11, 12, 13] for cell in grid.cells)
    assert "budget" not in grid.fixed
    assert grid.objectives == {"sums": {"pass-fail"}}


def test_flags_win_over_a_study_file_and_a_name_picks_its_problem(file, plan):
    found = plan(file, "sums", "--runs=2", "--elites=1")
    assert (found["problems"], found["planned"]) == (["sums"], 6)
    assert [*found["configurations"]] == ["plain", "best-total", "tournament"]
    assert found["folder"] == str(Path("runs/my-study"))


def test_the_written_study_file_gives_the_same_grid(file, tmp_path):
    first = plan_for(define([file], {"runs": None, "tolerance": 1e-9}, None))
    first.inputs.copy_to(tmp_path)
    (tmp_path / "study.toml").write_text(study_file(first.grid))
    second = grid_for(tmp_path / "study.toml")
    assert [(c.problem, c.key, c.seeds) for c in second.cells] == [
        (c.problem, c.key, c.seeds) for c in first.grid.cells
    ]
    assert (second.labels, second.baseline) == (first.grid.labels, "plain")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("runs = 4", "run = 4", "toml:2: there is no setting 'run'. Did you mean runs?"),
        ("runs = 4", "runs = 0", "toml:2: runs must be at least 1"),
        ("runs = 4", "jobs = 4", "toml:2: jobs is no part of a study's definition"),
        ("runs = 4", "runs = ", "toml:2:8: is not valid TOML"),
        ("seed = 10", "seed = [1, 2]", "a list of seeds, or runs and the first seed"),
        ("seed = 10", "seed = 18446744073709551615", "seed must be at most"),
        ("= 30", "= []", "toml:5: population is an empty list"),
        ("= 30", '= [30, "many"]', "toml:5: population must be a whole number, not 'many'"),
        ("elites = 0", "population = -1", "toml:23: population must be at least 1"),
        ("elites = 0", "elite = 0", "toml:23: there is no setting 'elite'. Did you mean elites?"),
        ("elites = 0", "runs = 9", "toml:23: runs is for the whole study"),
        ("elites = 0", "elites = 30", "gcd best-total elites=30: elites must be fewer"),
        ("elites = 0", "budget = 1e6", "budget is an axis, so a problem cannot have its own"),
        ("[[configuration]]", "[[configurations]]", "Did you mean configuration?"),
        ("5e4", "5", "gcd: a budget of 5 executions is less than one generation"),
        ("size=7", "sise=7", "Did you mean size?"),
        ("best-total", "best-totl", "Did you mean best-total?"),
        ('"gcd"', '"gdc"', "Did you mean gcd?"),
        ('problem = "gcd"', 'name = "gcd"', "the problem 'gcd' has no cases"),
        ("train.csv", "trian.csv", "no such file. Did you mean train.csv?"),
        ('baseline = "plain"', 'baseline = "plane"', "the baseline 'plane' is not in this study"),
    ],
)
def test_an_error_is_reported_before_anything_is_written(
    file, command, tmp_path, old, new, message
):
    file.write_text(STUDY.replace(old, new))
    assert message in command("compare", file, status=2).err
    assert not (tmp_path / "runs").exists()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("", "name a built-in problem"),
        ("gcd --shard 0/2", "shard must be I/N with I from 1 to N"),
        ("gcd --shard 3/2", "shard must be I/N with I from 1 to N"),
        ("gcd --jobs 0", "jobs must be at least 1"),
        ("gcd --scheduler=", "scheduler must be"),
        ("gcd --out=", "out must be a path"),
        ("a.toml b.toml", "give one study file"),
        ("--train a --train b --test a --test b --test c", "2 train files cannot pair with 3"),
    ],
)
def test_a_wrong_flag_is_named(command, words, message):
    assert message in command("compare", *words.split(), status=2).err


def test_a_configuration_given_twice_is_run_once(task):
    with pytest.warns(UserWarning, match="repeats an earlier part"):
        grid = grid_for(**task, selector=["tournament", "tournament:size=7", "uniform"])
    assert [*grid.configurations] == ["tournament", "uniform"]


def test_an_object_works_if_its_spec_rebuilds_it(task):
    objects = [g3p.make_selector("tournament:size=3"), g3p.make_selector("lexicase")]
    assert [*grid_for(**task, selector=objects).configurations] == ["tournament:size=3", "lexicase"]
    objects[0].secret = 1
    with pytest.raises(g3p.InputError, match=r"not what its SPEC.*in a plug-in file"):
        grid_for(**task, selector=objects)


def test_an_imported_module_travels_as_a_plugin(task, tmp_path, monkeypatch):
    monkeypatch.setattr("g3p.registry.decorators._declared", {})
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "my_strategies.py").write_text(PLUGIN)
    module = __import__("my_strategies")
    monkeypatch.setitem(sys.modules, "my_strategies", sys.modules.pop("my_strategies"))
    (run,) = g3p.compare(**task, sampler=module.LeastUsed(3), runs=1, out=tmp_path / "study")
    assert (run["status"], run["sampler"]) == ("done", "least-used:size=3")


def test_a_plugin_that_starts_a_study_is_told_so(task, tmp_path):
    (tmp_path / "both.py").write_text("import g3p\ng3p.compare('gcd', plugins=__file__)")
    with pytest.raises(g3p.InputError, match="__main__"):
        g3p.compare(**task, plugins=tmp_path / "both.py", out=tmp_path / "study")


def test_any_name_stays_inside_the_folder_and_stays_text(tmp_path, monkeypatch):
    names = ["../../up", "<script>x</script> =cmd() 100%", '/a "b"\n\x1b\x7f', "..", "é"]
    settings = tiny_study(tmp_path / "task", selector="lexicase", runs=1, jobs=1)
    problems = []
    for number, name in enumerate(names):
        file = tmp_path / "task" / f"{name.replace('/', '')} {number}.csv"
        problems.append({"name": name, "train": write_cases(file, abs, range(number + 5))})
    (tmp_path / "a" / "b").mkdir(parents=True)
    monkeypatch.chdir(tmp_path / "a" / "b")
    records = g3p.compare(problems, **settings, configuration=[{"name": names[1]}])
    assert [(run["problem"], run["configuration"]) for run in records] == [
        (name, names[1]) for name in names
    ]
    assert {run["status"] for run in records} == {"done"}
    (folder,) = Path("runs").iterdir()
    assert {path.name for path in tmp_path.glob("*")} == {"task", "a"}
    for run in records:
        assert re.fullmatch(r"runs/[\w+-]+/runs/[\w+-]+/[\w+-]+/seed-1", run["folder"], re.ASCII)
    assert grid_for(folder / "study.toml").problems == names


def test_the_command_prints_the_plan_the_progress_and_then_the_table(tmp_path, command):
    words = ["compare", *flags(tiny_study(tmp_path, runs=1)), "--jobs=1", "--baseline=best-total"]
    printed = command(*words)
    assert printed.err.index("Runs: 2; 0 done, 2 to do") < printed.err.index("2/2 runs [")
    assert re.search(r"best-total +0/1 .* baseline", printed.out)
    found = json.loads(command(*words, "--json").out)
    assert found["runs"] == g3p.load_results(*Path().glob("runs/*"))
    assert [row["median"] for row in found["errors"]] == [run["test_rmse"] for run in found["runs"]]
    assert ": test RMSE" in printed.out


def test_a_shard_with_no_run_of_some_configuration_keeps_the_baseline(tmp_path, command):
    settings = tiny_study(tmp_path, selector=["lexicase", "uniform", "best-total"], runs=1, jobs=1)
    table = command("compare", *flags(settings), "--baseline=best-total", "--shard=1/2").out
    assert re.search(r"uniform +-\n +best-total +0/1 .* baseline", table)


def test_running_without_compiled_modules_is_said_if_runs_are_made(tmp_path, command, monkeypatch):
    monkeypatch.setattr("g3p._core.extensions.MISSING", ["g3p.a"])
    words = ["compare", *flags(tiny_study(tmp_path, runs=1, jobs=1))]
    assert command(*words).err.count("warning: running slowly, because compiled") == 1
    assert "slowly" not in command(*words).err


@pytest.mark.filterwarnings("always")
def test_each_grammar_is_checked_once_before_anything_is_written(tmp_path, command):
    settings, other = tiny_study(tmp_path / "task", out="study"), tmp_path / "other.bnf"
    words = ["compare", *flags(settings), "--grammar", other]
    other.write_text("<s> ::= res0 = <e>\n<e> ::= in0 | inn0\n")
    assert command(*words, "--dry-run").err.count("`inn0` is an unknown name") == 1
    other.write_text("<s> ::= res0 = = in0\n")
    assert re.search("other.bnf:1.* valid Python", command(*words, status=2).err)
    assert not Path("study").exists()


def test_the_plan_says_how_a_users_table_was_understood(tmp_path, command):
    (tmp_path / "sums.csv").write_text("left,right,total\n1,2,3\n2,2,4\n5,1,6\n")
    plan = command("compare", "--train=sums.csv", "--sampler", "all", "random", "--dry-run").out
    assert len(re.findall("sums: trains on .*left.*right.*total", plan)) == 1
    assert plan.count("sums: no grammar was given, so one is generated") == 1
    assert plan.count("sums: no test cases") == 1
    assert "gcd:" not in command("compare", "gcd", "--dry-run").out


def test_generated_and_written_name_one_cell_and_a_label_keeps_the_users_word():
    grids = {
        word: grid_for("gcd", builtin_grammar=["own", word], baseline=f"builtin_grammar={word}")
        for word in ("generated", "written")
    }
    assert grids["generated"].cells[1].key == grids["written"].cells[1].key
    for word, grid in grids.items():
        assert grid.configurations[f"builtin_grammar={word}"] == {"builtin_grammar": word}


def test_a_repeated_strategy_is_named():
    with pytest.warns(UserWarning, match="gcd random repeats an earlier part"):
        assert len(grid_for("gcd", sampler=["random", "random"]).cells) == 1


@needs_shared
@pytest.mark.filterwarnings("ignore")
def test_a_folder_of_cases_is_kept_whole_and_each_seed_draws_from_it(tmp_path):
    cases = SHARED / "samples" / "psb1" / "small-or-large"
    options = {"population": 10, "generations": 1, "runs": 2, "jobs": 1}
    records = g3p.compare("small-or-large", train=cases, **options, out=tmp_path)
    drawn = {Path(run["folder"], "problem.json").read_text() for run in records}
    assert len(drawn) == 2
    assert len(list(tmp_path.glob("inputs/*/small-or-large/*"))) == len(list(cases.iterdir()))
