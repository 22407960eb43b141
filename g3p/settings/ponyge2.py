"""PonyGE2's parameters file, whose lines are `NAME: value`, as g3p's settings."""

import os
import re
import warnings
from collections.abc import Collection, Iterable, Iterator, Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Any, NamedTuple
from unicodedata import normalize

from g3p.errors import G3PWarning, InputError, located
from g3p.settings import converters
from g3p.settings.schema import ABOUT, flag_of
from g3p.trees.options import MAX_DEPTH

_NUMBERS = {
    "POPULATION_SIZE": "population",
    "GENERATIONS": "generations",
    "ELITE_SIZE": "elites",
    "RANDOM_SEED": "seed",
    "MIN_INIT_TREE_DEPTH": "min_init_depth",
    "MAX_INIT_TREE_DEPTH": "max_init_depth",
    "MAX_TREE_DEPTH": "max_depth",
    "MAX_TREE_NODES": "max_size",
    "CROSSOVER_PROBABILITY": "crossover",
    "MUTATION_EVENTS": "mutations",
    "CORES": "threads",
}
# The setting, and the folders in which PonyGE2 looks for the file.
_FILES = {
    "GRAMMAR_FILE": ("grammar", ("grammars",)),
    "DATASET_TRAIN": ("train", ("datasets", "datasets/progsys")),
    "DATASET_TEST": ("test", ("datasets", "datasets/progsys")),
}
_METRICS = {
    **{"mae": "distance", "mse": "squared", "rmse": "squared"},
    **{"hinge": "hinge", "f1_score": "f1", "hamming_error": "pass-fail"},
}
# The fitness classes that score programs on cases, each with its errors if no metric is named.
_FITNESS = {
    **{"progsys": "distance", "classification": "f1"},
    **dict.fromkeys(
        ("regression", "supervised_learning", "regression_random_polynomial"), "squared"
    ),
    **dict.fromkeys(("boolean_problem", "if_else_classifier"), "pass-fail"),
}
_MAKE_THEIR_CASES = ("boolean_problem", "if_else_classifier", "regression_random_polynomial")
_SIZE_OBJECTIVE = "minimise_nodes"
# In place of flipping a codon of a formula. Regrowing to the depth limit seldom improves one.
_SMALL_STEPS = {"mutation_depth": 5, "wrapping": 0.5}
# The values that have a counterpart, with their settings; and what happens with any other value.
_CHOICES: Mapping[str, tuple[Mapping[str, Mapping[str, str]], str]] = {
    "INITIALISATION": ({"pi_grow": {}}, "the first trees come from PI grow"),
    "CROSSOVER": ({"subtree": {}}, "crossover swaps subtrees"),
    "MUTATION": ({"subtree": {}}, "mutation regrows a subtree"),
    "REPLACEMENT": ({"generational": {}}, "replacement is generational, with elites"),
    "SEARCH_LOOP": ({"search_loop": {}}, "the search is evolutionary"),
    "STEP": ({"step": {}}, "each step is a generation"),
    "SELECTION": (
        {
            "tournament": {},
            "lexicase": {"selector": "lexicase"},
            "nsga2_selection": {"selector": "nsga2"},
        },
        "parents are picked by --selector, which is a tournament unless it is given",
    ),
}
_UNMATCHED = (
    *("AGENT_SIZE", "CACHE", "CODON_SIZE", "DATASET_DELIMITER", "DEBUG", "EXPERIMENT_NAME"),
    *("EXTRA_PARAMETERS", "HILL_CLIMBING_HISTORY", "INIT_GENOME_LENGTH", "INTERACTION_PROBABILITY"),
    *("INVALID_SELECTION", "LOAD_STATE", "LOOKUP_BAD_FITNESS", "LOOKUP_FITNESS", "MACHINE"),
    *("MAX_GENOME_LENGTH", "MAX_WRAPS", "MULTIAGENT", "MULTICORE", "MUTATE_DUPLICATES"),
    *("MUTATION_PROBABILITY", "NO_CROSSOVER_INVALIDS", "NO_MUTATION_INVALIDS"),
    *("OPTIMIZE_CONSTANTS", "PERMUTATION_RAMPS", "REVERSE_MAPPING_TARGET", "RUNS", "SAVE_ALL"),
    *("SAVE_PLOTS", "SAVE_STATE", "SAVE_STATE_STEP", "SCHC_COUNT_METHOD", "SEED_INDIVIDUALS"),
    *("SELECTION_PROPORTION", "SILENT", "TARGET", "TARGET_SEED_FOLDER", "VERBOSE", "WITHIN_USED"),
)
_KNOWN = (
    *_NUMBERS,
    *_FILES,
    *_CHOICES,
    "FITNESS_FUNCTION",
    "ERROR_METRIC",
    "TOURNAMENT_SIZE",
    *_UNMATCHED,
)
# What PonyGE2 does unless its file says otherwise. It uses every case, and has no budget.
_DEFAULTS = {
    "population": 500,
    "generations": 51,
    "crossover": 0.75,
    "max_depth": 90,
    "sampler": "all",
    "budget": 10**18,
}
_TOURNAMENT_SIZE = 2
_INDIVIDUALS_PER_ELITE = 100
_MISSPELLING = 0.85  # How like a known name an unknown one must be, to be taken for a typo.
_LEVELS_UP = 3  # From parameters/some/file.txt to PonyGE2's own folder.

