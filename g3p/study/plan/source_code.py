"""Finding the statement that made a function or a class, and the outer names that it reads."""

import ast
import dis
import linecache
import sys
from collections.abc import Iterator
from contextlib import suppress
from types import CodeType, FunctionType
from typing import Any, TypeAlias

Statement: TypeAlias = ast.FunctionDef | ast.Lambda | ast.ClassDef

_LOADS = ("LOAD_NAME", "LOAD_GLOBAL", "LOAD_FROM_DICT_OR_GLOBALS")


def find_function(function: FunctionType) -> ast.FunctionDef | ast.Lambda | None:
    """Return its `def` or `lambda`, or None if Python has not kept the text."""
    code = function.__code__
    found = [
        node
        for node in _nodes_in(code.co_filename)
        if isinstance(node, ast.FunctionDef | ast.Lambda)
        and getattr(node, "name", "<lambda>") == code.co_name
        and min(n.lineno for n in (node, *getattr(node, "decorator_list", ())))
        == code.co_firstlineno
    ]
    if len(found) > 1:  # Lambdas on one line. Outer ones come first.
        found = [node for node in found if _encloses(node, code)][-1:]
    return found[0] if found else None


def _encloses(node: ast.FunctionDef | ast.Lambda, code: CodeType) -> bool:
    """Return whether all of the code lies in the node's body. Python 3.10 cannot tell."""
    spans = [span for span in getattr(code, "co_positions", tuple)() if span[3]]
    body: Any = node.body
    return bool(spans) and all(
        (body.lineno, body.col_offset) <= (line, column)
        and (end_line, end_column) <= (body.end_lineno, body.end_col_offset)
        for line, end_line, column, end_column in spans
    )


def find_class(cls: type) -> ast.ClassDef | None:
    """Return its `class` statement. `inspect` finds none in a notebook, whose cells are no file."""

    def named_in(file: str) -> list[ast.ClassDef]:
        nodes = _nodes_in(file)
        return [n for n in nodes if isinstance(n, ast.ClassDef) and n.name == cls.__name__]

    for code in (method.__code__ for method in _methods(cls)):
        for node in named_in(code.co_filename):
            if node.lineno <= code.co_firstlineno <= (node.end_lineno or 0):
                return node
    cells = [name for name, entry in linecache.cache.items() if entry[1:2] == (None,)]
    file = getattr(sys.modules.get(cls.__module__), "__file__", None)
    found = [node for name in ([file] if file else cells) for node in named_in(name)]
    return found[-1] if found else None


def _nodes_in(file: str) -> list[ast.AST]:
    with suppress(SyntaxError, ValueError):
        return list(ast.walk(ast.parse("".join(linecache.getlines(file)))))
    return []


def _methods(cls: type) -> list[FunctionType]:
    """Return the functions in the class's own body, and none that a decorator added."""
    members = (getattr(item, "__func__", item) for item in vars(cls).values())
    return [
        member
        for member in members
        if isinstance(member, FunctionType)
        and member.__qualname__.startswith(f"{cls.__qualname__}.")
        and member.__code__.co_filename != "<string>"
        and not hasattr(member, "__wrapped__")
    ]


def scope_of(value: FunctionType | type) -> dict[str, Any]:
    """Return what the outer names of a function or a class stand for now."""
    scope: dict[str, Any] = {}
    if isinstance(value, type):
        scope |= getattr(sys.modules.get(value.__module__), "__dict__", {})
    functions = _methods(value) if isinstance(value, type) else [value]
    for function in functions:
        scope |= function.__globals__
    for function in functions:
        cells = zip(function.__code__.co_freevars, function.__closure__ or (), strict=True)
        for name, cell in cells:
            with suppress(ValueError):  # The variable has no value yet.
                scope[name] = cell.cell_contents
    return scope | {base.__name__: base for base in getattr(value, "__bases__", ())}


def outer_names(code: CodeType) -> Iterator[tuple[str, bool]]:
    """Yield each outer name that the code reads, and whether it does so only once it is called."""
    own = set()
    for instruction in dis.get_instructions(code):
        operation, name = instruction.opname, instruction.argval
        if operation == "STORE_NAME":
            own.add(name)
        elif operation in _LOADS and name not in own and not name.startswith("__"):
            yield name, operation != "LOAD_NAME"
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from outer_names(constant)
