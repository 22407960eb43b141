"""Turning a module with a `solve` function, such as an exported one, into a sandbox program."""

import ast
import warnings

from g3p.errors import InputError
from g3p.problems.cases import Cases
from g3p.problems.readers.roles import describe_shape
from g3p.sandbox.export.definitions import free_names, needed_statements
from g3p.sandbox.export.module import deep_recursion, protected_source
from g3p.sandbox.python.engine import input_names, output_names
from g3p.sandbox.python.library import PROTECTED
from g3p.sandbox.sandbox import Sandbox


def program_from_module(text: str, cases: Cases, sandbox: Sandbox, path: str | None = None) -> str:
    """Return statements for the sandbox that do what the module's `solve` does.

    A text without `solve` is returned unchanged. The sandbox supplies `math`, the protected
    functions
    and the user's helpers, so their definitions are left out.
    """
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            module = ast.parse(text).body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return text  # The sandbox says what is wrong with it.
    functions = {s.name: s for s in module if isinstance(s, ast.FunctionDef)}
    if "solve" not in functions:
        return text
    solve = functions["solve"]
    inputs, outputs = input_names(len(cases.input_types)), output_names(len(cases.output_types))
    _require_shape(solve, len(inputs), len(outputs), path)
    with deep_recursion():
        unchanged = (
            name
            for name in functions.keys() & PROTECTED
            if ast.unparse(functions[name]) == protected_source(name)
        )
        supplied = {"math", "solve", *unchanged, *sandbox.helpers.functions}
        preamble = needed_statements(module, free_names(solve), supplied)
        body, result = _inlined(solve, inputs) or ([solve], f"solve({', '.join(inputs)})")
        lines = [ast.unparse(statement) for statement in (*preamble, *body)]
    return "\n".join([*lines, f"{', '.join(outputs)} = {result}"])


def _returns(solve: ast.FunctionDef) -> list[ast.Return]:
    return [node for node in ast.walk(solve) if isinstance(node, ast.Return)]


def _inlined(solve: ast.FunctionDef, inputs: list[str]) -> tuple[list[ast.stmt], str] | None:
    """Return the body and the returned expression, or None if `solve` cannot be inlined.

    Inlining saves a call, which would count as a loop iteration.
    """
    parameters, returns = [parameter.arg for parameter in solve.args.args], _returns(solve)
    plain = parameters == inputs and returns == solve.body[-1:] and "solve" not in free_names(solve)
    if plain and returns[0].value is not None:
        return solve.body[:-1], ast.unparse(returns[0].value)
    return None


def _require_shape(solve: ast.FunctionDef, inputs: int, outputs: int, path: str | None) -> None:
    max_arguments = len(solve.args.posonlyargs) + len(solve.args.args)
    mismatch = None
    if inputs < max_arguments - len(solve.args.defaults) or (
        inputs > max_arguments and not solve.args.vararg
    ):
        mismatch = f"takes {max_arguments} argument{'s' * (max_arguments != 1)}"
    match solve.body[-1]:
        case ast.Return(ast.Tuple(items)) if len(items) != outputs:
            mismatch = mismatch or f"returns a tuple of {len(items)}"
    if mismatch:
        raise InputError(
            f"solve {mismatch}, but the cases have {describe_shape((inputs, outputs))}. "
            "--output names the columns that are outputs",
            path,
            solve.lineno,
        )
