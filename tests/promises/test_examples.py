"""The Python examples of a release's README and docs still run, and print what they printed."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import g3p
from tests.engines import needs_native
from tests.promises.releases import RELEASES

EXAMPLES = [
    pytest.param(
        path,
        id=f"{release.name}/{path.stem}",
        marks=needs_native if "g3p.push" in path.read_text("utf-8") else (),
    )
    for release in RELEASES
    for path in sorted(release.glob("examples/*.py"))
]
PRINTED = {
    "cases-1": "3 cases: word (in0): str, times (in1): int -> repeated (res0): str\n",
    "representations-1": "12 + -4 * x + 3 * x**2\n",
    "running-1": "def solve(in0):\n",
}
# The files that the pages have the reader make first.
FILES = {
    "repeat.csv": "word,times,repeated\nab,2,abab\nx,3,xxx\nno,1,no\n",
    "study.toml": 'problem = "gcd"\nruns = 1\npopulation = 4\ngenerations = 1\n',
    # In place of SLURM, one worker in the example's own process.
    "dask_jobqueue.py": """
from distributed import LocalCluster

class SLURMCluster(LocalCluster):
    def __init__(self, **site):
        loopback = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0"}
        super().__init__(n_workers=1, processes=False, **loopback)

    def adapt(self, **limits):
        pass
""",
}


@pytest.mark.parametrize("example", EXAMPLES)
def test_an_example_runs(example, tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    page = example.stem.rpartition("-")[0]
    shutil.copy(example.with_stem(f"{page}-1"), tmp_path / "mine.py")  # "Save this as mine.py".
    shutil.copy(example, tmp_path / "example.py")
    ended = subprocess.run(
        [sys.executable, "example.py"],
        cwd=tmp_path,
        env={**os.environ, "PYTHONPATH": str(Path(g3p.__file__).parents[1])},
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert ended.returncode == 0, ended.stderr
    assert PRINTED.get(example.stem, "") in ended.stdout
