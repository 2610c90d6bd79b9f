"""Workers as jobs of SLURM, PBS and the like, through dask-jobqueue."""

import contextlib
import inspect
import logging
import math
import os
import shlex
import shutil
import socket
import time
from collections.abc import Callable
from typing import Any

import dask

from motifdask.cluster.local import ONE_THREAD
from motifdask.cluster.worker import LOOPBACK
from motifdask.core.errors import ClusterError, OptionError
from motifdask.core.options.base import suggestion
from motifdask.core.options.cluster import ClusterSettings

_log = logging.getLogger("motifdask")
_RESUBMIT_EVERY = 20.0
_ON_LOOPBACK = (LOOPBACK, "localhost", "lo", "lo0")


def start_jobs(settings: ClusterSettings, security: Any, stack: contextlib.ExitStack) -> tuple[Any, Callable[[], None]]:
    """Submit the jobs, and have `stack` cancel them. Gives the cluster, and a function that replaces ended jobs."""
    try:
        import dask_jobqueue
    except ImportError:
        raise OptionError("jobqueue needs dask-jobqueue: pip install 'motifdask[jobqueue]'") from None
    kind = next(value for name, value in vars(dask_jobqueue).items() if name.lower() == f"{settings.jobqueue}cluster")
    arguments = _arguments(kind, settings, security)
    if not shutil.which(program := shlex.split(kind.job_cls.submit_command)[0]):
        raise ClusterError(f"jobqueue {settings.jobqueue} needs the program {program}, and it is not on PATH")
    try:
        cluster = kind(**arguments)
    except (ValueError, TypeError, RuntimeError, OSError, ImportError) as error:
        raise OptionError(f"cannot set up the {settings.jobqueue} cluster: {error}") from None
    stack.callback(_close, cluster)
    submitted = -math.inf

    async def submit() -> None:
        cluster.scale(settings.workers)
        await cluster

    def tend() -> None:
        nonlocal submitted
        if time.monotonic() - submitted >= _RESUBMIT_EVERY:
            try:
                cluster.sync(submit, callback_timeout=settings.patience)
            except (RuntimeError, ValueError, OSError) as error:
                cause = str(error).rpartition("stderr:")[2].strip() or "it does not answer"
                raise ClusterError(f"{program} did not accept the job: {cause}") from None
            submitted = time.monotonic()

    tend()
    _log.info("Asked %s for %d worker(s), to join %s.", settings.jobqueue, settings.workers, cluster.scheduler_address)
    return cluster, tend


def _close(cluster: Any) -> None:
    with contextlib.suppress(RuntimeError, ValueError, OSError, AssertionError):  # A refused job fails here again.
        cluster.close(timeout=60)
    # dask-jobqueue leaves its temporary key files to the garbage collector, which need not run before we exit.
    for name, held in vars(cluster).items():
        if name.startswith("_job_") and hasattr(held, "close"):
            held.close()


def _arguments(kind: Any, settings: ClusterSettings, security: Any) -> dict[str, Any]:
    """Complete the user's arguments: one thread for each worker, and no listener that they did not ask for."""
    given = {name.replace("-", "_"): value for name, value in settings.jobqueue_options.items()}
    signatures = (inspect.signature(one.__init__) for base in (kind, kind.job_cls) for one in base.__mro__[:-1])
    known = {name for signature in signatures for name in signature.parameters} - {"self"}
    for name in given.keys() - known:
        raise OptionError(f"jobqueue_options: {settings.jobqueue} has no argument {name!r}. {suggestion(name, known)}")

    def value(name: str, default: Any) -> Any:
        return given.get(name) or dask.config.get(f"jobqueue.{settings.jobqueue}.{name}", None) or default

    cores, keys = value("cores", 1), value("shared_temp_directory", ".")
    place = "interface" if settings.listen in [name for _, name in socket.if_nameindex()] else "host"
    scheduler = {place: settings.listen, "dashboard_address": f"{LOOPBACK}:0", "dashboard": False}
    listeners = ["--dashboard-address", f"{LOOPBACK}:0"]
    if settings.listen in _ON_LOOPBACK and not value("interface", None):
        listeners += ["--host", LOOPBACK]  # Left to itself, a worker listens on every interface.
    return {
        "security": security,
        **given,
        "shared_temp_directory": os.path.abspath(os.path.expanduser(os.path.expandvars(keys))),
        "cores": cores,
        "processes": value("processes", cores),
        "memory": value("memory", f"{2 * cores}GB"),
        "scheduler_options": scheduler | value("scheduler_options", {}),
        "job_script_prologue": [*(f"export {name}=1" for name in ONE_THREAD), *value("job_script_prologue", [])],
        "worker_extra_args": [*listeners, *value("worker_extra_args", [])],
    }
