"""Loading a problem from a built-in name, the user's files or data, or both."""

import json
import os
import re
from collections.abc import Mapping, Sequence
from copy import deepcopy
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal, TypeAlias

from g3p._core import stored_files
from g3p._core.textfiles import read_text
from g3p.errors import InputError
from g3p.problems.builtin import BUILTIN_PROBLEMS, BuiltinProblem
from g3p.problems.cases import Cases, to_record
from g3p.problems.names import builtin_problem, full_name, suite_problem
from g3p.problems.problem import Problem
from g3p.problems.readers import read_table
from g3p.problems.readers.assembly import Signature, assemble
from g3p.problems.readers.headers import NO_HINTS, HeaderHints
from g3p.problems.readers.in_memory import read_data
from g3p.problems.readers.psb_folder import PsbFolder
from g3p.problems.readers.table import Table, short_repr, warn
from g3p.problems.stable_random import StableRandom
from g3p.problems.value_types import is_list

# A path, `Cases`, a DataFrame, a list of dictionaries, or a dictionary of columns.
CaseSource: TypeAlias = Any

GRAMMAR_TEXT = "<grammar>"  # In place of a path.

_PART_SUFFIX = re.compile(r"(^|[-_. ])(train|training|test|edge|random)$", re.IGNORECASE)


def load_cases(
    path: CaseSource,
    *,
    outputs: Sequence[str] | None = None,
    types: Mapping[str, str] | None = None,
    header: bool | None = None,
    drop_missing: bool = False,
) -> Cases:
    r"""Read the cases in a file: CSV, TSV, a workbook, JSON or PonyGE2's format, gzipped or not.

    Args:
        path: The file. A PSB problem's folder gives its training cases for seed 0. A DataFrame, a
            list of dictionaries or a dictionary of columns is read as a file's table is.
        outputs: The names of the output columns. By default they are `output1`, `output2`, ... in a
            file with PSB's header, and otherwise the last column.
        types: Types by column name, such as `{"zip": "str"}`. Other columns' types are inferred.
        header: Whether a table's first row names its columns. By default its cells decide.
        drop_missing: Whether to leave out rows with missing values, which are otherwise an error.

    Raises:
        InputError: The file cannot be read as cases. The message gives the line and the cause.

    Example:
        >>> from pathlib import Path
        >>> from g3p.problems import load_cases
        >>> _ = Path("lengths.csv").write_text("word,length\nsun,3\nmoon,4\n")
        >>> load_cases("lengths.csv").describe()
        '2 cases: word (in0): str -> length (res0): int'
    """
    source = _open(path, "cases", HeaderHints(header), seed=0)
    signature = _signature(source.name, source.known, strict=False)
    names = _output_names(outputs)
    parts = assemble(source.tables, names, types, signature, drop_missing=drop_missing)
    return source.split(parts)[0]


def write_cases(cases: Cases, path: str | Path) -> None:
    """Write a JSON file that states the cases' names, types and outputs, and so loads as them.

    Equal cases give the same bytes. The file is replaced atomically.
    """
    stored_files.replace(Path(path), json.dumps(to_record(cases)).encode() + b"\n")


