"""What Push needs to know of a problem: its types, its constants, and where its outputs are."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from g3p.errors import InputError
from g3p.problems import BUILTIN_PROBLEMS
from g3p.problems.builtin import BuiltinProblem
from g3p.problems.cases import Cases
from g3p.problems.measures import PENALTY
from g3p.problems.names import suite_problem
from g3p.push.genes import STACK_OF, Gene, GenePool, checked_literal, literal
from g3p.push.instructions import instruction_set

_MAX_WORDS = 10  # The most strings that become constants by recurring among the outputs.


class OutputLocation(NamedTuple):
    """Where an output is read when a program ends."""

    source: str  # A stack, "output" for the registers, or "print".
    position: int = 0  # From the top of a stack.


INTEGER, STRING, PRINTED = (
    (OutputLocation("integer"),),
    (OutputLocation("string"),),
    (OutputLocation("print"),),
)
REGISTERS = (OutputLocation("output", 0), OutputLocation("output", 1))


@dataclass(frozen=True)
class Setup:
    """A problem's instruction types, constant genes and output locations."""

    types: str  # The instruction types besides exec, integer and boolean, separated by spaces.
    constants: tuple[object, ...]
    locations: tuple[OutputLocation, ...]
    penalty: float  # The error when an output is missing.
    random_integer: bool = True

    def pool(self, inputs: int, others: Iterable[Gene] = ()) -> GenePool:
        """Return the gene pool for that many inputs. `others` are numbered but never drawn."""
        constants = dict.fromkeys(map(literal, self.constants))
        slots: list[Gene] = [*instruction_set(self.types.split(), inputs), *constants]
        return GenePool(slots, self.random_integer, others)


_LETTER_SCORES = BUILTIN_PROBLEMS["scrabble-score"].constants["scrabblescore"]
PAPER_SETUPS = {
    "count-odds": Setup("vector_integer print", (0, 1, 2), INTEGER, 1e6),
    "find-pair": Setup("vector_integer output", (-1, 0, 1, 2), REGISTERS, 1e5),
    "fizz-buzz": Setup("string print", ("Fizz", "Buzz", "FizzBuzz", 0, 3, 5), STRING, 1e4, False),
    "fuel-cost": Setup("vector_integer print", (0, 1, 2, 3), INTEGER, 1e6),
    "gcd": Setup("print", (), INTEGER, 1e6),
    "grade": Setup("string print", ("A", "B", "C", "D", "F"), PRINTED, 0),
    "scrabble-score": Setup("string char vector_integer", (_LETTER_SCORES,), INTEGER, 1e6, False),
    "small-or-large": Setup("string print", ("", "small", "large"), STRING, 1e4),
}


def setup_for(name: str | None, cases: Cases, constants: Sequence[object] = ()) -> Setup:
    """Return the paper's setup for one of its problems, or else one derived from the cases.

    A suite's problem gets its stated constants. Neither applies unless the cases have the problem's
    usual types. `constants` become genes.
    """
    _require_push_types(cases, name)
    known = BUILTIN_PROBLEMS[name] if name in PAPER_SETUPS else suite_problem(name)
    setup = _setup_from_types(cases)
    if known and (known.input_types, known.output_types) == (cases.input_types, cases.output_types):
        if name in PAPER_SETUPS:
            setup = PAPER_SETUPS[name]
        else:
            setup = replace(setup, constants=())
            constants = (*known.literals, *known.constants.values(), *constants)
    added = " ".join(STACK_OF[checked_literal(constant).kind] for constant in constants)
    return replace(setup, types=f"{setup.types} {added}", constants=(*setup.constants, *constants))


def _setup_from_types(cases: Cases) -> Setup:
    types = [STACK_OF[kind] for kind in (*cases.input_types, *cases.output_types)]
    if "str" in cases.input_types:
        types.append("char")
    stacks = [STACK_OF[kind] for kind in cases.output_types]
    locations = tuple(
        OutputLocation(stack, stacks[:at].count(stack)) for at, stack in enumerate(stacks)
    )
    if stacks == ["integer", "integer"]:
        types, locations = [*types, "output"], REGISTERS
    words = Counter(value for row in cases.outputs for value in row if isinstance(value, str))
    common = [word for word, count in words.most_common(_MAX_WORDS) if count > 1]
    return Setup(" ".join(types), (0, 1, 2, *common), locations, PENALTY)


def missing_types(problem: BuiltinProblem) -> list[str]:
    """Return the problem's types that Push has no stack for."""
    types = dict.fromkeys((*problem.input_types, *problem.output_types))
    return [kind for kind in types if kind not in STACK_OF]


def _require_push_types(cases: Cases, name: str | None) -> None:
    known = suite_problem(name)
    for side, names, types in (
        ("input", cases.input_names, cases.input_types),
        ("output", cases.output_names, cases.output_types),
    ):
        for number, kind in enumerate(types):
            if kind in STACK_OF:
                continue
            limit = f"and Push here has only {', '.join(STACK_OF)}. Use --system grammar"
            if known and kind in missing_types(known):
                raise InputError(f"{name} needs {' and '.join(missing_types(known))}, {limit}")
            column = repr(names[number]) if names else number + 1
            raise InputError(
                f"{side} {column} is a {kind}, {limit}, or another --type for the column"
            )
