import pytest

from g3p.registry import Catalog
from tests.docs.pages import blocks_in, read


@pytest.mark.parametrize("page", ["guide/plugins.md", "guide/operators.md"])
def test_the_manuals_plugins_keep_the_contract(tmp_path, monkeypatch, command, page):
    plugin, checks = blocks_in(page, "python")
    (tmp_path / "mine.py").write_text(plugin, "utf-8")
    monkeypatch.chdir(tmp_path)
    exec(checks, {})
    for line in blocks_in(page, "sh")[0].splitlines():
        command(*line.replace("--generations 20", "--generations 2").split()[1:])


@pytest.mark.parametrize("page", ["reference/python.md", "guide/objectives.md"])
def test_the_manuals_python_examples_pass_their_own_assertions(page):
    code = "".join(blocks_in(page, "python"))
    assert "assert " in code
    exec(code, {})


def test_the_manuals_example_of_lexicase_prints_what_it_says(capsys):
    exec(blocks_in("reference/methods.md", "python")[0], {})
    printed = [float(word) for word in capsys.readouterr().out.strip("[]\n").split()]
    assert printed == pytest.approx([1 / 3, 2 / 3, 0], abs=0.02)


def test_the_manual_lists_every_built_in_with_its_defaults():
    page = read("reference/methods.md")
    for entry in Catalog().entries():
        options = ", ".join(f"`{key}={default}`" for key, default in entry.options.items())
        assert f"| `{entry.name}` | {options} |".replace("  ", " ") in page
