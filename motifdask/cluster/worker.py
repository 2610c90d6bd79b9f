"""A worker process of a local cluster: `python -m motifdask.cluster.worker`.

It reads the scheduler's address from standard input, and ends when that closes. So it cannot outlive its client.
"""

import asyncio
import contextlib
import logging
import os
import signal
import sys
import threading
from typing import NoReturn

from motifdask.core.process import tune_memory

LOOPBACK = "127.0.0.1"

checked_sessions: set[str] = set()
"""The sessions whose probe this process has passed, if it is a worker of any kind."""


def worker_name(pid: int) -> str:
    """Name a local worker so that the user can find it."""
    return f"process {pid}"


def main() -> None:
    """Serve until the client or the scheduler goes."""
    tune_memory()
    with contextlib.suppress(OSError), open("/proc/self/oom_score_adj", "w") as score:
        score.write("1000")  # If Linux must kill for memory, it takes a worker, not the client or another program.
    import dask
    import distributed

    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    dask.config.set({"distributed.worker.profile.enabled": False, "distributed.admin.tick.interval": "1s"})
    address = sys.stdin.readline().strip()
    # Programs that a task starts must not read the client's pipe.
    lifeline = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    threading.Thread(target=_end_with, args=[lifeline], daemon=True).start()

    async def serve() -> None:
        # Without the second address, the worker's HTTP server listens on every interface.
        worker = await distributed.Worker(
            address,
            name=worker_name(os.getpid()),
            nthreads=1,
            memory_limit=0,
            host=LOOPBACK,
            dashboard_address=f"{LOOPBACK}:0",
        )
        await worker.finished()
        _end()

    if address:
        asyncio.run(serve())


def _end_with(lifeline: int) -> None:
    os.read(lifeline, 1)
    _end()


def _end() -> NoReturn:
    """End this process and, if it leads its group, the programs that its tasks have started."""
    if os.getpgrp() == os.getpid():
        os.killpg(os.getpid(), signal.SIGKILL)
    os._exit(0)


if __name__ == "__main__":
    try:
        main()
    except Exception as error:
        print(f"A worker cannot start: {error!r}", file=sys.stderr)
        sys.exit(os.EX_UNAVAILABLE)
