"""Tables that hold more or less than cases, or whose cells can be read in two ways."""

import io
import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from g3p.errors import G3PWarning, InputError
from g3p.problems import load_cases, load_problem
from g3p.problems.readers.cells import read_number, read_numbers
from tests.shared import SHARED, needs_shared

pytestmark = pytest.mark.filterwarnings("error")


def rows_of(cases):
    return [[*x, *y] for x, y in zip(cases.inputs, cases.outputs, strict=True)]


def first_column(cases):
    return repr([inputs[0] for inputs in cases.inputs])


@pytest.fixture
def load_both(write):
    def load_both(train, test, **options):
        return load_problem(train=write(train, "a.csv"), test=write(test, "b.csv"), **options)

    return load_both


@pytest.mark.parametrize(
    ("train", "test", "value"),
    [
        ("n;y\n1,234,567;1\n2,250;2", "n;y\n2,250;2", 2250),
        ("n,y\n1.234.567,1\n2.250,2", "n,y\n2.250,2", 2250),
        ('n,y\n"1,234,567",1\n"2,250",2', "n;y\n2,250;2", 2250),
        ('n,y\n40,1\n"2,250",2', "n;y\n2,250;2", 2250),
        ("n\ty\n0,5\t1\n2,250\t2", "n\ty\n2,250\t2", 2.25),
        ("n;y\n1;0.5\n2,250;2", "n;y\n2,250;2", 2250),
        ("n;y\n0,5;1\n2,250;2", "n,y\n2.250,2", 2.25),
    ],
)
def test_both_files_have_one_reading_of_numbers(load_both, train, test, value):
    for problem in (load_both(train, test), load_both(test, train)):
        assert repr(problem.train.inputs[-1] + problem.test.inputs[-1]) == repr((value, value))


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("n;p;y\n1,234;1.5;1\n12,000;2.25;2", [1234, 12000]),
        ("n;p;y\n1.234;1,5;1\n12.000;2,25;2", [1234, 12000]),
        ("n\tp\ty\n1,234\t1,5\t1\n12,000\t2\t2", [1.234, 12.0]),
        ("n,p,y\n1.234,1.5,1\n12,2.25,2", [1.234, 12.0]),
        ('n,y\n"1,250",1\n40,2\n"23,000",3', [1250, 40, 23000]),
        ('n,p,y\n1.234,"1,5",1\n5.678,none of them,2\n1.111,or these,3', [1.234, 5.678, 1.111]),
    ],
)
def test_the_rest_of_the_file_shows_the_decimal_mark(load, text, values):
    assert first_column(load(text)) == repr(values)


def test_a_given_type_outranks_the_other_columns(load):
    assert first_column(load("n;p;y\n1,234;1.5;1", types={"n": "float"})) == "[1.234]"


def test_decimal_commas_in_a_comma_separated_file_are_followed_with_a_note(load):
    with pytest.warns(G3PWarning, match="'1.200' .* read as 1200, as others have decimal commas"):
        assert load('n,p,y\n1.200,"1,5",1').inputs == ((1200, 1.5),)


@pytest.mark.parametrize(
    ("cells", "note", "values"),
    [
        (["+4915112345678", "+14155550123"], "phone number.*--type x=int", None),
        (["5550123", "+1 415 555 0123"], "phone number", None),
        (["192.168.100.200", "172.217.160.110"], "IP address.*--type x=int", None),
        (["10.0.0.1", "192.168.100.200", "172.217.160.110"], "IP address", None),
        (["1.9", "1.10"], ":3: '1.10' in column 'x' is read as 1.1.*--type x=str", [1.9, 1.1]),
        (["3", "2.20", "2.7"], "'2.20' .*--type x=str", [3.0, 2.2, 2.7]),
        (["1" * 20, "5"], r"cases.csv:2: .* column 'x' .* 64 bits.*--type x=str", [10**20 // 9, 5]),
        *(
            ([cell, cell], "not a plain number", None)
            for cell in ("₹500", "CHF 5.00", "R$ 5", "5 zł", "1 200,50 kr", "USD5.00", "500円")
        ),
    ],
)
def test_what_only_looks_like_a_number_gets_a_note(load, cells, note, values):
    text = "x;z;y\n" + "".join(f"{cell};1,234;0\n" for cell in cells)
    with pytest.warns(G3PWarning, match=note):
        assert first_column(load(text, types={"z": "float"})) == repr(values or cells)
    assert first_column(load(text, types={"x": "str", "z": "float"})) == repr(cells)


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["+5", "12"], [5, 12]),
        (["+12345678", "-12345678"], [12345678, -12345678]),
        (["1.10", "1.90"], [1.1, 1.9]),
        (["1.234.567.890"], [1234567890]),
        (["A1", "B22"], ["A1", "B22"]),
    ],
)
def test_their_plain_relatives_get_none(load, cells, values):
    assert first_column(load("x,y\n" + "".join(f"{cell},0\n" for cell in cells))) == repr(values)