_LINE = re.compile(r"\s*([A-Za-z][\w-]*(?: [\w-]+)*)\s*([:=])\s*(.*)")
_QUOTED = re.compile(r"""(["'])([^"']*)\1\s*(#.*)?""")


class _Entry(NamedTuple):
    value: str
    line: int


def is_parameters_file(text: str) -> bool:
    """Return whether most settings have a colon, and one is unmistakably PonyGE2's."""
    lines = [found for line in text.split("\n") if (found := _LINE.match(line))]
    keys = [found[1] for found in lines if found[2] == ":"]
    theirs = (key for key in keys if _name(key) in _KNOWN and key not in ABOUT)
    return 2 * len(keys) > len(lines) and any(theirs)


def read_parameters(text: str, path: Path, given: Mapping[str, Any] | None) -> dict[str, Any]:
    """Return the file's settings. A file that a `given` setting replaces need not exist.

    `given` is None if the other settings are not known yet, as in a study.
    """
    entries = _entries(text, path)
    objectives = _objectives(entries, path, given or {}, must_have_cases=given is not None)
    given = given or {}
    if unmatched := [name for name in entries if name in _UNMATCHED or name not in _KNOWN]:
        _warn(f"these have no counterpart in g3p, and are not used: {', '.join(unmatched)}", path)
    settings = {**_DEFAULTS, **_numbers(entries, path), **_choices(entries, path), **objectives}
    flips = any("int_flip" in value.lower() for _, value, _ in _stated(entries, ["MUTATION"]))
    if flips and settings.get("errors") in ("squared", "hinge", "f1"):
        settings |= _SMALL_STEPS
    settings["selector"] = _selector(entries, path, settings.get("selector"))
    population = given.get("population", settings["population"])
    elites = max(1, round(population / _INDIVIDUALS_PER_ELITE))
    settings.setdefault("elites", min(elites, population - 1))
    return settings | _files(entries, path, given)


def _entries(text: str, path: Path) -> dict[str, _Entry]:
    entries: dict[str, _Entry] = {}
    for line, written in enumerate(map(str.strip, text.split("\n")), 1):
        if not written or written.startswith("#"):
            continue
        found = _LINE.match(written)
        if not found or found[2] != ":":
            raise InputError("this is neither `NAME: value` nor a # comment", path, line)
        name, value = _name(found[1]), _value(found[3])
        if name not in _KNOWN:
            _refuse_typo(name, path, line)
        elif not value and name not in _UNMATCHED:
            raise InputError(f"{name} has no value", path, line)
        if name in entries and entries[name].value != value:
            raise InputError(f"{name} is already given on line {entries[name].line}", path, line)
        entries[name] = _Entry(value, line)
    return entries


