"""What only a process of its own can show: signals, pipes, limits, locales and imports."""

import os
import resource
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pytest

import g3p
from g3p.cli import main
from g3p.runner.storage.record import RunRecord
from tests.toy_problems import flags, impossible, outcome, task, with_plugin

# Holds a run at one generation, so that a signal arrives there however fast the machine is.
GATE = """
import os, pathlib, time

@g3p.sampler("gated")
class Gated(LeastUsed):
    def sample(self, context):
        if str(context.generation) == os.environ.get("GATE"):
            pathlib.Path("waiting").touch()
            while os.path.exists("waiting"):
                time.sleep(0.002)
        return super().sample(context)
"""


def start(folder, *words, env=(), **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
    command = [sys.executable, "-m", "g3p", *map(str, words)]
    return subprocess.Popen(command, cwd=folder, env={**os.environ, **dict(env)}, **options)


def end(process, status=0):
    out, err = (printed.decode() if printed else "" for printed in process.communicate(timeout=120))
    assert process.returncode == status, err
    assert "Traceback" not in err
    assert "Exception ignored" not in err
    return out, err


def wait_for(condition, process):
    while not condition():
        assert process.poll() is None or condition(), process.communicate()
        time.sleep(0.001)


@pytest.fixture
def gated(tmp_path):
    """The flags of a run, whose undisturbed outcome is in `calm`."""
    settings = {**with_plugin(tmp_path / "my task", generations=40), "sampler": "gated"}
    with open(settings["plugins"], "a") as plugin:
        plugin.write(GATE)
    g3p.run(**settings, out=tmp_path / "calm")
    return flags(settings)


@pytest.mark.parametrize(
    ("sign", "generation"), [(signal.SIGINT, 0), (signal.SIGTERM, 10), (signal.SIGINT, 39)]
)
def test_a_signal_ends_the_generation_and_says_how_to_go_on(
    tmp_path, gated, command, sign, generation
):
    process = start(tmp_path, "run", *gated, "--out=-my run", env={"GATE": str(generation)})
    wait_for((tmp_path / "waiting").exists, process)
    process.send_signal(sign)
    (tmp_path / "waiting").unlink()
    out, err = end(process, 130)
    assert not out
    assert len(list(RunRecord.read(tmp_path / "-my run").statistics())) == generation + 1
    advice = shlex.split(err.rpartition("To go on: g3p ")[2])
    assert f"from generation {generation + 1}" in command(*advice).err
    assert outcome(tmp_path / "-my run") == outcome(tmp_path / "calm")


def test_a_second_ctrl_c_does_not_wait_for_the_generation(tmp_path, gated):
    process = start(tmp_path, "run", *gated, "--out=run", env={"GATE": "5"})
    wait_for((tmp_path / "waiting").exists, process)
    with pytest.raises(g3p.InputError, match="is in use by another run"):
        g3p.resume(tmp_path / "run")
    for sign in (signal.SIGINT, signal.SIGTERM):
        process.send_signal(sign)
    assert "g3p resume run" in end(process, 130)[1]
    g3p.resume(tmp_path / "run")
    assert outcome(tmp_path / "run") == outcome(tmp_path / "calm")


def test_a_run_killed_again_and_again_ends_as_an_undisturbed_one(tmp_path, gated):
    folder = tmp_path / "run"

    def rows():
        return len(list(RunRecord.read(folder).statistics()))

    words = ["run", *gated, "--out=run", "--checkpoint-seconds=0"]
    moments = [folder.exists, *(lambda n=n: rows() >= n for n in (1, 12, 30))]
    for number, moment in enumerate(moments):
        process = start(tmp_path, *words, env={"PYTHONHASHSEED": str(number), "GATE": "39"})
        wait_for(moment, process)
        process.kill()
        end(process, -signal.SIGKILL)
        words = ["resume", "run"]
    shutil.rmtree(tmp_path / "my task")
    end(start("/", "resume", folder))
    assert outcome(folder) == outcome(tmp_path / "calm")


def test_a_full_disk_is_a_clear_error_and_loses_nothing(tmp_path, command):
    settings = impossible(tmp_path, generations=200, population=4, checkpoint_seconds=0)
    g3p.run(**{**settings, "checkpoint_seconds": 5}, out=tmp_path / "calm")

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (6000, 6000))

    _, err = end(start(tmp_path, "run", *flags(settings), "--out=run", preexec_fn=limit), 2)
    assert "statistics.csv: cannot be written: File too large" in err
    assert "g3p resume run" in err
    assert "from generation 0," not in command("resume", "run").err
    assert outcome(tmp_path / "run") == outcome(tmp_path / "calm")


def test_a_read_only_folder_is_a_clear_error_but_can_be_read(capsys):
    with tempfile.TemporaryDirectory() as name:  # Unlike pytest's, any user can be let in.
        top = Path(name)
        words = ["run", *flags(impossible(top, generations=2))]
        for folder in ("done", "stopped"):
            assert main([*words, "--out", str(top / folder)]) == 0
        (top / "stopped" / "result.json").unlink()
        checkpoint = (top / "stopped" / "checkpoint.npz").read_bytes()
        for path in (top, *top.rglob("*")):
            path.chmod(0o555)
        user = os.geteuid()
        os.seteuid(user or 65534)  # Permissions do not hold for root.
        try:
            assert main([*words, "--out", str(top / "new")]) == 2
            assert main(["resume", str(top / "stopped")]) == 2
            assert main(["resume", str(top / "done")]) == 0
        finally:
            os.seteuid(user)
        assert capsys.readouterr().err.count("cannot be written: Permission denied") == 2
        assert (top / "stopped" / "checkpoint.npz").read_bytes() == checkpoint


def test_closed_pipes_do_not_stop_a_run(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    words = ["run", *flags(impossible(tmp_path))]
    end(start(tmp_path, *words, "--out=run", stdout=writer, stderr=writer))
    assert (tmp_path / "run" / "result.json").exists()
    assert end(start(tmp_path, "resume", "run", stdout=writer)) == ("", "")
    os.close(writer)


def test_the_installed_command_prints_any_program_in_any_locale_and_folder(tmp_path):
    folder = tmp_path / "a folder with spaces"
    settings = task(folder, lambda x: "λé")
    Path(settings["grammar"]).write_text("<s> ::= res0 = \"'λé'\"", encoding="utf-8")
    ascii_only = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    command = [Path(sys.executable).with_name("g3p"), "run", *flags(settings)]
    done = subprocess.run(command, cwd=folder, env=os.environ | ascii_only, capture_output=True)
    assert done.returncode == 0, done.stderr
    assert "'λé'" in done.stdout.decode()


@pytest.mark.parametrize(
    ("words", "unwanted"),
    [
        ("--help", {"numpy", "lark", "argparse", "typing", "dataclasses"}),
        ("run --help", {"numpy", "lark"}),
        ("run gcd --population=4 --generations=1 --no-progress", {"tqdm", "importlib.metadata"}),
    ],
)
def test_a_command_imports_only_what_it_needs(tmp_path, words, unwanted):
    script = (
        "import sys; before = set(sys.modules); from g3p.cli import main; "
        "assert main(sys.argv[1:]) == 0; print(*set(sys.modules) - before)"
    )
    out = subprocess.check_output([sys.executable, "-c", script, *words.split()], cwd=tmp_path)
    assert not unwanted & set(out.decode().splitlines()[-1].split())
