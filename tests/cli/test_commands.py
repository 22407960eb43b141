import json
import runpy
from pathlib import Path

import pytest

import g3p
from g3p.cli.commands import COMMANDS
from g3p.settings.schema import ABOUT, flag_of
from tests.toy_problems import GRAMMAR, easy, flags, impossible, with_plugin


def test_what_run_prints_is_a_working_program(command, tmp_path):
    out, err = command("run", *flags(easy(tmp_path)))
    (tmp_path / "printed.py").write_text(out)
    assert runpy.run_path("printed.py")["solve"](50) == 101
    assert "# It passes all 20 training cases and all 10 test cases.\n" in out
    (folder,) = Path("runs").iterdir()
    assert out.endswith("\n\n" + (folder / "solution.py").read_text())
    assert "with seed 1" in err
    assert str(folder) in err
    assert "best error" in err
    assert command("resume", folder) == (out, "")


def test_json_is_the_folders_result_and_what_python_returns(command, tmp_path):
    settings = with_plugin(tmp_path)
    out, err = command("run", *flags(settings), "--json", "--no-progress", "--out", "here")
    assert out == Path("here/result.json").read_text()
    assert g3p.resume("here") == g3p.run(**settings)
    assert "best error" not in err
    assert json.loads(out).keys() >= {
        *("format", "problem", "seed", "solved", "success", "success_simplified", "program"),
        *("generations", "executions", "mean_size", "native_share", "seconds"),
    }


def test_a_built_in_problem_runs_from_a_config_file_and_flags_win(command):
    Path("run.toml").write_text(
        'problem = "fizz-buzz"\npopulation = 10\ngenerations = 9\nkeep_going = true\n'
    )
    out, err = command("run", "--config", "run.toml", "--generations=2", "--no-keep-going")
    assert out.startswith("# Did not solve fizz-buzz with seed ")
    assert "(2 generations, 390 executions, " in out
    assert "untested" not in err
    (folder,) = Path("runs").iterdir()
    assert json.loads((folder / "run.json").read_text())["settings"]["keep_going"] is False


def test_a_users_table_gets_its_types_shown_and_a_word_on_testing(command):
    Path("g.bnf").write_text(GRAMMAR)
    Path("t.csv").write_text("code,n\n" + "".join(f"{n + 1},{n}\n" for n in range(10)))
    words = ["run", "--grammar=g.bnf", "--train=t.csv", "--output=code", "--population=20"]
    words += ["--seed=1", "--generations=50", "--max-init-depth=4"]
    out, err = command(*words, "--type", "n=float")
    assert "float" in err
    assert "untested" in err
    assert "--holdout" in err
    assert "untested" in out
    out, err = command(*words, "--holdout", "0.2")
    assert "all 8 training cases and all 2 test cases" in out
    assert "untested" not in err


def test_a_name_with_a_line_break_stays_in_the_comments(command, tmp_path):
    out, _ = command("run", *flags(easy(tmp_path)), "--out", "a\nraise SystemExit")
    assert "\n# raise SystemExit\n" in out


def test_running_without_compiled_modules_is_said_once(command, tmp_path, monkeypatch):
    monkeypatch.setattr("g3p._core.extensions.MISSING", ["g3p.a", "g3p.b"])
    _, err = command("run", *flags(impossible(tmp_path, generations=2)))
    assert err.count("g3p: warning: running slowly, because compiled modules are missing") == 1


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("", "name a command"),
        ("rnu", "there is no command 'rnu'. Did you mean run?"),
        ("run fizz-buzz --populaton 5", "no flag --populaton. Did you mean --population?"),
        ("run --pop=5 fizz-buzz", "no flag --pop. Did you mean --population?"),
        ("run fizz-buzz --max_depth 5", "Did you mean --max-depth?"),
        ("run fizz-buzz -seed 5", "Did you mean --seed?"),
        ("run fizz-buzz --seed", "argument --seed: expected one argument"),
        ("run fizz-buzz --seed -1", "seed must be at least 0, not -1"),
        ("run fizz-buzz gcd", "unrecognized arguments: gcd"),
        ("run fizz-buzz --budget 100", "less than one generation, which costs 10,190"),
        ("run fizz-buzz --sampler informd", "Did you mean informed?"),
        ("run fizz-buzz --system grammer", "Did you mean grammar?"),
        ("run fizz-buzz --grammar gone.bnf", "gone.bnf: "),
        ("run fizz-buzz --config gone.toml", "gone.toml: "),
        ("run fizz-buzz --plugin broken.py", "broken.py:1: "),
        ("run fizz-buzz --plugin broken.py", "No module named 'not_installed'"),
        ("run fizz-buzz --out=", "need a path"),
        ("run", "problem"),
        ("resume gone", "gone: there is no such folder"),
        ("resume .", "is not a run folder"),
        ("resume . --seed 2", "there is no flag --seed"),
        ("eval broken.py --csaes x", "Did you mean --cases?"),
        ("eval broken.py", "--cases"),
        ("eval gone.py --problem gcd", "gone.py: "),
    ],
)
def test_bad_input_is_one_message_and_status_2(command, words, message):
    Path("broken.py").write_text("import not_installed\n")
    out, err = command(*words.split(), status=2)
    assert err.startswith("g3p: error: ")
    assert message in err
    assert not out
    assert not Path("runs").exists()


