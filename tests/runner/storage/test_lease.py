"""Leases keep holders apart with no file lock, and outlast no dead holder."""

import json
import os
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from g3p.runner.storage import lease as leases
from g3p.runner.storage.lease import EXPIRY_SECONDS, Lease, holder_of

HOLD = """
import pathlib, sys
from g3p.runner.storage.lease import Lease
print(bool(Lease.take(pathlib.Path(sys.argv[1]))), flush=True)
input()
"""


def leave_lease(path, age, content=None):
    """As a process on another machine does, which last touched it so many seconds ago."""
    path.mkdir(exist_ok=True)
    (path / "theirs").write_text(json.dumps(["n7", "n7", 1, "1"]) if content is None else content)
    os.utime(path / "theirs", (time.time() - age,) * 2)


def test_of_many_that_find_one_dead_holder_only_one_succeeds_it(tmp_path):
    barrier = threading.Barrier(8)

    def take(_):
        barrier.wait()
        return Lease.take(tmp_path / "lease")

    with ThreadPoolExecutor(8) as pool:
        for _ in range(25):
            leave_lease(tmp_path / "lease", EXPIRY_SECONDS + 5)
            [winner] = filter(None, pool.map(take, range(8)))
            assert holder_of(tmp_path / "lease").pid == os.getpid()
            winner.close()
            assert not os.listdir(tmp_path)


def test_one_that_is_slow_to_evict_a_dead_holder_spares_its_successor(tmp_path, monkeypatch):
    path, holders, rivals = tmp_path / "lease", leases._holders, []
    leave_lease(path, EXPIRY_SECONDS + 5)

    def overtaken(*arguments):
        found = holders(*arguments)
        if len(os.listdir(tmp_path)) == 2:  # It has made its draft, and is about to evict.
            monkeypatch.undo()
            rivals.append(Lease.take(path))
        return found

    monkeypatch.setattr(leases, "_holders", overtaken)
    assert Lease.take(path) is None
    rivals[0].close()
    assert not os.listdir(tmp_path)


@pytest.mark.parametrize("content", [None, "", "[1, 2, 3, 4, 5]"])
@pytest.mark.parametrize("skew", [0, 3600, -3600])
def test_another_machines_lease_expires_by_the_disks_clock(tmp_path, monkeypatch, skew, content):
    for age, is_free in ((EXPIRY_SECONDS - 10, False), (EXPIRY_SECONDS + 5, True)):
        leave_lease(tmp_path / "lease", age, content)
        with monkeypatch.context() as patch:
            patch.setattr(time, "time", lambda now=time.time: now() + skew)
            lease = Lease.take(tmp_path / "lease")
        assert bool(lease) == is_free
    lease.close()


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux shows a process that is unreaped")
def test_a_killed_process_on_this_machine_holds_nothing(tmp_path):
    command = [sys.executable, "-c", HOLD, tmp_path / "lease"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        assert process.stdout.readline() == b"True\n"
        assert holder_of(tmp_path / "lease").pid == process.pid
        assert Lease.take(tmp_path / "lease") is None
        process.kill()
        os.waitid(os.P_PID, process.pid, os.WEXITED | os.WNOWAIT)
        assert holder_of(tmp_path / "lease") is None
    [file] = (tmp_path / "lease").iterdir()
    file.write_text(file.read_text().replace(f" {process.pid},", f" {os.getpid()},"))  # Reused.
    Lease.take(tmp_path / "lease").close()


def test_a_lease_is_renewed_and_its_loss_is_noticed(tmp_path, monkeypatch):
    monkeypatch.setattr(leases, "RENEWAL_SECONDS", 0.01)
    monkeypatch.setattr(leases, "_RENEWER", leases._Renewer())
    lost = threading.Event()
    lease = Lease.take(tmp_path / "lease", lost.set)
    [file] = (tmp_path / "lease").iterdir()
    os.utime(file, (0, 0))
    for _ in range(3000):
        if holder_of(tmp_path / "lease") or lost.wait(0.01):
            break
    assert holder_of(tmp_path / "lease")
    file.unlink()
    leave_lease(tmp_path / "lease", 0)
    assert lost.wait(30)
    lease.close()
    assert holder_of(tmp_path / "lease").host == "n7"
