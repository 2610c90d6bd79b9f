"""What a batch system tells of a job: whether it is still in the queue, and what it wrote."""

import asyncio
import contextlib
import os
import re
import shutil
from pathlib import Path

_ANSWER_SECONDS = 20.0
_LOG_NAMES = ("*-{}.err", "*-{}.out", "{}.*.ER", "*.e{}", "OAR*.{}.stderr")
_LOG_LINES, _LOG_BYTES = 12, 4000


async def queued(system: str) -> set[str] | None:
    """List the user's jobs that wait or run, or give None if that cannot be told. Only SLURM is asked."""
    if system != "slurm" or not shutil.which("squeue"):
        return None
    # These variables would hide jobs that do not match them.
    environment = {name: value for name, value in os.environ.items() if not name.startswith("SQUEUE_")}
    command = ["squeue", "--all", "--noheader", "--format=%i", f"--user={os.getuid()}"]
    pipe = asyncio.subprocess.PIPE
    process = await asyncio.create_subprocess_exec(*command, stdout=pipe, stderr=pipe, env=environment)
    try:
        output, _ = await asyncio.wait_for(process.communicate(), _ANSWER_SECONDS)
    except TimeoutError:
        process.kill()
        return None
    return None if process.returncode else set(re.findall(r"\d+", output.decode(errors="replace")))


def end_of_log(folder: str | None, job_id: str) -> str:
    """Quote the last lines that a job wrote, for a message."""
    place = Path(folder or ".").absolute()
    for path in (path for name in _LOG_NAMES for path in place.glob(name.format(job_id))):
        with contextlib.suppress(OSError), open(path, "rb") as handle:
            handle.seek(max(path.stat().st_size - _LOG_BYTES, 0))
            if lines := handle.read().decode(errors="replace").strip().splitlines():
                return "\n    ".join([f"The end of {path}:", *lines[-_LOG_LINES:]])
    return f"It left no log in {place}. Either it was cancelled, or the nodes cannot write there."
