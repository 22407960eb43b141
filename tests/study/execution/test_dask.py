"""A real Dask scheduler, and workers in processes and folders of their own, all on loopback."""

import shutil
import signal
import socket
import sys
import threading
from concurrent.futures import Future
from contextlib import closing, contextmanager

import dask
import psutil
import pytest
from distributed import Client, LocalCluster

import g3p
from g3p.runner.storage.checkpoint import Checkpoint
from g3p.runner.storage.folder import lease_path
from g3p.runner.storage.lease import holder_of
from g3p.study.execution.jobs import code_version
from tests.study.studies import (
    GENERATIONS,
    OWN_CODE,
    TIMEOUT_SECONDS,
    Watch,
    flags,
    is_alive,
    outcomes,
    tiny_study,
    wait_for,
)
from tests.toy_problems import GRAMMAR

pytestmark = pytest.mark.filterwarnings("ignore:the cluster has no workers yet")
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
KILLER = """
@g3p.selector("killer")
class Killer:
    def select(self, errors, count, rng):
        os.kill(os.getppid(), 9)
        time.sleep(60)
"""


@contextmanager
def local_cluster(folder):
    """It has no workers. Dask gives up a task at the second death, so tests need few."""
    options = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0"}
    options["scheduler_kwargs"] = {"dashboard": False, "allowed_failures": 1}
    options |= {"processes": False, "threads_per_worker": 1, "local_directory": str(folder)}
    with (
        LocalCluster(n_workers=0, **options) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield cluster, client


class Site:
    """A scheduler, and the one worker that it has at a time."""

    def __init__(self, cluster, client, watch):
        self.scheduler, self.client, self.watch = cluster.scheduler, client, watch
        self.worker = None

    def start_worker(self, *words):
        folder = self.watch.folder / f"worker-{len(self.watch.processes)}"
        folder.mkdir()
        words = [self.scheduler.address, *LOOPBACK, "--no-nanny", "--nthreads", 1, *words]
        self.worker = self.watch.start(
            "distributed.cli.dask_worker", *words, "--local-directory", folder, cwd=folder
        )

    def kill_worker(self):
        if self.worker:
            self.worker.kill()
        wait_for(lambda: not self.scheduler.workers)

    def ensure_worker(self):
        if not self.scheduler.workers:
            self.start_worker()
            wait_for(lambda: self.scheduler.workers)

    def hold(self, after):
        """Have the run after that many more wait at generation 3."""
        for stale in self.watch.folder.glob("held-*"):
            stale.unlink()
        (self.watch.folder / "log").write_text("")
        self.watch.hold_after(after)

    def begin(self, settings, out):
        """Make the study on a thread, and return its future."""
        study = Future()

        def make():
            try:
                study.set_result(g3p.compare(**settings, client=self.client, out=out))
            except Exception as error:
                study.set_exception(error)

        threading.Thread(target=make, daemon=True).start()
        return study


@pytest.fixture(scope="module")
def shared_site(tmp_path_factory):
    top = tmp_path_factory.mktemp("cluster")
    with local_cluster(top) as parts, closing(Watch(top / "watch")) as watch:
        yield Site(*parts, watch)


@pytest.fixture
def site(shared_site):
    yield shared_site
    shared_site.watch.release()
    wait_for(lambda: not shared_site.scheduler.tasks)


def wait_for_checkpoint(study):
    """Return the folder of the held run, once all that it has done has come back."""

    def held():
        folders = (path.parent for path in study.glob("runs/*/*/seed-*/checkpoint.npz"))
        return [folder for folder in folders if Checkpoint(folder).tally().generations == 3]

    wait_for(held)
    return held()[0]


@pytest.mark.filterwarnings(r"ignore:(.*task.)?extra\.py. no class", "error:.*g3p-.*extra")
def test_lost_workers_and_a_restart_cost_no_generation(site, reference, tmp_path):
    settings = tiny_study(tmp_path / "task", checkpoint_seconds=0)
    extra = tmp_path / "task" / "extra.py"  # A fifth input file.
    extra.write_text("# It defines nothing.")
    settings["plugins"] = [[settings["plugins"], extra]]
    site.ensure_worker()
    site.hold(after=2)
    study = site.begin(settings, tmp_path / "study")
    wait_for(site.watch.held)  # The two runs before it pass through generation 3 as well.
    folder = wait_for_checkpoint(tmp_path / "study")
    assert holder_of(lease_path(folder))
    assert len(site.scheduler.tasks) == 2
    # From here on, the workers can have the files only from the command.
    shutil.rmtree(tmp_path / "task")
    shutil.rmtree(tmp_path / "study" / "inputs")
    for number in (1, 2):
        wait_for(lambda number=number: len(site.watch.held()) == number)
        (its_run,) = psutil.Process(site.worker.pid).children()
        site.kill_worker()
        wait_for(lambda its_run=its_run: not is_alive(its_run.pid))
        site.start_worker()
    wait_for(lambda: len(site.watch.held()) == 3)
    site.client.restart(wait_for_workers=False)
    wait_for(lambda: not any(map(is_alive, site.watch.held())))
    site.watch.release()
    site.start_worker()
    study.result(TIMEOUT_SECONDS)
    assert outcomes(tmp_path / "study") == reference.outcomes
    # Only the generation that was cut off is begun again, once for each of the three losses.
    assert sorted(site.watch.generations()) == sorted([*range(GENERATIONS)] * 6 + [3] * 3)

    def names(folder):
        paths = (path.relative_to(folder) for path in folder.glob("runs/*/*/seed-*/*"))
        return sorted(path.parts[3:] for path in paths)

    assert names(tmp_path / "study") == names(reference.folder)


def test_ctrl_c_ends_the_runs_and_the_study_goes_on_from_their_checkpoints(
    site, reference, tmp_path, monkeypatch
):
    site.ensure_worker()
    site.hold(after=0)
    settings = {**reference.settings, "checkpoint_seconds": 0}
    words = [*flags(settings), "--scheduler", site.scheduler.address, "--out=study"]
    process = site.watch.start("g3p", "compare", *words, cwd=tmp_path)
    folder = wait_for_checkpoint(tmp_path / "study")
    wait_for(site.watch.held)
    process.send_signal(signal.SIGINT)
    site.watch.end(process, 130)
    wait_for(lambda: not any(map(is_alive, site.watch.held())))
    assert not holder_of(lease_path(folder))
    site.watch.release()
    g3p.compare(**settings, client=site.client, out=tmp_path / "study")
    assert outcomes(tmp_path / "study") == reference.outcomes
    assert site.watch.generations().count(0) == 6


def test_a_crash_on_a_worker_is_recorded_and_a_client_stays_open(site, tmp_path):
    site.ensure_worker()
    settings = tiny_study(tmp_path, selector=["lexicase", "broken"], runs=1)
    with open(settings["plugins"], "a") as plugin:
        plugin.write("@g3p.selector('broken')\nclass B:\n    def select(self, *_): return 1 / 0")
    with pytest.warns(UserWarning, match=r"crashed: mine\.py:\d+: selector broken"):
        records = g3p.compare(**settings, client=site.client, out=tmp_path / "study")
    assert [run["status"] for run in records] == ["done", "crashed"]
    assert site.client.status == "running"


def test_code_and_data_in_memory_reach_the_workers(site, tmp_path):
    site.ensure_worker()
    (tmp_path / "own.py").write_text(OWN_CODE)
    settings = {
        **{"train": g3p.Cases(range(9), [x * x - 3 for x in range(9)]), "grammar": GRAMMAR},
        **{"sampler": "by-age", "selector": "couples", "variation": "graft"},
        **{"plugins": tmp_path / "own.py", "population": 10, "generations": 3},
        "errors": lambda output, expected: abs(output - expected) ** 0.5,
    }
    (run,) = g3p.compare(**settings, runs=1, client=site.client, out=tmp_path / "study")
    alone = g3p.run(**settings, seed=1)
    assert (run["program"], run["train_error"]) == (alone.program, alone.train_error)


def test_a_worker_with_another_commit_is_refused(site, reference, tmp_path, monkeypatch):
    site.ensure_worker()
    theirs, (address,) = code_version(), site.scheduler.workers
    monkeypatch.setattr("g3p._version._digest", "0123456789ab")
    with pytest.raises(g3p.InputError) as raised:
        g3p.compare(**reference.settings, client=site.client, out=tmp_path / "study")
    ours = f"{g3p.__version__} (0123456789ab)"
    assert f"{address} has g3p {theirs}, and this command has {ours}" in str(raised.value)
    assert not (tmp_path / "study").exists()


def test_a_run_that_kills_its_workers_has_crashed(site, tmp_path, monkeypatch):
    """Here one death is proof enough. test_dispatch.py has the real rule."""
    for name, value in {"_DEATHS_IN_COMPANY": 0, "MAX_ATTEMPTS": 1, "_MAX_CHANCE": 2}.items():
        monkeypatch.setattr(f"g3p.study.execution.dask.dispatch.{name}", value)
    site.ensure_worker()
    settings = tiny_study(tmp_path, selector=["lexicase", "killer"], runs=1)
    with open(settings["plugins"], "a") as plugin:
        plugin.write(KILLER)
    with pytest.warns(UserWarning, match="killer .* crashed: it kills its Dask workers"):
        records = site.begin(settings, tmp_path / "study").result(TIMEOUT_SECONDS)
    assert [run["status"] for run in records] == ["done", "crashed"]


def test_a_late_worker_without_g3p_is_named_and_does_not_die(site, reference, tmp_path):
    site.kill_worker()
    study = site.begin(reference.settings, tmp_path / "study")
    wait_for(lambda: site.scheduler.tasks)
    site.start_worker("--preload", "import sys; sys.modules['g3p'] = None")
    error = study.exception(TIMEOUT_SECONDS)
    (address,) = site.scheduler.workers
    site.kill_worker()
    assert isinstance(error, g3p.InputError)
    assert f"the worker {address} has no g3p" in str(error)


def test_adapt_scales_up_from_no_workers_and_each_is_checked(reference, tmp_path, monkeypatch):
    """The workers are threads of this process. Their pilots only wait, and so take no job."""
    release = threading.Event()
    monkeypatch.setattr("g3p.study.execution.dask.pilot.serve", lambda *_: release.wait(60))
    with local_cluster(tmp_path) as (cluster, client):
        site = Site(cluster, client, None)
        cluster.adapt(maximum=3, interval="20ms", target_duration="100ms")
        study = site.begin({**reference.settings, "runs": 5000}, tmp_path / "study")
        try:
            wait_for(lambda: len(cluster.scheduler.tasks) == 6)
            assert len(cluster.scheduler.workers) == 3
            monkeypatch.setattr("g3p.study.execution.dask.connection.code_version", lambda: "9")
            cluster.adapt(maximum=4, interval="20ms", target_duration="100ms")
            assert "and this command has 9" in str(study.exception(TIMEOUT_SECONDS))
        finally:
            release.set()


def test_a_lost_scheduler_is_an_error(reference, tmp_path):
    with local_cluster(tmp_path) as (cluster, client):
        study = Site(cluster, client, None).begin(reference.settings, tmp_path / "study")
        wait_for(lambda: cluster.scheduler.tasks)
        cluster.close()
        assert "connection to the Dask scheduler is lost" in str(study.exception(TIMEOUT_SECONDS))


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
