"""Limits of cgroups and batch jobs, and a dataset that outgrows them."""

import os
import shutil
from types import SimpleNamespace

import psutil
import pytest

import motifdask
from motifdask.cluster import resources

GB = 2**30


@pytest.mark.parametrize(
    ("membership", "files", "variables", "cores", "memory", "workers"),
    [
        ("0::/", {"cpu.max": "max 100000", "memory.max": "max"}, {}, 64, 256, 64),
        ("0::/job/step", {"job/cpu.max": "250000 100000", "job/step/memory.max": "max"}, {}, 3, 256, 3),
        ("0::/job/step", {"job/memory.max": 4 * GB, "job/step/memory.high": 8 * GB}, {}, 64, 4, 7),
        ("4:memory:/job/step", {"memory/job/memory.limit_in_bytes": GB}, {}, 64, 1, 1),
        ("2:cpu,cpuacct:/a", {"cpu,cpuacct/cpu.cfs_quota_us": 8, "cpu,cpuacct/cpu.cfs_period_us": 2}, {}, 4, 256, 4),
        ("2:cpu:/", {"cpu/cpu.cfs_quota_us": -1, "cpu/cpu.cfs_period_us": 2}, {}, 64, 256, 64),
        ("", {}, {"SLURM_CPUS_PER_TASK": 16, "SLURM_MEM_PER_NODE": 2048}, 16, 2, 3),
        ("", {}, {"SLURM_CPUS_ON_NODE": 4, "SLURM_MEM_PER_CPU": 2048, "SLURM_MEM_PER_NODE": 0}, 4, 8, 4),
        ("", {}, {"NSLOTS": 5, "NCPUS": "many"}, 5, 256, 5),
    ],
)
def test_the_tightest_limit_counts(tmp_path, monkeypatch, membership, files, variables, cores, memory, workers):
    for name, text in (files | {"membership": membership}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(str(text))
    monkeypatch.setattr(resources, "_CGROUPS", tmp_path)
    monkeypatch.setattr(resources, "_MEMBERSHIP", tmp_path / "membership")
    monkeypatch.setattr(os, "environ", {name: str(value) for name, value in variables.items()})
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(total=256 * GB))
    assert (resources.cores(), resources.memory() / GB, resources.most_workers()) == (cores, memory, workers)


def test_a_dataset_that_outgrows_the_memory_fails_alone(lab, data):
    (mixed := lab.folder / "mixed").mkdir()
    for name in ("a", "b", "c", "d", "glutton"):
        shutil.copy(data / "d0.fa", mixed / f"{name}.fa")
    code, messages = lab.ended(lab.client(mixed, "--workers", 2, SLURM_MEM_PER_NODE="1200"))
    assert (code, messages.count("as memory ran out (the limit is 1.2 GB)")) == (1, 1)
    assert motifdask.table(lab.run, "failures")["dataset"].to_list() == ["glutton"]
    assert lab.stored() == set("abcd")


@pytest.mark.parametrize(("hard", "raised", "warned"), [(500_000, 4256, False), (2048, 2048, True)])
def test_a_thousand_workers_get_their_sockets_or_a_warning(monkeypatch, caplog, hard, raised, warned):
    limits = [(1024, hard)]
    monkeypatch.setattr(resources.resource, "getrlimit", lambda _: limits[-1])
    monkeypatch.setattr(resources.resource, "setrlimit", lambda _, new: limits.append(new))
    resources.allow_open_files(8)
    resources.allow_open_files(4000)
    assert (limits[1:], "ulimit" in caplog.text) == ([(raised, hard)], warned)
