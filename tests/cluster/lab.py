"""Real clients, schedulers and workers, each a process of its own on loopback."""

import contextlib
import json
import os
import subprocess
import sys
import time
from pathlib import Path

import psutil

import motifdask

ROOT = Path(__file__).parents[2]
WIDTHS = {"min_width": 11, "max_width": 13, "motifs": 1, "report": False}
FLAGS = ["--min-width", "11", "--max-width", "13", "--motifs", "1", "--no-report"]
ON_LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def until(condition, seconds=180):
    """Wait for `condition`. The limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return result


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def listeners(processes):
    """Give the addresses on which `processes` listen."""
    return [one.laddr.ip for process in processes for one in process.net_connections() if one.status == "LISTEN"]


class Lab:
    """Starts processes in a folder, and ends them all when closed."""

    def __init__(self, folder, prefix=()):
        self.folder, self.prefix, self.processes = folder, prefix, []
        self.run, self.scheduler_file = folder / "run", folder / "scheduler.json"
        (folder / "fits").touch()

    def close(self):
        for process in self.processes:
            with contextlib.suppress(psutil.NoSuchProcess):
                for one in [*process.children(recursive=True), process]:
                    one.kill()
            process.communicate()

    def start(self, *arguments, package=None, stderr=subprocess.DEVNULL, **variables):
        """Start `python -m ...`, with the faults, or with the text `package` in the place of motifdask."""
        environment = os.environ | {"DASK_TEMPORARY_DIRECTORY": str(self.folder)} | variables
        if package is None:
            environment |= {"PYTHONPATH": f"{ROOT}/tests/cluster/faults:{ROOT}", "FAULTS": str(self.folder)}
        else:
            place = self.folder / f"package{len(self.processes)}"
            (place / "motifdask").mkdir(parents=True)
            (place / "motifdask" / "__init__.py").write_text(package)
            environment["PYTHONPATH"] = str(place)
        command = [*self.prefix, sys.executable, "-m", *map(str, arguments)]
        streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.DEVNULL, "stderr": stderr, "text": True}
        self.processes.append(psutil.Popen(command, env=environment, cwd=self.folder, process_group=0, **streams))
        return self.processes[-1]

    def scheduler(self, *more):
        """Start `dask scheduler`, which has no motifdask and must need none."""
        self.scheduler_file.unlink(missing_ok=True)
        arguments = ["--port", "0", "--scheduler-file", self.scheduler_file, *ON_LOOPBACK, *more]
        process = self.start("dask", "scheduler", *arguments, package="raise ImportError")
        until(lambda: self.scheduler_file.exists() and self.scheduler_file.read_text().endswith("}"))
        self.address = json.loads(self.scheduler_file.read_text())["address"]
        return process

    def worker(self, *more, **settings):
        return self.start(
            "dask", "worker", self.address, "--nthreads", 1, "--no-nanny", *ON_LOOPBACK, *more, **settings
        )

    def client(self, data, *more, **variables):
        arguments = ["discover", data, "-o", self.run, *FLAGS, *more]
        return self.start("motifdask", *arguments, stderr=subprocess.PIPE, **variables)

    def ended(self, client):
        """Wait for a client, and for all that shares its standard error. Gives its exit code and messages."""
        messages = client.communicate(timeout=300)[1]
        assert "Traceback" not in messages, messages
        return client.returncode, messages

    def hold(self, name):
        (self.folder / f"hold-{name}").touch()

    def release(self, name):
        (self.folder / f"hold-{name}").unlink()

    def fits(self):
        """List the dataset and the process of each fit that has begun."""
        return [(name, int(pid)) for name, pid in map(str.split, (self.folder / "fits").read_text().splitlines())]

    def holder(self, name):
        """Wait until a worker is in the fit of `name` and some other work is stored. Gives the worker."""
        pid = until(lambda: dict(self.fits()).get(name))
        until(self.stored)
        return psutil.Process(pid)

    def stored(self):
        return set(motifdask.table(self.run, "datasets")["dataset"])

    @contextlib.contextmanager
    def repeating_nothing(self):
        """Require that what the run holds now is not fitted again within the block."""
        stored, count = self.stored() if (self.run / "manifest.json").exists() else set(), len(self.fits())
        yield
        assert not stored & {name for name, _ in self.fits()[count:]}
