"""Where Windows differs from Linux, simulated."""

import os
import time
from collections import Counter
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import g3p
from g3p._core import stored_files
from g3p._core.escaping import shell_command
from g3p.registry.decorators import BUILT_IN
from g3p.runner.storage.lease import Lease
from g3p.study.plan.inputs import InputFiles
from tests.toy_problems import flags, impossible, interrupt, outcome

TINY = {"population": 20, "generations": 3, "seed": 1, "threads": 1, "simplify": False}
FORMULA = [{"x": x, "y": x * x / 3 + x % 3} for x in range(1, 30)]


def use_32_bit_integers(monkeypatch):
    """Make Python's integers int32 wherever no dtype is stated, as NumPy 1 does on Windows."""

    def is_wide(value):
        if isinstance(value, list | tuple):
            return any(map(is_wide, value))
        return getattr(value, "dtype", None) == np.int64

    def narrowed(function):
        def call(*arguments, **keywords):
            made, given = function(*arguments, **keywords), [*arguments, *keywords.values()]
            # An array's shape or an end of a range does not lend its type to the result.
            lenders = {"full": given[1:], "arange": [], "zeros": []}.get(function.__name__, given)
            is_stated = any(each is np.int64 for each in given) or is_wide(lenders)
            if is_stated or not isinstance(made, np.ndarray) or made.dtype != np.int64:
                return made
            return made.astype(np.int32) if np.all(abs(made) < 2**31) else made

        return call

    for name in ("arange", "array", "asarray", "full", "zeros", "where", "cumsum", "repeat"):
        monkeypatch.setattr(np, name, narrowed(getattr(np, name)))


@pytest.mark.parametrize(
    "settings",
    [
        *({"problem": "gcd", kind: name} for kind in BUILT_IN for name in BUILT_IN[kind]),
        {"problem": "gcd", "system": "push"},
        {"problem": "gcd", "preset": "tuned", "builtin_grammar": "generated", "immigrants": 2},
        {"train": FORMULA, "fit": "regression"},
    ],
    ids=lambda settings: str(list(settings.values())[-1]),
)
def test_a_run_is_the_same_where_numpys_integers_have_32_bits(settings, monkeypatch):
    expected = g3p.run(**settings, **TINY)
    use_32_bit_integers(monkeypatch)
    assert (np.arange(3).dtype, np.array([3]).dtype) == (np.int32, np.int32)
    assert g3p.run(**settings, **TINY) == expected


def hold_files(monkeypatch, times):
    """Refuse each renaming, truncating, opening and deleting so many times, as a scanner would."""
    refused = Counter()

    def held(function):
        def call(path, *arguments, **keywords):
            refused[function, str(path)] += 1
            if refused[function, str(path)] % (times + 1):
                raise PermissionError(13, "Access is denied")
            return function(path, *arguments, **keywords)

        return call

    for owner, name in [(os, "replace"), (os, "rename"), (os, "truncate"), (Path, "unlink")]:
        monkeypatch.setattr(owner, name, held(getattr(owner, name)))
    monkeypatch.setattr(stored_files, "open", held(open), raising=False)
    monkeypatch.setattr(time, "sleep", lambda _: None)


def test_a_file_that_a_virus_scanner_holds_for_a_moment_stops_nothing(tmp_path, monkeypatch):
    settings = impossible(tmp_path, generations=4)
    g3p.run(**settings, out=tmp_path / "calm")
    hold_files(monkeypatch, times=2)
    interrupt(lambda: g3p.run(**settings, out=tmp_path / "run"), generation=1)
    g3p.resume(tmp_path / "run")
    assert outcome(tmp_path / "run") == outcome(tmp_path / "calm")
    Lease.take(tmp_path / "lease").close()
    assert not (tmp_path / "lease").exists()
    copy = (inputs := InputFiles()).add(settings["grammar"])
    inputs.copy_to(tmp_path / "study")
    assert (tmp_path / "study" / copy).read_bytes() == Path(settings["grammar"]).read_bytes()


def test_a_file_that_stays_held_is_an_error_and_keeps_its_content(tmp_path, monkeypatch):
    (tmp_path / "study.json").write_bytes(b"old")
    hold_files(monkeypatch, times=1000)
    with pytest.raises(g3p.G3PError, match=r"study\.json: cannot be written: Access is denied"):
        stored_files.replace(tmp_path / "study.json", b"new")
    assert (tmp_path / "study.json").read_bytes() == b"old"


@pytest.mark.parametrize(
    ("word", "quoted"),
    [
        (r"C:\runs\gcd-1", r"C:\runs\gcd-1"),
        (r"my runs\it's", '"my runs\\it\'s"'),
        ("R&D\\", r'"R&D\\"'),
        ('--constant=\\"a" & b', r'"--constant=\\""a"" & b"'),
        ("%PATH%", '""^%"PATH"^%""'),
        ("", '""'),
    ],
)
def test_a_word_is_quoted_for_cmd(monkeypatch, word, quoted):
    monkeypatch.setattr("g3p._core.escaping.sys", SimpleNamespace(platform="win32"))
    assert shell_command(["g3p", word]) == f"g3p {quoted}"


def test_the_command_that_resumes_a_run_is_quoted_for_cmd(command, tmp_path, monkeypatch):
    def stop(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr("g3p._core.escaping.sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr("g3p.runner.run.Run.finish", stop)
    printed = command("run", *flags(impossible(tmp_path)), "--out=my run", status=130)
    assert printed.err.endswith('To go on: g3p resume "my run"\n')