def load_problem(
    name: str | None = None,
    *,
    grammar: str | Path | None = None,
    train: CaseSource = None,
    test: CaseSource = None,
    outputs: Sequence[str] | None = None,
    types: Mapping[str, str] | None = None,
    holdout: float | None = None,
    seed: int = 0,
    header: bool | None = None,
    drop_missing: bool = False,
) -> Problem:
    """Load a built-in problem, with any of its files replaced, or a problem from files alone.

    Args:
        name: A built-in problem, such as "gcd" or "psb2/luhn". Without one, `train` is required.
        grammar: A BNF file, or a string that holds `::=`, which is the grammar's text.
        train: The training cases: `Cases`, or whatever `load_cases` reads. A PSB problem's folder
            also gives test cases.
        test: The test cases, in any of those forms.
        outputs: The names of the output columns, as in `load_cases`.
        types: Types by column name, as in `load_cases`.
        holdout: The fraction of the training cases to set aside as test cases, in place of `test`.
        seed: The seed for drawing the holdout, and the cases of a PSB folder.
        header: Whether the tables have a header, as in `load_cases`.
        drop_missing: Whether to leave out rows with missing values, as in `load_cases`.

    Raises:
        InputError: The name is unknown, a file is wrong, or the files do not fit together.

    Example:
        >>> from g3p.problems import load_problem
        >>> problem = load_problem("gcd", holdout=0.25, seed=1)
        >>> len(problem.train), len(problem.test)
        (150, 50)
    """
    builtin = None if name is None else builtin_problem(name)
    name = name and full_name(name)
    if name is None and train is None:
        raise InputError("name a built-in problem, or give training cases with --train.")
    _check_holdout(holdout, has_test=test is not None)
    if name in BUILTIN_PROBLEMS and grammar is None:
        grammar = _package_file("g3p._grammars", f"{name}.bnf")
    own_cases = _BuiltinCases(name)
    hints = HeaderHints(header)
    training = (
        own_cases.open("train") if train is None else _open(train, "train", hints, seed, name)
    )
    if training.tables and not (training.tables[0].is_psb or training.tables[0].types):
        hints = HeaderHints(header, training.tables[0].names)
    testing = None if test is None else _open(test, "test", hints, seed, name)
    built_in_test = test is None and holdout is None and not training.gives_test_cases
    if name is not None and built_in_test:
        testing = own_cases.open("test")

    known = builtin or training.known
    strict = name is not None and (train is None or built_in_test)
    signature = _signature(name or training.name, known, strict=strict)
    if signature and strict and name not in BUILTIN_PROBLEMS and types:
        raise InputError(f"--type cannot change the types of {name}.{signature.advice}")
    tables = training.tables + (testing.tables if testing else [])
    outputs = _output_names(outputs)
    if outputs and not tables:
        raise InputError(f"--output names a column of a file, and {name} is read from none.")
    parts = assemble(tables, outputs, types, signature, drop_missing=drop_missing) if tables else []
    train_cases, test_cases, edge_cases = training.split(parts[: len(training.tables)])
    if testing:
        whole, drawn, _ = testing.split(parts[len(training.tables) :])
        test_cases = drawn or whole
    if train is not None:
        _warn_of_contradiction(train_cases, str(train) if is_path(train) else "<train>")
    grammar_text, grammar_path = _read_grammar(grammar)
    problem = Problem(
        name=name or training.name,
        train=train_cases,
        test=test_cases,
        grammar=grammar_text,
        grammar_path=grammar_path,
        constants=deepcopy(builtin.constants) if builtin else {},
        edge_cases=builtin.edge_cases if builtin and train is None else edge_cases,
        tolerance=known.tolerance if known else None,
    )
    return problem if holdout is None else _with_holdout(problem, holdout, seed)


def is_path(source: CaseSource) -> bool:
    """Return whether cases are given as a file or a folder, and not in memory."""
    return isinstance(source, str | os.PathLike)


def is_grammar_text(grammar: str | Path | None) -> bool:
    return isinstance(grammar, str) and "::=" in grammar


def _signature(name: str, known: BuiltinProblem | None, *, strict: bool) -> Signature | None:
    """Return a built-in problem's types, which are `strict` while any of its cases are in use."""
    if known is None:
        return None
    advice = (
        f" The built-in cases of {name} are {', '.join(known.input_types)} -> "
        f"{', '.join(known.output_types)}. For other columns, give both --train and --test, "
        "or leave the problem's name out."
    )
    return Signature(known.input_types, known.output_types, strict, advice)


def _read_grammar(grammar: str | Path | None) -> tuple[str | None, str | None]:
    """Return the grammar's text, and its path for messages."""
    if grammar is None:
        return None, None
    if is_grammar_text(grammar):
        return str(grammar).replace("\r\n", "\n"), GRAMMAR_TEXT
    return read_text(grammar), str(grammar)


