"""A release's names, parameters, settings and flags are all still accepted."""

import subprocess
import sys
from functools import reduce
from importlib import import_module
from pathlib import Path
from unittest.mock import Mock

import pytest

import g3p
from g3p._moved import MOVED
from tests.promises.record import flags, parameters
from tests.promises.releases import each_release, read

TINY = {"population": 4, "generations": 1, "seed": 1}


def positional(signature):
    return [name for name, kind in signature.items() if kind.startswith("POSITIONAL")]


@each_release
def test_each_public_name_takes_the_parameters_that_it_took(release):
    for path, promised in read(release, "interface.json")["names"].items():
        module, name = path.split(":")
        assert name.split(".")[0] in import_module(module).__all__
        value = reduce(getattr, name.split("."), import_module(module))
        if promised is not None:
            found = parameters(value)
            assert found.items() >= promised.items(), path
            assert positional(found)[: len(positional(promised))] == positional(promised), path
            for added in found.keys() - promised.keys():
                assert " = " in found[added], f"{path} requires {added}"


@each_release
def test_each_setting_is_a_keyword_of_run_and_compare(release, tmp_path):
    settings = dict.fromkeys(read(release, "interface.json")["settings"]) | TINY
    del settings["problem"]
    result = g3p.run("gcd", **settings)
    [record] = g3p.compare("gcd", runs=1, out=tmp_path, **settings)
    assert (record["status"], record["program"]) == ("done", result.program)
    with pytest.raises((g3p.InputError, TypeError), match="no_such_setting"):
        g3p.run("gcd", no_such_setting=None, **settings)


@each_release
def test_each_strategy_takes_the_options_that_it_took(release):
    specs = read(release, "interface.json")["specs"]
    for spec in specs["sampler"]:
        assert callable(g3p.make_sampler(spec).sample)
    for spec in specs["selector"]:
        assert callable(g3p.make_selector(spec).select)


@each_release
def test_each_command_takes_the_flags_that_it_took(release):
    for command, promised in read(release, "interface.json")["flags"].items():
        found = flags(command)
        assert {flag: found.get(flag) for flag in promised} == promised, command


def test_a_generated_grammar_can_still_be_asked_for_as_written():
    written, own = (g3p.run("gcd", builtin_grammar=kind, **TINY) for kind in ("written", "own"))
    assert written.program != own.program


@pytest.mark.parametrize("old", MOVED)
def test_a_moved_module_is_the_same_module_at_its_old_path(old):
    assert import_module(old) is import_module(MOVED[old])


def test_the_tables_of_systems_at_their_old_paths_are_the_ones_in_use(monkeypatch):
    from g3p.evolution.settings import DEFAULTS
    from g3p.evolution.systems import BUILDERS

    monkeypatch.setitem(DEFAULTS, ("twin", "paper"), {})
    monkeypatch.setitem(BUILDERS, "twin", Mock(side_effect=NotImplementedError))
    with pytest.raises(NotImplementedError):
        g3p.run("gcd", system="twin", **TINY)


def test_load_cases_is_at_its_old_path(tmp_path):
    from g3p.problems import load_cases

    (tmp_path / "double.csv").write_text("x,y\n1,2\n3,6\n")
    cases = load_cases(tmp_path / "double.csv")
    assert (list(cases.inputs), list(cases.outputs)) == ([(1,), (3,)], [(2,), (6,)])


def test_the_command_that_writes_the_datasets_is_at_its_old_path(tmp_path):
    subprocess.run([sys.executable, "-m", "g3p.problems.builtin.datasets", tmp_path], check=True)
    shipped = Path(__file__).resolve().parents[2] / "datasets/gcd-train.csv"
    assert (tmp_path / shipped.name).read_bytes() == shipped.read_bytes()
