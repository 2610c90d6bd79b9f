"""The cores and memory that this process may use. A container or a batch job can grant less than the machine has."""

import contextlib
import logging
import math
import os
import resource
from collections.abc import Iterator
from pathlib import Path

WORKER_BYTES = 500 * 2**20
"""What a worker needs for its code and an ordinary dataset: more would leave cores idle, less would end in kills."""

_ORDINARY_FILES = 256
_MEMBERSHIP, _CGROUPS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")
_CORES_OF_JOB = ("SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE", "NCPUS", "PBS_NUM_PPN", "NSLOTS", "LSB_DJOB_NUMPROC")


def most_workers() -> int:
    """Count the workers that there are cores and memory for, beside the client."""
    return max(min(cores(), memory() // WORKER_BYTES - 1), 1)


def cores() -> int:
    """Count the cores that we may use."""
    limits = [len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1]
    limits += filter(None, map(_variable, _CORES_OF_JOB))
    for group in _groups("cpu"):
        share = _numbers(group / "cpu.max") or _numbers(group / "cpu.cfs_quota_us", group / "cpu.cfs_period_us")
        if share:
            limits.append(math.ceil(share[0] / share[1]))
    return min(limits)


def memory() -> int:
    """Give the bytes that we may use."""
    import psutil  # Here, since a run in one process asks only for the cores.

    job = _variable("SLURM_MEM_PER_NODE") or _variable("SLURM_MEM_PER_CPU") * _variable("SLURM_CPUS_ON_NODE")
    limits = [int(psutil.virtual_memory().total), job * 2**20]
    for group in _groups("memory"):
        limits += (one for name in ("max", "high", "limit_in_bytes") for one in _numbers(group / f"memory.{name}"))
    return min(filter(None, limits))


def allow_open_files(count: int) -> None:
    """Raise our limit on open files, often 1,024, to `count` beside those that any run has."""
    wanted, (soft, hard) = count + _ORDINARY_FILES, resource.getrlimit(resource.RLIMIT_NOFILE)
    if soft == resource.RLIM_INFINITY or soft >= wanted:
        return
    with contextlib.suppress(ValueError, OSError):
        allowed = wanted if hard == resource.RLIM_INFINITY else min(wanted, hard)
        resource.setrlimit(resource.RLIMIT_NOFILE, (allowed, hard))
        soft = allowed
    if soft < wanted:
        message = "So many workers need about %d open files, and %d are allowed (ulimit -Hn). Some may not join."
        logging.getLogger("motifdask").warning(message, wanted, soft)


def _groups(controller: str) -> Iterator[Path]:
    """Yield our cgroups, of version 1 or 2, and all above them: a batch job's limit is on one of those."""
    with contextlib.suppress(OSError):
        for line in _MEMBERSHIP.read_text().splitlines():
            _, controllers, name = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                group = Path(name.lstrip("/"))
                yield from (_CGROUPS / controllers / one for one in (group, *group.parents))


def _numbers(*paths: Path) -> list[int]:
    """Read the numbers in some files. Gives none if a file is missing, or says that there is no limit."""
    try:
        words = [word for path in paths for word in path.read_text().split()]
    except OSError:
        return []
    return [int(word) for word in words] if all(word.isdecimal() for word in words) else []


def _variable(name: str) -> int:
    value = os.environ.get(name, "")
    return int(value) if value.isdecimal() else 0
