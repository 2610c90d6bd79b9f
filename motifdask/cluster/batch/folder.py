"""The private folder that a client shares with its batch jobs: their keys, and the marks of those that ended."""

import os
import subprocess
import tempfile
from collections.abc import Iterable
from typing import Any, Self

from motifdask.core.errors import OptionError

_CLEAN_UP = 'read -r _; for job in $(cat "$1/jobs"); do $2 "$job"; done; rm -rf "$1"'


class JobFolder:
    """A process of its own removes the folder and cancels the jobs that are left, however the client ends."""

    def __init__(self, parent: str, cancel_command: str) -> None:
        """Make the folder in `parent`, which the nodes can see."""
        parent = os.path.abspath(os.path.expanduser(os.path.expandvars(parent)))
        try:
            self.path = tempfile.mkdtemp(prefix=".motifdask-jobs-", dir=parent)
        except OSError as error:
            raise OptionError(
                f"cannot write to {parent}: {error.strerror}. "
                "Name a folder that the nodes can see in jobqueue_options.shared_temp_directory."
            ) from None
        self._cleaner = subprocess.Popen(
            ["/bin/sh", "-c", _CLEAN_UP, "sh", self.path, cancel_command],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )

    def __enter__(self) -> Self:
        """Give the folder."""
        return self

    def __exit__(self, *details: object) -> None:
        """Remove it."""
        self._cleaner.communicate()

    def record(self, job_ids: Iterable[str]) -> None:
        """Note which jobs are to be cancelled if the client is killed."""
        self._write("jobs", "\n".join(job_ids))

    def security(self, given: Any) -> Any:
        """Give TLS settings whose keys are files: those of `given`, or new ones if it is True."""
        import distributed

        try:
            given = distributed.Security.temporary() if given is True else given
        except ImportError:
            raise OptionError("TLS needs the package cryptography: pip install 'motifdask[jobqueue]'") from None
        names = [f"tls_{role}_{kind}" for role in ("client", "scheduler", "worker") for kind in ("cert", "key")]
        values = {name: getattr(given, name) for name in ("tls_ca_file", *names)}
        if not (texts := {name: value for name, value in values.items() if value and "\n" in value}):
            return given
        files = {name: self._write(f"{name}.pem", text) for name, text in texts.items()}
        return distributed.Security(require_encryption=True, **values | files)

    def _write(self, name: str, text: str) -> str:
        path = os.path.join(self.path, name)
        with open(path, "w", opener=lambda name, flags: os.open(name, flags, 0o600)) as handle:
            handle.write(text)
        return path