class _OneTable:
    """A single case file, or cases in memory, with the same interface as `PsbFolder`."""

    known = None
    gives_test_cases = False

    def __init__(self, name: str, table: Table) -> None:
        self.name, self.tables = name, [table]

    def split(self, parts: Sequence[Cases]) -> tuple[Cases, None, int]:
        return parts[0], None, 0


class _GeneratedCases:
    """A suite problem's training or test cases, with the same interface as `PsbFolder`."""

    known = None
    gives_test_cases = False

    def __init__(self, name: str, cases: Cases) -> None:
        self.name, self._cases = name, cases
        self.tables: list[Table] = []

    def split(self, parts: Sequence[Cases]) -> tuple[Cases, None, int]:
        return self._cases, None, 0


_Source: TypeAlias = _OneTable | _GeneratedCases | PsbFolder


class _BuiltinCases:
    """A built-in problem's own cases: files for the paper's eight, and generated for the rest."""

    def __init__(self, name: str | None) -> None:
        self._name, self._problem = str(name), suite_problem(name)
        self._generated: tuple[Cases, Cases] | None = None

    def open(self, part: Literal["train", "test"]) -> _Source:
        if self._problem is None:
            return _open_file(_package_file("g3p._datasets", f"{self._name}-{part}.csv"))
        train, test = self._generated = self._generated or self._problem.cases()
        return _GeneratedCases(self._name, train if part == "train" else test)


def _open(
    source: CaseSource, part: str, hints: HeaderHints, seed: int, problem: str | None = None
) -> _Source:
    if not is_path(source):
        return _OneTable("cases", read_data(source, f"<{part}>"))
    path = Path(source)
    return PsbFolder(path, seed, problem) if os.path.isdir(path) else _open_file(path, hints)


def _open_file(path: Path, hints: HeaderHints = NO_HINTS) -> _OneTable:
    table, stem = read_table(path, hints=hints), Path(path.name.removesuffix(".gz")).stem
    # PonyGE2 keeps each problem's Train.txt in a folder with the problem's name.
    return _OneTable(_PART_SUFFIX.sub("", stem) or path.resolve().parent.name or stem, table)


def _package_file(package: str, name: str) -> Path:
    from importlib.resources import files

    return Path(str(files(package) / name))  # g3p has compiled modules, so it is never zipped.


def _output_names(outputs: Sequence[str] | None) -> Sequence[str]:
    return (
        [outputs]
        if isinstance(outputs, str)
        else []
        if outputs is None
        else list(map(str, outputs))
    )


def _check_holdout(fraction: float | None, *, has_test: bool) -> None:
    if fraction is None:
        return
    if has_test:
        raise InputError("--holdout and --test both give test cases. Use one of them.")
    if not isinstance(fraction, int | float) or not 0 < fraction < 1:
        raise InputError(f"holdout must be a share between 0 and 1, such as 0.2, not {fraction!r}.")


def _with_holdout(problem: Problem, fraction: float, seed: int) -> Problem:
    """Move a fraction of the training cases to the test set. Each keeps at least one case."""
    count = len(problem.train)
    if count < 2:
        raise InputError("--holdout needs at least two cases.")
    held = set(
        StableRandom(seed).sample(range(count), min(max(1, round(fraction * count)), count - 1))
    )
    kept = [number for number in range(count) if number not in held]
    return replace(
        problem,
        train=problem.train.subset(kept),
        test=problem.train.subset(sorted(held)),
        edge_cases=sum(number < problem.edge_cases for number in kept),
    )


def _warn_of_contradiction(cases: Cases, path: str) -> None:
    """Warn of two cases that no program passes both of. Measured floats are expected to differ."""
    if any("float" in type_name for type_name in cases.output_types):
        return
    has_lists = any(map(is_list, cases.input_types))
    first_case_with: dict[object, int] = {}
    for number, inputs in enumerate(cases.inputs):
        first = first_case_with.setdefault(repr(inputs) if has_lists else inputs, number)
        if cases.outputs[first] != cases.outputs[number]:
            return warn(
                f"cases {first + 1} and {number + 1} have the same inputs, "
                f"{short_repr(list(inputs))}, but different outputs, "
                "so no program can be exactly right on both.",
                path,
            )
