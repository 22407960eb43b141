"""Reading text files as people save them."""

from pathlib import Path

from g3p.errors import InputError


def read_text(path: str | Path) -> str:
    """The file's text, with `\\n` line ends."""
    try:
        return Path(path).read_text(encoding="utf-8-sig")
    except (OSError, UnicodeError) as error:
        raise InputError(f"cannot be read: {error}", path) from None
