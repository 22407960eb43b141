"""The Python engine: CPython runs the program, with guards. It defines the sandbox's semantics."""

import ast
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from g3p.errors import ProgramError
from g3p.sandbox.python.guards import Guards, OwnFunction, Stream, plain_copy
from g3p.sandbox.python.library import MATH, Function, Library
from g3p.sandbox.python.limits import LimitError, Limits
from g3p.sandbox.python.numpy_dialect import NumpyDialect
from g3p.sandbox.python.rewrite import add_guards, guard_name
from g3p.sandbox.python.syntax import compile_tree, parse

Outputs = tuple[Any, ...]
Executable = Callable[[Sequence[Any]], Outputs]


def input_names(count: int) -> list[str]:
    return [f"in{number}" for number in range(count)]


def output_names(count: int) -> list[str]:
    return [f"res{number}" for number in range(count)]


class _Target:
    """Wraps the container in `container[key] = value`, so that the assignment is guarded."""

    def __init__(self, set_item: Function, container: Any) -> None:
        self._set = partial(set_item, container)

    def __setitem__(self, key: Any, value: Any) -> None:
        self._set(key, value)


class PythonEngine:
    """Compiles programs to Python functions whose operations all go through `Guards`."""

    def __init__(
        self,
        limits: Limits,
        constants: Mapping[str, Any],
        helpers: Mapping[str, Function],
        dialect: NumpyDialect | None = None,
    ) -> None:
        self.constants, self.dialect = constants, dialect
        self.guards = guards = Guards(limits)
        self.library = library = Library(guards, helpers)
        hidden = library.operators | {
            "attribute": library.attribute,
            "check": guards.check,
            "check_data": guards.check_data,
            "check_format_spec": guards.check_format_spec,
            "function": partial(OwnFunction, guards),
            "loop": guards.loop,
            "slice": slice,
            "stream": partial(Stream, guards),
            "target": partial(_Target, library.operators["SetItem"]),
            "tick": guards.tick,
            "check_iterable": guards.check_iterable,
        }
        self._globals: dict[str, Any] = {
            "__builtins__": {},
            "math": MATH,
            **library.functions,
            **{guard_name(name): guard for name, guard in hidden.items()},
        }

    def prepare(self, program: str, inputs: int, outputs: int) -> Executable:
        """Compile a program once, for any number of executions. Both steps raise ProgramError.

        The statements become the body of a function, as they do in an exported solution.
        """
        tree = parse(program, self.dialect)
        add_guards(tree, self.guards)
        parameters = ", ".join([*input_names(inputs), *self.constants])
        results = "".join(f"{name}, " for name in output_names(outputs))
        module = ast.parse(f"def program({parameters}): return ({results})")
        assert isinstance(module.body[0], ast.FunctionDef)
        module.body[0].body[:0] = tree.body
        defined: dict[str, Function] = {}
        exec(compile_tree(module), self._globals, defined)
        return partial(self._execute, defined["program"])

    def _execute(self, function: Function, inputs: Sequence[Any]) -> Outputs:
        self.guards.reset()
        try:
            outputs = function(*map(plain_copy, (*inputs, *self.constants.values())))
            return tuple(map(self.guards.check_data, outputs))
        except LimitError as error:
            raise ProgramError(f"limit passed: {error}") from error
        except Exception as error:
            raise ProgramError(f"{type(error).__name__}: {error}") from error
