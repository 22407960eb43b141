import pytest

from g3p.registry import decorators as marks


@pytest.fixture(autouse=True)
def forget_decorated_classes(monkeypatch):
    monkeypatch.setattr(marks, "_declared", {})
