"""The baseline that each configuration of a study is tested against."""

from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias, cast

from g3p.errors import InputError, did_you_mean
from g3p.registry import Catalog, spec_of
from g3p.registry.decorators import METHODS, Kind, StrategyId
from g3p.registry.specs import parse_spec
from g3p.sampling.sizes import FixedSize, Rate

# For each label, the settings that tell it from the others, with its sampler and its selector.
Configurations: TypeAlias = Mapping[str, Mapping[str, Any]]


class Baselines(NamedTuple):
    """Which configuration each of the others is tested against."""

    of: dict[str, str]  # The baseline's label, for each configuration that is tested.
    rule: str  # How they were chosen, for the note under a table.


def choose_baselines(
    configurations: Configurations, choice: str | None = None, case_counts: Collection[int] = ()
) -> Baselines:
    """Apply the user's choice, else the paper's rule if it fits, else take the first configuration.

    The paper's rule tests each sampler against random sampling at the same rate. `case_counts`
    are the sizes of the training sets, which decide what `rate=auto` stands for.
    """
    if choice is not None:
        return _chosen_baselines(configurations, choice)
    if baselines := _random_baselines(configurations, case_counts):
        return Baselines(baselines, "random sampling at the same rate, as in the paper")
    first, *others = [*configurations] or [""]
    return Baselines(dict.fromkeys(others, first), f"{first}, the first configuration")


def _chosen_baselines(configurations: Configurations, choice: str) -> Baselines:
    """Resolve a label or a SPEC. A shared SPEC is the baseline wherever all else is equal."""
    kind, named = (
        ("", [choice]) if choice in configurations else _matching_spec(configurations, choice)
    )
    others = [label for label in configurations if label not in named]
    if len(named) == 1:
        return Baselines(dict.fromkeys(others, named[0]), f"{named[0]}, as chosen")
    if not others:
        raise InputError(
            f"the baseline {choice!r} is in every configuration. {_list_choices(named)}"
        )
    baselines = {}
    for label in others:
        equal = [
            one for one in named if _equal_except(configurations[label], configurations[one], kind)
        ]
        if len(equal) == 1:
            baselines[label] = equal[0]
    return Baselines(baselines, f"{choice} with the other settings equal, as chosen")


def _matching_spec(configurations: Configurations, choice: str) -> tuple[str, list[str]]:
    """Return the kind of strategy that the SPEC names, and the configurations that use it."""
    known = [*configurations]
    for kind in METHODS:
        specs = {label: own[kind] for label, own in configurations.items() if own.get(kind)}
        name, given = _parse(choice)
        matching = {
            label: options
            for label, (own_name, options) in zip(specs, map(_parse, specs.values()), strict=True)
            if own_name == name and given.items() <= options.items()
        }
        full_options = _parse(_with_defaults(kind, choice))[1]
        labels = [label for label, options in matching.items() if options == full_options] or [
            *matching
        ]
        if any(matching[label] != matching[labels[0]] for label in labels):
            raise InputError(f"the baseline {choice!r} is ambiguous. {_list_choices(labels)}")
        if labels:
            return kind, labels
        known += [_parse(spec)[0] for spec in specs.values()]
    raise InputError(
        f"the baseline {choice!r} is not in this study.{did_you_mean(choice, known)} "
        f"{_list_choices(configurations)}"
    )


def _list_choices(labels: Iterable[str]) -> str:
    return f"Name one of: {'; '.join(labels)}"


def _random_baselines(
    configurations: Configurations, case_counts: Collection[int]
) -> dict[str, str]:
    """Pair each configuration with `random` at its rate, or return {} if any has no partner.

    The samplers `all` and `random` themselves need none.
    """
    samplers = {
        label: _parse(_with_defaults("sampler", own.get("sampler") or ""))
        for label, own in configurations.items()
    }
    rates = {label: options.get("rate") for label, (_, options) in samplers.items()}
    baselines = {}
    for label in (label for label, (name, _) in samplers.items() if name not in ("all", "random")):
        candidates = [
            other
            for other, (name, _) in samplers.items()
            if name == "random"
            and _same_rate(rates[label], rates[other], case_counts)
            and _equal_except(configurations[label], configurations[other], "sampler")
        ]
        candidates = [other for other in candidates if rates[other] == rates[label]] or candidates
        if len(candidates) != 1:
            return {}
        baselines[label] = candidates[0]
    return baselines


def _same_rate(first: object, second: object, case_counts: Collection[int]) -> bool:
    for word, other in ((first, second), (second, first)):
        if (
            word in ("auto", "few")
            and isinstance(other, Fraction)
            and 0 < other <= 1
            and case_counts
        ):
            sizes = FixedSize(cast(Rate, word)), FixedSize(float(other))
            return all(sizes[0].size(n) == sizes[1].size(n) for n in case_counts)
    return first == second


def _equal_except(first: Mapping[str, Any], second: Mapping[str, Any], apart_from: str) -> bool:
    return all(
        _with_defaults(key, first.get(key) or "") == _with_defaults(key, second.get(key) or "")
        if key in METHODS
        else first.get(key) == second.get(key)
        for key in {*first, *second} - {apart_from}
    )


@lru_cache(maxsize=1024)
def _with_defaults(kind: Kind, spec: str) -> str:
    """Add a built-in's default options. A plug-in's are unknown: reading results loads none."""
    with suppress(InputError):
        if StrategyId(kind, parse_spec(spec)[0]).is_reserved:
            return spec_of(Catalog().make(kind, spec))
    return spec


def _parse(spec: str) -> tuple[str, dict[str, object]]:
    """Return a SPEC's name and options, with numbers parsed so that 0.1 equals 0.10."""
    try:
        name, raw_options = parse_spec(spec)
    except InputError:
        return spec, {}
    options: dict[str, object] = {**raw_options}
    for key, text in raw_options.items():
        with suppress(ValueError):
            options[key] = Fraction(str(float(text)))
    return name, options
