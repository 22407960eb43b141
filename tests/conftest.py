import compileall

import pytest

import g3p
from g3p.cli import main


@pytest.fixture(scope="session", autouse=True)
def bytecode():
    """As an install has it. Under PYTHONDONTWRITEBYTECODE, each process would compile g3p anew."""
    compileall.compile_dir(g3p.__path__[0], quiet=2)


@pytest.fixture(autouse=True)
def cores_for_any_threads(monkeypatch):
    """A test that asks for several threads gets them, even on a machine with one core."""
    monkeypatch.setattr("g3p.runner.build.visible_cores", lambda: 8)


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Runs `g3p` in an empty folder, checks its exit status, and returns what it printed."""
    monkeypatch.chdir(tmp_path)

    def call(*words, status=0):
        returned = main([str(word) for word in words])
        printed = capsys.readouterr()
        assert returned == status, printed.err
        return printed

    return call


@pytest.fixture
def no_figures(monkeypatch):
    """Figures are still laid out. Only saving them, which is slow, is left out."""
    from g3p.report.figures import canvas

    monkeypatch.setattr(
        canvas, "render", lambda name, _: canvas.RenderedFigure(name, b"", b"", (1, 1))
    )
