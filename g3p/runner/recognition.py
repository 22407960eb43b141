"""Choosing the preset for a user's own cases: an exact program, a formula or a classifier."""

import warnings
from collections.abc import Callable, Mapping
from typing import Any

from g3p.errors import InputError
from g3p.problems import Problem
from g3p.problems.cases import Cases
from g3p.runner.build import problem_for
from g3p.runner.run import Run, seeded
from g3p.settings.schema import Settings, usual_preset

# Whoever gives one of these has said what kind of program they want.
_DECISIVE = (
    *("preset", "problem", "grammar", "fit", "errors", "evaluator"),
    *("helpers", "constants", "start_from", "tolerance"),
)
_MIN_CASES, _TRIAL_CASES = 10, 200
_WIDE = 6  # So many inputs are seldom an exercise.
_TRIAL_BUDGET, _WIDE_TRIAL_BUDGET = 3_000_000, 300_000
_MIN_REPEATS = 5  # Repeated inputs that all agree, which noise would not allow.
_MIN_TREND, _MAX_NOISY_R2 = 0.3, 0.9999


def prepare(
    given: Mapping[str, Any], announce: Callable[[str], object] = str
) -> tuple[Problem, Settings]:
    """Return the problem, and the settings with a seed and a preset that suits it.

    `announce` is told of a trial, which may take some seconds.
    """
    settings = seeded(Settings.of(given))
    problem = problem_for(settings)
    if is_undecided(given):
        settings = Settings.of(
            {**given, "seed": settings.seed, "preset": preset_for(problem.train, announce)}
        )
    return problem, settings


def is_undecided(given: Mapping[str, Any]) -> bool:
    """Return whether those settings leave it to the cases to choose the preset."""
    is_silent = all(given.get(name) in (None, ()) for name in _DECISIVE)
    return is_silent and usual_preset(given) == "tuned"


def preset_for(cases: Cases, announce: Callable[[str], object] = str) -> str:
    """Return "tuned", unless no program is likely to pass these cases exactly.

    That is certain if equal inputs have different outputs. Otherwise a short search for an exact
    program decides. It is the same whatever the run's seed and length.
    """
    if (fit := possible_fit(cases)) is None:
        return "tuned"
    distinct = len(set(cases.inputs))
    if distinct < len(set(zip(cases.inputs, cases.outputs, strict=True))):
        return fit
    is_wide = len(cases.input_types) >= _WIDE
    is_measured = is_wide or "float" in cases.input_types
    if not is_measured and (fit == "classification" or len(cases) - distinct >= _MIN_REPEATS):
        return "tuned"
    announce(
        "a short search shows whether a program can pass these cases exactly; --preset skips it"
    )
    try:
        scores = _trial(cases, _WIDE_TRIAL_BUDGET if is_wide else _TRIAL_BUDGET)
    except InputError:  # The run itself will say what is wrong.
        return "tuned"
    passed, r2 = scores["accuracy"] or 0.0, scores.get("r2") or 0.0
    if fit == "classification":
        return "tuned" if passed == 1 else fit
    commonest = max(map(cases.outputs.count, set(cases.outputs[:20]))) / len(cases)
    is_nearly_exact = passed > (1 + commonest) / 2 or passed == 1
    has_trend = is_measured or cases.output_types == ("float",) or _MIN_TREND < r2 < _MAX_NOISY_R2
    return fit if has_trend and not is_nearly_exact else "tuned"


def possible_fit(cases: Cases) -> str | None:
    """Return the fit that the columns allow: they are numbers or categories, but for one name."""
    kinds = cases.input_types + cases.output_types
    if len(cases) < _MIN_CASES or len(cases.output_types) != 1 or any("list" in k for k in kinds):
        return None
    from g3p.fitting.targets import CASES_PER_LABEL, MAX_CODES, MAX_LABELS, can_be_squared
    from g3p.grammar_generation.columns import columns_of

    inputs, (output,) = columns_of(cases)
    # Without a float, dozens of repeated words are more likely an exercise on strings.
    texts = [
        column
        for column in inputs
        if column.kind == "str" and not (column.levels if "float" in kinds else column.categories)
    ]
    varying = [c for c in inputs if c not in texts and len(set(c.values)) > 1]
    if len(varying) <= 2 * len(texts):
        return None
    labels = set(output.values)
    are_few = 2 <= len(labels) <= len(cases) / CASES_PER_LABEL
    if output.kind in ("str", "bool"):
        return "classification" if are_few and len(labels) <= MAX_LABELS else None
    if not can_be_squared(labels):
        return None
    are_codes = are_few and len(labels) <= MAX_CODES and all(label % 1 == 0 for label in labels)
    return "classification" if are_codes else "regression"


def _trial(cases: Cases, budget: int) -> Mapping[str, float | None]:
    """Search on a few of the cases, and return the best program's scores on more of them."""
    from g3p.fitting.subsample import spaced_rows

    def spaced(count: int) -> Cases:
        return cases.subset(spaced_rows(len(cases), count).tolist())

    quick = {"budget": budget, "extra_attempts": 0, "simplify": False, "threads": 1}
    given = {"train": spaced(_TRIAL_CASES), "test": spaced(10 * _TRIAL_CASES), "seed": 0, **quick}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        settings = Settings.of(given)
        scores = Run(problem_for(settings), settings).finish().test_scores
    assert scores is not None
    return scores
