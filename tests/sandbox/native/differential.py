"""Running one program on the native engine, the Python engine and plain CPython."""

import math
import random
import warnings
from collections import Counter
from functools import lru_cache

from g3p.errors import ProgramError
from g3p.sandbox import Sandbox
from g3p.sandbox.python.guards import plain_copy
from g3p.sandbox.python.library import PROTECTED
from g3p.sandbox.python.limits import LimitError

FAILED = "failed"
BATCH = 20
TURNS = 3  # A result is memoized the second time, and used the third.


@lru_cache(1)
def compiled(program):
    return compile(program, "<program>", "exec")


def plain_python(program, inputs, outputs, constants):
    names = {"math": math, **PROTECTED, **plain_copy(constants)}
    names |= {f"in{number}": plain_copy(value) for number, value in enumerate(inputs)}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            exec(compiled(program), names)
            return repr(tuple(names[f"res{number}"] for number in range(outputs)))
        except Exception:
            return FAILED


class DifferentialTester:
    """Asserts that all three agree. Outputs are compared as text, which tells 1 from 1.0."""

    def __init__(self, inputs, outputs, sandbox=None, cpython=True, groupings=1):
        self.sandbox = sandbox or Sandbox()
        self.shape = (inputs, outputs)
        self.python = self.sandbox.python_engine()
        self.native = self.sandbox.native_engine(inputs, outputs)
        self.cpython, self.groupings, self.rng = cpython, groupings, random.Random(0)
        self.counts = Counter()

    def check(self, program, rows):
        try:
            executable = self.python.prepare(program, *self.shape)
        except ProgramError:
            self.native.run(program, rows[0])
            assert self.native.refusal, f"the native engine took an invalid program:\n{program}"
            self.counts["invalid"] += 1
            return
        expected = [self._check_one(program, executable, row) for row in rows]
        order = list(range(len(rows)))
        for _ in range(self.groupings):
            for start in range(0, len(rows), BATCH):
                self._check_batch(program, rows, expected, order[start : start + BATCH])
            self.rng.shuffle(order)

    def _check_batch(self, program, rows, expected, chosen):
        given = [rows[at] for at in chosen]
        for turn in range(TURNS):
            for lane, outputs in enumerate(self.native.run_in_lockstep(program, given) or ()):
                self.counts["in lockstep"] += turn == 0
                found = FAILED if outputs is None else repr(outputs)
                assert found == expected[chosen[lane]], f"{lane}: {found} for {given}:\n{program}"

    def _check_one(self, program, executable, row):
        try:
            expected, comparable = repr(executable(row)), True
        except ProgramError as error:
            # The sandbox also withholds some of Python, such as complex numbers.
            withheld = "not available" in str(error) or "a value is needed" in str(error)
            expected, comparable = FAILED, not (isinstance(error.__cause__, LimitError) or withheld)
        outputs = self.native.run(program, row)
        if self.native.refusal:
            self.counts["uncovered"] += 1
        else:
            self.counts["failed" if outputs is None else "passed"] += 1
            found = FAILED if outputs is None else repr(outputs)
            assert found == expected, f"native {found}, Python {expected} for {row}:\n{program}"
        if self.cpython and comparable:
            plain = plain_python(program, row, self.shape[1], self.sandbox.constants)
            assert plain == expected, f"CPython {plain}, sandbox {expected} for {row}:\n{program}"
        return expected
