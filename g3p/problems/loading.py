"""Loading a problem from a built-in name, the user's files, or both."""

import os
import re
from collections.abc import Mapping, Sequence
from copy import deepcopy
from dataclasses import replace
from pathlib import Path

from g3p._core.textfiles import read_text
from g3p.errors import InputError, did_you_mean
from g3p.problems.builtin import BUILTIN_PROBLEMS, BuiltinProblem
from g3p.problems.cases import Cases
from g3p.problems.problem import Problem
from g3p.problems.readers import read_table
from g3p.problems.readers.assembly import Signature, assemble
from g3p.problems.readers.psb_folder import PsbFolder
from g3p.problems.readers.table import short_repr, warn
from g3p.problems.stable_random import StableRandom

_PART_SUFFIX = re.compile(r"(^|[-_. ])(train|training|test|edge|random)$", re.IGNORECASE)


def load_cases(
    path: str | Path,
    *,
    outputs: Sequence[str] | None = None,
    types: Mapping[str, str] | None = None,
) -> Cases:
    r"""Read the cases in a file: CSV, TSV, JSON or PonyGE2's format, gzipped or not.

    Args:
        path: The file. A PSB problem's folder gives its training cases for seed 0.
        outputs: The names of the output columns. By default they are `output1`, `output2`, ... in a
            file with PSB's header, and otherwise the last column.
        types: Types by column name, such as `{"zip": "str"}`. Other columns' types are inferred.

    Raises:
        InputError: The file cannot be read as cases. The message gives the line and the cause.

    Example:
        >>> from pathlib import Path
        >>> from g3p.problems import load_cases
        >>> _ = Path("lengths.csv").write_text("word,length\nsun,3\nmoon,4\n")
        >>> load_cases("lengths.csv").describe()
        '2 cases: word (in0): str -> length (res0): int'
    """
    source = _open(path, seed=0)
    return source.split(assemble(source.tables, _output_names(outputs), types))[0]


def load_problem(
    name: str | None = None,
    *,
    grammar: str | Path | None = None,
    train: str | Path | None = None,
    test: str | Path | None = None,
    outputs: Sequence[str] | None = None,
    types: Mapping[str, str] | None = None,
    holdout: float | None = None,
    seed: int = 0,
) -> Problem:
    """Load a built-in problem, with any of its files replaced, or a problem from files alone.

    Args:
        name: A built-in problem, such as "gcd". Without one, `train` is required.
        grammar: A BNF file.
        train: A file of training cases, or a PSB problem's folder, which also gives test cases.
        test: A file or a PSB folder of test cases.
        outputs: The names of the output columns, as in `load_cases`.
        types: Types by column name, as in `load_cases`.
        holdout: The fraction of the training cases to set aside as test cases, in place of `test`.
        seed: The seed for drawing the holdout, and the cases of a PSB folder.

    Raises:
        InputError: The name is unknown, a file is wrong, or the files do not fit together.

    Example:
        >>> from g3p.problems import load_problem
        >>> problem = load_problem("gcd", holdout=0.25, seed=1)
        >>> len(problem.train), len(problem.test)
        (150, 50)
    """
    builtin = None if name is None else _builtin(name)
    built_in_train = train is None
    if name is not None:
        grammar = _package_file("g3p._grammars", f"{name}.bnf") if grammar is None else grammar
        train = _package_file("g3p._datasets", f"{name}-train.csv") if train is None else train
    if train is None:
        raise InputError("name a built-in problem, or give training cases with --train.")
    _check_holdout(holdout, has_test=test is not None)
    training = _open(train, seed)
    built_in_test = test is None and holdout is None and len(training.tables) == 1
    if name is not None and built_in_test:
        test = _package_file("g3p._datasets", f"{name}-test.csv")
    testing = None if test is None else _open(test, seed)

    signature = None
    if name is not None and builtin is not None:
        strict = built_in_train or built_in_test
        signature = Signature(name, builtin.input_types, builtin.output_types, strict)
    tables = training.tables + (testing.tables if testing else [])
    parts = assemble(tables, _output_names(outputs), types, signature)
    train_cases, test_cases, edge_cases = training.split(parts[: len(training.tables)])
    if testing:
        whole, drawn, _ = testing.split(parts[len(training.tables) :])
        test_cases = drawn or whole
    if not built_in_train:
        _warn_of_contradiction(train_cases, str(train))
    problem = Problem(
        name=name or training.name,
        train=train_cases,
        test=test_cases,
        grammar=None if grammar is None else read_text(grammar),
        grammar_path=None if grammar is None else str(grammar),
        constants=deepcopy(builtin.constants) if builtin else {},
        edge_cases=builtin.edge_cases if builtin and built_in_train else edge_cases,
    )
    return problem if holdout is None else _with_holdout(problem, holdout, seed)


class _CaseFile:
    """A single case file, with the same interface as `PsbFolder`."""

    def __init__(self, path: Path) -> None:
        self.tables = [read_table(path)]
        stem = Path(path.name.removesuffix(".gz")).stem
        # PonyGE2 keeps each problem's Train.txt in a folder with the problem's name.
        self.name = _PART_SUFFIX.sub("", stem) or path.resolve().parent.name or stem

    def split(self, parts: Sequence[Cases]) -> tuple[Cases, None, int]:
        return parts[0], None, 0


def _open(path: str | Path, seed: int) -> _CaseFile | PsbFolder:
    return PsbFolder(Path(path), seed) if os.path.isdir(path) else _CaseFile(Path(path))


def _builtin(name: str) -> BuiltinProblem:
    if name in BUILTIN_PROBLEMS:
        return BUILTIN_PROBLEMS[name]
    hint = did_you_mean(name, BUILTIN_PROBLEMS) or f" They are {', '.join(BUILTIN_PROBLEMS)}."
    if os.path.exists(name):
        hint = " For a file or folder of cases, use --train."
    raise InputError(f"{name!r} is not one of the built-in problems.{hint}")


def _package_file(package: str, name: str) -> Path:
    from importlib.resources import files

    return Path(str(files(package) / name))  # g3p has compiled modules, so it is never zipped.


def _output_names(outputs: Sequence[str] | None) -> Sequence[str]:
    return [outputs] if isinstance(outputs, str) else outputs or ()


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
    first_case_with: dict[str, int] = {}
    for number, inputs in enumerate(cases.inputs):
        first = first_case_with.setdefault(repr(inputs), number)
        if cases.outputs[first] != cases.outputs[number]:
            return warn(
                f"cases {first + 1} and {number + 1} have the same inputs, "
                f"{short_repr(list(inputs))}, but different outputs, "
                "so no program can be exactly right on both.",
                path,
            )
