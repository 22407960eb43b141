"""The least that a CPython framework spends on a program: `compile`, and one call a case."""

import math
import warnings
from collections.abc import Sequence
from typing import Any

from benchmarks.support import seconds
from g3p.problems import Problem
from g3p.sandbox import Sandbox
from g3p.sandbox.python.engine import input_names, output_names
from g3p.sandbox.python.guards import plain_copy
from g3p.sandbox.python.library import PROTECTED


class Baseline:
    """Times programs in plain CPython, without the sandbox's guards.

    An execution that fails in the sandbox might never end without it, and is left out. That favors
    CPython, as those are the longest executions and g3p's time includes them.
    """

    def __init__(self, problem: Problem) -> None:
        self.cases, self.constants = problem.train, problem.constants
        self.shape = (len(self.cases.input_types), len(self.cases.output_types))
        self.sandbox = Sandbox(constants=self.constants).fitted_to(self.cases)
        self.native = self.sandbox.native_engine(*self.shape)

    def seconds(self, program: str, cases: Sequence[int]) -> float:
        rows = [self.cases.inputs[case] for case in cases]
        calls = [
            plain_copy([*row, *self.constants.values()])
            for row in rows
            if self.native.run(program, row) is not None
        ]
        source = self._function(program)
        names: dict[str, Any] = {"math": math, **PROTECTED}

        def compile_and_call() -> None:
            exec(compile(source, "<program>", "exec"), names)
            function = names["program"]
            for arguments in calls:
                function(*arguments)

        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return seconds(compile_and_call)

    def _function(self, program: str) -> str:
        parameters = ", ".join([*input_names(self.shape[0]), *self.constants])
        body = f"{program}\nreturn {', '.join(output_names(self.shape[1]))}"
        return f"def program({parameters}):\n " + body.replace("\n", "\n ")
