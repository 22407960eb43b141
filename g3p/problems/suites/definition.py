"""How a suite's problem is declared, and how its cases are made from that."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass
from itertools import islice
from types import ModuleType
from typing import Any, NamedTuple, get_args, get_origin

from g3p.problems.builtin import BuiltinProblem
from g3p.problems.cases import Cases, Value
from g3p.problems.suites.draws import Draws

Inputs = tuple[Any, ...]


class Group(NamedTuple):
    """One kind of random case, and how many training and test cases are of that kind.

    `source` draws one case's inputs. Or it lists all that there are, to be shuffled and dealt out.
    """

    train: int
    test: int
    source: Callable[[Draws], Any] | Sequence[Any]


@dataclass(frozen=True, kw_only=True)
class SuiteProblem(BuiltinProblem):
    """A problem of PSB1 or PSB2. It has no files: `cases` makes its cases.

    Attributes:
        name: Its name within its suite, which also seeds its cases.
        edge_inputs: The inputs of the first training cases.
        fixed_test_inputs: Those of the first test cases. Only these may be training inputs too.
        groups: The kinds of random case that follow.
    """

    name: str
    edge_inputs: tuple[Inputs, ...]
    fixed_test_inputs: tuple[Inputs, ...]
    groups: tuple[Group, ...]

    @property
    def train_size(self) -> int:
        return self.edge_cases + sum(group.train for group in self.groups)

    @property
    def test_size(self) -> int:
        return len(self.fixed_test_inputs) + sum(group.test for group in self.groups)

    def cases(self) -> tuple[Cases, Cases]:
        """Return the training and the test cases, which are the same at every call.

        No random case has the inputs of a training case before it. Test cases may repeat each
        other, as some groups have too few distinct inputs to keep their share otherwise.
        """
        rng = Draws(self.name)
        train, test = deepcopy([list(self.edge_inputs), list(self.fixed_test_inputs)])
        taken = set(map(repr, train))
        streams = [_unseen_inputs(group, rng, taken) for group in self.groups]
        for group, stream in zip(self.groups, streams, strict=True):
            for inputs in islice(stream, group.train):
                train.append(inputs)
                taken.add(repr(inputs))
        for group, stream in zip(self.groups, streams, strict=True):
            test += islice(stream, group.test)
        return self._solved(train), self._solved(test)

    def _solved(self, inputs: Sequence[Inputs]) -> Cases:
        outputs = tuple(map(self.reference, inputs))
        return Cases(tuple(inputs), outputs, self.input_types, self.output_types)


def _unseen_inputs(group: Group, rng: Draws, taken: set[str]) -> Iterator[Inputs]:
    """Yield the group's inputs, but for those whose `repr` is in `taken` when their turn comes."""
    source = group.source
    drawn = iter(lambda: source(rng), None) if callable(source) else deepcopy(rng.shuffled(source))
    return (inputs for inputs in map(_as_tuple, drawn) if repr(inputs) not in taken)


def problem(
    *groups: Group,
    edges: Iterable[Any] = (),
    fixed_tests: Iterable[Any] = (),
    literals: Iterable[Value] = (),
    constants: Mapping[str, Value] | None = None,
    tolerance: float | None = None,
) -> Callable[[Callable[..., Any]], SuiteProblem]:
    """Declare a problem by decorating its reference solution.

    The function's name, docstring and annotations give the problem's name, summary and types.
    Several inputs or outputs are a tuple, and a single one stands alone.
    """

    def declare(solve: Callable[..., Any]) -> SuiteProblem:
        *parameters, result = solve.__annotations__.values()
        results = get_args(result) if result.__name__ == "tuple" else (result,)
        edge_inputs = tuple(map(_as_tuple, edges))
        return SuiteProblem(
            name=solve.__name__.replace("_", "-"),
            summary=(solve.__doc__ or "").partition("\n")[0].removesuffix("."),
            solution=lambda *inputs: _as_tuple(solve(*inputs)),
            input_types=tuple(map(_type_name, parameters)),
            output_types=tuple(map(_type_name, results)),
            edge_cases=len(edge_inputs),
            edge_inputs=edge_inputs,
            fixed_test_inputs=tuple(map(_as_tuple, fixed_tests)),
            groups=groups,
            literals=tuple(literals),
            constants=dict(constants or {}),
            tolerance=tolerance,
        )

    return declare


def problems_in(suite: str, *modules: ModuleType) -> dict[str, SuiteProblem]:
    """Return the problems that the modules declare, by full name and in alphabetical order."""
    values = (value for module in modules for value in vars(module).values())
    found = {f"{suite}/{one.name}": one for one in values if isinstance(one, SuiteProblem)}
    return dict(sorted(found.items()))


def _as_tuple(values: Any) -> Inputs:
    return values if type(values) is tuple else (values,)


def _type_name(annotation: Any) -> str:
    return str(annotation if get_origin(annotation) else annotation.__name__)
