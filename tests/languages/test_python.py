import pytest

from g3p import Sandbox
from g3p.languages.python import PythonLanguage
from g3p.problems import Cases
from g3p.problems.measures import Measure
from g3p.sandbox.export.importing import program_from_module


def exported(header, output="y"):
    cases = Cases(((1,),), ((1,),), ("int",), ("int",), (header,), (output,))
    return PythonLanguage(Sandbox(), Measure(), cases).export("res0 = in0")


@pytest.mark.parametrize(
    "header",
    ["größe", '"""\nraise SystemExit\n"""', "coding: utf-7", "a\\", "\\N{x", "it's\r\x00\u2028"],
)
def test_a_header_stays_text_in_the_exported_module(header):
    text = exported(header)
    exec(compile(text.encode(), "solution.py", "exec"), module := {})
    assert f"in0: {header} (int)\nres0: y (int)\n" in module["__doc__"]
    assert module["solve"](5) == 5
    assert Sandbox().run(
        program_from_module(text, Cases((), (), ("int",), ("int",)), Sandbox()), [5]
    ) == (5,)


def test_headers_that_only_number_the_columns_need_no_docstring():
    assert exported("input1", "Output1").startswith("def solve(in0):")
