"""`g3p predict`, and how it and `g3p eval` match a file's columns to a solution's."""

import csv
import io
import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import g3p
from g3p.languages.python import PythonLanguage
from g3p.problems.measures import Measure
from g3p.push.saved_programs import header
from g3p.push.setups import setup_for
from g3p.sandbox.helpers import Helpers
from g3p.sandbox.native import COMPILED

RELEASED = Path(__file__).parents[1] / "promises" / "format-1" / "finished"
TINY = ("--population=10", "--generations=2", "--seed=1", "--threads=1", "--no-progress")


def write(name, text):
    Path(name).write_bytes(text.encode())
    return name


def export(program, inputs, outputs, **sandbox):
    """Write the module that a run on those columns would."""
    language = PythonLanguage(g3p.Sandbox(**sandbox), Measure(), g3p.Cases(inputs, outputs))
    write("s.py", language.export(program))


@pytest.fixture
def predict(command):
    def predict(text, *flags, solution="s.py", status=0):
        out, err = command(
            "predict", solution, "--cases", write("new.csv", text), *flags, status=status
        )
        return list(csv.reader(io.StringIO(out, newline=""))), err

    return predict


@pytest.fixture
def label(command):
    export("res0 = in0 * in1", {"zip": ["ab"], "times": [2]}, {"label": ["abab"]})


def test_the_rows_come_back_with_the_outputs_under_their_own_names(command):
    export("res0, res1 = in0 - in1, [in0 > 1]", {"a": [1.5], "b": [2]}, {"y": [0.5], "z": [[True]]})
    write("new.csv", 'note,B,a\n"x, y",3,1.50\n,-1,-2\n')
    out, err = command("predict", "s.py", "--cases=new.csv")
    assert out == 'note,B,a,y,z\n"x, y",3,1.50,-1.5,[true]\n,-1,-2,-1.0,[false]\n'
    assert err == "g3p: 2 rows from new.csv: a (in0): float, B (in1): int\n"


@pytest.mark.parametrize(
    "text", ["times,label,zip\n2,1212,12\n3,777,7", "id,Label,ZIP,times\nq,1212,12,2\nr,777,7,3"]
)
def test_eval_and_predict_go_by_the_names_and_types_that_are_stated(command, predict, label, text):
    rows, notes = predict(text)
    assert [row[rows[0].index("label")] for row in rows[1:]] == ["1212", "777"]
    assert "is replaced by the program's outputs" in notes
    report = json.loads(command("eval", "s.py", "--cases=new.csv", "--json").out)
    assert (report["passed"], report["cases"][0]["inputs"]) == (2, ["12", 2])


def test_the_output_may_go_in_a_new_column(predict, label):
    rows, notes = predict("label,zip,times\n?,a,2", "--output=guess")
    assert rows == [["label", "zip", "times", "guess"], ["?", "a", "2", "aa"]]
    assert "warning" not in notes
    assert "'zip' is an input" in predict("zip,times\na,2", "--output=zip", status=2)[1]
    assert "It has 1" in predict("zip,times\na,2", "--output=p", "--output=q", status=2)[1]


@pytest.mark.parametrize("name", ['say "hi" (cm): x', "a\\b\n", 'é"""', "b (int)"])
def test_any_name_comes_back_from_either_kind_of_solution(command, name):
    export("res0 = in0 - in1", {name: [1], "b": [2]}, {"y": [0]})
    cases = g3p.Cases({name: [1], "b": [2]}, {"y": [0]})
    write(
        "s.push",
        header(cases, setup_for(None, cases).locations, 2000) + "(in1 in2 integer_subtract)",
    )
    write("new.json", json.dumps([{"b": 1, name: 5}]))
    for solution in ("s.py", "s.push"):
        assert command("predict", solution, "--cases=new.json").out.endswith("\n1,5,4\n")


def test_text_stays_text_in_a_spreadsheet_and_numbers_stay_numbers(predict):
    export("res0, res1 = in0, -in1", {"t": ["a"], "n": [1]}, {"=u": ["a"], "m": [1]})
    text = 't,n,@other\n=1+1,-2,-1.5\n-5,\t3,-1+cmd\n"a\r=b",+4,+4915112345678\n'
    assert predict(text)[0] == [
        ["t", "n", "'@other", "'=u", "m"],
        ["'=1+1", "-2", "-1.5", "'=1+1", "2"],
        ["'-5", "3", "'-1+cmd", "'-5", "-3"],
        ["a\r=b", "4", "'+4915112345678", "a\r=b", "-4"],
    ]


