"""The worker processes of a local cluster.

Dask's own would import the user's script again in each, which repeats a script that has no `__main__`
guard. They would also leave behind the programs that their tasks start.
"""

import contextlib
import logging
import os
import signal
import subprocess
import sys
import threading
from typing import Self

from motifdask.cluster import resources
from motifdask.cluster.memory import MemoryWatch
from motifdask.cluster.worker import worker_name
from motifdask.core.errors import ClusterError

ONE_THREAD = dict.fromkeys(
    ("POLARS_MAX_THREADS", "NUMBA_NUM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"
)
_FAILED_STARTS = 3
"""For each worker, on average."""
_MEASURE_EVERY = 0.1

_log = logging.getLogger("motifdask")


class LocalWorkers:
    """Keeps some workers running. They start at once, while the client is still importing Dask."""

    def __init__(self, count: int) -> None:
        """Prepare for `count` workers."""
        self._count, self._address, self._errors = count, "", 0
        self._processes: list[subprocess.Popen[bytes]] = []
        self._stopped, self._changing = threading.Event(), threading.Lock()

    def __enter__(self) -> Self:
        """Start the processes."""
        try:
            while len(self._processes) < self._count:
                self._processes.append(self._start())
        except BaseException:
            self.stop()
            raise
        if self._count:
            threading.Thread(target=self._limit_memory, name="motifdask-memory", daemon=True).start()
        return self

    def __exit__(self, *details: object) -> None:
        """Stop them."""
        self.stop()

    def join(self, address: str) -> None:
        """Tell the workers where the scheduler is."""
        self._address = address
        for process in self._processes:
            self._tell(process)

    def check_workers(self) -> None:
        """Replace the workers that have died."""
        with self._changing:
            for process in [process for process in self._processes if process.poll() is not None]:
                self._processes.remove(process)
                _kill(process)
                self._errors += process.returncode == os.EX_UNAVAILABLE
                if self._errors >= _FAILED_STARTS * self._count:
                    raise ClusterError("the worker processes cannot start. With --workers 1 none is needed.")
                if len(self._processes) < self._count:
                    self._processes.append(self._start())
                    self._tell(self._processes[-1])

    def end_worker(self, name: str) -> None:
        """Kill the worker of this name, if it is one of these. `check_workers` replaces it."""
        with self._changing:
            for process in self._processes:
                if worker_name(process.pid) == name:
                    _signal(process)

    def stop(self) -> None:
        """Kill the workers. They hold nothing that the run needs."""
        self._stopped.set()
        with self._changing:
            while self._processes:
                _kill(self._processes.pop())

    def _limit_memory(self) -> None:
        """Kill the largest worker before the system has to. Its tasks are tried again, in the end alone."""
        watch, told = MemoryWatch(resources.memory()), False
        while not self._stopped.wait(_MEASURE_EVERY):
            with self._changing:
                alive = {process.pid: process for process in self._processes if process.poll() is None}
                if not (culprit := watch.culprit(list(alive))):
                    continue
                pid, size = culprit
                _signal(alive[pid])
                alive[pid].wait()
                if size < resources.WORKER_BYTES:  # No dataset is too large: the workers are too many.
                    self._count = max(self._count - 1, 1)
            if not told:
                advice = "Stopped a worker that held %.1f GB, as memory ran out (the limit is %.1f GB). Trying again."
                _log.warning(advice, size / 2**30, watch.limit / 2**30)
                told = True

    def _start(self) -> subprocess.Popen[bytes]:
        environment = os.environ | ONE_THREAD | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
        command = [sys.executable, "-P", "-m", "motifdask.cluster.worker"]
        try:
            # In a session of its own it does not get the terminal's Ctrl-C, which is the client's to handle.
            return subprocess.Popen(
                command, 0, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, env=environment, start_new_session=True
            )
        except OSError as error:
            raise ClusterError(f"cannot start {self._count} worker processes: {error.strerror}") from None

    def _tell(self, process: subprocess.Popen[bytes]) -> None:
        assert process.stdin
        with contextlib.suppress(BrokenPipeError):
            process.stdin.write(f"{self._address}\n".encode())


def _signal(process: subprocess.Popen[bytes]) -> None:
    with contextlib.suppress(ProcessLookupError, PermissionError):
        os.killpg(process.pid, signal.SIGKILL)


def _kill(process: subprocess.Popen[bytes]) -> None:
    _signal(process)
    process.communicate()
