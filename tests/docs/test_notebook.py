import sys
from pathlib import Path

import pytest

from tests.docs.pages import blocks_in
from tests.toy_problems import EXAMPLES


def test_the_guides_notebook_runs_from_top_to_bottom_on_a_kernel(tmp_path, monkeypatch):
    nbclient, nbformat = pytest.importorskip("nbclient"), pytest.importorskip("nbformat")
    text = (EXAMPLES / "own-methods.ipynb").read_text("utf-8")
    notebook = nbformat.reads(text.replace("runs=20", "runs=1").replace("1e5", "3e3"), 4)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert blocks_in("guide/testing-a-selector.md", "python") == [cells[0].source + "\n"]
    for name in ("IPYTHONDIR", "JUPYTER_RUNTIME_DIR"):
        monkeypatch.setenv(name, str(tmp_path / name))
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=":")
    nbclient.execute(notebook, cwd=str(tmp_path), timeout=120)
    printed = "".join(out.get("text", "") for cell in cells for out in cell.outputs)
    assert "The mean age went from 0.0 to 1." in printed
    assert "age-fitness variation=small-steps 0" in printed
    assert "def solve(in0, in1):" in cells[2].outputs[-1].data["text/html"]
    assert "variation=small-steps" in (tmp_path / "runs/mine/report.html").read_text("utf-8")
