"""Telling when a study's runs were not all made with the same code, Python and NumPy."""

import warnings
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

from g3p._core.escaping import printable
from g3p.errors import G3PWarning, counted
from g3p.runner.storage.record import UNRECORDED, VERSION_SEPARATOR

_NAMES = {
    "g3p_version": "g3p",
    "code_digest": "g3p's code",
    "python_version": "Python",
    "numpy_version": "NumPy",
}


def mixed_versions(records: Iterable[Mapping[str, Any]]) -> str:
    """Return what differs among the finished runs, as in `Python 3.11.7 (4 runs), 3.12.1 (2 runs)`.

    A run that was resumed under another version counts for both.
    """
    done = [record for record in records if record["status"] == "done"]
    parts = []
    for key, name in _NAMES.items():
        counts = Counter(
            version
            for run in done
            for version in (run.get(key) or UNRECORDED).split(VERSION_SEPARATOR)
        )
        if len(counts) > 1:
            each = (f"{version} ({counted(runs, 'run')})" for version, runs in counts.most_common())
            parts.append(f"{name} {', '.join(each)}")
    return "; ".join(parts)


def version_warnings(records: Iterable[Mapping[str, Any]]) -> list[str]:
    mixed = mixed_versions(records)
    text = "The runs were made with different versions, under which one seed can give different"
    return [f"{text} results. These are mixed: {mixed}."] if mixed else []


def warn_if_mixed(records: Iterable[Mapping[str, Any]]) -> None:
    for text in version_warnings(records):
        warnings.warn(printable(text), G3PWarning, stacklevel=1)
