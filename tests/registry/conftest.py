import pytest

from g3p.registry import decorators


@pytest.fixture(autouse=True)
def forget_decorated_classes(monkeypatch):
    monkeypatch.setattr(decorators, "_declared", {})
