"""Looking after batch jobs, with a make-believe batch system and clock."""

import asyncio
import math
from types import SimpleNamespace

import pytest

from motifdask.cluster.batch import status
from motifdask.cluster.batch.jobs import BatchJobs
from motifdask.core.errors import ClusterError


class Site:
    """A batch system, the scheduler that its jobs join, and the folder that they share."""

    def __init__(self, path, workers, size):
        self.path, self.size, self.now, self.refusal, self.tries = path, size, 0.0, None, 0
        self.queue, self.workers = [], {}
        self.jobs = BatchJobs(self, self.job, self, "slurm", workers)

    def job(self, name):
        async def start():
            self.tries += 1
            if self.refusal:
                raise RuntimeError(f"stderr:\n{self.refusal}")
            self.queue.append(name)

        async def close():
            self.end(name)

        facts = {"submit_command": "sbatch", "job_header": "#SBATCH -t 1:00:00", "worker_processes": self.size}
        return SimpleNamespace(job_id=name, log_directory=self.path, start=start, close=close, **facts)

    def record(self, job_ids):
        self.recorded = list(job_ids)

    def handle_worker_status_change(self, status, address, stimulus):
        self.workers[address].status = status

    async def queued(self, system):
        return set(self.queue)

    def join(self, *jobs):
        for name in (f"{job}-{k}" if self.size > 1 else job for job in jobs for k in range(self.size)):
            self.workers[name] = SimpleNamespace(name=name, address=name, processing=1, has_what=0, status="running")

    def workers_of(self, job):
        return [worker for name, worker in self.workers.items() if f"{name}-".startswith(f"{job}-")]

    def end(self, job):
        self.queue = [name for name in self.queue if name != job]
        for worker in self.workers_of(job):
            del self.workers[worker.name]

    def wait(self, seconds):
        async def steps():
            for _ in range(math.ceil(seconds / 2)):
                self.now += 2
                await self.jobs.step(self.now)

        asyncio.run(steps())


@pytest.fixture(params=[1, 4], ids=["one worker a job", "four"])
def site(request, tmp_path, monkeypatch):
    """Three jobs are in its queue."""
    site = Site(tmp_path, 3 * request.param, request.param)
    monkeypatch.setattr(status, "queued", site.queued)
    site.wait(2)
    assert site.queue == site.recorded == ["job-0", "job-1", "job-2"]
    return site


def test_a_drained_partition_gets_one_warning_and_few_tries_and_spares_the_healthy(site, caplog):
    site.join(*site.queue)
    site.wait(2)
    site.refusal = "partition is drained"
    site.end("job-1")
    site.wait(1000)
    assert site.queue == ["job-0", "job-2"]
    assert caplog.text.count("sbatch did not accept the job: partition is drained") == 1
    assert 5 < site.tries < 20
    site.refusal = None
    site.wait(130)
    assert site.queue == ["job-0", "job-2", "job-3"]


def test_jobs_that_vanish_before_they_join_end_the_run_only_if_all_do(site, caplog):
    (site.path / "worker-job-0.err").write_text("".join(f"line {k}\n" for k in range(99)))
    site.end("job-0")
    site.wait(20)
    assert ("line 98" in caplog.text, "line 50" in caplog.text) == (True, False)
    site.end("job-1"), site.end("job-2")
    with pytest.raises(ClusterError, match=r"like all 3 .* left no log"):
        site.wait(20)


def test_a_bad_node_does_not_end_a_run_that_has_workers(site):
    site.join("job-0")
    for _ in range(6):
        for job in site.queue[1:]:
            site.end(job)
        site.wait(150)
        assert len(site.queue) == 3


def test_a_job_finishes_its_tasks_and_is_replaced_before_its_time_limit(site):
    site.join("job-0")
    site.wait(3000)
    assert {worker.status for worker in site.workers.values()} == {"running"}
    site.wait(400)
    assert {worker.status for worker in site.workers.values()} == {"closing_gracefully"}
    assert site.queue == ["job-0", "job-1", "job-2", "job-3"]
    for worker in site.workers.values():
        worker.processing, worker.has_what = 0, 1
    site.wait(2)
    assert "job-0" in site.queue
    for worker in site.workers.values():
        worker.has_what = 0
    site.wait(2)
    assert site.queue == ["job-1", "job-2", "job-3"]


def test_jobs_follow_the_work(site):
    site.join("job-0", "job-1")
    site.jobs.demand = lambda: site.size + 1
    site.wait(4)
    assert len(site.queue) == 3  # A short lull costs no place in the queue.
    site.wait(20)
    assert site.queue == ["job-0", "job-1"]
    site.jobs.demand = lambda: 1
    site.wait(60)
    assert site.queue == ["job-0", "job-1"]  # Both are at work.
    for worker in site.workers_of("job-1"):
        worker.processing = 0
    site.wait(2)
    assert site.queue == ["job-0"]
    site.jobs.demand = lambda: math.inf
    site.wait(2)
    assert len(site.queue) == 3
