"""The suites as a user meets them: by name or as folders, in runs, studies and Push."""

import json
import subprocess
import sys

import pytest

import g3p
from g3p.problems import load_cases, load_problem
from g3p.problems.suites import SUITE_PROBLEMS, SUITES
from g3p.push.setups import setup_for
from g3p.report.tables.settings import command as command_of
from g3p.runner.storage.record import RunRecord
from g3p.settings.schema import Settings
from g3p.study.plan import planning
from g3p.study.plan.definition import define
from tests.docs.pages import read
from tests.shared import SHARED

TINY = {"population": 10, "generations": 1, "seed": 1}
TINY_FLAGS = [f"--{name}={value}" for name, value in TINY.items()]
# Off by 0.0003: within the problem's tolerance, and beyond the default.
NEARLY_DICE_GAME = "0.0003 + ((in0 - 1) / (2 * in1) if in0 <= in1 else 1 - (in1 + 1) / (2 * in0))"


@pytest.fixture
def folder(tmp_path):
    """Return a function that writes a problem's folder in the suites' layout, in CSV."""

    def write(name, edge, random):
        (tmp_path / name).mkdir()
        for part, rows in {"edge": edge, "random": random}.items():
            lines = [f"{','.join(map(str, row))}\n" for row in rows]
            inputs = [f"input{number}" for number in range(1, len(rows[0]))]
            header = ",".join([*inputs, "output1"])
            (tmp_path / name / f"{name}-{part}.csv").write_text(f"{header}\n{''.join(lines)}")
        return tmp_path / name

    return write


def rows_of(name, inputs):
    return [(*one, *SUITE_PROBLEMS[name].reference(one)) for one in inputs]


def numbers_folder(folder, name, edges=5):
    rows = rows_of(name, [(number,) for number in range(1, 3000)])
    return folder(name.partition("/")[2], rows[:edges], rows[edges:])


def test_a_bare_name_is_the_suites_problem_unless_the_paper_has_it():
    assert load_problem("luhn") == load_problem("psb2/luhn", seed=7)
    assert Settings.of({"problem": "luhn"}).problem == "psb2/luhn"
    papers, suites = load_problem("gcd"), load_problem("psb2/gcd")
    assert (len(papers.test), papers.grammar is None) == (1000, False)
    assert (len(suites.test), suites.grammar is None, suites.edge_cases) == (2000, True, 6)


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("GCD", "gcd"),
        ("Fizz Buzz", "fizz-buzz"),
        ("Wallis_Pi", "psb1/wallis-pi"),
        ("PSB2/Fizz Buzz", "psb2/fizz-buzz"),
    ],
)
def test_a_name_may_be_typed_in_any_letter_case_and_with_spaces(typed, name):
    assert load_problem(typed).name == g3p.run(typed, **TINY).problem == name


@pytest.mark.parametrize(
    ("name", "advice"),
    [
        ("lunh", "Did you mean psb2/luhn?"),
        ("psb1/luhn", "Did you mean psb2/luhn?"),
        ("psb2/gdc", "Did you mean psb2/gcd?"),
        ("gdc", "Did you mean gcd?"),
        ("psb2/zzz", "which `g3p list` shows"),
        ("psb2", "run them all with `g3p compare psb2`"),
    ],
)
def test_a_wrong_name_gets_advice(command, name, advice):
    assert advice in command("run", name, status=2).err


def test_the_list_names_every_problem_in_a_few_lines(command):
    lines = command("list").out.partition("Systems")[0].splitlines()
    words = {word.rstrip(",") for line in lines for word in line.split()}
    assert words >= {problem.name for problem in SUITE_PROBLEMS.values()}
    assert len(lines) < 30


def test_a_run_of_the_papers_problems_does_not_import_the_suites():
    code = f"import g3p, sys; g3p.run('gcd', **{TINY}); print('g3p.problems.suites' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"


@pytest.mark.parametrize("name", SUITE_PROBLEMS)
def test_each_problem_runs(name):
    result = g3p.run(name, **TINY)
    assert (result.problem, result.generations) == (name, 1)


def test_a_run_gets_the_tuned_preset_and_only_the_stated_constants(command, tmp_path):
    command("run", "psb1/small-or-large", *TINY_FLAGS, status=0)
    [run] = (tmp_path / "runs").glob("psb1-small-or-large-seed1-*")
    assert RunRecord.read(run).settings.preset == "tuned"
    grammar = (run / "grammar.bnf").read_text()
    assert ("small" in grammar, "1000" in grammar) == (True, False)
    assert command("grammar", "new", "--problem", "psb1/small-or-large").out.strip() == (
        grammar.strip()
    )
    assert "scrabblescore" in command("grammar", "new", "--problem", "psb1/scrabble-score").out
    assert "res0" in command("grammar", "sample", "luhn", "-n", 5).out


