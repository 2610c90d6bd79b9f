"""Starting a scheduler for batch jobs, from the settings of a job."""

import contextlib
import inspect
import logging
import shlex
import shutil
import socket
from typing import Any

from motifdask.cluster.batch.folder import JobFolder
from motifdask.cluster.batch.jobs import BatchJobs
from motifdask.cluster.batch.script import JobScripts, is_loopback, setting
from motifdask.cluster.worker import LOOPBACK
from motifdask.core.errors import ClusterError, OptionError
from motifdask.core.options.base import suggestion
from motifdask.core.options.cluster import ClusterSettings

_log = logging.getLogger("motifdask")


def start_jobs(settings: ClusterSettings, security: Any, stack: contextlib.ExitStack) -> tuple[Any, BatchJobs]:
    """Start a scheduler and its jobs, and have `stack` end both. Gives the cluster and the jobs."""
    try:
        import dask_jobqueue
    except ImportError:
        raise OptionError("jobqueue needs dask-jobqueue: pip install 'motifdask[jobqueue]'") from None
    system, workers = str(settings.jobqueue), settings.workers or 1
    kind = next(value for name, value in vars(dask_jobqueue).items() if name.lower() == f"{system}cluster")
    given = _given(kind, settings)
    if not shutil.which(program := shlex.split(kind.job_cls.submit_command)[0]):
        raise ClusterError(f"jobqueue {system} needs the program {program}, and it is not on PATH")
    shared = setting(given, system, "shared_temp_directory") or "."
    folder = stack.enter_context(JobFolder(shared, kind.job_cls.cancel_command))
    try:
        cluster = kind(**given | _defaults(given, settings) | _encryption(given, security, folder))
        stack.callback(_close, cluster)
        jobs = BatchJobs(cluster.scheduler, JobScripts(cluster, system, folder.path).job, folder, system, workers)
    except (ValueError, TypeError, RuntimeError, OSError, ImportError) as error:
        raise OptionError(f"cannot set up the {system} cluster: {error}") from None
    address = cluster.scheduler_address
    if not (address.startswith("tls://") or is_loopback(address)):
        _log.warning("TLS is off: whoever can reach %s can run code as you.", address)
    _log.info("Asking %s for %d worker(s), to join %s.", system, workers, address)
    cluster.sync(jobs.start)
    stack.callback(_stop, cluster, jobs)
    return cluster, jobs


def _stop(cluster: Any, jobs: BatchJobs) -> None:
    with contextlib.suppress(OSError):
        cluster.sync(jobs.stop, callback_timeout=180)


def _close(cluster: Any) -> None:
    with contextlib.suppress(RuntimeError, OSError):
        cluster.close(timeout=60)


def _given(kind: Any, settings: ClusterSettings) -> dict[str, Any]:
    given = {name.replace("-", "_"): value for name, value in settings.jobqueue_options.items()}
    signatures = (inspect.signature(one.__init__) for base in (kind, kind.job_cls) for one in base.__mro__[:-1])
    known = {name for signature in signatures for name in signature.parameters} - {"self"}
    for name in given.keys() - known:
        raise OptionError(f"jobqueue_options: {settings.jobqueue} has no argument {name!r}. {suggestion(name, known)}")
    return given


def _defaults(given: dict[str, Any], settings: ClusterSettings) -> dict[str, Any]:
    """Give one thread to each worker, and the scheduler no listener that the user did not ask for."""

    def value(name: str, default: Any) -> Any:
        return setting(given, str(settings.jobqueue), name) or default

    cores = value("cores", 1)
    place = "interface" if settings.listen in [name for _, name in socket.if_nameindex()] else "host"
    scheduler = {place: settings.listen, "dashboard_address": f"{LOOPBACK}:0", "dashboard": False}
    return {
        "n_workers": 0,  # `BatchJobs` submits them.
        "cores": cores,
        "processes": value("processes", cores),
        "memory": value("memory", f"{2 * cores}GB"),
        "scheduler_options": scheduler | value("scheduler_options", {}),
    }


def _encryption(given: dict[str, Any], security: Any, folder: JobFolder) -> dict[str, Any]:
    """Use TLS unless told otherwise, with the user's keys or else with temporary ones."""
    # Given "tls://", which is dask-jobqueue's own default, a worker on a node without a default route says 127.0.0.1.
    protocol = str(given.get("protocol") or "").removesuffix("://")
    wanted = given.get("security", security or protocol in ("", "tls"))
    if not wanted:
        return {"security": None, "protocol": protocol or None}
    return {"security": folder.security(security or True if wanted is True else wanted), "protocol": protocol or "tls"}
