"""Parsing a program, and checking that it keeps to the subset of Python that the sandbox allows."""

import ast
import warnings
from types import CodeType

from g3p.errors import ProgramError
from g3p.sandbox.python.limits import MAX_NESTED_LOOPS, MAX_SYNTAX_DEPTH
from g3p.sandbox.python.numpy_dialect import NumpyDialect

_ALLOWED = (
    *(ast.Module, ast.Assign, ast.AugAssign, ast.Expr, ast.Delete, ast.Pass),
    *(ast.If, ast.For, ast.While, ast.Break, ast.Continue),
    *(ast.FunctionDef, ast.Return, ast.Lambda, ast.arguments, ast.arg, ast.Call, ast.keyword),
    *(ast.BoolOp, ast.BinOp, ast.UnaryOp, ast.Compare, ast.IfExp, ast.NamedExpr),
    *(ast.Name, ast.Constant, ast.Attribute, ast.Subscript, ast.Slice),
    *(ast.List, ast.Tuple, ast.Dict, ast.JoinedStr, ast.FormattedValue),
    *(ast.ListComp, ast.DictComp, ast.GeneratorExp, ast.comprehension),
    *(ast.boolop, ast.operator, ast.unaryop, ast.cmpop, ast.expr_context),
)
_NODE_DESCRIPTIONS = {
    "Import": "import",
    "ImportFrom": "import",
    "Set": "a set",
    "SetComp": "a set",
    "Starred": "unpacking with *",
    "ClassDef": "class",
    "AnnAssign": "an annotation",
}
_CONSTANTS = (int, float, bool, str, type(None))
_COMPILER_ERRORS = (SyntaxError, ValueError, RecursionError, MemoryError, OverflowError)


def parse(program: str, dialect: NumpyDialect | None = None) -> ast.Module:
    """Return the syntax tree, in plain Python. Raise ProgramError if the sandbox forbids it."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Evolved strings are full of unknown escapes.
            tree = ast.parse(program)
    except _COMPILER_ERRORS as error:
        raise _invalid(error) from None
    if dialect:
        dialect.translate(tree)
    pending: list[tuple[ast.AST, int, int, bool]] = [(tree, 0, 0, False)]
    while pending:
        node, depth, loops, in_function = pending.pop()
        loops += isinstance(node, ast.For | ast.While)
        if depth > MAX_SYNTAX_DEPTH or loops > MAX_NESTED_LOOPS:
            raise ProgramError("the program is nested too deeply")
        forbidden = _forbidden(node, in_function)
        if forbidden:
            line = f"line {node.lineno}: " if isinstance(node, ast.stmt | ast.expr) else ""
            raise ProgramError(f"{line}{forbidden} is not available to programs")
        in_function |= isinstance(node, ast.FunctionDef)
        pending += [(child, depth + 1, loops, in_function) for child in ast.iter_child_nodes(node)]
    return tree


def compile_tree(tree: ast.Module) -> CodeType:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return compile(tree, "<program>", "exec", dont_inherit=True)
    except _COMPILER_ERRORS as error:
        raise _invalid(error) from None


def _invalid(error: Exception) -> ProgramError:
    if isinstance(error, SyntaxError):
        return ProgramError(f"line {error.lineno or 1}: SyntaxError: {error.msg}")
    if isinstance(error, ValueError):
        return ProgramError(f"SyntaxError: {error}")
    return ProgramError("the program is nested too deeply")


def _forbidden(node: ast.AST, in_function: bool) -> str | None:
    match node:
        case ast.Name(id=name) | ast.arg(arg=name) | ast.FunctionDef(name=name) if name[:2] == "__":
            return f"the name {name}"
        case ast.Attribute(attr=name) if name.startswith(("_", "format")):
            return f"the attribute {name}"
        case ast.Attribute(ctx=ast.Store() | ast.Del()):
            return "changing an attribute"
        case ast.Constant(value=value) if type(value) not in _CONSTANTS:
            return f"the {type(value).__name__} literal"
        case ast.Return() if not in_function:
            return "return outside a function"
        case ast.keyword(arg=None):
            return "unpacking with **"
        case ast.Compare() if _compares_identity(node):
            return "`is` with anything but None, True or False"
    if isinstance(node, _ALLOWED):
        return None
    return _NODE_DESCRIPTIONS.get(type(node).__name__, type(node).__name__.lower())


def _compares_identity(node: ast.Compare) -> bool:
    """Return whether `is` has a right side other than None, True or False.

    Whether two equal numbers or strings are one object is up to the interpreter.
    """
    return any(
        isinstance(operator, ast.Is | ast.IsNot)
        and not (isinstance(right, ast.Constant) and type(right.value) in (bool, type(None)))
        for operator, right in zip(node.ops, node.comparators, strict=True)
    )