def test_an_address_does_not_show_the_decimal_mark(load):
    with pytest.warns(G3PWarning, match="IP address"):
        assert load("x,ip,y\n1.234,192.168.100.200,0").inputs[0][0] == 1.234


NUMBERS = "a,b,c,y\n1,4,8,13\n2,6,9,27\n"


@pytest.mark.parametrize(
    ("body", "end"),
    [
        (NUMBERS, "Total,10,17,40\n"),
        (NUMBERS, "Összesen,10,17,40\n"),
        (NUMBERS, "Sum:,,,40\n"),
        (NUMBERS, "TOTAL,10,17,40\nAverage,5,8.5,20\n"),
        ("who,x,y\nann,1,2\nbob,3,4\n", "Grand total,4,6\n"),
        ("who,x,y\nann,1,2\nbob,3,4\n", ",4,6\n"),
        ("wer;y\nann;1.000,33\nbob;0,33\n", "Summe;1.000,67\n"),
    ],
)
def test_rows_of_totals_are_left_out(load, body, end):
    with pytest.warns(G3PWarning, match=":4: this row sums up the others"):
        assert repr(load(body + end)) == repr(load(body))


@pytest.mark.parametrize(
    "text",
    [
        "x,y\n1,2\n2,4\n3,6",
        "who,x,y\nann,1,2\nbob,2,4\ncy,3,6",
        "word,length\nab,2\nabcd,4\ntotal,5",
        "op,a,b,y\nmax,1,2,2\nmin,2,3,2\nsum,3,4,7",
    ],
)
def test_a_case_is_not_taken_for_a_total(load, text):
    assert len(load(text)) == 3


@pytest.mark.parametrize(
    "rows",
    [
        ["02134,MA", "10001,NY", "94103,CA"],
        ["cat,cats", "dog,dogs", "box,boxes"],
        ["ann,ANN", "bob,BOB", "cy,CY"],
        ["5.1,3,setosa", "7.0,3.2,versicolor"],
        ["2024-01-31,Wed", "2023-12-01,Fri", "2022-05-09,Mon"],
        ["#ff0000,1", "#00ff00,2"],
        [r"C:\new,1", r"D:\old,2"],
        ["0,1", "0.5,1.6"],
    ],
)
def test_a_first_row_with_the_others_shape_is_a_case(load, rows):
    as_text = {"input1": "str"}
    with pytest.warns(G3PWarning, match=":1: there is no header.*--header"):
        cases = load("\n".join(rows), types=as_text)
    assert [inputs[0] for inputs in cases.inputs] == [row.partition(",")[0] for row in rows]
    assert load("\n".join(rows), types=as_text, header=False) == cases


@pytest.mark.parametrize(
    "text",
    [
        "cat,chat\ndog,chien\nox,boeuf",
        "who,2019,2020\nann,12,15\nbob,7,9\n",
        "0,1,2\n.5,.2,.7\n.1,.3,.9",
    ],
)
def test_a_doubtful_first_row_is_the_header_with_a_note_and_a_flag_decides(load, text):
    with pytest.warns(G3PWarning, match=":1: this row is read as the header.*--no-header"):
        assert len(load(text)) == 2
    assert (len(load(text, header=True)), len(load(text, header=False))) == (2, 3)


@pytest.mark.parametrize(
    "text",
    [
        "word,words\ncat,cats\ndog,dogs",
        "singular,plural\ncat,cats\ndog,dogs",
        "English,French\ncat,chat\ndog,chien",
        "zip,state\n10001,NY\n94103,CA",
    ],
)
def test_a_header_over_text_needs_no_flag(load, text):
    assert len(load(text)) == 2


