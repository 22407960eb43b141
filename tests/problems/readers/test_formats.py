"""Each format of case file, read clean and with its faults."""

import csv
import gzip
import io
import json
import warnings

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from g3p.errors import G3PWarning, InputError
from g3p.problems import Problem, load_cases
from g3p.problems.readers.table import MAX_CASES, MAX_CELLS
from tests.shared import SHARED, needs_shared

pytestmark = pytest.mark.filterwarnings("error")
seeded = settings(derandomize=True, deadline=None, database=None, max_examples=100)

PSB_CSV = r"""input1,input2,input3,output1,output2
[1 -2],1.0E-4,"[""a"" ""b \""c\""\t""]",12,true
[],3.0,[],x\ny\t\\n,false
[3],-7,"[""1""]",,true
[4],0.5,[], [é,true
"""
ROWS = [
    [[1, -2], 0.0001, ["a", 'b "c"\t'], "12", True],
    [[], 3.0, [], "x\ny\\t\\\n", False],
    [[3], -7.0, ["1"], "", True],
    [[4], 0.5, [], " [é", True],
]
NAMES = ["input1", "input2", "input3", "output1", "output2"]
OBJECTS = [dict(zip(NAMES, row, strict=True)) for row in ROWS]
FILES = {
    "psb.csv": PSB_CSV,
    "lines.json": "".join(json.dumps(case) + "\n" for case in OBJECTS),
    "array.json": json.dumps(OBJECTS),
    "indented.txt": json.dumps(OBJECTS, indent=2, ensure_ascii=False),
    "shuffled.jsonl": "\n".join(
        json.dumps(dict(sorted(case.items(), reverse=number % 2 == 0)))
        for number, case in enumerate(OBJECTS)
    ),
    "Train.txt": f"inval = {[row[:3] for row in ROWS]}\noutval = {[row[3:] for row in ROWS]}\n",
}


def rows_of(cases):
    """As text, since 1, 1.0 and True are equal."""
    return repr([[*x, *y] for x, y in zip(cases.inputs, cases.outputs, strict=True)])


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("name", FILES)
def test_every_format_gives_the_same_cases(load, name, pack):
    cases = load(pack(FILES[name].encode()), name)
    assert rows_of(cases) == repr(ROWS)
    assert cases.input_types == ("list[int]", "float", "list[str]")
    assert cases.output_types == ("str", "bool")
    assert [*cases.input_names, *cases.output_names] == NAMES


def test_the_summary_shows_each_columns_variable_and_type(load):
    assert load("word,times,text\nab,2,abab\n").describe() == (
        "1 case: word (in0): str, times (in1): int -> text (res0): str"
    )


def test_psb_columns_are_ordered_by_number(load):
    numbers = [10, 2, 1, 3, 4, 5, 6, 7, 8, 9]
    header = ",".join(f"input{number}" for number in numbers)
    cases = load(f"output1,{header}\n0,{','.join(map(str, numbers))}\n")
    assert (cases.inputs, cases.outputs) == ((tuple(range(1, 11)),), ((0,),))


def test_a_blank_row_is_a_case_in_a_psb_file_of_strings(load):
    cases = load("input1,output1\na,b\n,\n\n , \nc,d\n")
    assert rows_of(cases) == repr([["a", "b"], ["", ""], [" ", " "], ["c", "d"]])


@pytest.mark.parametrize("text", ["word,echo\na,b\n,\nc,d\n", "input1,output1\na,1\n,\nc,2\n"])
def test_any_other_blank_row_is_skipped_with_a_warning(load, text):
    with pytest.warns(G3PWarning, match=":3: this row of empty cells is skipped"):
        assert load(text).inputs == (("a",), ("c",))


def test_only_psb_files_have_the_newline_escape(load):
    assert load("path,n\nC:\\new,1\n").inputs == (("C:\\new",),)


@pytest.mark.parametrize(
    ("name", "text"),
    [("a.csv", "input1,output1\n[],0\n"), ("a.json", '{"input1": [], "output1": 0}')],
)
def test_lists_that_are_all_empty_are_taken_as_lists_of_integers(load, name, text):
    with pytest.warns(G3PWarning, match=r"taken as list\[int\]"):
        assert load(text, name).input_types == ("list[int]",)


def test_json_strings_stay_strings_and_a_csv_can_be_told_so(load):
    from_json = load('{"input1": 12, "output1": "14"}', "a.json")
    assert from_json.outputs == (("14",),)
    assert load("input1,output1\n12,14", types={"output1": "str"}) == from_json


