import pytest

from g3p.errors import G3PWarning, InputError
from g3p.problems.matching import StatedColumn, StatedColumns, match_cases

pytestmark = pytest.mark.filterwarnings("error")

NAMED = [("zip", "str"), ("size", "float")], [("y", "int")]
NAMELESS = [(None, "str"), (None, "float")], [(None, "int")]
INPUTS = "(('10001', 2.0), ('7', 1250.0))"


def match(path, *sides, **options):
    columns = StatedColumns(*([StatedColumn(*column) for column in side] for side in sides))
    return match_cases(path, columns, **options)


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ('Y,note,Size,zip\n5,a,2,10001\n6,b,"1,250",7', NAMED),
        (",zip,size,y,,n,n\n0,10001,2,5,a,1,1\n1,7,1250,6,?,2,2", NAMED),
        ('{"size": 2, "y": 5, "zip": 10001}\n{"size": 1250, "y": 6, "zip": 7}', NAMED),
        ("output1,input2,input1\n5,2,10001\n6,1250,7", NAMED),
        ("output1,input2,input1\n5,2,10001\n6,1250,7", NAMELESS),
        ("p,q,r\n10001,2,5\n7,1250,6", NAMELESS),
        ("r,p,q\n5,10001,2\n6,7,1250", (NAMELESS[0], [("r", None)])),
        ("size,r,zip\n2,5,10001\n1250,6,7", (NAMED[0], [("output1", "int")])),
    ],
)
def test_columns_are_found_by_name_or_else_in_order_and_get_the_stated_types(write, text, columns):
    for read_outputs, outputs in ((True, ((5,), (6,))), (False, ((), ()))):
        cases = match(write(text), *columns, read_outputs=read_outputs).cases
        assert (repr(cases.inputs), cases.outputs) == (INPUTS, outputs)


@pytest.mark.parametrize("text", ["10001,2\n7,1250", "10001,2,5\n7,1250,6"])
def test_a_file_without_a_header_is_read_in_order(write, text):
    with pytest.warns(G3PWarning, match="there is no header"):
        cases = match(write(text), *NAMED, read_outputs=False).cases
    assert repr(cases.inputs) == INPUTS


@pytest.mark.parametrize("header", ["p,q,r", "zip,size,r", "p,q,y"])
def test_a_side_with_other_names_is_scored_in_order_with_a_note(write, header):
    with pytest.warns(G3PWarning, match="order decides"):
        cases = match(write(f"{header}\n10001,2,5\n7,1250,6"), *NAMED, read_outputs=True).cases
    assert (repr(cases.inputs), cases.outputs) == (INPUTS, ((5,), (6,)))


@pytest.mark.parametrize(
    ("text", "output"),
    [("r,size,zip,y\n5,2,10001,0\n6,1250,7,0", "r"), ("5,10001,2\n6,7,1250", "input1")],
)
def test_the_user_may_name_the_output(write, text, output):
    options = {"read_outputs": True, "outputs": [output], "header": output == "r"}
    cases = match(write(text), *NAMED, **options).cases
    assert (repr(cases.inputs), cases.outputs) == (INPUTS, ((5,), (6,)))


@pytest.mark.parametrize(
    ("text", "kind", "note", "values"),
    [
        ("n,y\n2,0\n2.5,0", "int", ":3: '2.5' .* is no integer", [2.0, 2.5]),
        ("n,y\n2.500,0", "int", "is no integer", [2.5]),
        ("n;y\n1.250;0", "float", "is read as 1.25. .*n=int", [1.25]),
    ],
)
def test_a_number_that_strains_its_stated_type_gets_a_note(write, text, kind, note, values):
    with pytest.warns(G3PWarning, match=note):
        cases = match(write(text), [("n", kind)], [("y", "int")], read_outputs=True).cases
    assert repr([value for (value,) in cases.inputs]) == repr(values)


@pytest.mark.parametrize(
    ("text", "column", "values"),
    [
        ("x\nHello, you\nBye, you", ("x", "str"), ["Hello, you", "Bye, you"]),
        ('x\n"Hello, you"\nBye', ("x", "str"), ["Hello, you", "Bye"]),
        ("x\n1,5\n2", ("x", "float"), [1.5, 2.0]),
        ("x\n1.234\n2", ("x", "float"), [1.234, 2.0]),
        ("n\n[1, 2]\n[]", (None, "list[int]"), [[1, 2], []]),
        ("input1\na\\nb\ncd", (None, "str"), ["a\nb", "cd"]),
        ('x\nab\n""\n\ncd', ("x", "str"), ["ab", "", "cd"]),
        ('[{"x": 1}, {"x": 2}]', ("x", "int"), [1, 2]),
    ],
)
def test_one_input_needs_only_one_column(write, text, column, values):
    cases = match(write(text), [column], [("y", "int")], read_outputs=False).cases
    assert repr([value for (value,) in cases.inputs]) == repr(values)


@pytest.mark.parametrize(
    ("text", "columns", "read_outputs", "message"),
    [
        ("zip,sise,y\n1,2,3", NAMED, False, "no column 'size'.*Did you mean sise?"),
        ("zip,size\n1,2", NAMED, True, "no column 'y'"),
        ("id,zip,size\n0,1,2", NAMED, True, "no column 'y'"),
        ("zip,sise,y\n1,2,3", NAMED, True, "no column 'size'"),
        ("p,q\n1,2", NAMED, False, "no column 'zip'"),
        ("a,y\n1,2", ([("a", "int"), ("A", "int")], NAMED[1]), False, "only in letter case"),
        ("zip,size,size\n1,2,3", NAMED, False, "two columns are named 'size'"),
        ("zip,size\n1,big", NAMED, False, ":2: 'big' .* not of type float.*--type"),
        ("a,b,c,d\n1,2,3,4", NAMELESS, False, "2 inputs and 1 output, which do not fit"),
        ("a,b\n1,2", NAMELESS, True, "columns here: 'a', 'b'"),
        ("input1,output1\n1,2", NAMELESS, False, "do not fit"),
    ],
)
def test_a_file_that_does_not_fit_is_refused(write, text, columns, read_outputs, message):
    with pytest.raises(InputError, match=message):
        match(write(text), *columns, read_outputs=read_outputs)


def test_a_given_type_overrides_the_stated_one(write):
    path = write("n,other\n2.5,1")
    types = {"n": "float", "other": "str"}
    matched = match(path, [("n", "int")], [("y", "int")], read_outputs=False, types=types)
    assert matched.cases.inputs == ((2.5,),)
