import pytest

from g3p.report import canvas


@pytest.fixture
def no_figures(monkeypatch):
    """Figures are still laid out. Only saving them, which is slow, is left out."""
    monkeypatch.setattr(canvas, "picture", lambda name, _: canvas.Picture(name, b"", b"", (1, 1)))
