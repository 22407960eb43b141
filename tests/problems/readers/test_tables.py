"""A user's table, as people really save it."""

import pytest

from g3p.errors import G3PWarning, InputError

pytestmark = pytest.mark.filterwarnings("error")

CLEAN = 'name,price,sizes,sale\nZoë,1.5,"[1, 2]",true\nAl B,1200.25,[],false\nCy,-3,[3],true\n'
BODY = CLEAN.partition("\n")[2]
SEMICOLONS = "name;price;sizes;sale\nZoë;1,5;[1, 2];WAHR\nAl B;1.200,25;[];FALSCH\nCy;-3;[3];WAHR\n"
TABS = (
    "name\tprice\tsizes\tsale\nZoë\t1.5\t[1 2]\tTrue\nAl B\t1200.25\t[]\tFalse\nCy\t-3\t[3]\tTrue"
)


def one_column(*cells, header="x,y", delimiter=","):
    rows = (f'"{cell}"{delimiter}{number}' for number, cell in enumerate(cells))
    return "\n".join([header.replace(",", delimiter), *rows])


def values_of(cases):
    return repr([value for (value,) in cases.inputs])


def test_the_last_column_is_the_output(load):
    cases = load(CLEAN)
    assert repr(cases.inputs) == "(('Zoë', 1.5, [1, 2]), ('Al B', 1200.25, []), ('Cy', -3.0, [3]))"
    assert repr(cases.outputs) == "((True,), (False,), (True,))"


@pytest.mark.parametrize(
    "text",
    [
        SEMICOLONS,
        "sep=;\n" + SEMICOLONS,
        TABS,
        TABS.replace("\t", "|"),
        TABS.encode("utf-16"),
        CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
        CLEAN.replace("true", "TRUE").replace("false", "FALSE"),
        CLEAN.replace("1200.25", '"1,200.25"').replace("-3", "\u22123"),
        CLEAN.replace("1200.25", " 1.20025E+3 "),
        CLEAN.replace('"', ""),
        CLEAN.replace(",", ", "),
        CLEAN.replace("\n", "\n\n"),
        CLEAN.replace("\n", ",,\n"),
        "".join(f",{line}\n" for line in CLEAN.splitlines()),
        "\n,,,\n" + CLEAN,
        " name , price,sizes ,sale\n" + BODY,
    ],
)
def test_another_way_of_saving_gives_the_same_cases(load, text):
    assert repr(load(text)) == repr(load(CLEAN))


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("Prices\n" + CLEAN, ":1: 'Prices' is above the header"),
        ("Prices,,,\n,,,\n" + CLEAN, ":1: 'Prices' is above the header"),
        ("Prices, May\nExported,2024,,\n" + CLEAN, ":1: 'Prices' is above the header"),
        ("Prices, sizes, sales, and more\n\n" + CLEAN, ":1: 'Prices' is above the header"),
        ("# Prices, sizes, sales, and more\n" + CLEAN, ":1: '# Prices' is above the header"),
        ("Prices, May\n" + SEMICOLONS, ":1: 'Prices, May' is above the header"),
        (CLEAN + ",,,\n,\n", ":5: this row of empty cells is skipped, like 1 more"),
        (CLEAN.replace("Cy", "name,price,sizes,sale\nCy"), ":4: the header is repeated"),
        (CLEAN.encode("cp1252"), ":2: .*Windows-1252"),
        (
            "".join(f"{n},{line}\n" for n, line in zip(" 012", CLEAN.splitlines(), strict=True)),
            "numbers the rows",
        ),
    ],
)
def test_what_is_skipped_or_assumed_gets_a_warning(load, text, note):
    with pytest.warns(G3PWarning, match=note):
        cases = load(text)
    assert repr(cases) == repr(load(CLEAN))


def test_psb_headers_are_known_in_any_case_and_spacing(load):
    assert load(" Input1 ,OUTPUT 1,output_2\n a\\n,2,3\n") == load(
        "input1,output1,output2\n a\\n,2,3\n"
    )


def test_numbers_may_be_separated_by_spaces_alone(load):
    assert load("x0 x1  y\n1 2.5 3\n4  5 6\n") == load("x0,x1,y\n1,2.5,3\n4,5,6\n")


def test_a_table_without_a_header_loses_no_case(load):
    with pytest.warns(G3PWarning, match=":1: there is no header"):
        assert load("1,2\n3,4\n").inputs == ((1,), (3,))
    with pytest.warns(G3PWarning, match=":1: this row is read as the header, though it holds '2'"):
        load("ab,2\n3,1\n")


