"""Turning a module with a `solve` function, such as an exported one, into a sandbox program."""

import ast
import warnings

from g3p.errors import InputError
from g3p.problems.cases import Cases
from g3p.problems.readers.roles import describe_shape
from g3p.sandbox.export.definitions import free_names, names_in, needed_statements
from g3p.sandbox.export.module import deep_recursion, protected_source
from g3p.sandbox.python.engine import input_names, output_names
from g3p.sandbox.python.library import PROTECTED
from g3p.sandbox.python.numpy_dialect import NUMPY, TABLE
from g3p.sandbox.sandbox import Sandbox, dialect_of, with_dialect


def program_from_module(text: str, cases: Cases, sandbox: Sandbox, path: str | None = None) -> str:
    """Return statements for the sandbox that do what the module's `solve` does.

    A text without `solve` is only translated from the NumPy dialect. The sandbox supplies `math`,
    the protected functions and the user's helpers, so their definitions are left out.
    """
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            module = ast.parse(text).body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return text  # The sandbox says what is wrong with it.
    functions = {s.name: s for s in module if isinstance(s, ast.FunctionDef)}
    if "solve" not in functions:
        return _in_plain_python(text, ast.Module(module, []), cases, sandbox)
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
        targets = ", ".join(outputs)
        called = ast.parse(f"{targets} = solve({', '.join(inputs)})").body
        body = _inlined(solve, inputs, targets) or [solve, *called]
        return "\n".join(ast.unparse(statement) for statement in (*preamble, *body))


def _in_plain_python(text: str, tree: ast.Module, cases: Cases, sandbox: Sandbox) -> str:
    """Translate the NumPy dialect, if the program reads its names without ever binding them."""
    parameters = {node.arg for node in ast.walk(tree) if isinstance(node, ast.arg)}
    names = {TABLE, NUMPY} & names_in(tree) - names_in(tree, ast.Store) - parameters
    if not (dialect := dialect_of(with_dialect(sandbox, names, cases))):
        return text
    dialect.translate(tree)
    with deep_recursion():
        return ast.unparse(tree)


def _inlined(solve: ast.FunctionDef, inputs: list[str], targets: str) -> list[ast.stmt] | None:
    """Return the body with assignments for its returns, or None if `solve` cannot be inlined.

    Inlining saves a call, which would count as a loop iteration and need the Python engine.
    """
    if [parameter.arg for parameter in solve.args.args] != inputs or "solve" in free_names(solve):
        return None
    body = _with_assignments(solve.body, targets)
    nodes = (node for statement in body or () for node in ast.walk(statement))
    return None if any(isinstance(node, ast.Return) for node in nodes) else body


def _with_assignments(block: list[ast.stmt], targets: str) -> list[ast.stmt] | None:
    """Assign what the block's last statement returns; None unless it returns on every branch."""
    match block:
        case [*before, ast.Return(ast.expr() as value)]:
            return [*before, *ast.parse(f"{targets} = {ast.unparse(value)}").body]
        case [*before, ast.If(test, body, orelse)]:
            first, second = _with_assignments(body, targets), _with_assignments(orelse, targets)
            return [*before, ast.If(test, first, second)] if first and second else None
    return None


def _require_shape(solve: ast.FunctionDef, inputs: int, outputs: int, path: str | None) -> None:
    max_arguments = len(solve.args.posonlyargs) + len(solve.args.args)
    mismatch = None
    if inputs < max_arguments - len(solve.args.defaults) or (
        inputs > max_arguments and not solve.args.vararg
    ):
        mismatch = f"takes {max_arguments} argument{'s' * (max_arguments != 1)}"
    last = solve.body[-1]
    while isinstance(last, ast.If):
        last = last.body[-1]
    match last:
        case ast.Return(ast.Tuple(items)) if len(items) != outputs:
            mismatch = mismatch or f"returns a tuple of {len(items)}"
    if mismatch:
        raise InputError(
            f"solve {mismatch}, but the cases have {describe_shape((inputs, outputs))}. "
            "--output names the columns that are outputs",
            path,
            solve.lineno,
        )
