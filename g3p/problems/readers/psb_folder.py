"""Reading a problem's folder in the PSB suites: `NAME-edge.*` and `NAME-random.*`."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from g3p._core.textfiles import MEGABYTE, read_text
from g3p.errors import InputError
from g3p.problems.cases import TEST_CASES, TRAINING_CASES, Cases
from g3p.problems.names import suite_problem
from g3p.problems.readers import read_table
from g3p.problems.readers.table import Table
from g3p.problems.stable_random import StableRandom

if TYPE_CHECKING:
    from g3p.problems.suites import SuiteProblem

MAX_RANDOM_BYTES = 1024 * MEGABYTE  # A million cases, of which few are parsed.

_FORMATS = ("json", "jsonl", "csv")  # JSON comes first, since it tells "12" from 12.
_FILE_NAME = re.compile(rf"([^.].*)-(edge|random)\.({'|'.join(_FORMATS)})(\.gz)?", re.IGNORECASE)
_ROWS_PER_CASE = 4  # More rows are drawn than needed, as repeated inputs are dropped.


class PsbFolder:
    """A PSB problem's files. `tables` has the edge cases, then a sample of the random ones.

    Either file may be missing. `problem` is the built-in problem that the cases are for, if one was
    named. `known` is the suite's problem that says how many cases to draw, if there is one.
    """

    def __init__(self, folder: Path, seed: int, problem: str | None = None) -> None:
        self.name, files = _find_files(folder)
        self.known = known = known_problem(folder, problem)
        self._sizes = (known.train_size, known.test_size) if known else (TRAINING_CASES, TEST_CASES)
        self._seed = seed
        self.gives_test_cases = "random" in files and ("edge" in files or known is not None)
        if len(files) == 2 and _holds_no_cases(files["edge"]):  # As in median and number-io.
            del files["edge"]
        self._has_edge_cases = "edge" in files
        self.tables: list[Table] = [read_table(files["edge"])] if "edge" in files else []
        if "random" in files:

            def pick(count: int) -> list[int]:
                wanted = _ROWS_PER_CASE * sum(self._sizes)
                return StableRandom(seed).sample(range(count), min(count, wanted))

            self.tables.append(read_table(files["random"], pick=pick, max_bytes=MAX_RANDOM_BYTES))

    def split(self, parts: Sequence[Cases]) -> tuple[Cases, Cases | None, int]:
        """Return the training cases, the test cases and the number of edge cases.

        `parts` holds the cases of each of `tables`. Training has every edge case, filled up with
        random ones, and the next random ones are the test cases.
        """
        train_size, test_size = self._sizes
        edges = list(range(len(parts[0]) if self._has_edge_cases else 0))
        everything = replace(
            parts[0],
            inputs=tuple(inputs for part in parts for inputs in part.inputs),
            outputs=tuple(outputs for part in parts for outputs in part.outputs),
        )
        first_with: dict[str, int] = {}
        for number, inputs in enumerate(everything.inputs):
            first_with.setdefault(repr(inputs), number)
        drawn = [number for number in first_with.values() if number >= len(edges)]
        fixed_tests = []
        if self.known and drawn:
            if len(edges) >= train_size:  # Checksum has gained edge cases since its size was set.
                edges = sorted(StableRandom(self._seed).sample(edges, train_size // 2))
            keys = map(repr, self.known.fixed_test_inputs)
            fixed_tests = [first_with[key] for key in keys if key in first_with]
        fill = max(0, train_size - len(edges))
        train = [*edges, *drawn[:fill]]
        test = list(dict.fromkeys([*fixed_tests, *drawn[fill:]]))[:test_size]
        return everything.subset(train), everything.subset(test) if test else None, len(edges)


def known_problem(folder: Path, problem: str | None) -> "SuiteProblem | None":
    """Return the suite's problem that the folder is read as: the one named, else that of its files.

    Under the name of one of the paper's eight there is none, so that those keep the paper's sizes.
    """
    if problem is not None:
        return suite_problem(problem)
    from g3p.problems.suites import FULL_NAMES

    return suite_problem(FULL_NAMES.get(_find_files(folder)[0]))


def _holds_no_cases(path: Path) -> bool:
    """Return whether the file is empty, or has only the header of PSB's CSV."""
    return re.fullmatch(r'\s*("?(in|out)put\d+"?,?)*\s*', read_text(path)) is not None


def _find_files(folder: Path) -> tuple[str, dict[str, Path]]:
    """Return the problem's name, and the paths of its "edge" and "random" files."""
    try:
        paths = sorted(folder.iterdir())
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}.", folder) from None
    matches = [match for path in paths if (match := _FILE_NAME.fullmatch(path.name))]
    names = sorted({match[1] for match in matches})
    if len(names) > 1:
        cause = f"the folder holds several problems: {', '.join(names)}. Give each its own folder."
        raise InputError(cause, folder)
    if not names:
        raise InputError(
            "this folder has no NAME-edge or NAME-random file in CSV or JSON. "
            "Name a file of cases, or the folder of one PSB problem.",
            folder,
        )
    files: dict[str, Path] = {}
    for match in sorted(matches, key=lambda match: _FORMATS.index(match[3].lower())):
        files.setdefault(match[2].lower(), folder / match[0])
    return names[0], files
