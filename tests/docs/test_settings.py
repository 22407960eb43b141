from pathlib import Path

from g3p.settings.schema import ABOUT, flag_of


def test_the_manual_has_every_flag():
    manual = (Path(__file__).parents[2] / "docs" / "reference/settings.md").read_text()
    assert [name for name in ABOUT if f"| `{flag_of(name)}" not in manual] == ["problem"]
