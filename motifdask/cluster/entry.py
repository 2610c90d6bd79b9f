"""What a worker runs for each task.

This file travels as text. So it also runs on a worker that has no motifdask, or another Python, which byte code
would crash, and can say what is wrong there.
"""

import pickle
import socket
import sys


def call(python: str, version: str, session: str, probe: bytes, function: bytes, item: bytes) -> "bytes | str":
    """Give the pickled result, or else the reason why this worker is of no use."""
    worker = f"a worker on {socket.gethostname()} ({sys.executable})"
    if (theirs := "{}.{}".format(*sys.version_info)) != python:
        return f"{worker} runs Python {theirs}, and this is {python}. Use the same version everywhere."
    try:
        import motifdask
    except ImportError as error:
        return f"{worker} cannot import motifdask: {error}. Install motifdask {version} for every worker."
    if (theirs := getattr(motifdask, "__version__", "of an unknown version")) != version:
        return f"{worker} has motifdask {theirs}, and this is {version}. Install the same version everywhere."
    try:
        from motifdask.cluster.worker import checked_sessions

        if session not in checked_sessions and (problem := pickle.loads(probe)()):
            return f"{worker} {problem}"
        checked_sessions.add(session)
        task, argument = pickle.loads(function), pickle.loads(item)
    except (ImportError, AttributeError) as error:
        return f"{worker} has an incomplete or different motifdask: {error}"
    return pickle.dumps(task(argument))