def _name(key: str) -> str:
    return re.sub(r"[ -]", "_", key.upper())


def _value(written: str) -> str:
    """Return the value without its quotes, or a comment after it."""
    if quoted := _QUOTED.fullmatch(written):
        return quoted[2]
    return re.split(r"(?<!\S)#", written)[0].strip()


def _refuse_typo(name: str, path: Path, line: int) -> None:
    """Refuse a near miss of a known name. Any other may belong to the user's PonyGE2 code."""
    if name.lower() in ABOUT:
        cause = f"{name} is not one of PonyGE2's settings. For g3p's, use {flag_of(name.lower())}"
        raise InputError(cause, path, line)
    if near := get_close_matches(name, _KNOWN, n=1, cutoff=_MISSPELLING):
        raise InputError(f"there is no setting {name}. Did you mean {near[0]}?", path, line)


def _stated(entries: Mapping[str, _Entry], names: Iterable[str]) -> Iterator[tuple[str, str, int]]:
    """Yield the name, value and line of each of those parameters that is set and not None."""
    for name in names:
        if name in entries and entries[name].value.lower() != "none":
            yield name, *entries[name]


def _converted(name: str, value: str, convert: converters.Converter, path: Path, line: int) -> Any:
    try:
        return convert(value)
    except ValueError as error:
        raise InputError(f"{name} {error}", path, line) from None


def _numbers(entries: Mapping[str, _Entry], path: Path) -> dict[str, Any]:
    settings = {"max_depth": MAX_DEPTH} if "MAX_TREE_DEPTH" in entries else {}  # None is no limit.
    for name, value, line in _stated(entries, _NUMBERS):
        setting = _NUMBERS[name]
        if name == "GENERATIONS":  # PonyGE2 does not count the first population.
            settings[setting] = _converted(name, value, converters.integer(), path, line) + 1
        else:
            settings[setting] = _converted(name, value, ABOUT[setting].convert, path, line)
    return settings


def _choices(entries: Mapping[str, _Entry], path: Path) -> dict[str, Any]:
    settings: dict[str, Any] = {}
    for name, value, line in _stated(entries, _CHOICES):
        matches, instead = _CHOICES[name]
        if (function := _function(name, value, matches, path, line)) in matches:
            settings |= matches[function]
        else:
            _warn(f"{name}: {value} has no counterpart in g3p, so {instead}", path, line)
    return settings


def _function(name: str, value: str, known: Collection[str], path: Path, line: int) -> str:
    """Return the last word of a name such as operators.selection.tournament. Refuse a typo."""
    function = normalize("NFKC", value).rstrip(".").rpartition(".")[2].lower()
    if function not in known and (near := get_close_matches(function, known, 1, _MISSPELLING)):
        raise InputError(f"{name} cannot be {value}. Did you mean {near[0]}?", path, line)
    return function


def _objectives(
    entries: Mapping[str, _Entry], path: Path, given: Mapping[str, Any], must_have_cases: bool
) -> dict[str, str]:
    """Return the errors, and the selector if size is a second objective."""
    settings, functions = {}, []
    has_cases = {"train", "problem"} & given.keys() or any(_stated(entries, ["DATASET_TRAIN"]))
    has_grammar = "grammar" in given or "GRAMMAR_FILE" in entries
    for name, value, line in _stated(entries, ["FITNESS_FUNCTION"]):
        known = [*_FITNESS, _SIZE_OBJECTIVE]
        functions = [_function(name, f, known, path, line) for f in re.findall(r"[\w.]+", value)]
        if len(functions) > 1 and _SIZE_OBJECTIVE in functions:
            functions.remove(_SIZE_OBJECTIVE)
            settings["selector"] = "nsga2"
        if "evaluator" in given:
            return settings
        if must_have_cases and has_grammar and not has_cases:
            raise InputError(_without_cases(value, functions, entries), path, line)
        if len(functions) == 1 and functions[0] in _FITNESS:
            settings["errors"] = _FITNESS[functions[0]]
        else:
            instead = "programs are scored on the cases, in the sandbox or by --evaluator"
            _warn(f"{name}: {value} has no counterpart in g3p, so {instead}", path, line)
    # PonyGE2's progsys ignores the metric, and Push and evaluators have only the plain errors.
    is_plain = functions == ["progsys"] or "evaluator" in given or given.get("system") == "push"
    for name, value, line in _stated(entries, ["ERROR_METRIC"]):
        errors = _METRICS.get(_function(name, value, _METRICS, path, line))
        if errors is None:
            instead = "each case has its own error, as --errors says"
            _warn(f"{name}: {value} has no counterpart in g3p, so {instead}", path, line)
        elif errors in ("distance", "pass-fail") or not is_plain:
            settings["errors"] = errors
        elif functions != ["progsys"]:
            _warn(f"{name}: {value} is for formulas, so it is not used here", path, line)
    return settings


