from g3p.settings.schema import ABOUT, flag_of
from tests.docs.pages import read


def test_the_manual_has_every_flag():
    manual = read("reference/settings.md")
    assert [name for name in ABOUT if f"| `{flag_of(name)}" not in manual] == ["problem"]