def test_ponyge2_files_may_have_comments_tuples_and_pythons_escapes(load):
    text = r"""# Cases
        outval = [(1,), [2]]
        inval = [
            ['\x41\101\'\w'],  # The first
            ["é\u03bb"],
        ]
    """
    assert rows_of(load(text, "Train.txt")) == repr([["AA'\\w", 1], ["éλ", 2]])


@pytest.mark.parametrize(
    "text",
    [
        "inval = [[1]]\noutval = [[open({path}, 'w').write('x')]]",
        "open({path}, 'w')\ninval = [[1]]\noutval = [[2]]",
        "inval = [[1]]\noutval = [[2]]\nopen({path}, 'w')",
        "inval = [[1]]\noutval = [[2]] or open({path}, 'w')",
    ],
)
def test_a_ponyge2_file_that_holds_code_is_refused_and_not_run(load, tmp_path, text):
    with pytest.raises(InputError, match=r"Train.txt:\d:\d+: .*never executed"):
        load(text.format(path=repr(str(tmp_path / "ran"))), "Train.txt")
    assert not (tmp_path / "ran").exists()


CASE = '{"x": 1, "y": 2}\n'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (" \n", "the file is empty"),
        ("[]", "holds no cases"),
        (CASE + '{"x": 1, "y": }', r":2:15: this is not valid JSON"),
        (CASE + '{"x": 1}', r":2: this case has the keys \['x'\]"),
        (CASE + '{"x": 1, "x": 2}', ":2: the key 'x' appears twice"),
        (CASE + "[1, 2]", ":2: expected a case"),
        (CASE + '{"x": null, "y": 2}', ":2: null in column 'x' is a missing value"),
        (CASE + '{"x": NaN, "y": 2}', ":2: nan .* not finite"),
        (CASE + '{"x": {}, "y": 2}', ":2: {} .* other than a number"),
        (CASE + '{"x": [1, "a"], "y": 2}', ":2: .* mixes types"),
        (CASE + '{"x": "\\ud800", "y": 2}', ":2: .* surrogate"),
        (CASE * 2 + '{"x": true, "y": 2}', ":3: True .* unlike the numbers"),
        (CASE * 2 + '{"x": "n/a", "y": 2}', ":3: 'n/a' .* unlike the numbers.*--type x=str"),
        (f"[{CASE}", "the array is never closed"),
        (f"[{CASE}]\n[{CASE}]", "more follows the array"),
        ("inval = [[1]]", "there is no `outval"),
        ("inval = [[1], [2]]\noutval = [[1]]", "inval has 2 cases, but outval has 1"),
        ("inval = [[1], [2, 3]]\noutval = [[1], [2]]", r":1: case 2 of inval is \[2, 3\]"),
        ("inval = [[1]]\noutval = [1]", ":2: case 1 of outval is 1, but should be a list"),
        ("inval = [[1 2]]\noutval = [[1]]", ":1:13: expected ','"),
        ("inval = [[1]]\noutval = [[1]", ":2:10: the list is never closed"),
        ("inval = [[1]]\ninval = [[1]]", ":2:1: inval is set twice"),
        ("inval = [[1], [True]]\noutval = [[1], [2]]", "True in column 'input1' of case 2"),
    ],
)
def test_a_faulty_file_is_refused_with_the_place_and_the_cause(load, text, message):
    with pytest.raises(InputError, match=message):
        load(text, "cases.txt")


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: "x,y\n" + "1,2\n" * (MAX_CASES + 1), "2,000,000 lines"),
        (lambda: '{"":1}' * (MAX_CASES + 1), "2,000,000 cases"),
        (lambda: "inval = [" + "[]" * (2 * MAX_CASES + 2), "4,000,000 lists"),
        (lambda: "x" + "," * (MAX_CELLS + 1), "20,000,000 delimiters"),
        (lambda: ",".join(f"x{n}" for n in range(1001)), "1,000 columns"),
        (lambda: json.dumps({f"x{n}": 1 for n in range(1001)}), "1,000 columns"),
        (lambda: "x,y\n" + "a" * 200_000 + ",1", "131,072 characters"),
        (lambda: "x,y\n[1],1\n[2],1\n" + "[" * 11 + "]" * 11 + ",1", "limit of 10"),
        (lambda: '{"y": 1, "x": ' + "[" * 11 + "]" * 11 + "}", "limit of 10"),
        (lambda: '{"y": 1, "x": ' + "[" * 100_000, "limit of 10"),
        (lambda: "inval = " + "[" * 100_000, "limit of 10"),
    ],
)
def test_each_limit_has_its_refusal(load, make, message):
    with pytest.raises(InputError, match=message):
        load(make(), "cases.txt")


