"""The digest that tells one commit's code from another's."""

import importlib.util
import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest

from g3p import _version

FILES = {
    "g3p/__init__.py": "a = 1\n",
    "g3p/vm/machine.pyx": "cdef int b = 2\n",
    "g3p/vm/machine.pxd": "cdef int b\n",
    "grammars/gcd.bnf": "<e> ::= 1\n",
    "datasets/gcd-train.csv": "x,y\n",
}
CHECKOUT = {"g3p": "g3p", "g3p._grammars": "grammars", "g3p._datasets": "datasets"}
WHEEL = {name: name.replace(".", "/") for name in CHECKOUT}


@pytest.fixture
def digest(tmp_path, monkeypatch):
    def of(files, homes=CHECKOUT):
        shutil.rmtree(tmp_path)
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_bytes(text.encode())
        with monkeypatch.context() as patch:
            specs = {
                name: SimpleNamespace(submodule_search_locations=[tmp_path / home])
                for name, home in homes.items()
            }
            patch.setattr(importlib.util, "find_spec", specs.get)
            patch.setattr(_version, "_digest", "")
            return _version.code_digest()

    return of


def test_a_wheel_on_windows_has_the_digest_of_its_checkout(digest):
    wheel = {
        name if name.startswith("g3p") else f"g3p/_{name}": text.replace("\n", "\r\n")
        for name, text in FILES.items()
    }
    litter = ["vm/machine.cp311-win_amd64.pyd", "vm/machine.c", "__pycache__/a.py", ".#a.py"]
    litter += ["__init__.py.orig", ".ipynb_checkpoints/a.py"]
    assert digest(wheel | {f"g3p/{name}": "x" for name in litter}, WHEEL) == digest(FILES)


def test_any_change_to_a_source_or_to_its_name_changes_the_digest(digest):
    changed = [FILES | {name: text + "#"} for name, text in FILES.items()]
    renamed = {name.replace("vm", "runtime"): text for name, text in FILES.items()}
    versions = [FILES, renamed, FILES | {"g3p/new.py": ""}, *changed]
    assert len(set(map(digest, versions))) == len(versions)


def test_the_digest_covers_this_checkout():
    found = _version._source_files()
    assert Path(found["g3p._version.py"]) == Path(_version.__file__)
    assert {"g3p.sandbox.native.vm.machine.pyx", "g3p._grammars.gcd.bnf"} <= found.keys()
