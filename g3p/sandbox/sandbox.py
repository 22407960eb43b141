"""`Sandbox`, which holds the limits and constants, and runs one program on either engine."""

import keyword
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from dataclasses import replace
from itertools import chain
from typing import TYPE_CHECKING, Any

from g3p.errors import G3PError, InputError, ProgramError, did_you_mean
from g3p.problems.cases import Cases
from g3p.sandbox.helpers import Helpers
from g3p.sandbox.native import COMPILED
from g3p.sandbox.python.engine import Outputs, PythonEngine
from g3p.sandbox.python.guards import CONTAINERS, count_items, plain_copy
from g3p.sandbox.python.limits import NATIVE_INTEGER_BITS, LimitError, Limits
from g3p.sandbox.python.numpy_dialect import NumpyDialect

if TYPE_CHECKING:
    from g3p.sandbox.native.engine import NativeEngine

ENGINES = ("auto", "native", "python")


class NotCoveredError(G3PError):
    """The engine is set to "native", and a valid program uses Python that it does not cover."""

    def __init__(self, reason: str, program: str) -> None:
        super().__init__(
            f"the native engine does not cover this program ({reason}); "
            f"the engine `auto` would hand it to the Python engine:\n{program}"
        )


class Sandbox:
    """Runs Python programs within limits on their work and memory.

    A program reads its inputs from `in0, in1, ...` and leaves its outputs in `res0, res1, ...`.

    Args:
        engine: "native" for the compiled engine, "python" for CPython with guards, or "auto" for
            the native one wherever it covers the program. All give the same results.
        max_loops: The most loop iterations and calls of the program's own functions, together, in
            one execution.
        max_length: The greatest length of a string or list. It is raised to twice the longest input
            or constant if that is more.
        integer_bits: The width of signed integers; overflow fails the execution. More than 64 needs
            the Python engine.
        loop_break: The value of `loopBreakConst`, with which PonyGE2's grammars bound their loops.
        constants: Values that programs may read, by name.
        helpers: The user's own functions and constants, from `Helpers.read`.

    Raises:
        InputError: An argument is out of range, or the native engine is asked for and unavailable.

    Example:
        >>> import g3p
        >>> sandbox = g3p.Sandbox(max_loops=10, constants={"base": 100})
        >>> sandbox.run("res0 = base + sum(in0)", [[1, 2, 3]])
        (106,)
    """

    _dialect: NumpyDialect | None = None

    def __init__(
        self,
        engine: str = "auto",
        *,
        max_loops: int = 1000,
        max_length: int = 1000,
        integer_bits: int = NATIVE_INTEGER_BITS,
        loop_break: int = 500,
        constants: Mapping[str, Any] | None = None,
        helpers: Helpers | None = None,
    ) -> None:
        if engine not in ENGINES:
            hint = did_you_mean(str(engine), ENGINES)
            raise InputError(f"engine must be auto, native or python, not {engine!r}.{hint}")
        self._limits = Limits(max_loops, max_length, integer_bits)
        native_available = COMPILED and integer_bits == NATIVE_INTEGER_BITS
        if engine == "native" and not native_available:
            raise InputError(
                f"the native engine's integers have {NATIVE_INTEGER_BITS} bits, not {integer_bits}"
                if COMPILED
                else "the native engine is missing, as g3p was installed without a C compiler"
            )
        self.engine = engine if native_available else "python"
        self.helpers = helpers or Helpers()
        given = {**(constants or {}), **self.helpers.constants}
        for name in (*given, *self.helpers.functions):
            reserved = keyword.iskeyword(name) or re.fullmatch(r"(in|res)\d+|__.*", name)
            if reserved or not name.isidentifier():
                raise InputError(f"{name!r} cannot be the name of a constant or a helper")
        # PonyGE2's grammars guard their own loops with these two.
        self.constants = {"loopBreak": 0, "loopBreakConst": loop_break, **given}
        self.constants = dict(
            zip(self.constants, _plain_copies(self.constants.values()), strict=True)
        )
        self._limits = self._limits_for(self.constants.values())

    def run(self, program: str, inputs: Sequence[Any] = (), outputs: int = 1) -> Outputs:
        """Run a program once, and return the tuple of its outputs.

        Args:
            program: Python statements.
            inputs: The values of in0, in1, ... The program gets copies.
            outputs: How many of res0, res1, ... to return.

        Raises:
            ProgramError: The program is invalid, raises an exception, or exceeds a limit.
            InputError: An input is of a type that programs cannot hold, or too wide an integer.

        Example:
            >>> import g3p
            >>> g3p.Sandbox().run("res0, res1 = divmod(in0, in1)", [17, 5], outputs=2)
            (3, 2)
        """
        inputs = _plain_copies(inputs)
        return self._with_limits(self._limits_for(inputs))._run(program, inputs, outputs)

    def fitted_to(self, *sets: Cases) -> "Sandbox":
        """Return a sandbox whose length limit is at least twice the longest value in the cases.

        Args:
            *sets: The sets of cases that programs will run on.

        Example:
            >>> import g3p
            >>> from g3p.problems import load_problem
            >>> sandbox = g3p.Sandbox(max_length=5).fitted_to(load_problem("fizz-buzz").train)
            >>> sandbox.run("res0 = 'FizzBuzz' * 2")
            ('FizzBuzzFizzBuzz',)
        """
        rows = chain.from_iterable(chain(cases.inputs, cases.outputs) for cases in sets)
        return self._with_limits(self._limits_for(chain.from_iterable(rows)))

    def python_engine(self) -> PythonEngine:
        """Return a new Python engine with this sandbox's limits, constants and helpers."""
        return PythonEngine(self._limits, self.constants, self.helpers.functions, self._dialect)

    def native_engine(self, inputs: int, outputs: int) -> "NativeEngine":
        """Return a new native engine, for use by one thread.

        Args:
            inputs: The number of inputs that its programs have.
            outputs: The number of outputs.
        """
        from g3p.sandbox.native.engine import NativeEngine

        return NativeEngine(self.python_engine(), inputs, outputs)

    def _run(self, program: str, inputs: Sequence[Any], outputs: int) -> Outputs:
        refusal = None
        if self.engine != "python":
            native = self.native_engine(len(inputs), outputs)
            results = native.run(program, inputs)
            if results is not None:
                return results
            refusal = native.refusal
        # The native engine only knows that a program failed, so the Python engine says why.
        executable = self.python_engine().prepare(program, len(inputs), outputs)
        if refusal and self.engine == "native":
            raise NotCoveredError(refusal, program)
        results = executable(inputs)
        if self.engine != "python" and not refusal:
            raise ProgramError("the program failed on the native engine alone")
        return results

    def _with_limits(self, limits: Limits) -> "Sandbox":
        if limits == self._limits:
            return self
        other = copy(self)
        other._limits = limits
        return other

    def _limits_for(self, values: Iterable[Any]) -> Limits:
        """Return limits that admit the values. Raise InputError for too wide an integer."""
        longest, bound = 0, 2 ** (self._limits.integer_bits - 1)
        pending = list(values)
        while pending:
            value = pending.pop()
            if type(value) is int and not -bound <= value < bound:
                raise InputError(
                    f"an integer in the cases or constants needs {value.bit_length() + 1} bits, "
                    f"but integer_bits is {self._limits.integer_bits}"
                )
            if type(value) is str:
                longest = max(longest, len(value))
            elif type(value) in CONTAINERS:
                longest = max(longest, _items_in(value))
                pending += value.items() if type(value) is dict else value
        if 2 * longest <= self._limits.max_length:
            return self._limits
        return replace(self._limits, max_length=2 * longest)


def with_dialect(sandbox: Sandbox, names: Iterable[str], cases: Cases | None) -> Sandbox:
    """Return a sandbox in which those of `x` and `np` are NumPy's, unless the user defines them."""
    if not (free := {name for name in names if not defines(sandbox, name)}):
        return sandbox
    other = copy(sandbox)
    other._dialect = NumpyDialect.of(free, cases)
    return other


def dialect_of(sandbox: Sandbox) -> NumpyDialect | None:
    return sandbox._dialect


def defines(sandbox: Sandbox, name: str) -> bool:
    return name in sandbox.constants or name in sandbox.helpers.callables


def _items_in(container: Any) -> int:
    try:
        return count_items(container, math.inf)
    except LimitError as error:
        raise InputError(f"in the cases or constants, {error}") from None


def _plain_copies(values: Iterable[Any]) -> list[Any]:
    try:
        return [plain_copy(value) for value in values]
    except TypeError as error:
        raise InputError(str(error)) from None
    except RecursionError:
        raise InputError("an input or a constant contains itself") from None
