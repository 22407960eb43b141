from contextlib import closing
from types import SimpleNamespace

import pytest

import g3p
from tests.study.studies import Watch, outcomes, tiny_study


@pytest.fixture(scope="session")
def reference(tmp_path_factory):
    """The tiny study, made undisturbed by one job. Tests change only copies of it."""
    top = tmp_path_factory.mktemp("reference")
    settings = tiny_study(top / "task")
    records = g3p.compare(**settings, jobs=1, out=top / "study")
    folder = top / "study"
    return SimpleNamespace(
        settings=settings, folder=folder, records=records, outcomes=outcomes(folder)
    )


@pytest.fixture
def watch(tmp_path):
    with closing(Watch(tmp_path / "watch")) as watch:
        yield watch
