"""The public functions show their arguments to an editor, and their examples run."""

import ast
import doctest
import inspect
import re
from importlib import import_module
from pathlib import Path

import pytest

import g3p
import g3p.problems
import g3p.testing
from g3p.settings.schema import ABOUT, DEFAULTS, Settings

PUBLIC = [
    *(getattr(g3p, name) for name in g3p.__all__ if callable(getattr(g3p, name))),
    *(getattr(g3p.testing, name) for name in g3p.testing.__all__),
    g3p.problems.load_cases,
    g3p.push.execute,
]
SETTINGS = [name for name in ABOUT if name != "problem"]
PACKAGE = Path(g3p.__file__).parent
WITH_EXAMPLES = sorted(p for p in PACKAGE.rglob("*.py") if ">>> " in p.read_text("utf-8"))


def documented(function):
    """The text of each argument under `Args:` or `Attributes:`."""
    section = re.search(r"^(?:Args|Attributes):\n(.*?)\n\n", inspect.getdoc(function), re.M | re.S)
    entries = re.findall(r"^ {4}([*\w][\w,\s]*):(.*(?:\n {8}.*)*)", section[1], re.M)
    return {
        name: " ".join(text.split())
        for names, text in entries
        for name in re.findall(r"\w+", names)
    }


@pytest.mark.parametrize("public", PUBLIC, ids=lambda public: public.__name__)
def test_everything_public_documents_its_arguments_and_has_an_example(public):
    assert ">>> " in public.__doc__
    if public in (g3p.Context, g3p.Tree, g3p.Result):  # Users read these, and never make one.
        names = {*dir(public), *inspect.signature(public).parameters, "train"}
        assert documented(public).keys() <= names
    elif inspect.isfunction(public) or inspect.isfunction(public.__init__):
        assert documented(public).keys() == inspect.signature(public).parameters.keys()


@pytest.mark.parametrize("source", WITH_EXAMPLES, ids=lambda source: source.stem)
def test_the_examples_in_a_modules_docstrings_print_what_they_show(source, tmp_path, monkeypatch):
    """They are read from the source, as doctest cannot find all of a compiled module's."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("g3p.registry.decorators._declared", {})
    module = import_module(".".join(source.relative_to(PACKAGE.parent).with_suffix("").parts))
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    for node in ast.walk(ast.parse(source.read_text("utf-8"))):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
            text, name = ast.get_docstring(node) or "", getattr(node, "name", source.stem)
            runner.run(doctest.DocTestParser().get_doctest(text, {**vars(module)}, name, None, 0))
    assert runner.tries and not runner.failures


@pytest.mark.parametrize("function", [g3p.run, g3p.compare])
def test_each_setting_is_a_keyword_with_its_default_or_none_if_the_preset_decides(function):
    parameters = inspect.signature(function).parameters
    by_preset = {"preset", *(name for defaults in DEFAULTS.values() for name in defaults)}
    shown = {name: parameters[name].default for name in SETTINGS}
    assert shown == {
        name: None if name in by_preset else getattr(Settings, name) for name in SETTINGS
    }


def test_run_describes_each_setting_as_the_command_does():
    described = documented(g3p.run)
    for name, about in ABOUT.items():
        assert described[name].lower() == f"{about.help}.".lower()


def test_a_keyword_at_its_default_wins_over_the_config_file_and_one_left_out_does_not(tmp_path):
    (tmp_path / "c.toml").write_text('selector = "uniform"\npopulation = 20\ngenerations = 1')
    assert g3p.run("gcd", config=tmp_path / "c.toml").selector == "uniform"
    assert g3p.run("gcd", config=tmp_path / "c.toml", selector="lexicase").selector == "lexicase"
