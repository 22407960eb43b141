"""Finding a built-in problem by its name: one of the paper's eight, or one of a suite.

The suites are imported only when a name calls for them, so that other runs start no slower.
"""

import os
import re
from difflib import get_close_matches
from typing import TYPE_CHECKING

from g3p.errors import InputError
from g3p.problems.builtin import BUILTIN_PROBLEMS, BuiltinProblem

if TYPE_CHECKING:
    from g3p.problems.suites import SuiteProblem

SUITE_NAMES = ("psb1", "psb2")


def full_name(name: str) -> str:
    """Return `psb2/luhn` for `luhn`, and `fizz-buzz` for `Fizz Buzz`. Unknown names stay."""
    key = re.sub(r"[\s_]+", "-", name.strip().casefold())
    if key in BUILTIN_PROBLEMS or key in SUITE_NAMES:
        return key
    from g3p.problems.suites import FULL_NAMES, SUITE_PROBLEMS

    return key if key in SUITE_PROBLEMS else FULL_NAMES.get(key, name)


def suite_problem(name: str | None) -> "SuiteProblem | None":
    """Return the suite's problem with that full or bare name. The paper's eight give None."""
    if name is None or name in BUILTIN_PROBLEMS:
        return None
    from g3p.problems.suites import SUITE_PROBLEMS

    return SUITE_PROBLEMS.get(full_name(name))


def expand_suite(name: str) -> list[str]:
    """Return the full names of a suite's problems, or any other name alone."""
    if name not in SUITE_NAMES:
        return [name]
    from g3p.problems.suites import SUITES

    return list(SUITES[name])


def builtin_problem(name: str) -> BuiltinProblem:
    """Return the problem with that name. Raise InputError, with advice, if there is none."""
    name = full_name(name)
    if found := BUILTIN_PROBLEMS.get(name) or suite_problem(name):
        return found
    if name in SUITE_NAMES:
        names = expand_suite(name)
        raise InputError(
            f"{name} is a suite of {len(names)} problems. Name one, such as {names[0]}, or run "
            f"them all with `g3p compare {name}`. `g3p list` shows their names."
        )
    hint = suggest_problem(name) or (
        f" They are {', '.join(BUILTIN_PROBLEMS)}, and those of the suites "
        f"{' and '.join(SUITE_NAMES)}, which `g3p list` shows."
    )
    if os.path.exists(name):
        hint = " For a file or folder of cases, use --train."
    raise InputError(f"{name!r} is not one of the built-in problems.{hint}")


def suggest_problem(name: str) -> str:
    """Return " Did you mean X?" for the closest problem or suite, or "" if none is close."""
    from g3p.problems.suites import FULL_NAMES

    suite, _, bare = name.casefold().rpartition("/")
    # The suite's name is left out of the comparison, as it would make all its problems look close.
    known = {**FULL_NAMES, **{n: n for n in (*SUITE_NAMES, *(() if suite else BUILTIN_PROBLEMS))}}
    closest = [known[match] for match in get_close_matches(bare, known, n=1)]
    return f" Did you mean {closest[0]}?" if closest else ""
