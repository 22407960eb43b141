"""The names that a program can use without setting them."""

import re

from g3p.problems.cases import Cases
from g3p.sandbox import Sandbox
from g3p.sandbox.python.engine import input_names, output_names
from g3p.sandbox.python.library import MATH_CONSTANTS, METHODS
from g3p.sandbox.sandbox import dialect_of

INPUT_OR_OUTPUT = re.compile(r"(in|res)(0|[1-9]\d*)")
COLUMN = re.compile(r"x\[:, -?\d+\]")  # What the NumPy dialect calls a column that is not there.


class PredefinedNames:
    """The inputs, outputs, constants, functions and methods that the sandbox gives a program.

    `headers` maps each input and output to the name of its column.
    """

    def __init__(self, sandbox: Sandbox, cases: Cases | None) -> None:
        library = sandbox.python_engine().library
        self.cases, self.dialect = cases, dialect_of(sandbox)
        self.inputs = input_names(len(cases.input_types)) if cases else []
        self.outputs = output_names(len(cases.output_types)) if cases else []
        self.functions = set(library.functions)
        self.names = {*self.inputs, *self.outputs, *sandbox.constants, *self.functions, "math"}
        self.methods: set[str] = set().union(*METHODS.values())
        self.math = {*library.math, *MATH_CONSTANTS}
        self.headers: dict[str, str] = {}
        if cases:
            self.headers.update(zip(self.inputs, cases.input_names, strict=False))
            self.headers.update(zip(self.outputs, cases.output_names, strict=False))

    def knows(self, name: str) -> bool:
        """Return whether the name is predefined. Without cases, every input and output is."""
        is_column = COLUMN.fullmatch(name) or INPUT_OR_OUTPUT.fullmatch(name)
        return name in self.names or (not self.cases and bool(is_column))