@pytest.mark.parametrize(("given", "used"), [(None, 5e-4), (1e-4, 1e-4), (0, 0)])
def test_the_problems_tolerance_applies_unless_one_is_given(command, tmp_path, given, used):
    (tmp_path / "near.bnf").write_text(f'<program> ::= "res0 = {NEARLY_DICE_GAME}"')
    (tmp_path / "near.py").write_text(f"res0 = {NEARLY_DICE_GAME}")
    settings = {**TINY, "grammar": "near.bnf", "tolerance": given}
    passes = given is None

    assert g3p.run("dice-game", out="run", **settings).solved == passes
    record = RunRecord.read("run")
    assert record.settings.tolerance == used
    assert ("--tolerance" in command_of(record)) != passes
    for name in ("result.json", "checkpoint.npz"):
        (tmp_path / "run" / name).unlink()
    assert g3p.resume("run").solved == passes

    [row] = g3p.compare("dice-game", runs=1, jobs=1, **settings)
    assert row["solved"] == passes

    flags = [] if given is None else [f"--tolerance={given}"]
    totals = json.loads(command("eval", "near.py", "--problem=dice-game", "--json", *flags).out)
    assert (totals["passed"], totals["total"]) == (2000 * passes, 2000)


def test_a_file_replaces_one_part_and_must_fit_the_other(write):
    path = write("n,squares\n12,14\n3,9\n")
    own = load_problem("square-digits")
    trained, tested = (load_problem("square-digits", **{part: path}) for part in ("train", "test"))
    assert trained.train.outputs == tested.test.outputs == (("14",), ("9",))
    assert (trained.test, tested.train) == (own.test, own.train)
    assert len(load_problem("square-digits", holdout=0.25).test) == 50
    with pytest.raises(g3p.InputError, match="cases of psb2/gcd are int, int -> int"):
        load_problem("psb2/gcd", test=path)
    with pytest.raises(g3p.InputError, match="--type cannot change"):
        load_problem("square-digits", test=path, types={"n": "str"})
    with pytest.raises(g3p.InputError, match="--output names a column"):
        load_problem("square-digits", outputs=["n"])


@pytest.mark.parametrize("name", [None, "psb2/square-digits"])
def test_a_folder_gets_its_problems_sizes_and_types(folder, name):
    path = numbers_folder(folder, "psb2/square-digits")
    problem = load_problem(name, train=path)
    assert (problem.edge_cases, len(problem.train), len(problem.test)) == (5, 200, 2000)
    assert problem.train.output_types == load_cases(path).output_types == ("str",)


def test_a_folder_keeps_the_papers_sizes_under_the_papers_name(folder):
    path = numbers_folder(folder, "psb1/small-or-large")
    names = (None, "psb1/small-or-large", "small-or-large")
    assert [len(load_problem(name, train=path).train) for name in names] == [100, 100, 200]
    assert set(load_problem(train=path).test.inputs) >= {(n,) for n in range(980, 1020)}


def test_a_folder_with_too_many_edge_cases_still_trains_on_random_ones(folder):
    problem = load_problem(train=numbers_folder(folder, "psb1/small-or-large", edges=106))
    assert (problem.edge_cases, len(problem.train)) == (50, 100)
    assert sum(number <= 106 for (number,) in problem.train.inputs) == 50


@pytest.mark.parametrize("edge", ["", "input1,output1\n"])
def test_a_folder_may_have_a_file_of_no_edge_cases(folder, edge):
    path = numbers_folder(folder, "psb2/square-digits")
    (path / "square-digits-edge.csv").write_text(edge)
    problem = load_problem("square-digits", train=path)
    assert (problem.edge_cases, len(problem.train)) == (0, 200)
    assert max(problem.test.inputs) < (3000,)  # They are the folder's, not the generated ones.


@pytest.mark.parametrize(("name", "count"), [("wallis-pi", 200), ("sum-of-squares", 100)])
def test_a_folder_with_few_inputs_is_split_as_its_suite_says(folder, name, count):
    known = SUITE_PROBLEMS[f"psb1/{name}"]
    rows = rows_of(f"psb1/{name}", [(number,) for number in range(1, count + 1)])
    problem = load_problem(train=folder(name, rows[:6], rows * 3))
    assert (len(problem.train), len(problem.test)) == (known.train_size, known.test_size)


def test_a_folder_gets_its_problems_tolerance(command, folder, tmp_path):
    rows = rows_of("psb2/dice-game", [(n, m) for n in range(1, 21) for m in range(1, 21)])
    path = folder("dice-game", rows[:5], rows[5:])
    assert load_problem(train=path).tolerance == 5e-4
    (tmp_path / "near.py").write_text(f"res0 = {NEARLY_DICE_GAME}")
    assert "Passed 200 of 200" in command("eval", "near.py", "--cases", path).out


