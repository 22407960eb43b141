"""The folders that releases wrote, as test parameters."""

import json
from pathlib import Path

import pytest

from tests.engines import needs_native

RELEASES = sorted(Path(__file__).parent.glob("format-*"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def read(release, name):
    return json.loads((release / name).read_text("utf-8"))


def each_stored(*prefixes):
    """Parametrize a test by each stored run or study whose name has one of those prefixes."""
    stored = [
        pytest.param(
            release,
            name,
            id=f"{release.name}/{name}",
            marks=needs_native if "--system push" in expected["command"] else (),
        )
        for release in RELEASES
        for name, expected in read(release, "expected.json").items()
        if name.startswith(prefixes)
    ]
    assert stored
    return pytest.mark.parametrize(("release", "name"), stored)
