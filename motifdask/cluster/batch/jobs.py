"""Keeps as many batch jobs as the work needs: it submits, replaces, retires and releases them."""

import asyncio
import contextlib
import logging
import math
import os
import shlex
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from motifdask.cluster.batch import status
from motifdask.cluster.batch.folder import JobFolder
from motifdask.cluster.batch.script import time_limit
from motifdask.core.errors import ClusterError

_log = logging.getLogger("motifdask")
_TICK = 0.5
_ASK_EVERY = 15.0
"""Seconds between looks at the queue: noticing a cancelled job against load on the batch system."""
_LINGER = 15.0
"""Seconds for which jobs outlast the need for them: idle cores against queueing again for the next step."""
_RESTART = 30.0
"""Seconds in which a job that has lost all its workers may restart one."""
_FIRST_PAUSE, _LONGEST_PAUSE = 5.0, 120.0
"""After a refusal or a failed start, submitting pauses for a time that doubles."""
_FIRST_TRIES = 3
"""Until a worker has joined, no more jobs are submitted than were asked for, or than this."""
_AT_ONCE = 20
"""Calls of the batch system's programs in one go."""
_SUBMIT_SECONDS = 120.0


@dataclass
class _BatchJob:
    handle: Any  # of dask-jobqueue
    workers: list[Any] = field(default_factory=list)  # as the scheduler knows them
    joined: float | None = None
    last_seen: float = math.inf
    retiring: bool = False

    @property
    def busy(self) -> bool:
        """Whether it has a task, or a result that is yet to be fetched."""
        return any(worker.processing or worker.has_what for worker in self.workers)