@pytest.mark.parametrize(
    ("train", "test", "row"),
    [
        ("y,a,b\n3,1,2\n7,3,4", "11,5,6", [5, 6, 11]),
        ("11,5,6", "y,a,b\n11,5,6", [5, 6, 11]),
        ("y,word\ncats,cat\ndogs,dog", "men,man\nmice,Mouse", ["man", "men"]),
    ],
)
def test_a_file_without_a_header_has_the_other_files_order(load_both, train, test, row):
    with pytest.warns(G3PWarning, match="there is no header"):
        problem = load_both(train, test, outputs=["y"])
    assert rows_of(problem.test)[0] == row
    assert problem.train.output_names == problem.test.output_names == ("y",)


@pytest.mark.parametrize("name", ["find-pair", "psb2/find-pair"])
def test_a_built_in_problem_shapes_a_file_without_a_header(write, name):
    train = load_problem(name, train=write("[1 2],3,1,2"), header=False).train
    assert (train.inputs, train.outputs) == ((([1, 2], 3),), ((1, 2),))


FRAME = pd.DataFrame({"x": [1.5, 2.5, 4.0], "y": [3, 5, 8]}, index=[0, 5, 2])
AGAIN = pd.read_csv(io.StringIO(FRAME.to_csv()))


@pytest.mark.parametrize(
    "source",
    [
        FRAME.to_csv(),
        AGAIN.to_csv(index=False),
        AGAIN.to_csv(),
        FRAME.set_axis([*"abc"]).to_csv(),
        AGAIN,
    ],
    ids=["unnamed", "read again", "twice", "labels", "in memory"],
)
def test_an_index_is_dropped_with_a_note(load, source):
    with pytest.warns(G3PWarning, match="numbers the rows, so it is skipped"):
        cases = load(source) if isinstance(source, str) else load_cases(source)
    assert cases == load_cases(FRAME)


def test_an_unnamed_column_of_measurements_is_no_index(load):
    with pytest.raises(InputError, match=r":2: '0\.5' is in column 1, which has no header"):
        load(",x,y\n0.5,1,2\n0.7,2,4")


@pytest.mark.parametrize("cell", ['"Hi" she said', '"a, b", "c, d"', '"never closed'])
@pytest.mark.parametrize("delimiter", "\t|")
def test_a_tsv_file_need_not_quote_its_quotes(load, cell, delimiter):
    text = f"text{delimiter}n\n{cell}{delimiter}1\nplain, too{delimiter}2\n"
    assert rows_of(load(text)) == [[cell, 1], ["plain, too", 2]]


@pytest.mark.parametrize(
    ("text", "cell"),
    [
        ('x,y\n"a\r\nb",1\n', "a\r\nb"),
        ('x,y\n"a\rb",1\r\n', "a\rb"),
        ('x,y\r\n"a\r\nb",1\r\n', "a\nb"),
        ('"x\nin cm",y\r\n"a\nb",1\r\n', "a\nb"),
    ],
)
def test_a_quoted_line_end_changes_only_if_it_is_the_files_own(load, text, cell):
    assert rows_of(load(text)) == [[cell, 1]]


RECORDS = FRAME.to_dict("records")


@pytest.mark.parametrize(
    "text",
    [
        json.dumps({"cases": RECORDS}),
        json.dumps({"name": "task", "tags": [1], "data": RECORDS}, indent=2),
        FRAME.to_json(),
        FRAME.to_json(orient="table", index=False),
    ],
)
def test_cases_may_lie_inside_a_json_object(load, text):
    assert repr(load(text, "cases.json")) == repr(load_cases(FRAME))


def test_two_lists_of_cases_in_one_json_object_are_refused(load):
    with pytest.raises(InputError, match="'train' and 'test' each hold cases"):
        load(json.dumps({"train": RECORDS, "test": RECORDS}), "cases.json")


@pytest.mark.parametrize(
    "source",
    [
        "x,tag,y\n1,?,2\n?,a,4\n3,b,\n5,,6\n",
        "x;tag;y\n1;?;2\n#N/A;a;NaN\nNA;b;4\n5;;6\n",
        {"x": [1, None, 3, 5], "tag": ["?", "a", None, ""], "y": [2, 4, 4, 6]},
        {"x": [1, "?", 3, 5], "tag": ["?", "a", "b", ""], "y": [2, 4, np.nan, 6]},
    ],
)
def test_rows_with_missing_values_are_left_out_on_request(write, source):
    source = write(source) if isinstance(source, str) else source
    with pytest.raises(InputError, match=r"column 'x'.*--drop-missing"):
        load_cases(source)
    with pytest.warns(G3PWarning, match="a missing value is skipped, like 1 more"):
        problem = load_problem(train=source, test=source, drop_missing=True)
    assert (
        repr(rows_of(problem.train)) == repr(rows_of(problem.test)) == "[[1, '?', 2], [5, '', 6]]"
    )