def test_an_empty_last_cell_in_most_rows_does_not_make_the_header_a_title(load):
    assert load("a,b,c\nx,y,\nz,w,\np,q,r\n").outputs == (("",), ("",), ("r",))


@pytest.mark.parametrize(
    ("cells", "delimiter", "values"),
    [
        (["1", "2.5", "-1e3", ".5"], ",", [1.0, 2.5, -1000.0, 0.5]),
        (["1.0", "2.0"], ",", [1.0, 2.0]),
        (["1.234", "5.678"], ",", [1.234, 5.678]),
        (["1,234", "5,678"], ";", [1.234, 5.678]),
        (["1.234", "0.5"], ";", [1.234, 0.5]),
        (["1,234", "0,5"], "\t", [1.234, 0.5]),
        (["1,234", "1,234,567"], ",", [1234, 1234567]),
        (["1.234", "1.234.567"], ";", [1234, 1234567]),
        (["1\xa0234", "1'000"], ";", [1234, 1000]),
        ([str(2**62), "+1"], ",", [2**62, 1]),
        (["Fizz", "4", "Buzz", "Fizz", "7"], ",", ["Fizz", "4", "Buzz", "Fizz", "7"]),
        (["1_000", "inf", "٣"], ",", ["1_000", "inf", "٣"]),
        (["true", "maybe", "[a", ""], ",", ["true", "maybe", "[a", ""]),
        (["[1, 2.5]", "[]", "[3]"], ",", [[1.0, 2.5], [], [3.0]]),
        (["['a', 'b c']", "['it\\'s']"], ",", [["a", "b c"], ["it's"]]),
        (["[[1; 2]; []]", "[ ]"], ";", [[[1, 2], []], []]),
        (["[True, FALSE]"], ",", [[True, False]]),
    ],
)
def test_a_columns_type_comes_from_all_its_cells(load, cells, delimiter, values):
    assert values_of(load(one_column(*cells, delimiter=delimiter))) == repr(values)


@pytest.mark.parametrize(
    ("cells", "note"),
    [
        (["101", "011", "110"], ":3: '011' .* leading zero.*--type x=int"),
        (["$5", "$6.50"], ":2: .* not a plain number"),
        (["5%", "10%"], ":2: .* not a plain number"),
        (["[a, b]", "[c]"], ":2: .* is not a list .*quoted string"),
        (["[1,5 2,5]"], ":2: .* is not a list"),
        (["1", "2", "3", "4", "five", "six"], ":6: 'five' .* 2 such cells"),
        (["a", "b "], ":3: 'b ' .* kept as data"),
        (["", ""], ":2: .* only blank strings"),
    ],
)
def test_doubtful_text_is_kept_exactly_with_a_warning(load, cells, note):
    with pytest.warns(G3PWarning, match=note):
        assert values_of(load(one_column(*cells))) == repr(cells)


def test_a_point_that_may_separate_thousands_gets_a_warning(load):
    text = one_column("5", "2.000")
    with pytest.warns(G3PWarning, match=r":3: '2.000' .* is read as 2.0. Pass --type x=int"):
        assert values_of(load(text)) == "[5.0, 2.0]"
    with pytest.warns(G3PWarning, match="is read as 2000"):
        assert values_of(load(text, types={"x": "int"})) == "[5, 2000]"


@pytest.mark.parametrize("header", ["x,y", "input1,output1"])
@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["1", "2", "tree", "4"], ":4: 'tree' .* unlike the numbers.* --type .*=str"),
        (["1.5", "", "2"], ":3: the empty cell .* unlike the numbers"),
        (["1", "NA", "#DIV/0!", "2"], ":3: 'NA'"),
        (["1", "2", "1e999"], ":4: '1e999'"),
        ([*map(str, range(20)), "l0", "2O"], ":22: 'l0'"),
        (["1.5", "2.5", "3,5"], ":4: '3,5'"),
        (["true", "false", "ture"], ":4: 'ture' .* unlike the booleans"),
        (["1", "0", "true", "false"], ":4: 'true' .* unlike the numbers"),
        (["[1]", "[2]", "[3"], ":4: .* unlike the lists .* never closed"),
        (["[1]", "[2]", "3"], ":4: '3' .* unlike the lists"),
    ],
)
def test_a_stray_or_ambiguous_cell_is_reported_with_its_line_and_fix(load, header, cells, message):
    with pytest.raises(InputError, match=message):
        load(one_column(*cells, header=header))


