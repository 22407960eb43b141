"""A study's cell: one configuration on one problem, and what makes two of them the same."""

import hashlib
import json
import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

from g3p.settings.schema import ABOUT, PROBLEM_FILES, RUN_FILES, Settings, applies, moved

STRATEGIES = ("sampler", "selector")
# They change how fast a run goes, and nothing else.
MACHINE = tuple(name for name in ABOUT if ABOUT[name].group == "machine")
KEY_LENGTH = 16


def plain(value: Any) -> Any:
    """A setting's value as JSON gives it back."""
    return list(value) if isinstance(value, tuple) else value


_DEFAULTS = {setting.name: plain(setting.default) for setting in fields(Settings)}

RUNS = "runs"  # The subfolder of a study that holds its cells.
MAX_RUNS = 1_000_000  # Of one cell.
_LONGEST_NAME = 60


@dataclass(frozen=True)
class Cell:
    problem: str  # Its label.
    name: str | None  # The configuration's, if the user gave it one.
    settings: dict[str, Any]  # Only those given. Files are the study folder's copies.
    own: list[str]  # The settings that came with the problem.
    identity: dict[str, Any]  # See `identity_of`.
    folder: str  # Within the study's.
    seeds: list[int]

    @cached_property
    def key(self) -> str:
        return key_of(self.identity)

    def reads(self, name: str) -> bool:
        """Whether its system has that setting."""
        return applies(name, self.content("system"))

    def content(self, name: str) -> Any:
        """What the runs get for a setting, whether it was given or not."""
        return self.identity.get(name, _DEFAULTS[name])

    def choice(self, name: str) -> str:
        """A setting's content in a form to compare, also across problems.

        So a default that depends on something else, like a problem's own grammar, is one choice.
        """
        depends = name not in self.settings and _DEFAULTS[name] is None
        return json.dumps(None if depends else self.content(name))

    def run_folder(self, seed: int) -> str:
        return f"{self.folder}/seed-{seed}"


def identity_of(
    settings: Settings,
    specs: Mapping[str, str],
    problem_digests: Mapping[str, str],
    digest: Callable[[str], str],
    axes: Collection[str] = (),
) -> dict[str, Any]:
    """All that decides a run's result, but the seed. No path is in it, only what files hold.

    The settings are a `Run`'s, which has settled them. Defaults are left out, so that a setting
    that a later version adds makes no difference.
    """
    ignored = {"seed", *MACHINE} - set(axes)
    identity = {name: getattr(settings, name) for name in ABOUT if name not in ignored}
    identity |= {name: moved(name, identity[name], digest) for name in RUN_FILES}
    identity |= {name: problem_digests.get(name) for name in PROBLEM_FILES}
    identity |= {**specs, "plugins": sorted(set(identity["plugins"]))}
    if settings.builtin_grammar == "generated":
        identity["builtin_grammar"] = "written"  # The word in the keys of stored studies.
    return {name: plain(v) for name, v in identity.items() if plain(v) != _DEFAULTS[name]}


def key_of(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:KEY_LENGTH]


def folder_name(text: str) -> str:
    """A name that is one ordinary folder on any system, whatever the text holds."""
    return re.sub(r"[^\w+]+", "-", text, flags=re.ASCII).strip("-")[:_LONGEST_NAME] or "unnamed"
