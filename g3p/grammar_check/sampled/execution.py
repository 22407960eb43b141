"""Running sampled programs, and turning the sandbox's errors into located failures."""

import ast
import re
import traceback
import warnings
from collections.abc import Sequence

import numpy as np

from g3p.errors import ProgramError
from g3p.grammar_check.blame.failures import Failure, failure_at
from g3p.grammar_check.samples import Sample
from g3p.problems.cases import Cases
from g3p.sandbox import Sandbox
from g3p.sandbox.python.engine import Executable

_LINE = re.compile(r"line (\d+)(?:: |, at (.*))?")
_MISSING_BLOCK = re.compile(r"expected an indented block .* on line (\d+)")


def syntax_failure(sample: Sample, message: str) -> Failure:
    """Locate a syntax error. The sandbox names only its line, so ask Python for the column."""
    position = _LINE.match(message)
    reason = message[position.end() :] if position else message
    if header := _MISSING_BLOCK.search(reason):  # The fault is at the colon, not in the body.
        line = "".join(sample.text.split("\n")[int(header[1]) - 1 : int(header[1])])
        return failure_at(sample, reason, int(header[1]), max(line.rfind(":"), 0))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            ast.parse(sample.text)
    except SyntaxError as error:
        return failure_at(sample, reason, error.lineno, max((error.offset or 1) - 1, 0))
    except (ValueError, RecursionError, MemoryError):
        pass
    return failure_at(sample, reason, int(position[1]) if position else None)


class SampleRunner:
    """Runs valid programs on a few cases. Without cases, it only compiles them."""

    def __init__(self, sandbox: Sandbox, cases: Cases | None) -> None:
        self.inputs: Sequence[tuple[object, ...]] = cases.inputs if cases else ()
        self.shape = (len(cases.input_types), len(cases.output_types)) if cases else (0, 0)
        self.python = sandbox.python_engine()
        self.native = None if sandbox.engine == "python" else sandbox.native_engine(*self.shape)

    def run(self, sample: Sample, compiles: bool) -> tuple[Failure | None, Failure | None]:
        """Return the native engine's refusal of the program and its first crash, or None for each.

        `compiles` is what `compiles_natively` says of it.
        """
        refusal = crash = executable = None
        if self.native and not compiles:
            self.native.run(sample.text, np.zeros(self.shape[0], int).tolist())
            refusal = _refusal(sample, self.native.refusal)
        for inputs in self.inputs:
            if self.native and not refusal:
                if self.native.run(sample.text, inputs) is not None:
                    continue
                refusal = _refusal(sample, self.native.refusal)
            if crash is None:  # Only the Python engine can say why a program fails.
                executable = executable or self.python.prepare(sample.text, *self.shape)
                crash = _crash(sample, executable, inputs)
        return refusal, crash

    def first_crash(self, sample: Sample) -> Failure | None:
        """Return how a valid program fails on the first case that it fails on, if any."""
        return self.run(sample, compiles=True)[1]


def _refusal(sample: Sample, reason: str) -> Failure | None:
    position = _LINE.fullmatch(reason)
    if position is None:
        return failure_at(sample, reason, None) if reason else None
    line, lines = int(position[1]), sample.text.split("\n")
    column = lines[line - 1].find(ast.literal_eval(position[2])) if position[2] else -1
    return failure_at(sample, "the native engine stops here", line, column if column >= 0 else None)


def _crash(sample: Sample, executable: Executable, inputs: tuple[object, ...]) -> Failure | None:
    try:
        executable(inputs)
    except ProgramError as error:
        frames = traceback.walk_tb((error.__cause__ or error).__traceback__)
        lines = [line for frame, line in frames if frame.f_code.co_filename == "<program>"]
        position = failure_at(sample, str(error), lines[-1] if lines else None)
        return Failure(sample, position.reason, position.start, position.stop, inputs=inputs)
    return None