@pytest.mark.parametrize(
    ("cells", "kind", "values"),
    [
        (["1", "2", "tree", "4.0"], "str", ["1", "2", "tree", "4.0"]),
        (["1,234", "5"], "int", [1234, 5]),
        (["1,234", "5"], "float", [1.234, 5.0]),
        (["007", "3.0"], "Integer", [7, 3]),
        (["1", "0", "Yes", "n"], "bool", [True, False, True, False]),
        (["[]", "[1]"], "list[ float ]", [[], [1.0]]),
        (["[]"], "list[str]", [[]]),
    ],
)
def test_a_type_can_be_overridden(load, cells, kind, values):
    assert values_of(load(one_column(*cells), types={"X": kind})) == repr(values)


def test_the_fix_is_quoted_for_the_shell(load):
    with pytest.raises(InputError, match="--type 'unit price=str'"):
        load(one_column("1", "2", "x", header="unit price,y"))


def test_outputs_can_be_named_in_any_order(load):
    cases = load(CLEAN, outputs=["Price", "name"])
    assert (cases.input_names, cases.output_names) == (("sizes", "sale"), ("price", "name"))
    assert cases.outputs[0] == (1.5, "Zoë")


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("x,y\n", {}, "holds no cases"),
        ("x,y\n,\n", {"types": {"x": "intt"}}, "Did you mean int?"),
        ("x\n1\n2\n", {}, "no header with two columns"),
        ("x,x\n1,2\n", {}, "two columns are named 'x'"),
        ("x,,y\na,b,c\nd,e,f\n", {}, ":2: 'b' is in column 2, which has no header"),
        ("x,y\n1,2\n3\n", {}, ":3: the row '3' has 1 cell, but the header has 2"),
        ("x,y\n1,5,2\n3,5,4\n", {}, ":2: .* has 3 cells, .* Quote cells that hold ','"),
        ("x,y\nLee, B,b\nAmy, C,c\n", {}, ":2: .* has 3 cells"),
        ('x,y\n"a\nb",1\n"c,2\nd,3\n', {}, ":4: a quote is never closed"),
        ('x,y\n"a"b,1\n', {}, ":2: text follows a closing quote"),
        ("x\ty\n1,234\t1\n5\t2\n", {}, ":2: '1,234' .* ambiguous. Pass .*x=int .*x=float"),
        ("x;y\n1.200;1\n5;2\n", {}, ":2: '1.200' .* ambiguous"),
        ("input1,output1,notes\n1,2,a\n", {}, "'output1' is named like an output.*--output"),
        (CLEAN, {"outputs": ["prize"]}, "no column 'prize'.*Did you mean price?"),
        (CLEAN, {"outputs": ["sale", "Sale"]}, "the same column twice"),
        ("x,y\n1,2\n", {"outputs": ["x", "y"]}, "there is no input"),
        (CLEAN, {"types": {"size": "str"}}, "no column 'size'.*Did you mean sizes?"),
        (CLEAN, {"types": {"price": "int"}}, ":2: '1.5' in column 'price' is not of type int"),
        (CLEAN, {"types": {"sizes": "list"}}, "'list' is not a type"),
        (CLEAN, {"types": {"sizes": "list[str]]"}}, "is not a type"),
    ],
)
def test_a_faulty_table_or_option_is_refused_with_its_cause(load, text, options, message):
    with pytest.raises(InputError, match=message):
        load(text, **options)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("apple,fruit\nleek,green\npear,fruit\n", "looks like the rows under it"),
        ("a.b@c.org,work\nc@d.com,home\ne@f.net,shop\n", "looks like the rows under it"),
        ("Names, as typed\n\nname,upper\nann,ANN\nbob,BOB\n", "If it is a title, remove it"),
        ("in0,res0,res1\n1,2,3\n", "'res0' is named like an output"),
        ("pair,sum\n100 200,300\n", "is read as 100200"),
    ],
)
def test_a_reading_that_may_be_wrong_gets_a_warning(load, text, note):
    with pytest.warns(G3PWarning, match=note):
        load(text)


@pytest.mark.parametrize("header", ["name,upper", "input,output", "Word,In capitals", "a,b"])
def test_names_over_columns_of_text_get_no_warning(load, header):
    assert len(load(f"{header}\na,A\nbob,BOB\n")) == 2


def test_an_empty_margin_is_no_input_in_a_table_without_a_header(load):
    with pytest.warns(G3PWarning, match="no header"):
        assert load(",1,2\n,3,4\n").inputs == ((1,), (3,))


def test_a_markdown_table_is_refused(load):
    with pytest.raises(InputError, match="Markdown table"):
        load("| x | y |\n|---|:--|\n| a | A |\n")
