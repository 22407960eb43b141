"""How many cores and threads a run or a study takes."""

import pytest

from g3p.runner import cores
from g3p.runner.build import problem_for, representation_for
from g3p.settings.schema import Settings

V2 = "30 1 0:26 {root} {top} rw shared:4 - cgroup2 cgroup2 rw,nsdelegate\n"
V1 = (
    "31 1 0:27 / {top}/cpuset rw - cgroup cgroup rw,cpuset\n"
    "32 1 0:28 {root} {top} rw - cgroup cgroup rw,cpu,cpuacct\n"
)
V1_GROUPS = "4:cpuset:/other\n3:cpu,cpuacct:/job/step\n0::/\n"
V1_FILES = {"cpu.cfs_period_us": "100000\n", "cpu.cfs_quota_us": "300000\n"}


@pytest.fixture(autouse=True)
def machine(tmp_path, monkeypatch):
    monkeypatch.setattr(cores, "visible_cores", lambda: 64)
    monkeypatch.setattr(cores, "_PROC", tmp_path)
    monkeypatch.delenv("SLURM_CPUS_PER_TASK", raising=False)


@pytest.mark.parametrize(
    ("mounts", "root", "groups", "files", "expected"),
    [
        (V2, "/", "0::/\n", {"cpu.max": "200000 100000\n"}, 2),
        (V2, "/", "0::/\n", {"cpu.max": "max 100000\n"}, 64),
        (V2, "/", "0::/\n", {"cpu.max": "9000000 100000\n"}, 64),
        (V2, "/", "0::/a\n", {"a/cpu.max": "10000 100000\n", "b/cpu.max": "5 1"}, 1),
        (V2, "/", "0::/a/b\n", {"a/cpu.max": "250000 100000", "a/b/cpu.max": "max 100000"}, 3),
        (V2, "/", "0::/\n", {"cpu.max": "1 0"}, 64),
        (V2, "/", "nonsense", {"cpu.max": "1 1"}, 64),
        (V1, "/", V1_GROUPS, {f"job/step/{name}": text for name, text in V1_FILES.items()}, 3),
        (V1, "/job/step", V1_GROUPS, V1_FILES, 3),
        (V1, "/", V1_GROUPS, V1_FILES | {"cpu.cfs_quota_us": "-1\n"}, 64),
    ],
)
def test_a_cgroups_quota_is_respected(tmp_path, mounts, root, groups, files, expected):
    (tmp_path / "mountinfo").write_text(mounts.format(root=root, top=tmp_path / "fs"))
    (tmp_path / "cgroup").write_text(groups)
    for name, text in files.items():
        (tmp_path / "fs" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "fs" / name).write_text(text)
    assert cores.available_cores() == expected


@pytest.mark.parametrize(("given", "jobs"), [("3", 3), ("99", 64), ("", 64), ("0", 64), ("x", 64)])
def test_a_study_takes_the_cores_that_slurm_gave_it(command, monkeypatch, given, jobs):
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", given)
    assert f", {jobs} at a time" in command("compare", "gcd", "--runs=99", "--dry-run").out


@pytest.mark.parametrize("system", ["grammar", "push"])
@pytest.mark.parametrize(("population", "threads"), [(1000, 8), (100, 3), (10, 1)])
def test_no_thread_is_made_that_would_have_no_core_or_no_work(system, population, threads):
    given = {"problem": "gcd", "seed": 1, "system": system, "population": population}
    settings = Settings.of({**given, "threads": 1000})
    assert representation_for(settings, problem_for(settings)).thread_pool.count == threads
