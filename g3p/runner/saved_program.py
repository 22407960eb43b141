"""Reading a saved program, from a file or a run folder, with what it says of its own columns."""

import ast
import os
import re
import warnings
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from g3p._core.textfiles import read_text
from g3p.errors import InputError
from g3p.problems import Problem
from g3p.problems.matching import StatedColumn, StatedColumns
from g3p.push.genes import STACK_OF
from g3p.push.notation import looks_like_push
from g3p.push.saved_programs import TITLE
from g3p.runner.build import has_own_errors
from g3p.runner.storage.folder import PROGRAM, RESULT, SOLUTION
from g3p.runner.storage.record import RunRecord
from g3p.settings.schema import SANDBOX, Settings, applies

_TYPE = r"(?:list\[)*(?:int|float|bool|str)\]*"
_DOCSTRING = re.compile(r'The columns of the cases:\n(.*?)(?<!\\)"""', re.DOTALL)
_DOCSTRING_LINE = re.compile(rf"^((?:in|res)\d+): (.*) \(({_TYPE})\) *$", re.MULTILINE)
_PUSH_INPUT = re.compile(rf" in\d+(?: \((.*?)\))?: ({_TYPE})(?:,(?= in\d)|$)")
_PUSH_OUTPUT = re.compile(r"^# Output: .*?(printed|register|\w+(?= stack$))", re.MULTILINE)
_PUSH_STEP_LIMIT = re.compile(r"^# Run it with --step-limit (\d+)$", re.MULTILINE)
_PUSH_TYPES = {"printed": "str", "register": "int", **{s: kind for kind, s in STACK_OF.items()}}


@dataclass(frozen=True)
class SavedProgram:
    """A program, and what is needed to run it.

    Attributes:
        path: The program's file, for messages.
        columns: Its inputs and outputs, if it or its run says what they are.
        settings: The user's, over those that it states or that its run had.
        problem: That of its run, if a run folder was given.
    """

    text: str
    path: str
    columns: StatedColumns | None
    settings: Settings
    problem: Problem | None = None


def read_program(path: str, given: Mapping[str, Any]) -> SavedProgram:
    """Read a program's file, or a run folder's solution. `given` holds the user's settings."""
    given = {name: value for name, value in given.items() if value is not None}
    if os.path.isdir(path):
        return _read_run(RunRecord.read(path), given)
    text, file = read_text(path), Path(path)
    is_stored = file.name == PROGRAM and file.with_name(RESULT).is_file()
    if is_stored and RunRecord.read(file.parent).settings.fit != "none":
        solution = file.with_name(f"{SOLUTION}.py")
        raise InputError(f"these are terms without their weights. The formula is {solution}", path)
    is_push = path.endswith(".push") or TITLE in text or looks_like_push(text)
    if given.get("system", "push" if is_push else None) != "push":
        return SavedProgram(text, path, _python_columns(text, path), Settings.of(given))
    stated = {"system": "push", "step_limit": next(iter(_PUSH_STEP_LIMIT.findall(text)), None)}
    return SavedProgram(text, path, _push_columns(text), Settings.of(stated | given))


def _read_run(record: RunRecord, given: Mapping[str, Any]) -> SavedProgram:
    """The folder's copies of the user's Python files are never run, as no sandbox holds them."""
    files, run = sorted(record.path.glob(f"{SOLUTION}.*")), record.settings
    if not files:
        raise InputError("the run has no solution yet. `g3p resume` finishes it", record.path)
    if run.evaluator is not None and "evaluator" not in given:
        cause = "only its evaluator can run this program: use `g3p eval` with --evaluator"
        raise InputError(cause, record.path)
    names = ["system", "problem", "step_limit", "tolerance", *SANDBOX]
    names += [] if has_own_errors(run) else ["errors"]
    stored = {n: getattr(run, n) for n in names if n != "engine" and applies(n, run.system)}
    problem, settings = record.problem(), Settings.of({**stored, **given})
    path = str(files[0])
    return SavedProgram(read_text(path), path, StatedColumns.of(problem.train), settings, problem)


def _python_columns(text: str, path: str) -> StatedColumns | None:
    """Read the docstring that `PythonLanguage.export` writes."""
    if not (docstring := _DOCSTRING.search(text)):
        return None
    lines = _DOCSTRING_LINE.findall(docstring[1])
    found = {
        variable: StatedColumn(_unescaped(f'"{name}"'), kind) for variable, name, kind in lines
    }
    inputs = sum(variable.startswith("in") for variable in found)
    names = [f"in{n}" for n in range(inputs)], [f"res{n}" for n in range(len(found) - inputs)]
    if not all(names) or found.keys() != {*names[0], *names[1]}:
        raise InputError(
            "its docstring must have a line such as `in0: size (int)` for each input and output",
            path,
            text.count("\n", 0, docstring.start()) + 1,
        )
    return StatedColumns(*([found[name] for name in side] for side in names))


def _push_columns(text: str) -> StatedColumns | None:
    """Read the comments that `saved_programs.header` writes. They give outputs no names."""
    title = text.partition(f"{TITLE} Inputs:")[2].partition("\n")[0]
    inputs = [StatedColumn(_push_name(name), kind) for name, kind in _PUSH_INPUT.findall(title)]
    outputs = [StatedColumn(None, _PUSH_TYPES.get(place)) for place in _PUSH_OUTPUT.findall(text)]
    return StatedColumns(inputs, outputs) if inputs and outputs else None


def _push_name(written: str) -> str | None:
    """A name is in quotes if it has a character that cannot be printed."""
    name = _unescaped(written) if written[:1] in "'\"" else written
    return (written if name.isprintable() else name) or None


def _unescaped(literal: str) -> str:
    with suppress(SyntaxError, ValueError), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return str(ast.literal_eval(literal))
    return literal[1:-1]