def test_help_covers_every_command_and_setting(command):
    assert all(name in command("--help").out for name in COMMANDS)
    assert all(command(name, "-h").out.startswith(f"usage: g3p {name}") for name in COMMANDS)
    shown = command("run", "--help").out
    assert [name for name in ABOUT if f"  {flag_of(name)}" not in shown] == ["problem"]
    assert command("--version").out == f"g3p {g3p.__version__}\n"


def test_list_shows_problems_and_strategies_with_their_options(command, tmp_path):
    out, _ = command("list", "--plugin", with_plugin(tmp_path)["plugins"])
    for expected in ("fizz-buzz", "parent_rate=0.01", "lexicase", "least-used", "size=4"):
        assert expected in out


def test_eval_shows_outputs_errors_and_failures(command):
    Path("p.py").write_text("res0 = 6 // in0\n")
    Path("c.csv").write_text("x,y\n2,3\n1,10\n0,0\n")
    with pytest.raises(ZeroDivisionError) as division:  # Its wording is Python's.
        exec("6 // 0")
    assert command("eval", "p.py", "--cases", "c.csv").out.splitlines() == [
        "case  inputs  expected  error  outputs",
        "0     2       3         0      3",
        "1     1       10        1      6",
        "2     0       0         1      failed: ZeroDivisionError: " + str(division.value),
        "",
        "Passed 1 of 3 cases. Total error (pass-fail): 2",
    ]
    report = json.loads(command("eval", "p.py", "--cases=c.csv", "--json", "--errors=distance").out)
    assert (report["passed"], report["total"], report["total_error"]) == (1, 3, 2e12 + 4)
    assert report["cases"][1] == {
        "inputs": [1],
        "outputs": [6],
        "expected": [10],
        "error": 4,
        "failure": None,
    }
    assert report["cases"][2]["outputs"] is None


def test_eval_takes_a_runs_solution(command, tmp_path):
    command("run", *flags(easy(tmp_path)), "--out", "run")
    assert "Passed 10 of 10" in command("eval", "run/solution.py", "--cases", "test.csv").out


def test_eval_has_a_problems_constants_and_the_sandboxs_limits(command):
    Path("p.py").write_text("res0 = 0\nfor c in in0:\n    res0 += scrabblescore[ord(c)]\n")
    Path("c.csv").write_text("word,score\nquiz,22\n")
    words = ("eval", "p.py", "--cases", "c.csv")
    assert "NameError" in command(*words).out
    assert "Passed 1 of 1" in command(*words, "--problem", "scrabble-score").out
    assert "limit" in command(*words, "--problem", "scrabble-score", "--max-loops", 3).out
    assert "Passed 1,000 of 1,000" in command("eval", "p.py", "--problem", "scrabble-score").out


def test_eval_writes_strict_json_for_any_output(command):
    Path("p.py").write_text("res0 = [1e999, {(1, 2): 3}, (None, 'é')]\n")
    Path("c.csv").write_text("x,y\n1,2\n")
    out, _ = command("eval", "p.py", "--cases", "c.csv", "--json")
    assert json.loads(out)["cases"][0]["outputs"] == [["inf", "{(1, 2): 3}", [None, "é"]]]


def test_what_a_helper_prints_stays_out_of_the_result(command):
    Path("h.py").write_text("import operator\nprint('hello')\nf = operator.neg\n")
    Path("g.bnf").write_text("<s> ::= res0 = f(in0)")
    Path("t.csv").write_text("x,y\n1,-1\n")
    files = ["--train=t.csv", "--grammar=g.bnf", "--helpers=h.py"]
    out, err = command("run", *files, "--population=2", "--json", "--out=here")
    assert json.loads(out)["solved"]
    assert "hello" in err
    words = ["eval", "here/solution.py", "--cases=t.csv", "--json"]
    assert json.loads(command(*words, "--helpers=h.py")[0])["passed"] == 1
    assert "give its file with --helpers" in command(*words)[1]


def test_the_bar_ends_full_with_a_sampler_that_states_no_cost(command):
    Path("p.py").write_text(
        "import g3p\n@g3p.sampler('two')\nclass Two:\n    def sample(self, context): return [0, 1]"
    )
    words = ["--plugin=p.py", "--sampler=two", "--population=10", "--generations=20", "--seed=1"]
    assert "400/400" in command("run", "fizz-buzz", *words)[1]


@pytest.mark.parametrize(
    ("flag", "text", "message"),
    [
        ("--helpers", "def solve(n): return n", "rename yours"),
        ("--helpers", "import neighbour", "add it to PYTHONPATH"),
        ("--config", "out = 'here'", "give --out on the command line"),
    ],
)
def test_a_likely_slip_in_a_users_file_is_explained(command, flag, text, message):
    Path("file").write_text(text)
    Path("neighbour.py").touch()
    assert message in command("run", "fizz-buzz", flag, "file", "--generations=1", status=2).err


def test_eval_shows_the_types_that_it_inferred(command):
    Path("p.py").write_text("res0 = str(in0)")
    Path("t.csv").write_text("n,word\n1,1\n")
    assert "word (res0): int" in command("eval", "p.py", "--cases=t.csv").err
