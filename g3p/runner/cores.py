"""Counting the cores that this process may use."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

_PROC = Path("/proc/self")


def available_cores() -> int:
    """Return the visible cores, or fewer if a cgroup's quota or SLURM's allocation says so."""
    limits = [visible_cores(), *_quotas()]
    with suppress(KeyError, ValueError):
        limits.append(int(os.environ["SLURM_CPUS_PER_TASK"]))
    return min(limit for limit in limits if limit > 0)


def visible_cores() -> int:
    """Return the number of cores that the system may run this process on."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _quotas() -> Iterator[int]:
    """Yield each CPU quota in cores, rounded up. A group without one has `max` or -1."""
    for group in _cgroups():
        for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
            with suppress(OSError, ValueError, ZeroDivisionError):
                quota, period = " ".join((group / name).read_text() for name in names).split()
                yield math.ceil(int(quota) / int(period))


def _cgroups() -> Iterator[Path]:
    """Yield the folders of this process's CPU cgroups, of version 1 or 2, and of their parents."""
    with suppress(OSError, ValueError):
        paths = {}
        for line in (_PROC / "cgroup").read_text("utf-8", "replace").splitlines():
            _, controllers, path = line.split(":", 2)
            if not controllers or "cpu" in controllers.split(","):
                paths["cgroup" if controllers else "cgroup2"] = PurePosixPath(path)
        for line in (_PROC / "mountinfo").read_text("utf-8", "replace").splitlines():
            mount, _, system = line.partition(" - ")
            kind, *_, options = system.split(" ")
            if kind in paths and (kind == "cgroup2" or "cpu" in options.split(",")):
                root, place = mount.split(" ")[3:5]  # A container mounts only its own group.
                own = paths[kind]
                inner = own.relative_to(root) if own.is_relative_to(root) else PurePosixPath()
                yield from (Path(place, part) for part in (inner, *inner.parents))
