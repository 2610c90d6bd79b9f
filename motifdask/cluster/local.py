"""The worker processes of a local cluster.

Dask's own would import the user's script again in each, which repeats a script that has no `__main__`
guard. They would also leave behind the programs that their tasks start.
"""

import contextlib
import os
import signal
import subprocess
import sys
from typing import Self

from motifdask.core.errors import ClusterError

ONE_THREAD = dict.fromkeys(
    ("POLARS_MAX_THREADS", "NUMBA_NUM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"
)
_FAILED_STARTS = 3
"""For each worker, on average."""


class LocalWorkers:
    """Keeps some workers running. They start at once, while the client is still importing Dask."""

    def __init__(self, count: int) -> None:
        """Prepare for `count` workers."""
        self._count, self._address, self._errors = count, "", 0
        self._processes: list[subprocess.Popen[bytes]] = []

    def __enter__(self) -> Self:
        """Start the processes."""
        try:
            while len(self._processes) < self._count:
                self._processes.append(self._start())
        except BaseException:
            self.stop()
            raise
        return self

    def __exit__(self, *details: object) -> None:
        """Stop them."""
        self.stop()

    def join(self, address: str) -> None:
        """Tell the workers where the scheduler is."""
        self._address = address
        for process in self._processes:
            self._tell(process)

    def tend(self) -> None:
        """Replace the workers that have died."""
        for k, process in enumerate(self._processes):
            if process.poll() is not None:
                _kill(process)
                self._errors += process.returncode == os.EX_UNAVAILABLE
                if self._errors >= _FAILED_STARTS * self._count:
                    raise ClusterError("the worker processes cannot start. With --workers 1 none is needed.")
                self._processes[k] = self._start()
                self._tell(self._processes[k])

    def stop(self) -> None:
        """Kill the workers. They hold nothing that the run needs."""
        while self._processes:
            _kill(self._processes.pop())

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


def _kill(process: subprocess.Popen[bytes]) -> None:
    with contextlib.suppress(ProcessLookupError, PermissionError):
        os.killpg(process.pid, signal.SIGKILL)
    process.communicate()