class BatchJobs:
    """Runs on the event loop of the scheduler, and so sees the workers as they are."""

    def __init__(
        self, scheduler: Any, make_job: Callable[[str], Any], folder: JobFolder, system: str, workers: int
    ) -> None:
        """Prepare to keep at most `workers` workers."""
        self._scheduler, self._make_job, self._folder, self._system = scheduler, make_job, folder, system
        sample = make_job("sample")
        self._program, self._size = shlex.split(sample.submit_command)[0], sample.worker_processes
        self._workers, self._lifetime = workers, lifetime(time_limit(system, sample.job_header or ""))
        self.demand: Callable[[], float] = lambda: math.inf  # counts the tasks that are left
        self._demands: deque[tuple[float, float]] = deque()
        self._jobs: dict[str, _BatchJob] = {}
        self._submitted, self._proven = 0, False
        self._pause, self._paused_until, self._asked = _FIRST_PAUSE, -math.inf, -math.inf
        self._told: set[str] = set()
        self._failure: ClusterError | None = None
        self._stopping = asyncio.Event()

    async def start(self) -> None:
        """Begin to submit."""
        self._keeping = asyncio.create_task(self._keep())

    async def stop(self) -> None:
        """Cancel all jobs. A submission that is under way ends first, or its job would stay behind."""
        self._stopping.set()
        await self._keeping
        await self._cancel(list(self._jobs))

    def check_workers(self) -> None:
        """Raise ClusterError if no worker will ever come."""
        if self._failure:
            raise self._failure

    async def step(self, now: float) -> None:
        """Look at the jobs, and act once."""
        self._observe(now)
        await self._remove_ended(now)
        wanted = self._wanted(now)
        self._retire(now, wanted)
        await self._cancel([name for name, job in self._jobs.items() if job.retiring and not job.busy])
        missing = wanted - sum(not job.retiring for job in self._jobs.values())
        if not self._proven:
            missing = min(missing, max(wanted, _FIRST_TRIES) - self._submitted)
        for _ in range(min(missing, _AT_ONCE)):
            if now >= self._paused_until and not self._stopping.is_set():
                await self._submit(now)

    async def _keep(self) -> None:
        while not (self._failure or self._stopping.is_set()):
            try:
                await self.step(time.monotonic())
            except ClusterError as error:
                self._failure = error
            except OSError as error:  # A shared file system may be away for a while.
                self._warn(str(error), f"Cannot look after the jobs just now: {error}")
            except Exception as error:  # Otherwise the run would wait for workers without a word.
                self._failure = ClusterError(f"cannot look after the jobs: {error!r}")
            with contextlib.suppress(TimeoutError):
                await asyncio.wait_for(self._stopping.wait(), _TICK)

    def _observe(self, now: float) -> None:
        for job in self._jobs.values():
            job.workers = []
        for worker in self._scheduler.workers.values():
            name = "-".join(str(worker.name).split("-")[:2])  # Several workers of a job have a further number.
            if name in self._jobs:
                job = self._jobs[name]
                job.workers.append(worker)
                job.last_seen = now
                if job.joined is None:
                    job.joined, self._proven, self._pause = now, True, _FIRST_PAUSE

    async def _remove_ended(self, now: float) -> None:
        absent = {name: job for name, job in self._jobs.items() if not job.workers}
        if not absent:
            return
        ended = absent.keys() & os.listdir(self._folder.path)
        ended |= {name for name, job in absent.items() if now - job.last_seen > _RESTART}
        if now - self._asked >= _ASK_EVERY:
            self._asked = now
            if (queued := await status.queued(self._system)) is not None:
                ended |= {name for name, job in absent.items() if job.handle.job_id not in queued}
        failed = [absent[name].handle for name in sorted(ended) if absent[name].joined is None]
        await self._cancel(list(ended))
        if not failed:
            return
        news = f"job {failed[0].job_id} ended before its worker joined"
        log = status.end_of_log(failed[0].log_directory, failed[0].job_id)
        if not (self._proven or self._jobs) and self._submitted >= max(self._wanted(now), _FIRST_TRIES):
            raise ClusterError(f"{news}, like all {self._submitted} that were submitted. {log}")
        self._warn(f"start {self._proven}", f"The {self._system} {news}. Trying others. {log}")
        if self._proven:
            self._hold_off(now)

    def _wanted(self, now: float) -> int:
        """Count the jobs for the greatest recent demand. One always stays, for whatever comes next."""
        self._demands.append((now, self.demand()))
        while self._demands[0][0] < now - _LINGER:
            self._demands.popleft()
        tasks = max(demand for _, demand in self._demands)
        return max(math.ceil(min(tasks, self._workers) / self._size), 1)

    def _retire(self, now: float, wanted: int) -> None:
        """Give no more tasks to jobs near their time limit, nor to idle ones that are too many."""
        for job in self._jobs.values():
            job.retiring |= job.joined is not None and now - job.joined > self._lifetime
        active = [job for job in self._jobs.values() if not job.retiring]
        idle = sorted((job for job in active if not job.busy), key=lambda job: bool(job.workers))
        for job in idle[: max(len(active) - wanted, 0)]:
            job.retiring = True
        for worker in (worker for job in self._jobs.values() if job.retiring for worker in job.workers):
            # Only the scheduler is told. Dask's own retirement would drop the task that the worker is doing.
            self._scheduler.handle_worker_status_change("closing_gracefully", worker.address, "motifdask-retire")

    async def _submit(self, now: float) -> None:
        handle = self._make_job(name := f"job-{self._submitted}")
        try:
            await asyncio.wait_for(handle.start(), _SUBMIT_SECONDS)
        except (RuntimeError, ValueError, OSError) as error:
            cause = str(error).rpartition("stderr:")[2].strip() or "it does not answer"
            refusal = f"{self._program} did not accept the job: {cause}"
            if not (self._proven or self._jobs):
                raise ClusterError(refusal) from None
            self._warn(cause, f"{refusal.rstrip('.')}. Going on with {len(self._jobs)} job(s), and trying again.")
            self._hold_off(now)
        else:
            self._submitted += 1
            self._jobs[name] = _BatchJob(handle)
            self._record()

    async def _cancel(self, names: list[str]) -> None:
        for start in range(0, len(names), _AT_ONCE):
            handles = [self._jobs.pop(name).handle for name in names[start : start + _AT_ONCE]]
            await asyncio.gather(*(handle.close() for handle in handles), return_exceptions=True)
            self._record()

    def _record(self) -> None:
        self._folder.record(job.handle.job_id for job in self._jobs.values())

    def _hold_off(self, now: float) -> None:
        if now >= self._paused_until:
            self._paused_until, self._pause = now + self._pause, min(2 * self._pause, _LONGEST_PAUSE)

    def _warn(self, kind: str, message: str) -> None:
        """Say each kind of thing once: a run may last all night."""
        if kind not in self._told:
            self._told.add(kind)
            _log.warning("%s", message)


def lifetime(limit: float | None) -> float:
    """Give the seconds for which a job takes tasks. The rest of its `limit` is for starting, and for the last task."""
    return limit - min(max(limit / 10, 60), 600, limit / 2) if limit else math.inf
