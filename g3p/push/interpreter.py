"""The Python interface to the compiled Push interpreter."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np

from g3p._core.arrays import Errors, Indices
from g3p._core.threads import ThreadPool
from g3p.errors import InputError
from g3p.problems.cases import Cases
from g3p.problems.outputs import Keys, OutputMatrix, key_of
from g3p.push.genes import (
    MAX_LITERAL,
    Gene,
    GenePool,
    apply_limits,
    clamp_integers,
    literal,
    parse_gene,
)
from g3p.push.genomes import Genomes
from g3p.push.instructions import BLOCKS, INSTRUCTIONS, STACKS, instruction_named
from g3p.push.setups import OutputLocation

try:
    from g3p.push.native import machine, opcodes

    COMPILED = True
except ImportError:
    COMPILED = False

NO_OUTPUT = "it left no output"
DEFAULT_STEP_LIMIT = 2000
_LONG_OUTPUT = 200  # Beyond this, a population's edit distances can take seconds.
MAX_STEP_LIMIT = 100_000  # A machine sets aside 5 kB of address space for each step.


def execute(
    genome: Iterable[str | Mapping[str, Any]],
    inputs: Sequence[Any] = (),
    *,
    step_limit: int = DEFAULT_STEP_LIMIT,
) -> dict[str, Any]:
    """Run a Plushy genome once, and return the interpreter's final state.

    Args:
        genome: The genes. Each is an instruction's name or a literal: `{"int": 3}`, `{"bool":
            True}`, `{"str": "a"}` or `{"ints": [1, 2]}`.
        inputs: The values that the instructions in1, in2, ... push.
        step_limit: The number of steps after which the program is stopped, up to 100,000.

    Returns:
        The stacks `integer`, `boolean`, `string`, `char` and `vector_integer`, each top first;
            `print`, the printed text; and `output`, the two registers, None where unset.

    Raises:
        InputError: A gene or an input is invalid, or g3p was installed without a C compiler.

    Example:
        >>> import g3p
        >>> g3p.push.execute(["in1", {"int": 3}, "integer_mod"], [11])["integer"]
        [2]
    """
    if isinstance(genome, str) or isinstance(inputs, str):
        raise InputError("the genome and the inputs must each be a list, not a string")
    values = [literal(value).value for value in inputs]
    state = final_state([parse_gene(gene, len(values)) for gene in genome], values, step_limit)
    return {**state, "print": state["print"][0]}


def final_state(genes: Sequence[Gene], inputs: list[Any], step_limit: int) -> dict[str, list[Any]]:
    """Run the genes once, and return a list for each source that an `OutputLocation` can name."""
    pool = GenePool((), False, genes)
    tables = _tables(pool.genes, [inputs], [()], (), 0)
    state = _machine(tables, step_limit).final_state(pool.numbers(genes), 0)
    return {name: state[number] for name, number in _sources().items()}


class GenomeScorer:
    """Runs genomes on one set of cases. An error is the sum of the outputs' distances.

    A genome holds indices into `genes`. `locations` says where each output is read, and `penalty`
    is the error when one is missing.
    """

    fallbacks = 0

    def __init__(
        self,
        genes: Sequence[Gene],
        cases: Cases,
        locations: Sequence[OutputLocation],
        penalty: float,
        step_limit: int = DEFAULT_STEP_LIMIT,
        thread_pool: ThreadPool | None = None,
    ) -> None:
        tables = _tables(genes, cases.inputs, cases.outputs, locations, penalty)
        self._thread_pool = thread_pool or ThreadPool()
        self._machines = [_machine(tables, step_limit) for _ in range(self._thread_pool.count)]
        self._every_case = np.arange(len(cases), dtype=np.int64)
        outputs = (output for row in cases.outputs for output in row)
        self._has_long_outputs = any(
            isinstance(output, str | list) and len(output) > _LONG_OUTPUT for output in outputs
        )

    @property
    def steps(self) -> int:
        """The number of interpreter steps in all executions so far."""
        return sum(each.steps for each in self._machines)

    def errors(self, genomes: Genomes, individuals: Indices, cases: Indices) -> Errors:
        return self._score(genomes, individuals, cases, until_failure=False)

    def count_passes(self, genomes: Genomes, individuals: Indices, cases: Indices) -> Indices:
        errors = self._score(genomes, individuals, cases, until_failure=True)
        passes: Indices = np.where(errors.any(axis=1), (errors != 0).argmax(axis=1), len(cases))
        return passes

    def observe(
        self, genomes: Genomes, individuals: Indices, cases: Indices
    ) -> tuple[Errors, OutputMatrix]:
        """Return the errors and the outputs. An execution that leaves one missing has failed."""
        errors = np.empty((len(individuals), len(cases)))
        labels, keys = np.empty(errors.shape, np.int64), Keys()
        columns = self._every_case[cases].tolist()
        for row, individual in enumerate(individuals.tolist()):
            answers = self._machines[0].observe(genomes[individual], columns, errors[row])
            labels[row] = keys.labels(map(key_of, columns, answers))
        return errors, OutputMatrix(labels, list(keys))

    def failure(self, genomes: Genomes, individual: int, case: int) -> str | None:
        outputs = self.observe(genomes, np.array([individual]), np.array([case]))[1]
        return NO_OUTPUT if outputs[0][0] is None else None

    def _score(
        self, genomes: Genomes, individuals: Indices, cases: Indices, until_failure: bool
    ) -> Errors:
        rows = np.arange(len(genomes), dtype=np.int64)[individuals]  # Checks them, as C does not.
        columns = self._every_case[cases]
        errors = np.zeros((len(rows), len(columns)))
        stopped: list[bool] = []  # Only the main thread sees Ctrl-C, and only between calls.

        def fill(each: "machine.Machine", start: int, stop: int) -> None:
            step = 1 if self._has_long_outputs else max(1, stop - start)
            try:
                for part in (slice(at, at + step) for at in range(start, stop, step)):
                    if not stopped:
                        each.score(genomes, rows[part], columns, errors[part], until_failure)
            except BaseException:
                stopped.append(True)
                raise

        self._thread_pool.run_balanced(fill, self._machines, len(rows))
        return errors


def _tables(
    genes: Sequence[Gene],
    inputs: Sequence[Sequence[Any]],
    outputs: Sequence[Sequence[Any]],
    locations: Sequence[OutputLocation],
    penalty: float,
) -> "machine.Tables":
    """Encode the genes and the cases for the interpreter.

    An input is pushed in the step after it reaches exec, so its limits can be applied beforehand.
    """
    if not COMPILED:
        raise InputError(
            "Push needs g3p's compiled modules, which are missing. Install a C compiler and then "
            "g3p again. --system grammar works without them"
        )
    return machine.Tables(
        [_encode(g) if isinstance(g, str) else clamp_integers(MAX_LITERAL, g.value) for g in genes],
        [BLOCKS.get(gene, 0) if isinstance(gene, str) else 0 for gene in genes],
        _names(),
        [[apply_limits(value) for value in row] for row in inputs],
        [[clamp_integers(MAX_LITERAL, value) for value in row] for row in outputs],
        [(_sources()[source], position) for source, position in locations],
        penalty,
    )


def _machine(tables: "machine.Tables", step_limit: int) -> "machine.Machine":
    if type(step_limit) is not int or not 1 <= step_limit <= MAX_STEP_LIMIT:
        raise InputError(f"step_limit must be from 1 to {MAX_STEP_LIMIT:,}, not {step_limit!r}")
    return machine.Machine(tables, step_limit)


def _encode(name: str) -> tuple[int, int]:
    instruction = instruction_named(name)
    assert instruction is not None
    return int(opcodes.Op[instruction.operation]), instruction.operand


@cache
def _names() -> dict[tuple[int, int], str]:
    """Map (opcode, operand) to a name, for printing. The interpreter adds an input's number."""
    return {_encode("in1"): "in", **{_encode(name): name for name in INSTRUCTIONS}}


def _sources() -> dict[str, int]:
    stacks = {stack: number for number, stack in enumerate(STACKS) if stack != "exec"}
    return {**stacks, "print": machine.PRINTED, "output": machine.REGISTER}
