"""Every setting of a run, stated once.

The flags and their help, the keys of a config file, the keyword arguments of `g3p.run` and the
settings stored in a run folder all come from the fields of `Settings`.
"""

# ruff: noqa: RUF009

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any

from g3p.errors import InputError, did_you_mean
from g3p.settings import converters
from g3p.settings.converters import (
    Converter,
    integer,
    number,
    one_of,
    path,
    several,
    strategy,
    text,
)

NO_BUDGET = 10**18
_FITTING = {
    "builtin_grammar": "generated",
    "sampler": "random:rate=many",
    "selector": "epsilon-lexicase",
    "population": 300,
    "generations": 500,
    "budget": NO_BUDGET,
    "initializer": "grow",
    "max_init_depth": 30,
    "max_depth": 50,
    "max_size": 150,
    "crossover": 0.3,
    "mutation_size": 22,
    "borrowing": 0.5,
    "wrapping": 0.4,
    "distinct": True,
}
# For each system and preset, the defaults that differ from those of the fields below.
DEFAULTS: dict[tuple[str, str], Mapping[str, Any]] = {
    ("grammar", "paper"): {},
    ("grammar", "tuned"): {
        "builtin_grammar": "generated",
        "errors": "distance",
        "sampler": "random:rate=few",
        "population": 250,
        "restart": 20,
        "archive": 10,
        "extra_attempts": 10,
        "shapes": True,
        "initializer": "grow",
        "max_init_depth": 30,
        "max_depth": 50,
        "max_size": 150,
        "mutation_size": 22,
        "borrowing": 0.5,
        "distinct": True,
    },
    ("grammar", "regression"): {**_FITTING, "fit": "regression", "errors": "distance"},
    ("grammar", "classification"): {**_FITTING, "fit": "classification", "errors": "pass-fail"},
    ("push", "paper"): {"errors": "distance", "elites": 0},
}
ELITES = 5
FITS = ("none", "regression", "classification")
MAX_INDIVIDUALS = 10_000_000
MAX_THREADS = 1024


def systems() -> list[str]:
    return list(dict.fromkeys(system for system, _ in DEFAULTS))


def presets() -> list[str]:
    return list(dict.fromkeys(preset for _, preset in DEFAULTS))


def _one_of(choices: Callable[[], list[str]]) -> Converter:
    return lambda value: one_of(*choices())(value)


def _problem_name(value: object) -> str:
    """Return the full name, so that `luhn` and `psb2/luhn` are one problem."""
    from g3p.problems.names import full_name

    return full_name(text(value))


@dataclass(frozen=True)
class About:
    """How a setting is checked and shown. A setting with no `metavar` is on or off."""

    group: str
    convert: Converter
    metavar: str
    help: str
    flag: str = ""  # For a list: the flag that is repeated, once for each item.


class _Group(str):
    """A heading in the help. Calling it declares a setting under that heading."""

    def __call__(
        self, default: object, convert: Converter, metavar: str, help: str, flag: str = ""
    ) -> Any:
        about = About(self, convert, metavar, help, flag)
        return field(default=default, metadata={"about": about})


_problem, _search, _length = _Group("problem"), _Group("search"), _Group("length of the run")
_trees, _sandbox, _machine = _Group("derivation trees"), _Group("sandbox"), _Group("machine")
_push = _Group("Push")


