"""Whether programs are valid Python. The native engine vouches for those that it can compile."""

from collections.abc import Sequence

import numpy as np

from g3p._core.program_texts import ProgramTexts
from g3p.errors import ProgramError
from g3p.problems.cases import Cases
from g3p.problems.measures import Measure
from g3p.sandbox import Sandbox

_ANY_CASE = Cases(((0,),), ((0,),), ("int",), ("int",))


def compiles_natively(sandbox: Sandbox, programs: Sequence[str]) -> list[bool]:
    """Whether the native engine takes each program. None is run, so no helper is called."""
    covered = np.zeros(len(programs), np.uint8)
    if sandbox.engine != "python":
        native = sandbox.native_engine(1, 1)
        native.load(_ANY_CASE, Measure(), native)
        indices, passes = np.arange(len(programs)), np.zeros(len(programs), np.int64)
        native.score(
            ProgramTexts.of(programs),
            indices,
            np.zeros(0, np.int64),
            passes,
            covered,
            np.zeros(1, np.int64),
        )
    return [bool(flag) for flag in covered.tolist()]


def find_syntax_errors(sandbox: Sandbox, programs: Sequence[str]) -> dict[str, str]:
    """The sandbox's message for each of the programs that is not valid."""
    compiles = compiles_natively(sandbox, programs)
    others = dict.fromkeys(
        text for text, valid in zip(programs, compiles, strict=True) if not valid
    )
    errors = {}
    if others:
        python = sandbox.python_engine()
        for program in others:
            try:
                python.prepare(program, 0, 0)
            except ProgramError as error:
                errors[program] = str(error)
    return errors
