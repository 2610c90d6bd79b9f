"""Publish the schemas of tables that have none yet: `python schemas/freeze.py`.

A published schema is never rewritten. To change a table, raise FORMAT_VERSION and add a migration.
"""

import json
from pathlib import Path

from motifdask.store import schemas

folder = Path(__file__).parent / f"v{schemas.FORMAT_VERSION}"
folder.mkdir(exist_ok=True)
for table in schemas.all_schemas():
    if not (path := folder / f"{table}.json").exists():
        path.write_text(json.dumps(schemas.describe(table), indent=1) + "\n")
