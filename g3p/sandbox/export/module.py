"""Exporting a program as a standalone module."""

import ast
import inspect
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from g3p.errors import ProgramError
from g3p.problems.cases import Cases
from g3p.sandbox.export.definitions import future_imports, names_in, needed_statements
from g3p.sandbox.python import protected
from g3p.sandbox.python.engine import input_names, output_names
from g3p.sandbox.python.library import PROTECTED
from g3p.sandbox.python.limits import MAX_SYNTAX_DEPTH
from g3p.sandbox.python.syntax import parse
from g3p.sandbox.sandbox import Sandbox, dialect_of

_FRAMES_PER_LEVEL = 8  # What `ast.unparse` and a transformer need, at most.


def export(program: str, cases: Cases, sandbox: Sandbox) -> str:
    """Return a module's source, whose `solve(in0, ...)` returns the output, or a tuple of them."""
    from g3p.sandbox.export.formatting import source
    from g3p.sandbox.export.tidying.passes import tidy

    inputs, outputs = input_names(len(cases.input_types)), output_names(len(cases.output_types))
    header = f"def solve({', '.join(inputs)}):"
    try:
        sandbox.python_engine().prepare(program, len(inputs), len(outputs))
    except ProgramError as error:
        quoted = "".join(f"    # {line!r}\n" for line in program.splitlines())
        return f"{header}\n{quoted}    raise SyntaxError({str(error)!r})\n"
    with deep_recursion():
        function = _function(f"{header} return {', '.join(outputs)}")
        function.body[:0] = parse(program, dialect_of(sandbox)).body
        types = dict(zip(inputs, cases.input_types, strict=True))
        changed = tidy(function, types, sandbox)
        used = names_in(function)
        copies = _input_copies({name: types[name] for name in inputs if name in changed & used})
        constants = [_constant(n, value) for n, value in sandbox.constants.items() if n in used]
        function.body[:0] = ast.parse("\n".join([*copies, *constants])).body
        own = names_in(function, ast.Store) | set(inputs)
        sections = [*_definitions(used - own, sandbox), source(function)]
    return "\n\n\n".join(sections) + "\n"


@contextmanager
def deep_recursion() -> Iterator[None]:
    """Raise the recursion limit enough to walk the deepest program that the sandbox accepts."""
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


def protected_source(name: str) -> str:
    """Return a protected function's source, without its annotations."""
    function = _function(inspect.getsource(getattr(protected, name)))
    function.returns = None
    for parameter in function.args.args:
        parameter.annotation = None
    return ast.unparse(function)


def _definitions(names: set[str], sandbox: Sandbox) -> list[str]:
    """Return the source of the imports and functions that define those names."""
    helpers = names & sandbox.helpers.functions.keys()
    module, lines = ast.parse(sandbox.helpers.source).body, sandbox.helpers.source.split("\n")
    statements = needed_statements(module, helpers)
    spans = {(min(n.lineno for n in _with_decorators(s)), s.end_lineno) for s in statements}
    sections = ["\n".join(lines[first - 1 : last]) for first, last in sorted(spans)]
    supplied = [protected_source(name) for name in PROTECTED if name in names - helpers]
    needs_math = "math" in names - helpers or any("math." in source for source in supplied)
    if needs_math and "import math" not in sections:
        sections.insert(0, "import math")
    if statements:
        sections[:0] = map(ast.unparse, future_imports(module))
    return sections + supplied


def _with_decorators(statement: ast.stmt) -> list[ast.stmt | ast.expr]:
    return [statement, *getattr(statement, "decorator_list", ())]


def _constant(name: str, value: Any) -> str:
    return f"{name} = {ast.unparse(_literal(value))}"


def _literal(value: Any) -> ast.expr:
    """Return the value as a syntax tree. `repr` would write an infinity as the name `inf`."""
    if type(value) is dict:
        return ast.Dict([_literal(key) for key in value], [_literal(v) for v in value.values()])
    if type(value) in (list, tuple):
        return (ast.List if type(value) is list else ast.Tuple)([_literal(v) for v in value])
    return ast.Constant(value)


def _input_copies(types: dict[str, str]) -> list[str]:
    """Return statements that copy the lists among those inputs, so that the caller's stay whole."""
    depths = {name: kind.count("list") for name, kind in types.items()}
    return [f"{name} = {_copy(name, depth)}" for name, depth in depths.items() if depth]


def _copy(name: str, depth: int) -> str:
    return f"list({name})" if depth == 1 else f"[{_copy('row', depth - 1)} for row in {name}]"
