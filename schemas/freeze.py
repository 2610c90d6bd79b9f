"""Write the schemas of the present format version: `python schemas/freeze.py`.

Those of a released version are never rewritten. To change a table after a release, raise FORMAT_VERSION.
"""

import json
from pathlib import Path

from motifdask.store import schemas

LAST_RELEASED = 2
"""Raise this with each release, and keep runs of it: see tests/store/old_runs/make.sh."""

if schemas.FORMAT_VERSION > LAST_RELEASED:
    folder = Path(__file__).parent / f"v{schemas.FORMAT_VERSION}"
    folder.mkdir(exist_ok=True)
    for stale in folder.glob("*.json"):
        stale.unlink()
    for table in schemas.all_schemas():
        (folder / f"{table}.json").write_text(json.dumps(schemas.describe(table), indent=1) + "\n")
