"""A real Dask scheduler and two workers, on loopback and in folders of their own."""

import json
import shutil
import signal
import socket
import sys
from contextlib import closing
from types import SimpleNamespace

import dask
import psutil
import pytest
from distributed import Client

import g3p
from tests.study.studies import OWN_CODE, Watch, flags, is_alive, outcomes, tiny_study, wait_for
from tests.toy_problems import GRAMMAR

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    top = tmp_path_factory.mktemp("cluster")
    for name in ("scheduler", "one", "two"):
        (top / name).mkdir()
    contact = top / "scheduler" / "contact.json"
    with closing(Watch(top / "watch")) as watch:
        words = ["dask", "scheduler", *LOOPBACK, "--port", 0, "--scheduler-file", contact]
        watch.start(*words, cwd=top / "scheduler")
        wait_for(lambda: contact.exists() and contact.read_text().endswith("}"))
        address = json.loads(contact.read_text())["address"]
        assert address.startswith("tcp://127.0.0.1:")
        words = ["dask", "worker", address, *LOOPBACK, "--no-nanny", "--nthreads", 1]
        workers = [
            watch.start(*words, "--local-directory", top / name, cwd=top / name)
            for name in ("one", "two")
        ]
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(2)
            yield SimpleNamespace(address=address, client=client, workers=workers, watch=watch)


def begin(cluster, settings, folder, held_after):
    """Start a command, and wait until each worker's run is held."""
    watch = cluster.watch
    for stale in watch.folder.glob("held-*"):
        stale.unlink()
    watch.hold_after(watch.generations().count(0) + held_after)
    words = ["compare", *flags(settings), "--scheduler", cluster.address, "--out=study"]
    process = watch.start("g3p", *words, cwd=folder)
    wait_for(lambda: len(watch.held()) == len(cluster.client.nthreads()) or process.poll())
    assert process.poll() is None, watch.stderr(process)
    return process


def test_a_study_on_dask_is_the_same_though_a_worker_is_killed(cluster, reference, tmp_path):
    process = begin(cluster, tiny_study(tmp_path / "task"), tmp_path, held_after=2)
    # From here on, the workers can have the files only from the scheduler.
    shutil.rmtree(tmp_path / "task")
    shutil.rmtree(tmp_path / "study" / "inputs")
    victim = cluster.workers[0]
    (its_run,) = {child.pid for child in psutil.Process(victim.pid).children()}
    assert its_run in cluster.watch.held()
    victim.kill()
    wait_for(lambda: not is_alive(its_run))
    cluster.watch.release()
    assert "best-total" in cluster.watch.end(process)
    assert outcomes(tmp_path / "study") == reference.outcomes

    def names(folder):
        return sorted(path.relative_to(folder) for path in folder.glob("runs/*/*/seed-*/**/*"))

    assert names(tmp_path / "study") == names(reference.folder)


def test_ctrl_c_ends_the_runs_on_the_workers_too(cluster, reference, tmp_path):
    process = begin(cluster, reference.settings, tmp_path, held_after=0)
    process.send_signal(signal.SIGINT)
    cluster.watch.end(process, 130)
    wait_for(lambda: not any(map(is_alive, cluster.watch.held())))
    cluster.watch.release()


def test_a_crash_on_a_worker_is_recorded_and_a_client_stays_open(cluster, tmp_path):
    settings = tiny_study(tmp_path, selector=["lexicase", "broken"], runs=1)
    with open(settings["plugins"], "a") as plugin:
        plugin.write("@g3p.selector('broken')\nclass B:\n    def select(self, *_): return 1 / 0")
    with pytest.warns(UserWarning, match=r"crashed: mine\.py:\d+: selector broken"):
        records = g3p.compare(**settings, client=cluster.client, out=tmp_path / "study")
    assert [run["status"] for run in records] == ["done", "crashed"]
    assert cluster.client.status == "running"


def test_code_and_data_in_memory_reach_the_workers(cluster, tmp_path):
    (tmp_path / "own.py").write_text(OWN_CODE)
    settings = {
        **{"train": g3p.Cases(range(9), [x * x - 3 for x in range(9)]), "grammar": GRAMMAR},
        **{"sampler": "by-age", "selector": "couples", "variation": "graft"},
        **{"plugins": tmp_path / "own.py", "population": 10, "generations": 3},
        "errors": lambda output, expected: abs(output - expected) ** 0.5,
    }
    (run,) = g3p.compare(**settings, runs=1, client=cluster.client, out=tmp_path / "study")
    alone = g3p.run(**settings, seed=1)
    assert (run["program"], run["train_error"]) == (alone.program, alone.train_error)


def test_another_version_on_a_worker_is_an_error(cluster, reference, tmp_path, monkeypatch):
    monkeypatch.setattr("g3p.study.execution.dask.__version__", "0.0.1")
    with pytest.raises(g3p.InputError, match=f"has g3p {g3p.__version__}, and this command has 0"):
        g3p.compare(**reference.settings, client=cluster.client, out=tmp_path / "study")
    assert not (tmp_path / "study").exists()


def test_a_scheduler_that_does_not_answer_is_an_error(reference, command):
    with socket.socket() as unused, dask.config.set({"distributed.comm.timeouts.connect": "0.1s"}):
        unused.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unused.getsockname()[1]}"
        printed = command("compare", *flags(reference.settings), "--scheduler", address, status=2)
    assert f"no Dask scheduler answers at {address}" in printed.err


def test_without_dask_the_error_names_the_extra(reference, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(g3p.InputError, match=r"`cluster` extra.*pip install distributed"):
        g3p.compare(**reference.settings, client=object(), out=tmp_path / "study")