def test_another_locales_numbers_are_written_plainly(predict, command):
    export("res0 = in0 * in1", {"p": [1.5], "n": [2]}, {"y": [3.0]})
    write("new.csv", "p;n\n-0,5;1.000\n2;12\n")
    frame = pd.read_csv(io.StringIO(command("predict", "s.py", "--cases=new.csv").out))
    assert frame.to_dict("list") == {"p": [-0.5, 2], "n": [1000, 12], "y": [-500, 24]}


def test_a_truth_tables_outputs_are_written_as_its_own_were(predict):
    export("res0 = not in0", {"a": [0]}, {"y": [1]})
    assert predict("a\n0\n1")[0] == [["a", "y"], ["0", "1"], ["1", "0"]]


@pytest.mark.skipif(not COMPILED, reason="needs the native engine")
def test_all_rows_run_natively_in_one_call(predict, label, monkeypatch):
    monkeypatch.setattr(g3p.Sandbox, "run", None)
    monkeypatch.setattr("g3p.sandbox.python.engine.PythonEngine.prepare", None)
    assert predict("zip,times\na,2\nb,1")[0][1:] == [["a", "2", "aa"], ["b", "1", "b"]]


def test_a_row_that_fails_is_named_and_keeps_its_place(predict):
    export("res0 = 6 // in0", {"a": [1]}, {"y": [6]})
    rows, notes = predict("a\n2\n\n0\n3\n0")
    assert [row[1] for row in rows] == ["y", "3", "", "2", ""]
    assert "new.csv:4: the program fails on 2 of 4 rows (number 2, 4)" in notes
    assert "by zero" in notes


@pytest.mark.parametrize(
    ("body", "cause"),
    [("while True: pass", "loop iterations"), ("open('made', 'w')", "open"), ("1 +", "syntax")],
)
def test_a_solution_runs_in_the_sandbox_and_must_work_on_some_row(predict, body, cause):
    write("s.py", f"def solve(in0):\n    {body}\n    return 1\n")
    rows, notes = predict("a\n1", status=2)
    assert not rows and not Path("made").exists()
    assert "fails on every row" in notes and cause in notes


@pytest.mark.parametrize(
    ("program", "text", "rows"),
    [
        ("in0 - in1", "a,b\n5,2", [["a", "b", "output1"], ["5", "2", "3"]]),
        ("in0 * 2", "a,b\n5,2", [["a", "b", "output1"], ["5", "2", "10"]]),
        ("res0, res1 = in0, 1", "input1\n5", [["input1", "output1", "output2"], ["5", "5", "1"]]),
        ("def solve(a, b): return a", "5,2,0", [["input1", "input2", "output1"], ["5", "2", "5"]]),
    ],
)
def test_a_program_that_states_no_columns_takes_them_in_order(predict, program, text, rows):
    assert predict(text, solution=write("p.py", program))[0] == rows


def test_a_file_without_a_header_gets_the_solutions(predict, label):
    assert predict("ab,2", "--no-header")[0] == [["zip", "times", "label"], ["ab", "2", "abab"]]


def test_a_damaged_docstring_is_refused(predict, label):
    write("s.py", Path("s.py").read_text().replace("in0: zip (str)\n", ""))
    assert "s.py:1: its docstring must have" in predict("zip,times\na,1", status=2)[1]


def test_a_helper_that_imports_needs_its_file(predict):
    write("h.py", "from fractions import Fraction\ndef top(x): return Fraction(x, 4).numerator\n")
    export("res0 = top(in0)", {"a": [1]}, {"y": [1]}, helpers=Helpers.read("h.py"))
    assert "--helpers" in predict("a\n6", status=2)[1]
    assert predict("a\n6", "--helpers=h.py")[0][1] == ["6", "3"]


