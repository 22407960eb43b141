"""Whether programs are valid Python. The native compiler is asked first, as it is faster."""

from collections.abc import Sequence

import numpy as np

from g3p._core.program_texts import ProgramTexts
from g3p.errors import ProgramError
from g3p.problems.cases import Cases
from g3p.problems.measures import Measure
from g3p.sandbox import Sandbox

_ANY_CASE = Cases(((0,),), ((0,),), ("int",), ("int",))


def compiles_natively(sandbox: Sandbox, programs: Sequence[str]) -> list[bool]:
    """Return whether the native engine compiles each program. None of them is run."""
    covered = np.zeros(len(programs), np.uint8)
    if sandbox.engine != "python":
        native = sandbox.native_engine(1, 1)
        native.load(_ANY_CASE, Measure(), native)
        indices = np.arange(len(programs), dtype=np.int64)
        native.score(
            ProgramTexts.of(programs),
            indices,
            np.zeros(0, np.int64),
            np.zeros_like(indices),
            covered,
            np.zeros(1, np.int64),
        )
    return [bool(flag) for flag in covered.tolist()]


def find_syntax_errors(sandbox: Sandbox, programs: Sequence[str]) -> dict[str, str]:
    """Return the sandbox's message for each invalid program, by the program's text."""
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
