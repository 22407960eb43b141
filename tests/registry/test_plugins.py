import pickle
import re
import sys
from dataclasses import dataclass

import pytest

import g3p
from g3p.errors import G3PWarning, InputError
from g3p.registry import Catalog, Entry, catalog, spec_of

PLUGIN = '''\
from __future__ import annotations
from dataclasses import dataclass
import g3p

@g3p.selector("{name}")
@dataclass
class Fixed:
    """Always the same row.

    More."""
    row: int = {row}
    def select(self, errors, count, rng):
        return [self.row] * count
'''


def write(path, text=PLUGIN, name="fixed", row=0):
    path.parent.mkdir(exist_ok=True)
    path.write_text(text.format(name=name, row=row), encoding="utf-8")
    return path


def test_a_plugin_file_is_found_listed_and_given_typed_options(tmp_path):
    found = Catalog([write(tmp_path / "my plug-ins" / "my sélector.py")])
    selector = found.selector("fixed:row=2")
    assert selector.select([[0]], 2, None) == [2, 2]
    assert pickle.loads(pickle.dumps(selector)) == found.selector(spec_of(selector)) == selector
    assert Entry("selector", "fixed", "Always the same row.", {"row": "0"}) in found.entries()


def test_files_may_share_a_name_with_each_other_and_with_a_module(tmp_path):
    files = [write(tmp_path / name / "re.py", name=name, row=len(name)) for name in ("a", "bb")]
    found = Catalog([*files, str(files[0])])
    assert (found.selector("a").row, found.selector("bb").row) == (1, 2)
    assert sys.modules["re"] is re


def test_a_file_belongs_to_the_catalog_that_loaded_it_and_is_read_afresh(tmp_path):
    before = Catalog([write(tmp_path / "a.py", row=1)])
    after = Catalog([write(tmp_path / "a.py", row=2)])
    assert (before.selector("fixed").row, after.selector("fixed").row) == (1, 2)
    with pytest.raises(InputError, match="no selector 'fixed'"):
        g3p.make_selector("fixed")


def test_a_notebook_cell_can_be_run_again():
    for row in (1, 2):
        exec(PLUGIN.format(name="fixed", row=row), {"__name__": "__main__"})
        assert g3p.make_selector("fixed").row == row
    assert g3p.make_selector("fixed:row=5").row == 5


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\nimport no_such_module", "a.py:2: the plug-in failed to load: ModuleNotFoundError: No"),
        ("import json\n\njson.loads('')", "a.py:3: the plug-in failed to load: JSONDecodeError"),
        ("x = 1\ndef f(:", "a.py:2: the plug-in failed to load: SyntaxError"),
        ("raise SystemExit(3)", "a.py:1: the plug-in failed to load: SystemExit: 3"),
        ("import beside", "put their folder on PYTHONPATH"),
        (PLUGIN.replace("{name}", "lexicase"), "selector lexicase is built in"),
        (PLUGIN.replace("{name}", "a:b"), "'a:b' cannot name a selector"),
        (PLUGIN.replace('("{name}")', ""), "the decorator needs a name"),
        (PLUGIN.replace("def select", "def choose"), "must be a class with a select method"),
        (PLUGIN + PLUGIN.partition("\n")[2], "selector fixed is defined twice"),
    ],
)
def test_a_broken_file_shows_its_real_error(tmp_path, text, message):
    write(tmp_path / "beside.py", "")
    with pytest.raises(InputError, match=re.escape(message)):
        Catalog([write(tmp_path / "a.py", text)])


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"absent\.py"):
        Catalog([tmp_path / "absent.py"])


def test_two_files_may_not_define_one_name(tmp_path):
    with pytest.raises(InputError, match=r"b\.py: selector fixed is already defined in .*a\.py"):
        Catalog([write(tmp_path / "a.py"), write(tmp_path / "b.py")])


def test_a_file_without_a_decorator_gets_a_warning(tmp_path):
    with pytest.warns(G3PWarning, match="no class here has @g3p.selector"):
        Catalog([write(tmp_path / "a.py", "class Mine: ...")])


def test_constructor_faults_are_named():
    @g3p.selector("picky")
    @dataclass
    class Picky:
        size: int

        def __post_init__(self):
            raise ValueError("too small")

        def select(self, errors, count, rng): ...

    assert Entry("selector", "picky", "", {"size": ""}) in Catalog().entries()
    with pytest.raises(InputError, match="picky: size has no default"):
        g3p.make_selector("picky")
    with pytest.raises(
        InputError, match=r"plugins\.py:\d+: selector picky .*ValueError: too small"
    ):
        g3p.make_selector("picky:size=1")


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Makes a distribution with one module, `lab_selectors`, and the given entry points."""

    def install(source, points, distribution="lab"):
        write(tmp_path / "lab_selectors.py", source)
        info = tmp_path / f"{distribution}-1.0.dist-info"
        write(info / "METADATA", f"Metadata-Version: 2.1\nName: {distribution}\nVersion: 1.0\n")
        write(info / "entry_points.txt", points)
        monkeypatch.syspath_prepend(tmp_path)

    yield install
    sys.modules.pop("lab_selectors", None)


@pytest.mark.parametrize(
    ("source", "target"),
    [
        (PLUGIN, "lab_selectors:Fixed"),
        (PLUGIN, "lab_selectors"),
        (PLUGIN.replace('@g3p.selector("{name}")', ""), "lab_selectors:Fixed"),
    ],
)
def test_an_entry_point_is_found_and_listed(install, source, target):
    install(source, f"[g3p.selectors]\nfixed = {target}")
    with pytest.raises(InputError, match="Did you mean fixed"):
        g3p.make_selector("fixd")
    assert spec_of(g3p.make_selector("fixed:row=3")) == "fixed:row=3"
    assert [entry.name for entry in Catalog().entries()].count("fixed") == 1


def test_samplers_have_their_own_group(install):
    install("class One:\n def sample(self, c): return [0]", "[g3p.samplers]\none=lab_selectors:One")
    assert g3p.make_sampler("one").sample(None) == [0]


def test_a_broken_entry_point_fails_alone(install):
    install("\nimport no_such_module", "[g3p.selectors]\nfixed = lab_selectors:Fixed")
    message = r"lab_selectors\.py:2: selector fixed .* No module named 'no_such_module'"
    with pytest.raises(InputError, match=message):
        g3p.make_selector("fixed")
    with pytest.warns(G3PWarning, match=message):
        assert "lexicase" in [entry.name for entry in Catalog().entries()]


def test_an_entry_point_cannot_shadow_a_built_in(install):
    install(PLUGIN, "[g3p.selectors]\nlexicase = lab_selectors:Fixed")
    assert type(g3p.make_selector("lexicase")).__name__ == "Lexicase"
    with pytest.warns(G3PWarning, match="lexicase is built in"):
        Catalog().entries()


def test_two_packages_may_not_offer_one_name(install):
    install(PLUGIN, "[g3p.selectors]\nfixed = lab_selectors:Fixed")
    install(PLUGIN, "[g3p.selectors]\nfixed = other:Fixed", "other")
    with pytest.raises(InputError, match="more than one installed package"):
        g3p.make_selector("fixed")


def test_entry_points_are_not_scanned_for_a_known_name(tmp_path, monkeypatch):
    monkeypatch.delattr(catalog, "find_entry_points")
    found = Catalog([write(tmp_path / "a.py")])
    assert [spec_of(found.selector(name)) for name in ("uniform", "fixed")] == [
        "uniform",
        "fixed:row=0",
    ]