@pytest.mark.skipif(not (SHARED / "suites").is_dir(), reason="../shared/suites is absent")
@pytest.mark.parametrize("name", SUITE_PROBLEMS)
def test_each_real_folder_gives_its_problem(name):
    known, problem = SUITE_PROBLEMS[name], load_problem(train=SHARED / "suites" / name)
    train = problem.train
    assert (train.input_types, train.output_types) == (known.input_types, known.output_types)
    assert (len(train), problem.tolerance) == (known.train_size, known.tolerance)
    # These folders are samples, and some have too few distinct rows for a whole test set.
    assert 0.8 * known.test_size < len(problem.test) <= known.test_size


def test_a_study_does_not_mix_a_folders_old_and_new_sizes(folder, tmp_path, monkeypatch):
    path = numbers_folder(folder, "psb1/small-or-large")
    study = {**TINY, "train": path, "runs": 1, "jobs": 1, "out": tmp_path / "study"}
    with monkeypatch.context() as as_released:
        as_released.setattr(planning, "known_problem", lambda *_: None)
        g3p.compare(**study)
    with pytest.raises(g3p.InputError, match="200 training and 1,000 test cases from the folder"):
        g3p.compare(**study)


def problems_in(*arguments):
    return [variant.settings for variant in define(arguments, {}, None).problems]


def test_a_suite_expands_in_arguments_and_in_study_files(write):
    assert [one["problem"] for one in problems_in("psb1", "gcd")] == [*SUITES["psb1"], "gcd"]
    file = write('[[problem]]\nproblem = "psb2"\nbudget = 5000\n', "study.toml")
    assert problems_in(file) == [{"problem": name, "budget": 5000} for name in SUITES["psb2"]]
    assert problems_in(file, "luhn") == [{"problem": "psb2/luhn", "budget": 5000}]


def test_a_study_files_own_problem_may_have_a_suites_name(write):
    file = write('[[problem]]\nname = "median"\ntrain = "cases.csv"\n', "study.toml")
    assert [list(one) for one in problems_in(file, "median")] == [["train"]]


def test_a_suite_may_follow_the_samplers(command):
    plan = command("compare", "--sampler", "random", "informed", "psb2", "--dry-run").out
    assert "Study in runs/psb2\n  Problems: psb2\n" in plan
    assert "Runs: 1,500;" in plan
    assert "psb2/luhn" in command("compare", "--sampler", "all", "random", "luhn", "--dry-run").out


def test_a_study_of_push_names_the_problems_that_it_leaves_out(command):
    printed = command("compare", "psb2", "--system=push", "--dry-run")
    left_out = [name for name in SUITES["psb2"] if name in printed.err]
    assert [name.partition("/")[2] for name in left_out] == [
        *("bouncing-balls", "dice-game", "shopping-list", "snow-day", "vector-distance")
    ]
    assert "Study in runs/psb2\n" in printed.out
    assert "Runs: 600;" in printed.out
    for verb in ("run", "compare"):
        refusal = command(verb, "dice-game", "--system=push", status=2).err
        assert "float" in refusal
        assert "Use --system grammar" in refusal


def test_a_study_and_its_report_cope_with_slashes_and_gaps(command, tmp_path, no_figures):
    systems = ("--system=grammar", "--system=push")
    command("compare", "dice-game", "luhn", *systems, *TINY_FLAGS, "--runs=1", "--jobs=1")
    study = tmp_path / "runs/psb2-dice-game+psb2-luhn"
    assert len(list(study.glob("runs/psb2-*/*/seed-1/result.json"))) == 3
    command("report", study)
    assert "psb2/dice-game" in (study / "report.html").read_text()
    again = command("compare", study / "study.toml", "--out", study, "--dry-run")
    assert "3 done, 0 to do" in again.out


def test_push_gets_the_stated_constants_and_no_others():
    def constants(name, *added):
        return setup_for(name, load_problem(name).train, added).constants

    assert constants("psb2/luhn", 7) == (0, 2, 9, 10, 7)
    assert constants("psb1/small-or-large") == ("small", "large")
    assert [len(table) for table in constants("psb1/scrabble-score")] == [127]


def test_push_runs_a_problem_and_eval_agrees(command):
    result = g3p.run("psb2/coin-sums", system="push", out="run", **TINY)
    assert result.generations == 1
    assert "of 2,000 cases" in command("eval", "run/solution.push", "--problem=coin-sums").out


def table_row(problem):
    constants = [json.dumps(value).replace("|", "\\|") for value in problem.literals]
    cells = [
        f"`{problem.name}`",
        problem.summary,
        f"`{', '.join(problem.input_types)} -> {', '.join(problem.output_types)}`",
        f"{problem.train_size} ({problem.edge_cases}) / {problem.test_size:,}",
        " ".join(f"`{text}`" for text in [*constants, *problem.constants]),
        f"{problem.tolerance:f}".rstrip("0") if problem.tolerance else "",
    ]
    return f"| {' | '.join(cells)} |".replace("|  |", "| |").replace("|  |", "| |")


def test_the_manual_has_a_true_row_for_each_problem():
    lines = read("reference/suites.md").splitlines()
    assert [row for row in map(table_row, SUITE_PROBLEMS.values()) if row not in lines] == []