def test_a_spreadsheets_error_is_no_comment(load):
    with pytest.raises(InputError, match=":3: '#N/A' in column 'x'"):
        load("# x,y\n1,2\n#N/A,3\n4,5\n6,7")


def test_dropping_missing_values_hides_no_other_fault(load):
    assert len(load("x,y\n1,2\n?,3\n4,5", types={"x": "str"}, drop_missing=True)) == 3
    with pytest.raises(InputError, match=r"every row has a missing value.* column 'y'"):
        load_cases({"x": [1, 2], "y": [None, None]}, drop_missing=True)
    with pytest.warns(G3PWarning), pytest.raises(InputError, match=r"'l' .* of case 4 is unlike"):
        load_cases({"x": [None, 1, 2, "l"], "y": [1, 2, 3, 4]}, drop_missing=True)


@pytest.mark.parametrize(
    "options",
    [
        {"header": "a b y"},
        {"header": "a,b,y", "delimiter": ",", "footer": 'the "end'},
        {"header": "#a b y", "delimiter": ","},
        {"header": "Three runs of it\na\tb\ty", "delimiter": "\t", "newline": "\r\n"},
        {"header": "a, b, y\nin metres", "fmt": "%8.3f"},
        {"header": "a b y", "comments": "#"},
    ],
)
def test_numpys_header_names_the_columns_and_other_such_lines_are_comments(load, options):
    data, file = np.array([[1.5, -2, 3], [4, 5.25, 6]]), io.StringIO()
    for row in data:
        np.savetxt(file, [row], **options)
    cases = load(file.getvalue())
    assert (cases.input_names + cases.output_names, rows_of(cases)) == (
        ("a", "b", "y"),
        data.tolist(),
    )


@pytest.mark.parametrize(
    ("text", "name", "values"),
    [
        ("x,y\n1,2\n# 5,6\n3,4", "x", [1, 3]),
        ("#,y\n1,2\n3,4", "#", [1, 3]),
        ("# of rooms,y\n1,2\n3,4", "# of rooms", [1, 3]),
        ("# tag,y\n#fun,2\n# a remark\nsun,4", "tag", ["#fun", "sun"]),
        ('x,y\n1,"a\n# b"\n3,c\n4,d', "x", [1, 3, 4]),
    ],
)
def test_a_number_sign_may_also_be_a_name_or_data(load, text, name, values):
    cases = load(text)
    assert (cases.input_names, first_column(cases)) == ((name,), repr(values))


@needs_shared
def test_ponyge2s_tables_give_what_numpy_reads_in_them():
    paths = sorted(SHARED.glob("samples/ponyge2-folder/datasets/*/Train.*"))
    assert len(paths) == 3
    for path in paths:
        test = path.with_stem("Test")
        problem = load_problem(train=path, test=test)
        assert problem.train.input_names[0] in ("x0", "CRIM")
        for cases, file in ((problem.train, path), (problem.test, test)):
            lines = file.read_text().replace(",", " ").splitlines()[1:]
            assert rows_of(cases) == np.loadtxt(lines).tolist()


@settings(derandomize=True, deadline=None, database=None, max_examples=300)
@given(
    cells=st.lists(
        st.text("019.,-e+ \n", max_size=4) | st.floats().map(repr), min_size=1, max_size=2
    ),
    mark=st.sampled_from(".,"),
)
def test_a_whole_column_is_parsed_as_its_cells_are(cells, mark):
    expected = [read_number(cell.strip(), mark) for cell in cells]
    assert repr(read_numbers(cells, mark)) in ("None", repr(expected))


@pytest.mark.parametrize("style", [{}, {"sep": ";", "decimal": ","}, {"float_format": "%.18e"}])
def test_plain_numbers_are_not_parsed_one_by_one(load, monkeypatch, style):
    frame = pd.DataFrame(np.random.default_rng(0).normal(size=(99, 3)), columns=[*"aby"])
    monkeypatch.setattr("g3p.problems.readers.columns.read_cell", None)
    assert rows_of(load(frame.to_csv(index=False, **style))) == frame.to_numpy().tolist()
