"""The files that a study's settings name: their digests, and their copies in its folder."""

import hashlib
import os
import shutil
import tempfile
import weakref
from functools import cached_property
from pathlib import Path

from g3p._core.stored_files import partial_path, reading, remove_quietly, retrying, writing
from g3p._core.textfiles import MEGABYTE, read_text
from g3p.errors import InputError
from g3p.study.plan.grid import KEY_LENGTH, key_of

INPUTS_FOLDER = "inputs"  # The subfolder of a study that holds the copies.


class InputFiles:
    """The files that a study needs. Each is copied under its digest, so edits overwrite nothing."""

    def __init__(self) -> None:
        self.originals: dict[str, Path] = {}  # By the copy's path within the study folder.
        self._digests: dict[str, str] = {}

    def digest(self, path: str) -> str:
        if path not in self._digests:
            self._digests[path] = digest_of(path)
        return self._digests[path]

    def add(self, path: str) -> str:
        """Note that the study needs this file or folder of cases, and return its copy's path."""
        copy = f"{INPUTS_FOLDER}/{self.digest(path)}/{os.path.basename(os.path.abspath(path))}"
        self.originals[copy] = Path(path)
        return copy

    def write(self, name: str, content: bytes) -> str:
        """Give what exists only in memory a temporary file of that name, and return its path."""
        path = self.scratch / hashlib.sha256(content).hexdigest()[:KEY_LENGTH] / name
        with writing(path):
            path.parent.mkdir(exist_ok=True)
            path.write_bytes(content)
        return str(path)

    @cached_property
    def scratch(self) -> Path:
        """A folder that lasts as long as this object."""
        with writing(Path(tempfile.gettempdir())):
            folder = tempfile.mkdtemp(prefix="g3p-")
        weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        return Path(folder)

    def copy_to(self, folder: Path) -> None:
        """Make the copies that are missing, or that someone has changed."""
        for name, original in self.originals.items():
            copy, digest = folder / name, name.split("/")[1]
            if copy.exists() and digest_of(copy) == digest:
                continue
            with writing(copy):
                for file in files_in(original):
                    _copy(file, copy / file.relative_to(original))
            if digest_of(copy) != digest:
                raise InputError("changed while it was being read: try again", original)


def files_in(path: Path) -> list[Path]:
    """Return the file itself, or the visible files of a folder of cases."""
    if not path.is_dir():
        return [path]
    return sorted(file for file in path.iterdir() if file.is_file() and file.name[0] != ".")


def digest_of(name: str | Path) -> str:
    """Return a short SHA-256 of a file's bytes, or of a folder's file names and contents."""
    path = Path(name)
    with reading(path):
        if path.is_dir():
            return key_of({file.name: digest_of(file) for file in files_in(path)})
        if not path.exists():
            read_text(path)  # Raises an error that suggests a similar name.
        if not path.is_file():
            raise InputError("is not an ordinary file, and a study reads it many times", path)
        digest = hashlib.sha256()
        with open(path, "rb") as file:
            while chunk := file.read(MEGABYTE):
                digest.update(chunk)
        return digest.hexdigest()[:KEY_LENGTH]


def _copy(original: Path, copy: Path) -> None:
    copy.parent.mkdir(parents=True, exist_ok=True)
    partial = partial_path(copy)
    try:
        shutil.copyfile(original, partial)
        retrying(lambda: os.replace(partial, copy))
    finally:
        remove_quietly(partial)
