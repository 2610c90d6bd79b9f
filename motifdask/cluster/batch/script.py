"""The script of a batch job. dask-jobqueue writes it, from the user's arguments as they are completed here."""

import ipaddress
import os
import re
import shlex
import sys
from collections.abc import Mapping
from typing import Any
from urllib.parse import urlsplit

import dask

from motifdask.cluster.local import ONE_THREAD
from motifdask.cluster.worker import LOOPBACK

_OWN_ADDRESS = (
    "import socket,sys;a=socket.getaddrinfo(sys.argv[1],9,type=socket.SOCK_DGRAM)[0];"
    "s=socket.socket(*a[:3]);s.connect(a[4]);print(s.getsockname()[0])"
)
"""Prints the address from which a node reaches the scheduler's host. It sends nothing."""
_TIME_LIMITS = {
    "slurm": r"^#SBATCH.*\s(?:-t\s*|--time[=\s]+)(\S+)",
    "pbs": r"^#PBS.*\bwalltime=([\d:]+)",
    "moab": r"^#PBS.*\bwalltime=([\d:]+)",
    "oar": r"^#OAR.*\bwalltime=([\d:]+)",
    "sge": r"^#\$.*\bh_rt=([\d:]+)",
    "lsf": r"^#BSUB.*\s-W\s+([\d:]+)",
}
_SHORT_TIMES = {"slurm": ((60,), (60, 1)), "lsf": ((60,), (3600, 60)), "oar": ((3600,), (3600, 60))}
"""The seconds in each field of a time of one and of two fields, where the last field is not seconds."""


class JobScripts:
    """Makes the jobs of a dask-jobqueue cluster."""

    def __init__(self, cluster: Any, system: str, marks: str) -> None:
        """Each job will leave a file of its name in the folder `marks` when it ends."""
        self._kind, self._given, self._system = cluster.new_spec["cls"], cluster.new_spec["options"], system
        self._scheduler = cluster.scheduler.contact_address or cluster.scheduler.address
        self._marks = marks

    def job(self, name: str) -> Any:
        """Make a job whose workers are called `name`, or `name`-0 and so on."""
        mark = f": > {shlex.quote(os.path.join(self._marks, name))}"
        prologue = [f"trap {shlex.quote(mark)} EXIT", *(f"export {variable}=1" for variable in ONE_THREAD)]
        changes = {
            "python": self._python(),
            "local_directory": _one_word(self._value("local_directory")),
            "log_directory": self._log_directory(),
            "security": None,  # dask-jobqueue would not quote the names of its files.
            "job_script_prologue": [*prologue, *(self._value("job_script_prologue") or [])],
            "worker_extra_args": [*self._listeners(), *self._keys(), *(self._value("worker_extra_args") or [])],
        }
        job = self._kind(self._scheduler, **self._given | changes, name=name)
        if job.job_header and job.log_directory:
            quoted = _one_word(job.log_directory.replace("%", "%%") if self._system == "slurm" else job.log_directory)
            job.job_header = job.job_header.replace(f" {job.log_directory}/", f" {quoted}/")
        return job

    def _value(self, name: str) -> Any:
        return setting(self._given, self._system, name)

    def _log_directory(self) -> str | None:
        """SLURM also expands a % in the working folder of a relative or default log. A whole path can escape it."""
        folder = self._value("log_directory") or self._value("log-directory")
        if self._system == "slurm" and "%" in os.getcwd():
            return os.path.abspath(folder or ".")
        return str(folder) if folder else None

    def _python(self) -> str:
        """The user's may be a whole command, such as one that enters a container."""
        python = self._value("python") or sys.executable
        return shlex.quote(python) if os.path.exists(python) else str(python)

    def _listeners(self) -> list[str]:
        """Left to itself, a worker listens on every interface. Keep it to the one that leads to the scheduler."""
        dashboard = ["--dashboard-address", f"{LOOPBACK}:0"]
        extra = " ".join(map(str, self._value("worker_extra_args") or []))
        if self._value("interface") or re.search(r"--(host|interface|listen-address)\b", extra):
            return dashboard
        if is_loopback(self._scheduler):
            return [*dashboard, "--host", LOOPBACK]
        host = shlex.quote(str(urlsplit(self._scheduler).hostname))
        return [*dashboard, "--host", f"\"`{self._python()} -c '{_OWN_ADDRESS}' {host} || echo {LOOPBACK}`\""]

    def _keys(self) -> list[str]:
        files = security.get_tls_config_for_role("worker") if (security := self._given["security"]) else {}
        named = [name for name in ("ca_file", "cert", "key") if files.get(name)]
        return [f"--tls-{name.replace('_', '-')} {shlex.quote(files[name])}" for name in named]


def setting(given: Mapping[str, Any], system: str, name: str) -> Any:
    """Give an argument of dask-jobqueue: the user's, or else that of Dask's configuration files."""
    return given.get(name) or dask.config.get(f"jobqueue.{given.get('config_name') or system}.{name}", None)


def is_loopback(address: str) -> bool:
    """Tell whether only this machine can reach a Dask address."""
    host = str(urlsplit(address).hostname)
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def time_limit(system: str, header: str) -> float | None:
    """Read the seconds that a job's header asks for. The last such directive counts."""
    asked = re.findall(_TIME_LIMITS[system], header, re.MULTILINE) if system in _TIME_LIMITS else []
    if not asked or not (time := re.fullmatch(r"(?:(\d+)-)?(\d+(?::\d+){0,2})", asked[-1])):
        return None
    fields = [int(field) for field in time[2].split(":")]
    units: tuple[int, ...] = (3600, 60, 1)
    if not time[1] and len(fields) < len(units):
        units = _SHORT_TIMES.get(system, ((1,), (60, 1)))[len(fields) - 1]
    return 86400 * int(time[1] or 0) + sum(field * unit for field, unit in zip(fields, units, strict=False)) or None


def _one_word(path: str | None) -> str | None:
    """Quote a folder so that variables such as $TMPDIR keep working."""
    return f'"{path}"' if path and '"' not in path and re.search(r"[\s#&;()'<>|]", path) else path
