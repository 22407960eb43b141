"""A program as a standalone module, and back."""

import ast
import builtins
import inspect
import math
import sys
import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from g3p.errors import ProgramError
from g3p.problems.cases import Cases
from g3p.sandbox import protected
from g3p.sandbox.definitions import names_in, needed_statements
from g3p.sandbox.library import PROTECTED
from g3p.sandbox.limits import MAX_SYNTAX_DEPTH
from g3p.sandbox.python_engine import input_names, output_names
from g3p.sandbox.sandbox import Sandbox
from g3p.sandbox.syntax import parse

_FRAMES_PER_LEVEL = 8  # What `ast.unparse` and a transformer need, at most.
_WIDTH = 100


def export(program: str, cases: Cases, sandbox: Sandbox) -> str:
    """A module whose `solve(in0, ...)` returns the bare output, or a tuple of several."""
    inputs, outputs = input_names(len(cases.input_types)), output_names(len(cases.output_types))
    header = f"def solve({', '.join(inputs)}):"
    try:
        sandbox.python_engine().prepare(program, len(inputs), len(outputs))
    except ProgramError as error:
        quoted = "".join(f"    # {line!r}\n" for line in program.splitlines())
        return f"{header}\n{quoted}    raise SyntaxError({str(error)!r})\n"
    with _deep_recursion():
        function = _function(f"{header} return {', '.join(outputs)}")
        function.body[:0] = parse(program).body
        _Tidier(function, sandbox).visit(function)
        used = names_in(function)
        lists = [n for n, kind in zip(inputs, cases.input_types, strict=True) if "list" in kind]
        copies = [f"{n} = list({n})" for n in lists if n in used and _may_change_a_list(function)]
        constants = [_constant(n, value) for n, value in sandbox.constants.items() if n in used]
        function.body[:0] = ast.parse("\n".join([*copies, *constants])).body
        own = names_in(function, ast.Store) | set(inputs)
        sections = [*_definitions(used - own, sandbox), _unparse(function)]
    return "\n\n\n".join(sections) + "\n"


def program_of(text: str, helpers: tuple[str, ...] = ()) -> str:
    """The statements to run in the sandbox, given those or a module with a `solve` function.

    A module's `math`, protected helpers and user's `helpers` are left to the sandbox to supply.
    """
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            module = ast.parse(text)
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return text  # The sandbox says what is wrong with it.
    solvers = [s for s in module.body if isinstance(s, ast.FunctionDef) and s.name == "solve"]
    if not solvers:
        return text
    solve = solvers[-1]
    supplied = {*helpers, "math", *_unchanged_helpers(module)}
    rest = [s for s in module.body if s is not solve and not _defines(s, supplied)]
    preamble = needed_statements(ast.Module(rest, []), names_in(solve))
    returns = [node for node in ast.walk(solve) if isinstance(node, ast.Return)]
    several = returns[-1].value if returns else None
    outputs = ", ".join(output_names(len(several.elts) if isinstance(several, ast.Tuple) else 1))
    parameters = [parameter.arg for parameter in solve.args.args]
    inputs = input_names(len(parameters))
    with _deep_recursion():
        if parameters == inputs and returns == solve.body[-1:] and several is not None:
            # Without the call, which would count as a loop iteration.
            body, result = solve.body[:-1], ast.unparse(several)
        else:
            body, result = [solve], f"solve({', '.join(inputs)})"
        lines = [ast.unparse(statement) for statement in (*preamble, *body)]
    return "\n".join([*lines, f"{outputs} = {result}"])


@contextmanager
def _deep_recursion() -> Iterator[None]:
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(limit + _FRAMES_PER_LEVEL * MAX_SYNTAX_DEPTH)
    try:
        yield
    finally:
        sys.setrecursionlimit(limit)


def _function(source: str) -> ast.FunctionDef:
    function = ast.parse(source).body[0]
    assert isinstance(function, ast.FunctionDef)
    return function


def _plain_helper(name: str) -> str:
    """A protected helper's source, without its annotations."""
    function = _function(inspect.getsource(getattr(protected, name)))
    function.returns = None
    for parameter in function.args.args:
        parameter.annotation = None
    return ast.unparse(function)


