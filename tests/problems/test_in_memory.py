"""Cases and grammars that are given as Python data."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from g3p.errors import InputError
from g3p.problems import Cases, Problem, load_cases, load_problem, write_cases
from tests.docs.pages import blocks_in

pytestmark = pytest.mark.filterwarnings("error")

SUMS = Cases(((1, 2), (3, 4)), ((3,), (7,)), ("int", "int"), ("int",))
COLUMNS = {"price": [1.5, 2, 4], "zip": ["02134", "10001", "7"], "sizes": [[1], [], [2, 3]]}
CSV = "price,zip,sizes\n1.5,02134,[1]\n2,10001,[]\n4,7,[2 3]\n"


@pytest.mark.parametrize(
    ("inputs", "outputs"),
    [
        ([(1, 2), (3, 4)], [3, 7]),
        ([[1, 2], [3, 4]], [[3], [7]]),
        (((1, 2), (3, 4)), (3, 7)),
        (np.array([[1, 2], [3, 4]], np.uint8), np.array([3, 7])),
        (list(np.array([[1, 2], [3, 4]])), [np.int32(3), np.int64(7)]),
        (zip([1, 3], [2, 4], strict=True), range(3, 8, 4)),
        (pd.DataFrame([[1, 2], [3, 4]]), pd.Series([3, 7], dtype="Int64")),
    ],
)
def test_every_form_of_rows_gives_tuples_of_python_values(inputs, outputs):
    assert repr(Cases(inputs=inputs, outputs=outputs)) == repr(SUMS)


@pytest.mark.parametrize(
    ("inputs", "types", "rows", "found"),
    [
        ([1, 2.5], None, [(1.0,), (2.5,)], "float"),
        (np.array(["12", "a"]), None, [("12",), ("a",)], "str"),
        (np.array([True, False]), None, [(True,), (False,)], "bool"),
        ([([1, 2],), ((),)], None, [([1, 2],), ([],)], "list[int]"),
        ([(np.array([0.5]),), ([1],)], None, [([0.5],), ([1.0],)], "list[float]"),
        (pd.Series([[1, 2], [3, 4]]), None, [([1, 2],), ([3, 4],)], "list[int]"),
        ([[1], [2]], ["list[int]"], [([1],), ([2],)], "list[int]"),
        ([[[1]], [[]]], ["list[int]"], [([1],), ([],)], "list[int]"),
        (np.eye(2, dtype=int), ["list[int]"], [([1, 0],), ([0, 1],)], "list[int]"),
        ([[], []], "list[str]", [([],), ([],)], "list[str]"),
        ([1, 2], ["Float"], [(1.0,), (2.0,)], "float"),
    ],
)
def test_a_column_gets_one_type(inputs, types, rows, found):
    cases = Cases(inputs, [0, 1], types)
    assert (repr(list(cases.inputs)), cases.input_types) == (repr(rows), (found,))


def test_a_frames_columns_keep_their_names_and_their_own_types():
    frame = pd.DataFrame({"n": [1, 2], "x": [0.5, 1.0], "y": ["a", "b"]}, index=[7, 3])
    assert Cases(frame[["n", "x"]], frame.y).describe() == (
        "2 cases: n (in0): int, x (in1): float -> y (res0): str"
    )
    assert Cases(frame.n, frame.n * 2).output_names == ("output1",)
    assert Cases([1, 2], frame.y).input_names == ("input1",)


def test_later_changes_to_the_data_do_not_reach_the_cases():
    items = [1]
    cases = Cases([(items,)], [0])
    items.append(2)
    assert cases.inputs == (([1],),)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([], []), "there are no inputs"),
        (([(), ()], [1, 2]), "there are no inputs"),
        (([1, 2], [1]), "differ in length: 2 and 1"),
        (([(1, 2), (3,)], [1, 2]), "case 2 has 1 input, but the first has 2"),
        (([1, 2], [[1], [1, 2]]), r"output_types=\['list\[int\]'\]"),
        (([(1, 2), (3, None)], [1, 2]), "None in input 2 of case 2 is a missing value"),
        (([1, 2], np.array([1, np.nan])), "nan in output 1 of case 2 .* not finite"),
        ((pd.Series([1, None], dtype="Int64", name="n"), [1, 2]), "input 'n' of case 2 .* missing"),
        (([1, "a"], [1, 2]), "'a' in input 1 of case 2 is of type str, but .* int"),
        (([1, True], [1, 2]), "True .* is of type bool"),
        ((np.array(["2024-01-01"], "datetime64[ns]"), [1]), "other than a number"),
        (("ab", [1, 2]), "must be a list or an array .* not of type str"),
        (([1], 5), "the outputs must be a list"),
        (([1.5], [1], ["int"]), "1.5 .* is not of type int"),
        (([(1, 2)], [1], ["int"]), "input_types has length 1, but each case has 2 inputs"),
    ],
)
def test_faulty_cases_are_refused_with_their_cause(arguments, message):
    with pytest.raises(InputError, match=message):
        Cases(*arguments)


def test_tuples_with_their_types_are_not_copied():
    assert Cases(SUMS.inputs, SUMS.outputs, ("int", "int"), ("int",)).inputs is SUMS.inputs


@pytest.mark.parametrize(
    "data", [COLUMNS, pd.DataFrame(COLUMNS), pd.DataFrame(COLUMNS).to_dict("records")]
)
def test_a_table_in_memory_is_read_as_its_file_is(write, data):
    options = {"outputs": ["Price"], "holdout": 0.4, "seed": 3}
    problem = load_problem(train=data, **options)
    assert repr(problem) == repr(load_problem(train=write(CSV), types={"zip": "str"}, **options))
    assert problem.name == "cases"
    assert load_cases(data, types={"zip": "int"}).inputs[0] == (1.5, 2134)


def test_cases_pass_through_unchanged_and_share_types_with_a_file(write):
    assert load_problem(train=SUMS, test=SUMS) == Problem("cases", SUMS, SUMS)
    problem = load_problem(train=SUMS, test=write("y,a,b\n2,0.5,1\n"), outputs=["y"])
    assert repr((problem.train.inputs[0], problem.test.inputs[0])) == "((1.0, 2), (0.5, 1))"
    named = Cases({"a": ["1"], "b": [2]}, [3])
    assert load_problem(train=named, test=write("b,a,y\n4,5,6\n")).test.inputs == (("5", 4),)
    assert load_problem("gcd", train=SUMS).test == load_problem("gcd").test


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ([], "<train>: it holds no cases"),
        (pd.DataFrame({"x": [], "y": []}), "holds no cases"),
        ([(1, 2)], r"Cases\(inputs, outputs\). This list has no names"),
        ({"x": [1, 2], "y": [1]}, "'x' has 2 values, and 'y' has 1"),
        ({"x": 1, "y": 2}, "column 'x' of the table must be a list"),
        ([{"x": 1, "y": 2}, {"x": 1}], r"case 2 of the table has the keys \['x'\]"),
        (pd.DataFrame([[1, 2]], columns=["x", "x"]), "two columns of the table are named 'x'"),
        ({"x": [1, None], "y": [1, 2]}, "<train>: None in column 'x' of case 2 is a missing"),
        (Cases(((1,), ("a",)), ((1,), (2,)), ("int",), ("int",)), "<train>: 'a' .* not of type"),
    ],
)
def test_a_faulty_table_is_refused_with_its_cause(data, message):
    with pytest.raises(InputError, match=message):
        load_problem(train=data)


@pytest.mark.parametrize(
    "cases",
    [
        SUMS,
        Cases([([], "007", 2**70)], [(1.0, [[]])], ["list[str]", "str", "int"]),
        Cases({" output1": ["é\r\n"], "B": [-0.0]}, {"b": [True], "input1": [""]}),
    ],
)
def test_written_cases_come_back_equal(tmp_path, cases):
    write_cases(cases, path := tmp_path / "cases.json")
    assert repr(load_problem(train=path, test=path)) == repr(Problem("cases", cases, cases))


def test_a_string_with_a_rule_is_the_grammars_text():
    problem = load_problem(train=SUMS, grammar="<e> ::= in0\r\n | in1")
    assert (problem.grammar, problem.grammar_path) == ("<e> ::= in0\n | in1", "<grammar>")


def test_measured_floats_may_differ_on_the_same_inputs():
    assert len(load_problem(train=Cases([1, 1], [0.5, 0.6])).train) == 2


def test_pandas_is_never_imported():
    code = "import sys, g3p.problems as p; p.load_problem(train=p.Cases([1], [2]))"
    code += "; print('pandas' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"


def test_the_guides_example_prints_what_it_shows(capsys):
    exec(blocks_in("guide/cases.md", "python")[0], {})
    assert capsys.readouterr().out == blocks_in("guide/cases.md", "text")[0]
