"""Running another program: in a folder of its own, with no shell, and for a limited time."""

import contextlib
import os
import resource
import shutil
import signal
import subprocess
import tempfile
import time
from collections.abc import Iterable, Iterator
from pathlib import Path

from motifdask.core.errors import MotifdaskError, OptionError

_LAST_WORDS = 300


class ProgramError(MotifdaskError):
    """An outside program crashed, took too long or wrote something unexpected."""


def require_programs(programs: Iterable[str], purpose: str) -> None:
    """Raise OptionError unless all `programs` are on PATH."""
    if missing := [program for program in programs if shutil.which(program) is None]:
        raise OptionError(f"{purpose} needs {' and '.join(missing)}, which is not on PATH")


class Scratch:
    """A folder in which programs run, all within one time limit."""

    def __init__(self, folder: Path, seconds: float) -> None:
        """Start the clock."""
        self.folder, self._seconds, self._deadline = folder, seconds, time.monotonic() + seconds

    def write_fasta(self, name: str, texts: Iterable[str]) -> str:
        """Write `texts` as s0, s1 and so on, so that no name of the user's reaches a program. Gives `name`."""
        (self.folder / name).write_text("".join(f">s{k}\n{text}\n" for k, text in enumerate(texts)))
        return name

    def read(self, name: str) -> str:
        """Read a file that a program should have written."""
        try:
            return (self.folder / name).read_text(errors="replace")
        except FileNotFoundError:
            raise ProgramError(f"the program ended without writing {name}") from None

    def run(self, program: str, *arguments: object) -> str:
        """Run `program` and give its standard output. Raises ProgramError unless it ends well and in time."""
        if (path := shutil.which(program)) is None:
            raise ProgramError(f"{program} is not on the PATH of the worker")
        left = max(self._deadline - time.monotonic(), 0.0)
        with open(self.folder / "stdout", "wb") as output, open(self.folder / "stderr", "wb") as errors:
            process = subprocess.Popen(
                [os.path.abspath(path), *map(str, arguments)],
                cwd=self.folder,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=errors,
                start_new_session=True,
            )
        try:
            with contextlib.suppress(AttributeError, OSError):  # On Linux it then stops even if this worker is killed.
                resource.prlimit(process.pid, resource.RLIMIT_CPU, (int(left) + 5, int(left) + 5))
            code = process.wait(left)
        except subprocess.TimeoutExpired:
            raise ProgramError(f"{program} was stopped at the time limit of {self._seconds:g} s") from None
        finally:
            if process.returncode is None:
                os.killpg(process.pid, signal.SIGKILL)  # With the programs that it started.
                process.wait()
        if code:
            said = " ".join((self.read("stderr").strip() or self.read("stdout"))[-_LAST_WORDS:].split())
            fate = f"crashed ({signal.strsignal(-code)})" if code < 0 else f"failed with exit status {code}"
            raise ProgramError(f"{program} {fate}: {said}" if said else f"{program} {fate}")
        return self.read("stdout")


@contextlib.contextmanager
def scratch(seconds: float) -> Iterator[Scratch]:
    """Make a scratch folder, and remove it afterwards."""
    with tempfile.TemporaryDirectory(prefix="motifdask-", ignore_cleanup_errors=True) as folder:
        yield Scratch(Path(folder), seconds)
