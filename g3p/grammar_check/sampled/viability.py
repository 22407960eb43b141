"""Searching for one execution that ends without an error. Without one, a run cannot start to learn.

The search stops at the first such execution, which in a healthy grammar is among the first few. Its
length is counted in units of work, each about the time of one short native execution.
"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from g3p.errors import ProgramError
from g3p.grammar import Grammar
from g3p.problems.cases import Cases
from g3p.sandbox import Sandbox
from g3p.sandbox.python.engine import Executable
from g3p.trees import TreeOptions
from g3p.trees.operators.initialization import Initializer
from g3p.trees.rendering import Renderer

MAX_WORK = 1_000_000
WORK_PER_BATCH = 50_000
MAX_ROUNDS = 100
MAX_BARREN_ROUNDS = 2  # In a row, without a program that has not been tried.
# Each round grows these many trees as in a first generation, and up to the depth limit.
INITIAL_TREES, DEEP_TREES = 1000, 100
CASES_PER_GROWN_PROGRAM = 3

_CHARACTERS_PER_UNIT = 50  # To grow or to compile natively. The Python engine compiles just one.
_PYTHON_EXECUTION = 3
_MAX_LOOP_WORK = 500  # For the loops of one execution, whatever the limit on them.


class ViabilitySearch:
    """Runs batches of programs on the cases. `tried` holds the programs that it has run."""

    def __init__(self, sandbox: Sandbox, cases: Cases) -> None:
        self.inputs, self.shape = cases.inputs, (len(cases.input_types), len(cases.output_types))
        self.native = None if sandbox.engine == "python" else sandbox.native_engine(*self.shape)
        self.python = sandbox.python_engine()
        self.order = np.random.default_rng(0).permutation(len(cases)).tolist()
        self.tried: set[str] = set()
        self.work = 0

    def any_runs(
        self, programs: Iterable[str], work: float = WORK_PER_BATCH, max_cases: int | None = None
    ) -> bool:
        """Return whether one of the programs runs on some case, within that much more work.

        They take turns, the shortest first, and each starts at another case.
        """
        new = sorted((p for p in dict.fromkeys(programs) if p not in self.tried), key=len)
        compiled: dict[str, Executable | None] = {}
        count, stop, first = len(self.order), self.work + work, len(self.tried)
        for turn in range(min(count, max_cases or count) if new else 0):
            for number, program in enumerate(new):
                if self.work >= stop:
                    return False
                self.tried.add(program)
                case = self.order[(first + number * count // len(new) + turn) % count]
                if self._runs(program, self.inputs[case], compiled):
                    return True
        return False

    def any_grown_runs(self, grammar: Grammar, options: TreeOptions, prefix: str) -> bool:
        """Grow programs until one runs, or the rounds, the work or the new programs are spent."""
        deep = replace(options, initializer="grow", max_init_depth=options.max_depth)
        batches = [
            (Initializer(grammar, options), INITIAL_TREES),
            (Initializer(grammar, deep), DEEP_TREES),
        ]
        renderer, barren = Renderer(grammar), 0
        for key, (initializer, count) in enumerate(batches * MAX_ROUNDS):
            if self.work >= MAX_WORK or barren == MAX_BARREN_ROUNDS * len(batches):
                break
            texts = renderer.render(initializer.trees(count, key)).texts
            programs = [prefix + texts[number] for number in range(count)]
            barren = barren + 1 if self.tried.issuperset(programs) else 0
            self.work += sum(map(len, programs)) // _CHARACTERS_PER_UNIT
            if self.any_runs(programs, max_cases=CASES_PER_GROWN_PROGRAM):
                return True
        return False

    def _runs(
        self, program: str, inputs: tuple[object, ...], compiled: dict[str, Executable | None]
    ) -> bool:
        """Run the program once. `compiled` holds those that need the Python engine."""
        self.work += 1 + len(program) // _CHARACTERS_PER_UNIT
        if self.native and program not in compiled:
            if self.native.run(program, inputs) is not None:
                return True
            if not self.native.refusal:
                return False
        if program not in compiled:
            self.work += len(program)
            try:
                compiled[program] = self.python.prepare(program, *self.shape)
            except ProgramError:
                compiled[program] = None
        if executable := compiled[program]:
            try:
                executable(inputs)
            except ProgramError:
                guards = self.python.guards
                loops = guards.limits.max_loops - guards.loops_left
                self.work += _PYTHON_EXECUTION + min(loops, _MAX_LOOP_WORK)
            else:
                return True
        return False