def test_a_run_folder_gives_its_types_and_limits(command, predict):
    write("t.csv", "input1,output1\na,a\nb,b\n")
    write("g.bnf", '<p> ::= "res0 = (in0 * 1500)[:1]"\n')
    command("run", "--train=t.csv", "--grammar=g.bnf", "--max-length=2000", "--out=run", *TINY)
    assert predict("input1\n7", solution="run")[0] == [["input1", "output1"], ["7", "7"]]
    assert "Passed 2 of 2" in command("eval", "run", "--cases=t.csv").out
    assert "every row" in predict("input1\n7", "--max-length=99", solution="run", status=2)[1]
    Path("run/solution.py").unlink()
    assert "no solution yet" in predict("input1\n7", solution="run", status=2)[1]


@pytest.mark.parametrize("name", ["generated-grammar", "built-in", "push", "helpers"])
def test_a_released_run_predicts_what_eval_shows(command, name):
    shutil.copytree(RELEASED / name, "run")
    train = json.loads(Path("run/problem.json").read_text())["train"]
    frame = pd.DataFrame(train["inputs"], columns=train["input_names"]).iloc[:, ::-1]
    frame.to_json("new.json", orient="records")
    write("all.json", json.dumps(train))
    flags = [f"--helpers={path}" for path in Path("run").glob("helpers/*")]
    shown = json.loads(command("eval", "run", "--cases=all.json", "--json", *flags).out)
    assert shown["passed"] == json.loads(Path("run/result.json").read_text())["train_passed"]
    expected = [str(case["outputs"][0]) if case["outputs"] else "" for case in shown["cases"]]
    for solution in ("run", *Path("run").glob("solution.*")):
        out = command("predict", solution, "--cases=new.json", *flags).out
        assert [row[-1] for row in csv.reader(io.StringIO(out))][1:] == expected


def test_an_evaluators_program_cannot_predict(predict):
    assert "only its evaluator" in predict("a\n1", solution=RELEASED / "evaluator", status=2)[1]


def test_a_push_solution_states_its_outputs_and_its_step_limit(predict):
    cases = g3p.Cases({"a": [1]}, {"y": ["b"], "z": [2]})
    comments = header(cases, setup_for(None, cases).locations, 2000)
    write("s.push", f'{comments}(in1 "x" 1 integer_add)')
    assert predict("id,a\nq,4", solution="s.push")[0][1] == ["q", "4", "x", "5"]
    write("s.push", header(cases, setup_for(None, cases).locations, 1) + '(in1 "x")')
    assert "no output" in predict("a\n4", solution="s.push", status=2)[1]
    assert "--problem" in predict("a\n4", solution=write("p.push", "(in1)"), status=2)[1]
    assert predict("a,b\n4,6", "--problem=gcd", solution="p.push")[0][1] == ["4", "6", "4"]


@pytest.mark.parametrize(
    "words",
    [
        "eval p.py --cases",
        "eval s.py --cases",
        "predict s.py --cases",
        "grammar new --train",
        "grammar check g.bnf -n 5 --train",
        "grammar sample g.bnf --train",
        "grammar expand g.bnf --train",
    ],
)
def test_every_command_reads_a_table_as_run_does(command, words):
    export("res0 = in0", {"a": [1]}, {"y": [1]})
    write("p.py", "in0"), write("g.bnf", "<e> ::= in0 | 1"), write("t.csv", "1,2\n?,3\n4,5\n6,7")
    assert "--drop-missing" in command(*words.split(), "t.csv", status=2).err
    notes = command(*words.split(), "t.csv", "--drop-missing", "--no-header").err
    assert "missing value is skipped" in notes and "no header" not in notes


@pytest.mark.parametrize("name", ["encoding=latin-1.csv", "coding: rot13.csv", "a\ncoding=x.csv"])
def test_a_case_files_name_stays_text_in_the_printed_module(command, name):
    write(name, "a,y\n1,é\n2,é\n"), write("g.bnf", "<p> ::= \"res0 = 'é'\"")
    out = command("run", "--train", name, "--grammar=g.bnf", *TINY).out
    names = {}
    exec(compile(out.encode(), "out.py", "exec"), names)
    assert names["solve"](1) == "é"
    predicted = command("predict", write("out.py", out), "--cases", write("new.csv", "a\n3")).out
    assert predicted == "a,y\n3,é\n"
