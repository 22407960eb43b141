"""The sandbox: its settings, and running one program."""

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

if TYPE_CHECKING:
    from g3p.sandbox.native.engine import NativeEngine

ENGINES = ("auto", "native", "python")


class NotCoveredError(G3PError):
    """The native engine was asked for, and does not cover a valid program."""

    def __init__(self, reason: str, program: str) -> None:
        super().__init__(
            f"the native engine does not cover this program ({reason}); "
            f"the engine `auto` would hand it to the Python engine:\n{program}"
        )


class Sandbox:
    """Runs programs that read `in0, in1, ...` and leave their outputs in `res0, res1, ...`."""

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
        """The program's outputs on those inputs. Raises ProgramError if it fails."""
        inputs = _plain_copies(inputs)
        return self._with_limits(self._limits_for(inputs))._run(program, inputs, outputs)

    def fitted_to(self, *sets: Cases) -> "Sandbox":
        """This sandbox, with its length limit raised to twice the longest value in the cases."""
        rows = chain.from_iterable(chain(cases.inputs, cases.outputs) for cases in sets)
        return self._with_limits(self._limits_for(chain.from_iterable(rows)))

    def python_engine(self) -> PythonEngine:
        return PythonEngine(self._limits, self.constants, self.helpers.functions)

    def native_engine(self, inputs: int, outputs: int) -> "NativeEngine":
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
        """Limits that admit the values. Raises InputError for an integer that is too wide."""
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