def _without_cases(value: str, functions: list[str], entries: Mapping[str, _Entry]) -> str:
    """Say what to write for a fitness function that has no cases to score programs on."""
    if functions and functions[0] in _FITNESS:
        cause = (
            "makes its own cases" if functions[0] in _MAKE_THEIR_CASES else "needs DATASET_TRAIN"
        )
        return (
            f"FITNESS_FUNCTION: {value} {cause} in PonyGE2. Write the cases as a table, with a "
            "column for each input and the output last, and give it with --train"
        )
    body = "return ...  # A number of at least 0 for the program's text. 0 is a solution."
    if functions == ["string_match"] and "TARGET" in entries:
        body = (
            f"target = {entries['TARGET'].value!r}\n        wrong = sum(a != b for a, b in "
            "zip(program, target))\n        return wrong + abs(len(program) - len(target))"
        )
    return (
        f"FITNESS_FUNCTION: {value} is a class in PonyGE2's own code, which g3p does not run. "
        f"Write it as an evaluator, in a file such as fitness.py:\n\n"
        f"    def errors(program, cases):\n        {body}\n\n"
        "Then add --evaluator fitness.py. An evaluator needs no cases"
    )


def _selector(entries: Mapping[str, _Entry], path: Path, other: str | None) -> str:
    size = _TOURNAMENT_SIZE
    for name, value, line in _stated(entries, ["TOURNAMENT_SIZE"]):
        size = _converted(name, value, converters.integer(1), path, line)
        if other and (other, size) != ("nsga2", _TOURNAMENT_SIZE):
            _warn(f"{name} is not used, as the selection is {other}", path, line)
    return other or f"tournament:size={size}"


def _files(entries: Mapping[str, _Entry], path: Path, given: Mapping[str, Any]) -> dict[str, str]:
    """Find the grammar and the cases. One may be missing if the flags name another problem."""
    files = {}
    for name, value, line in _stated(entries, _FILES):
        setting, homes = _FILES[name]
        if setting in given or (setting == "test" and "holdout" in given):
            continue
        missing = f"{name} names {value}, which is neither beside this file nor in {homes[0]}/"
        if found := _find(value, path, homes):
            files[setting] = found
        elif "problem" in given or (setting == "test" and "train" in given):
            _warn(f"{missing}, so it is not used", path, line)
        else:
            raise InputError(f"{missing}. Give the file with {flag_of(setting)}", path, line)
    return files


def _find(name: str, path: Path, homes: Iterable[str]) -> str | None:
    """Look in those folders beside the parameters file or above it, then beside the file."""
    roots = [path.parent.joinpath(*[os.pardir] * up) for up in range(_LEVELS_UP)]
    folders = [root / home for root in roots for home in homes]
    candidates = (folder / name.replace("\\", "/") for folder in (*folders, path.parent))
    return next((str(file) for file in candidates if os.path.exists(file)), None)


def _warn(message: str, path: Path, line: int | None = None) -> None:
    warnings.warn(located(message, path, line), G3PWarning, stacklevel=1)