@dataclass(frozen=True)
class Settings:
    """A run's settings. The defaults are the paper's, or None where they depend on others.

    Ranges that belong to trees, the sandbox or the error measure are checked where those are made.
    """

    # fmt: off
    problem: str | None = _problem(None, _problem_name, "PROBLEM",
        "a built-in problem; see `g3p list`")
    grammar: str | None = _problem(None, path, "F",
        "a BNF file (default: the problem's, or one generated for the cases)")
    builtin_grammar: str = _problem("own", one_of("own", "generated", also="written"),
        "own|generated",
        "a built-in problem's: its own, or one generated from its types and stated constants")
    train: Any = _problem(None, converters.cases, "F", "training cases, in place of the problem's")
    test: Any = _problem(None, converters.cases, "F", "test cases, in place of the problem's")
    holdout: float | None = _problem(None, number, "SHARE",
        "keep this share of the training cases back, as test cases")
    outputs: tuple[str, ...] = _problem((), several(text), "COLUMN",
        "a column that holds an output (default: the last)", "--output")
    types: tuple[str, ...] = _problem((), converters.column_types, "COLUMN=TYPE",
        "a column's type, in place of the inferred one", "--type")
    header: bool | None = _problem(None, converters.switch, "",
        "whether a table's first row names its columns (default: its cells decide)")
    drop_missing: bool = _problem(False, converters.switch, "",
        "leave out a table's rows that have missing values")
    errors: Any = _problem(None, converters.errors, "|".join([*converters.ERROR_KINDS, "F.py"]),
        "the error on a case, or a function of the output and the expected one (default: distance "
        "for Push, tuned or a float output, else pass-fail)")
    tolerance: float | None = _problem(None, number, "X",
        "how far a float may be off and still pass (default: the problem's, or 0.0001, "
        "unless the outputs are tiny or huge)")
    fit: str = _problem("none", one_of(*FITS), "|".join(FITS),
        "weigh each program's terms by least squares, for a number or for a label")
    helpers: str | None = _problem(None, path, "F.py",
        "a file of functions and constants that programs may use")
    constants: tuple[str, ...] = _problem((), several(converters.constant), "VALUE",
        "a constant for Push, or for the grammar generated when none is given", "--constant")
    evaluator: Any = _problem(None, converters.function, "F.py[:FUNCTION]",
        "a function from a program's text and cases to errors, in place of the sandbox")
    force: bool = _problem(False, converters.switch, "",
        "run a grammar even if every sampled program fails")

    system: str = _search("grammar", _one_of(systems), "|".join(systems()), "the kind of program")
    preset: str = _search("paper", _one_of(presets), "|".join(presets()),
        "the set of defaults; the suites get tuned, and your own cases without a grammar get "
        "the one that suits them")
    sampler: Any = _search("informed", strategy("sample"), "SPEC",
        "picks each generation's cases")
    selector: Any = _search("lexicase", strategy("select"), "SPEC",
        "picks the parents")
    plugins: tuple[str, ...] = _search((), converters.paths, "F.py",
        "a file that defines samplers, selectors or operators", "--plugin")
    start_from: tuple[str, ...] = _search((), converters.paths, "PROGRAM",
        "a file with a program to put in the first generation", "--start-from")
    population: int = _search(1000, integer(1, MAX_INDIVIDUALS), "N", "individuals in a generation")
    elites: int | None = _search(None, integer(), "N",
        f"the best, who survive unchanged (default: {ELITES}, at most half; 0 for Push)")
    immigrants: int = _search(0, integer(), "N", "new random individuals in each later generation")
    restart: int = _search(0, integer(), "N",
        "start afresh after N, N, 2N, N, N, 2N, 4N, ... generations; 0 for never")
    archive: int = _search(0, integer(), "N",
        "keep the best program of N attempts of each shape, for half the later ones to start from")
    extra_attempts: int = _search(0, integer(), "N",
        "with restarts, make N more attempts after a solution, and keep the shortest")
    simplify: bool = _search(True, converters.switch, "", "simplify the solution (default: yes)")
    seed: int | None = _search(None, integer(), "N", "fixes the whole run (default: drawn)")

    budget: int = _length(60_000_000, integer(1), "EXECUTIONS",
        "executions to spend, each one program on one case")
    generations: int | None = _length(None, integer(1), "N",
        "evaluate at most N populations (default: as many as the budget allows)")
    time_limit: float | None = _length(None, number, "SECONDS",
        "end with the generation that passes this time; the seed then no longer fixes the result")
    keep_going: bool = _length(False, converters.switch, "", "run on after a solution")

    initializer: Any = _trees("pi-grow", strategy("create"), "SPEC",
        "makes the first trees: pi-grow to target depths, grow by weights alone, or your own")
    variation: Any = _trees("subtree", strategy("vary"), "SPEC",
        "makes the children: subtree crossover and mutation, or your own")
    shapes: bool = _trees(False, converters.switch, "",
        "keep each attempt to one alternative of the start rule")
    min_init_depth: int | None = _trees(None, integer(), "N",
        "least depth of the first trees (default: the least with enough distinct trees)")
    max_init_depth: int = _trees(10, integer(), "N", "greatest depth of the first trees")
    max_depth: int = _trees(17, integer(), "N", "greatest depth of any tree")
    max_size: int = _trees(10_000, integer(), "N", "most non-terminal nodes in a tree")
    crossover: float = _trees(0.95, number, "P", "the probability that two parents are crossed")
    mutations: float = _trees(1.0, number, "X", "mean number of mutations in a child")
    mutation_depth: int | None = _trees(None, integer(), "N",
        "greatest depth of a new subtree (default: all the depth that is left)")
    mutation_size: int | None = _trees(None, integer(), "N",
        "most new nodes in a new subtree (default: all the size that is left)")
    borrowing: float = _trees(0.0, number, "P",
        "the probability that a mutation may take subtrees from a second parent")
    distinct: bool = _trees(False, converters.switch, "",
        "draw a mutation again if it changes nothing")
    wrapping: float = _trees(0.0, number, "P",
        "the probability that a mutation keeps the old subtree inside the new one")

    umad_rate: float = _push(0.1, number, "P", "the probability that a gene gains a neighbor")
    max_init_length: int = _push(249, integer(), "N", "most genes in the first genomes")
    step_limit: int = _push(2000, integer(), "N", "steps in one execution")

    max_loops: int = _sandbox(1000, integer(), "N", "loop iterations in one execution")
    max_length: int = _sandbox(1000, integer(), "N", "length of a string or list")
    integer_bits: int = _sandbox(64, integer(), "N", "width of integers; over 64 is much slower")
    loop_break: int = _sandbox(500, integer(), "N", "loopBreakConst, for PonyGE2's grammars")
    engine: str = _sandbox("auto", one_of("auto", "native", "python"), "auto|native|python",
        "native refuses a program that it does not cover; auto hands it to python")

    threads: int | None = _machine(None, integer(1, MAX_THREADS), "N",
        "threads that share the work (default: the cores available)")
    checkpoint_seconds: float = _machine(5.0, number, "X", "time between checkpoints")
    # fmt: on

    def __post_init__(self) -> None:
        for setting in fields(self):
            value = getattr(self, setting.name)
            if value is not None or setting.default is not None:
                object.__setattr__(self, setting.name, convert(setting.name, value))
        _defaults(self.system, self.preset)
        if self.elite_count + self.immigrants >= self.population:
            raise InputError(
                f"elites{' and immigrants' * bool(self.immigrants)} must be fewer than the "
                f"population of {self.population:,}, not {self.elite_count + self.immigrants:,}"
            )

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> "Settings":
        """Return the given settings over their system's and preset's defaults. None is ignored."""
        chosen = canonical(given)
        system = chosen.get("system", cls.system)
        preset = chosen.setdefault("preset", usual_preset(chosen))
        for name in (name for name in chosen if not applies(name, system)):
            owners = " or ".join(other for other in systems() if applies(name, other))
            raise InputError(f"{flag_of(name)} is for --system {owners}, and this is {system}")
        defaults = dict(_defaults(system, preset))
        if chosen.keys() & LENGTHS:  # Any length replaces the preset's.
            defaults.pop("generations", None)
        return cls(**{**defaults, **chosen})

    @property
    def elite_count(self) -> int:
        return min(ELITES, self.population // 2) if self.elites is None else self.elites

    @property
    def column_types(self) -> dict[str, str]:
        return {column: kind for column, _, kind in (item.rpartition("=") for item in self.types)}

    def files(self, names: Iterable[str]) -> list[str]:
        """Return the paths in those settings, such as `RUN_FILES`."""
        found: list[str] = []

        def note(file: str) -> str:
            found.append(file)
            return file

        self.with_files(names, note)
        return found

    def with_files(self, names: Iterable[str], move: Callable[[str], str]) -> "Settings":
        """Return these settings, with `move(path)` for each path in the named ones."""
        return replace(self, **{name: map_paths(name, getattr(self, name), move) for name in names})


ABOUT: Mapping[str, About] = {f.name: f.metadata["about"] for f in fields(Settings)}
SANDBOX, _TREES, _PUSH = (
    tuple(name for name in ABOUT if ABOUT[name].group == group)
    for group in (_sandbox, _trees, _push)
)
# The settings that only some systems read. Those not listed here are for every system.
OWN_SETTINGS = {
    "grammar": (
        *("grammar", "builtin_grammar", "tolerance", "helpers", "constants", "evaluator"),
        *("fit", "force"),
        *_TREES,
        *SANDBOX,
    ),
    "push": ("constants", *_PUSH),
}
# The settings that name files. A Problem holds what is in the first three; a Run reads the rest.
PROBLEM_FILES = ("grammar", "train", "test")
FUNCTIONS = ("errors", "evaluator")  # Each is `F.py[:FUNCTION]`, or from Python the function.
RUN_FILES = ("helpers", *FUNCTIONS, "plugins", "start_from")
FILES = (*PROBLEM_FILES, *RUN_FILES)
LENGTHS = ("generations", "budget", "time_limit")


def applies(name: str, system: str) -> bool:
    """Return whether runs of that system read the setting."""
    owners = [owner for owner, names in OWN_SETTINGS.items() if name in names]
    return not owners or system in owners


def usual_preset(given: Mapping[str, Any]) -> str:
    """Return the default preset: tuned for the suites, and for own cases without a grammar.

    Once those cases are read, `g3p.runner.recognition` may find that a fit suits them better.
    """
    if given.get("fit") in FITS[1:]:
        return str(given["fit"])
    is_own = given.get("train") is not None and not (given.get("problem") or given.get("grammar"))
    is_in_suite = "/" in (given.get("problem") or "")
    has_tuned = (given.get("system", Settings.system), "tuned") in DEFAULTS
    return "tuned" if has_tuned and (is_own or is_in_suite) else Settings.preset


def _defaults(system: str, preset: str) -> Mapping[str, Any]:
    if (system, preset) not in DEFAULTS:
        offered = " or ".join(name for owner, name in DEFAULTS if owner == system)
        raise InputError(f"--system {system} has no preset {preset}: use --preset {offered}")
    return DEFAULTS[system, preset]


def map_paths(name: str, value: Any, move: Callable[[str], str]) -> Any:
    """Return a setting's value, with `move(path)` for each path in it."""
    if name not in FILES:
        return value
    if ABOUT[name].convert is converters.paths and isinstance(value, tuple):
        return tuple(map(move, value))
    if not converters.is_path(ABOUT[name].convert, value):
        return value
    file = converters.file_and_function(value)[0] if name in FUNCTIONS else value
    return move(file) + value.removeprefix(file)


def flag_of(name: str) -> str:
    return ABOUT[name].flag or f"--{name.replace('_', '-')}"


def setting_named(key: str) -> str:
    """Return the setting that a key names, by its own name or by its flag without the dashes."""
    for name in ABOUT:
        if key in (name, flag_of(name).removeprefix("--")):
            return name
    raise InputError(f"there is no setting {key!r}.{did_you_mean(key, ABOUT)}")


def convert(name: str, value: object) -> Any:
    try:
        return ABOUT[name].convert(value)
    except ValueError as error:
        raise InputError(f"{name} {error}") from None


def canonical(given: Mapping[str, Any]) -> dict[str, Any]:
    """Return checked values under the settings' own names, without those that are None."""
    settings = {}
    for key, value in given.items():
        name = setting_named(key)
        if name in settings:
            raise InputError(f"{name} is given twice")
        if value is not None:
            settings[name] = convert(name, value)
    return settings
