"""Running the passes that tidy a function, until nothing changes or the work allowed is done."""

import ast
from collections.abc import Mapping
from functools import partial

from g3p.sandbox.export.definitions import names_in
from g3p.sandbox.export.tidying import statements
from g3p.sandbox.export.tidying.dead_code import remove_dead_code
from g3p.sandbox.export.tidying.effects import changed_in_place, growable_variables, is_first_order
from g3p.sandbox.export.tidying.expressions import ConstantFolder, simplified
from g3p.sandbox.export.tidying.flow import entry_scope, scopes
from g3p.sandbox.export.tidying.inference import Scope, type_of_value
from g3p.sandbox.export.tidying.logic import condition, truth
from g3p.sandbox.export.tidying.loops import UNUSED
from g3p.sandbox.export.tidying.nodes import parameters
from g3p.sandbox.sandbox import Sandbox

MAX_ROUNDS = 20
# A round's work is the sum of the depths of all nodes, since rules look down from each node.
MAX_WORK = 150_000
# The builtins that a rule may bring into a program.
_INTRODUCED = frozenset({"bool", "chr", "len", "list", "ord", "range"})
_SHADOWED = "\N{MIDDLE DOT}shadowed"  # A suffix that no grammar gives a name.


def tidy(function: ast.FunctionDef, inputs: Mapping[str, str], sandbox: Sandbox) -> set[str]:
    """Tidy the function in place, and return the inputs whose lists it may change.

    `inputs` maps each parameter to its type. The function's last statement is its only `return`.
    """
    folder = ConstantFolder()
    builtins = {*folder.engine.library.functions, "math"}
    own = {*_bound_names(function), *sandbox.constants, *sandbox.helpers.functions}
    # Rules know builtins by name, so a variable or helper with such a name gets another meanwhile.
    shadowed = own & builtins | {UNUSED} & names_in(function, ast.Load)
    aliases = {name: name + _SHADOWED for name in shadowed}
    _rename(function, aliases)
    given = _given_scope(inputs, sandbox, aliases)
    rounds = min(MAX_ROUNDS, MAX_WORK // _work(function))
    functions = builtins - {"math"} | given.helpers
    if rounds and not shadowed & {*_INTRODUCED, UNUSED} and is_first_order(function, functions):
        mutable = set(_rewrite(function, given, folder, rounds).mutable)
    else:
        _remove_unread_literals(folder.visit(function) if rounds else function)
        updates = any(isinstance(node, ast.AugAssign) for node in ast.walk(function))
        mutable = set(inputs if updates or any(changed_in_place(function, given.helpers)) else ())
    _rename(function, {alias: name for name, alias in aliases.items()})
    return mutable & inputs.keys()


def _rewrite(function: ast.FunctionDef, given: Scope, folder: ConstantFolder, rounds: int) -> Scope:
    """Apply every pass, and return the scope at the function's start."""
    entry = entry_scope(function, given)

    def known() -> dict[ast.stmt, Scope]:
        return dict(scopes(function.body, entry))

    statements.apply(function, known(), statements.expanded_update)
    before = ""
    for _ in range(rounds):
        statements.apply(
            function,
            _simplify_expressions(function, entry, folder),
            statements.needless_assignment,
            statements.separate_assignments,
            statements.decided_branch,
            statements.plain_branches,
            statements.returned_condition,
        )
        remove_dead_code(function, known())
        function.body = statements.return_early(function.body, known())
        if before == (before := ast.dump(function)):
            break
        entry = entry_scope(function, given)
    growable = growable_variables(function).difference(given.types)
    appended = partial(statements.appended, growable=growable)
    statements.apply(function, known(), statements.augmented, appended)
    statements.unfold_conditionals(function, entry)
    return entry


def _simplify_expressions(
    function: ast.FunctionDef, entry: Scope, folder: ConstantFolder
) -> dict[ast.stmt, Scope]:
    """Simplify each statement's own expressions in place, and return the statements' scopes."""
    found = {}
    for statement, scope in scopes(function.body, entry):
        found[statement] = scope
        for field, child in ast.iter_fields(statement):
            if field == "targets":
                setattr(statement, field, [simplified(target, scope, folder) for target in child])
            elif isinstance(child, ast.expr):
                plainer = simplified(child, scope, folder)
                setattr(statement, field, condition(plainer) if field == "test" else plainer)
    return found


def _given_scope(inputs: Mapping[str, str], sandbox: Sandbox, aliases: Mapping[str, str]) -> Scope:
    constants = {aliases.get(name, name): value for name, value in sandbox.constants.items()}
    types = {**inputs, **{name: type_of_value(value) for name, value in constants.items()}}
    return Scope(
        types,
        helpers=frozenset(aliases.get(name, name) for name in sandbox.helpers.functions),
        lengths={name: len(v) for name, v in constants.items() if type(v) in (list, str)},
        bound=frozenset(types),
        minimums={name: value for name, value in constants.items() if type(value) is int},
    )


def _remove_unread_literals(function: ast.FunctionDef) -> None:
    """Remove `name = literal` where nothing reads the name. This needs no analysis."""
    updated = [node.target for node in ast.walk(function) if isinstance(node, ast.AugAssign)]
    read = names_in(function, ast.Load, ast.Del).union(*map(names_in, updated))

    def is_needed(statement: ast.stmt) -> bool:
        match statement:
            case ast.Assign([ast.Name(name)], value) if name not in read:
                return truth(value) is None  # Only a literal's truth is known.
        return True

    function.body = list(filter(is_needed, function.body))


def _bound_names(function: ast.FunctionDef) -> set[str]:
    names = names_in(function, ast.Store, ast.Del)
    for node in ast.walk(function):
        if isinstance(node, ast.FunctionDef | ast.Lambda):
            names |= parameters(node) | {getattr(node, "name", "")}
    return names


def _rename(function: ast.FunctionDef, names: Mapping[str, str]) -> None:
    for node in ast.walk(function) if names else ():
        if isinstance(node, ast.Name):
            node.id = names.get(node.id, node.id)
        elif isinstance(node, ast.arg):
            node.arg = names.get(node.arg, node.arg)


def _work(function: ast.FunctionDef) -> int:
    total, depth = 0, 0
    level: list[ast.AST] = [function]
    while level:
        depth += 1
        total += depth * len(level)
        level = [child for node in level for child in ast.iter_child_nodes(node)]
    return total