@pytest.mark.parametrize("form", ["x,y\n{},1", '{{"x": {}, "y": 1}}', "inval=[[{}]]\noutval=[[1]]"])
def test_lists_may_be_nested_up_to_the_limit(load, form):
    cases = load(form.format("[" * 10 + "1" + "]" * 10), "cases.txt")
    assert cases.input_types == ("list[" * 10 + "int" + "]" * 10,)


@needs_shared
def test_the_csv_and_json_files_of_psb1_give_identical_cases():
    paths = sorted(SHARED.glob("samples/psb1/*/*.csv.gz"))
    assert paths
    for path in paths:
        twin = path.with_name(path.name.replace(".csv", ".json"))
        assert repr(load_cases(path)) == repr(load_cases(twin))


@needs_shared
def test_ponyge2s_files_give_what_python_reads_in_them():
    from ast import literal_eval

    paths = sorted(SHARED.glob("samples/ponyge2/*/T*.txt"))
    assert paths
    for path in paths:
        cases, lines = load_cases(path), path.read_text().strip().split("\n")
        expected = [literal_eval(line.partition("=")[2].strip()) for line in lines]
        assert [list(map(list, rows)) for rows in (cases.inputs, cases.outputs)] == expected


def psb_cell(value, in_list=False):
    if isinstance(value, list):
        return f"[{' '.join(psb_cell(item, True) for item in value)}]"
    if isinstance(value, str) and not in_list:
        return value.replace("\n", "\\n")
    return json.dumps(value)


TEXTS = st.text("ab1 ,;\t\n\"'[]\\é", max_size=6)
SCALARS = [st.integers(), st.floats(allow_nan=False, allow_infinity=False), st.booleans()]
VALUES = [
    *SCALARS,
    TEXTS.map(lambda text: f"{text}a"),
    *(st.lists(items, min_size=1, max_size=3) for items in (*SCALARS, TEXTS)),
    st.lists(st.lists(st.integers(), min_size=1, max_size=2), min_size=1, max_size=2),
]
TABLES = st.lists(st.sampled_from(VALUES), min_size=2, max_size=4).flatmap(
    lambda columns: st.lists(st.tuples(*columns).map(list), min_size=1, max_size=4)
)


@seeded
@given(rows=TABLES)
def test_any_values_come_back_from_every_format(tmp_path_factory, rows):
    names = [*(f"input{number}" for number in range(1, len(rows[0]))), "output1"]
    table = io.StringIO()
    csv.writer(table).writerows([names, *(map(psb_cell, row) for row in rows)])
    path = tmp_path_factory.getbasetemp() / "values.txt"
    for text in (
        table.getvalue(),
        json.dumps([dict(zip(names, row, strict=True)) for row in rows]),
        f"inval = {[row[:-1] for row in rows]}\noutval = {[row[-1:] for row in rows]}",
    ):
        path.write_bytes(text.encode())
        assert rows_of(load_cases(path)) == repr(rows)


PIECES = [*",;\t\n\r\"'[]{}()\\:=#. -", "1", "0", "e999", "1,234", "true", "null", "é", "x,y\n"]
SEEDS = [*FILES.values(), "a;b;c\n1,5;x;[1, 2]\n2;y;[]\n", "a,b\n1,2\n3,4\n5,6\n", ""]
DAMAGE = st.tuples(
    st.integers(0, 400),
    st.integers(0, 9),
    st.binary(max_size=20) | st.lists(st.sampled_from(PIECES)).map(lambda p: "".join(p).encode()),
)


@settings(seeded, max_examples=600)
@given(text=st.sampled_from(SEEDS), damage=st.lists(DAMAGE, min_size=1, max_size=3))
def test_any_bytes_give_sound_cases_or_an_input_error(tmp_path_factory, text, damage):
    data = bytearray(text.encode())
    for place, length, insert in damage:
        place %= len(data) + 1
        data[place : place + length] = insert
    path = tmp_path_factory.getbasetemp() / "damaged.txt"
    path.write_bytes(data)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", G3PWarning)
        try:
            problem = Problem("damaged", load_cases(path))
        except InputError as error:
            assert str(error).startswith(str(path))
            return
    assert Problem.from_record(problem.to_record()) == problem