def _unchanged_helpers(module: ast.Module) -> set[str]:
    functions = [s for s in module.body if isinstance(s, ast.FunctionDef) and s.name in PROTECTED]
    return {f.name for f in functions if ast.unparse(f) == _plain_helper(f.name)}


def _defines(statement: ast.stmt, names: set[str]) -> bool:
    return bool(needed_statements(ast.Module([statement], []), names)) and isinstance(
        statement, ast.FunctionDef | ast.Import | ast.ImportFrom
    )


def _definitions(names: set[str], sandbox: Sandbox) -> list[str]:
    """The imports and helpers behind those names."""
    theirs = names & sandbox.helpers.functions.keys()
    lines = sandbox.helpers.source.split("\n")
    statements = needed_statements(ast.parse(sandbox.helpers.source), theirs)
    spans = {(min(n.lineno for n in _located(s)), s.end_lineno) for s in statements}
    sections = ["\n".join(lines[first - 1 : last]) for first, last in sorted(spans)]
    if "math" in names - theirs and "import math" not in sections:
        sections.insert(0, "import math")
    return sections + [_plain_helper(name) for name in PROTECTED if name in names - theirs]


def _located(statement: ast.stmt) -> list[ast.stmt | ast.expr]:
    return [statement, *getattr(statement, "decorator_list", ())]


def _constant(name: str, value: Any) -> str:
    return f"{name} = {ast.unparse(_literal(value))}"


def _literal(value: Any) -> ast.expr:
    """`repr` would write an infinity as a name."""
    if type(value) is dict:
        return ast.Dict([_literal(key) for key in value], [_literal(v) for v in value.values()])
    if type(value) in (list, tuple):
        return (ast.List if type(value) is list else ast.Tuple)([_literal(v) for v in value])
    return ast.Constant(value)


def _unparse(function: ast.FunctionDef) -> str:
    """The function's text, with long tables of numbers wrapped."""
    lines = []
    for line in ast.unparse(function).split("\n"):
        name, equals, table = line.partition(" = [")
        if len(line) > _WIDTH and equals and not table.strip("0123456789.e-, ]"):
            indent = name[: len(name) - len(name.lstrip())]
            inner = indent + "    "
            rows = textwrap.wrap(table[:-1], _WIDTH, initial_indent=inner, subsequent_indent=inner)
            lines += [name + equals, *rows, f"{indent}]"]
        else:
            lines.append(line)
    return "\n".join(lines)


def _may_change_a_list(function: ast.FunctionDef) -> bool:
    for node in ast.walk(function):
        match node:
            case ast.AugAssign() | ast.Attribute() | ast.Subscript(ctx=ast.Store() | ast.Del()):
                return True
            case ast.Expr(ast.Call()):
                return True
    return False


class _Tidier(ast.NodeTransformer):
    """Writes `int(3.0)` as `3` and `str()` as `''`, and drops variables that are never read."""

    def __init__(self, function: ast.FunctionDef, sandbox: Sandbox) -> None:
        self.top_level = set(function.body)
        parameters = {node.arg for node in ast.walk(function) if isinstance(node, ast.arg)}
        functions = {node.name for node in ast.walk(function) if isinstance(node, ast.FunctionDef)}
        self.rebound = names_in(function, ast.Store) | parameters | functions
        self.rebound |= {*sandbox.constants, *sandbox.helpers.functions}
        self.read = names_in(function, ast.Load, ast.Del).union(
            *(names_in(n.target) for n in ast.walk(function) if isinstance(n, ast.AugAssign))
        )

    def visit_Call(self, node: ast.Call) -> ast.AST:
        self.generic_visit(node)
        match node:
            case ast.Call(ast.Name(name), arguments, []) if name not in self.rebound:
                match name, arguments:
                    case "int", [ast.Constant(float(number))] if math.isfinite(number):
                        return ast.Constant(int(number))
                    case "bool" | "float" | "int" | "str", []:
                        return ast.Constant(getattr(builtins, name)())
        return node

    def visit_Assign(self, node: ast.Assign) -> ast.AST | None:
        self.generic_visit(node)
        match node:
            case ast.Assign([ast.Name(name)], ast.Constant() | ast.List([])):
                if name not in self.read and node in self.top_level:
                    return None
        return node
