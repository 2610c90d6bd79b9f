"""What programs of the MEME Suite gave for our generated inputs, so that the tests need not have them.

With the program on PATH it is run instead. MOTIFDASK_RECORD=1 then also rewrites its file in tests/recordings.
"""

import hashlib
import json
import os
import shutil
from pathlib import Path

FOLDER = Path(__file__).parent / "recordings"


def recorded(program, name, given, run):
    """Give what `run()` does, as JSON would. `given` is the text of all its input."""
    path, digest = FOLDER / f"{program}-{name}.json", hashlib.sha256(given.encode()).hexdigest()[:16]
    if shutil.which(program):
        text = json.dumps({"input": digest, "output": run()}, default=lambda array: array.tolist())
        if os.environ.get("MOTIFDASK_RECORD"):
            path.write_text(text + "\n")
    else:
        text = path.read_text()
    body = json.loads(text)
    assert body["input"] == digest, f"{path.name} is for other input: record it again"
    return body["output"]
