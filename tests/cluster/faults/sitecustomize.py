"""Python imports this at its start in the processes of the cluster tests. It makes `discover` misbehave on cue.

The folder FAULTS holds the cues. Each fit is noted in its file `fits`. A dataset waits while there is a file
`hold-NAME`, and one whose name ends in `killer` or `raiser` does that. `glutton` takes a gigabyte.
The client kills itself after the first call of the method of RunFolder that DIE_IN names.
"""

import os
import signal
import time
from pathlib import Path

if "FAULTS" in os.environ:
    from motifdask.steps.discover.step import Discover
    from motifdask.store.folder import RunFolder

    cues, real_fit = Path(os.environ["FAULTS"]), Discover.fit

    def fit(self, work):
        name = work.dataset.source.name
        with open(cues / "fits", "a") as log:
            log.write(f"{name} {os.getpid()}\n")
        while (cues / f"hold-{name}").exists():
            time.sleep(0.02)
        if name.endswith("killer"):
            os.kill(os.getpid(), signal.SIGKILL)
        if name == "glutton":
            _held = b"x" * 2**30
            time.sleep(60)
        if name.endswith("raiser"):
            raise ZeroDivisionError("on cue")
        return real_fit(self, work)

    Discover.fit = fit
    Discover.seconds = lambda self, source, options: 0.5  # So that a few small datasets make several batches.

    def die_after(method):
        def dying(folder, *arguments):
            method(folder, *arguments)
            os.kill(os.getpid(), signal.SIGKILL)

        return dying

    if name := os.environ.get("DIE_IN"):
        setattr(RunFolder, name, die_after(getattr(RunFolder, name)))
