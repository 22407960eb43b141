"""A study with a plug-in gives the same results however it is run, stopped and divided."""

import json
import os
import re
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import g3p
from g3p.runner.storage import lease
from g3p.runner.storage.checkpoint import Checkpoint
from tests.study.studies import GENERATIONS, flags, is_alive, outcomes, result_mtimes, wait_for
from tests.toy_problems import outcome


def test_each_run_of_a_study_is_the_run_that_its_settings_give_alone(reference, tmp_path):
    settings = {name: value for name, value in reference.settings.items() if name != "runs"}
    for number, (_, selector, seed, made) in enumerate(reference.outcomes):
        g3p.run(**{**settings, "selector": selector, "seed": seed}, out=tmp_path / str(number))
        assert outcome(tmp_path / str(number)) == made
    assert len({str(made[1]) for *_, made in reference.outcomes}) == 6


def test_two_jobs_from_a_script_without_a_main_guard(reference, tmp_path):
    (tmp_path / "random.py").write_text("raise SystemExit('not the standard library')")
    script = tmp_path / "scripts" / "script.py"
    script.parent.mkdir()
    script.write_text(
        f"import g3p\nprint(len(g3p.compare(**{reference.settings}, jobs=2, out='two')))"
    )
    assert subprocess.check_output([sys.executable, script], cwd=tmp_path, text=True) == "6\n"
    assert outcomes(tmp_path / "two") == reference.outcomes


def test_a_killed_study_leaves_no_worker_and_goes_on_from_its_checkpoints(
    reference, watch, tmp_path, command
):
    words = ["g3p", "compare", *flags(reference.settings), "--jobs=2", "--out", tmp_path / "study"]
    watch.hold_after(2)
    process = watch.start(*words, "--checkpoint-seconds=0")
    wait_for(lambda: len(watch.held()) == 2)
    status = json.loads(command("status", "study", "--json").out)
    assert [run["generations"] for run in status["under_way"]] == [3, 3]
    assert (status["running"], len(status["commands"])) == (2, 1)
    process.kill()
    watch.end(process, -signal.SIGKILL)
    assert re.search(r" 0 running, .*\nNo command is at work", command("status", "study").out)
    wait_for(lambda: not any(map(is_alive, watch.held())))
    finished = result_mtimes(tmp_path / "study")
    assert 1 <= len(finished) <= 2
    watch.release()
    watch.end(watch.start(*words))
    assert outcomes(tmp_path / "study") == reference.outcomes
    assert finished.items() <= result_mtimes(tmp_path / "study").items()
    assert len(watch.generations()) == 6 * GENERATIONS + 2  # The two that were cut off, again.


def test_ctrl_c_does_not_wait_for_a_slow_generation(reference, watch):
    watch.hold_after(1)
    process = watch.start("g3p", "compare", *flags(reference.settings), "--jobs=1", "--out=study")
    wait_for(watch.held)
    os.killpg(process.pid, signal.SIGINT)  # A terminal sends Ctrl-C to the workers too.
    assert watch.end(process, 130) == ""
    assert "The same command goes on" in watch.stderr(process)
    assert not any(map(is_alive, watch.held()))
    assert [run["status"] for run in g3p.load_results(watch.folder / "study")] == ["done"]


def test_sigterm_to_the_whole_process_group_saves_a_checkpoint(reference, watch):
    watch.hold_after(0)
    words = [*flags(reference.settings), "--jobs=1", "--out=study", "--checkpoint-seconds=999"]
    process = watch.start("g3p", "compare", *words)
    wait_for(watch.held)
    os.kill(watch.held()[0], signal.SIGTERM)  # The worker's comes first, however slow its parent.
    time.sleep(0.15)
    os.killpg(process.pid, signal.SIGTERM)
    time.sleep(1.2)  # Longer than Ctrl-C would wait.
    watch.release()
    watch.end(process, 130)
    [checkpoint] = watch.folder.rglob("checkpoint.npz")
    assert Checkpoint(checkpoint.parent).tally().generations == 4


def test_a_command_that_loses_a_lease_leaves_that_run_to_its_new_holder(
    reference, watch, monkeypatch, tmp_path
):
    monkeypatch.setenv("WATCH", str(watch.folder))
    monkeypatch.setattr(lease, "RENEWAL_SECONDS", 0.02)
    monkeypatch.setattr(lease, "_RENEWER", lease._Renewer())
    watch.hold_after(0)
    settings = {**reference.settings, "selector": "lexicase", "runs": 1, "out": tmp_path / "study"}
    with ThreadPoolExecutor() as pool:
        study = pool.submit(g3p.compare, **settings)
        try:
            wait_for(watch.held)
            [held] = tmp_path.rglob(".seed-1.lease/*")
            (theirs := held.with_name("theirs")).touch()
            held.unlink()
            wait_for(lambda: not is_alive(watch.held()[0]))
            with pytest.raises(g3p.InputError, match="is in use by another run"):
                g3p.resume(held.parent.with_name("seed-1"))
            assert watch.generations() == [0, 1, 2, 3]
            os.utime(theirs, (0, 0))  # That one dies.
        finally:
            watch.release()
        assert study.result()[0]["status"] == "done"
    assert outcome(held.parent.with_name("seed-1")) == reference.outcomes[0][-1]


def test_a_run_whose_worker_is_killed_goes_on_in_another(reference, watch, tmp_path):
    watch.hold_after(1)
    process = watch.start("g3p", "compare", *flags(reference.settings), "--jobs=1", "--out=study")
    wait_for(watch.held)
    os.kill(watch.held()[0], signal.SIGKILL)
    watch.release()
    watch.end(process)
    assert outcomes(watch.folder / "study") == reference.outcomes


def test_two_shards_in_folders_of_their_own_merge(reference, tmp_path):
    folders = [tmp_path / "a", tmp_path / "b"]
    for number, folder in enumerate(folders, 1):
        assert len(g3p.compare(**reference.settings, shard=f"{number}/2", jobs=1, out=folder)) == 3
    assert outcomes(*folders) == outcomes(*folders, reference.folder) == reference.outcomes


@pytest.mark.parametrize("shards", [["1/1", "1/1"], ["1/2", "2/2"]])
def test_two_commands_at_once_in_one_folder_make_each_run_once(reference, watch, shards):
    (watch.folder / "sitecustomize.py").write_text("import fcntl; fcntl.flock = lambda *_: None")
    paths = [str(watch.folder), watch.env.get("PYTHONPATH")]
    watch.env["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
    words = ["g3p", "compare", *flags(reference.settings), "--jobs=1", "--out=study"]
    watch.hold_after(0)
    processes = [watch.start(*words, "--shard", shard) for shard in shards]
    wait_for(lambda: len(watch.held()) == 2)
    with pytest.raises(g3p.InputError, match="another command is at work here with other settings"):
        g3p.compare(**{**reference.settings, "population": 13}, out=watch.folder / "study")
    watch.release()
    tables = [watch.end(process) for process in processes]
    assert outcomes(watch.folder / "study") == reference.outcomes
    assert len(watch.generations()) == 6 * GENERATIONS
    assert shards[0] != shards[1] or tables[0] == tables[1]


def test_the_folders_own_study_file_reproduces_it(reference, tmp_path):
    g3p.compare(Path(reference.folder, "study.toml"), jobs=1, out=tmp_path / "again")
    assert outcomes(tmp_path / "again") == reference.outcomes
