"""Messages from a running task to the client, through a queue on the scheduler.

Dask's class `Queue` would start a client on the worker, and the queue would outlast a worker that dies.
"""

import contextlib
from collections.abc import Callable
from typing import Any

_END = b""


async def receive(client: Any, name: str, opened: Callable[[], None], deliver: Callable[[bytes], None]) -> None:
    """Make the queue `name`, and `deliver` each message in it until `close`. It runs on the client's event loop."""
    await client.scheduler.queue_create(name=name)
    try:
        opened()
        while (message := (await client.scheduler.queue_get(name=name))["value"]) != _END:
            deliver(bytes(message))
    finally:
        client.scheduler_comm.send({"op": "queue_release", "name": name})


async def close(client: Any, name: str) -> None:
    """End `receive`. A task that is still running fails at its next message."""
    with contextlib.suppress(OSError, KeyError):
        await client.scheduler.queue_put(name=name, data=_END)


def send(name: str, message: bytes) -> None:
    """In a task: return once the scheduler has the message."""
    import distributed

    worker = distributed.get_worker()
    distributed.utils.sync(worker.loop, worker.scheduler.queue_put, name=name, data=message)
