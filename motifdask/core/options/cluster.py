"""Where a job runs. These settings never change its results."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from motifdask.core.errors import OptionError
from motifdask.core.options.base import Declaration, option, suggestion

JOBQUEUES = ("slurm", "pbs", "sge", "lsf", "oar", "moab", "htcondor")
_PLACES = ("workers", "scheduler", "scheduler_file", "jobqueue", "client")
_TLS = ("tls_ca_file", "tls_cert", "tls_key")


@dataclass(frozen=True)
class ClusterSettings:
    """With nothing set, a small job runs in the calling process and a large one on all cores."""

    workers: int | None = option(
        None, int, "Worker processes; 1 runs in this process.  [default: by the size of the job]", low=1, high=100_000
    )
    scheduler: str | None = option(None, str, "Use the running Dask scheduler at this address.")
    scheduler_file: str | None = option(None, str, "Use the running Dask scheduler that wrote this file.", path=True)
    tls_ca_file: str | None = option(None, str, "Certificate of the cluster's authority.", path=True)
    tls_cert: str | None = option(None, str, "This client's certificate.", path=True)
    tls_key: str | None = option(None, str, "Its private key, if that is a separate file.", path=True)
    jobqueue: str | None = option(None, str, "Get the workers from this batch system.", choices=JOBQUEUES)
    listen: str | None = option(None, str, "With jobqueue: the address or interface at which jobs reach this machine.")
    wait: float | None = option(
        None, float, "Seconds to wait for a scheduler or a worker.  [default: 60; jobqueue: 3600]", low=1, high=1e7
    )
    jobqueue_options: Mapping[str, Any] = dataclasses.field(default_factory=dict)  # passed to dask-jobqueue
    client: Any = None  # the user's distributed.Client, which stays open

    @classmethod
    def declarations(cls) -> dict[str, Declaration]:
        """Give the declaration of each setting that is one value, by name."""
        return {field.name: field.metadata["declaration"] for field in dataclasses.fields(cls) if field.metadata}

    @classmethod
    def names(cls) -> list[str]:
        """List all settings."""
        return [field.name for field in dataclasses.fields(cls)]

    def updated(self, values: Mapping[str, Any]) -> Self:
        """Give a copy with `values` set. One that names another place to run replaces the place set so far."""
        parsed = {}
        for key, value in values.items():
            name = key.replace("-", "_")
            if name not in self.names():
                raise OptionError(f"there is no cluster setting {key!r}. {suggestion(name, self.names())}")
            if name == "jobqueue_options" and not isinstance(value, Mapping | None):
                raise OptionError(f"jobqueue_options must be a table of dask-jobqueue's arguments, not {value!r}")
            if value is not None:
                parsed[name] = self.declarations()[name].parse(name, value) if name in self.declarations() else value
        moved = parsed.keys() & _PLACES
        if moved and not (self.jobqueue and moved <= {"workers", "jobqueue"}):
            parsed = dict.fromkeys(_PLACES) | parsed
        return dataclasses.replace(self, **parsed)

    def check(self) -> None:
        """Raise OptionError if the settings contradict each other."""
        places = [name for name in _PLACES if getattr(self, name)]
        if len(places) > 1 and places != ["workers", "jobqueue"]:
            raise OptionError(f"{places[0]} and {places[1]} both say where to run. Give one of them.")
        if self.client is not None:
            _check_client(self.client)
        if any(getattr(self, name) for name in _TLS) and not (self.tls_ca_file and self.tls_cert):
            raise OptionError("TLS needs both tls_ca_file and tls_cert")
        if self.jobqueue and not (self.workers and self.listen):
            raise OptionError(
                "jobqueue needs workers, the number of worker processes to ask for, "
                "and listen, the address or network interface at which they can reach this machine"
            )

    @property
    def is_local(self) -> bool:
        """Whether the work stays on this machine."""
        return not (self.scheduler or self.scheduler_file or self.jobqueue or self.client)

    @property
    def patience(self) -> float:
        """Seconds to wait for a scheduler or a worker."""
        return self.wait or (3600.0 if self.jobqueue else 60.0)


def _check_client(client: Any) -> None:
    if not (hasattr(client, "submit") and hasattr(client, "scheduler")):
        raise OptionError(f"client must be a Dask Client, not {type(client).__name__}. An address goes in scheduler.")
    if client.status != "running":
        raise OptionError(f"the Dask client is {client.status}")
    if client.asynchronous:
        raise OptionError("the Dask client is asynchronous, and motifdask needs one that is not")
