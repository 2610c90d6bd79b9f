"""Find transcription factor binding motifs in DNA, with results as tables.

The public interface is `open` and the names in `motifdask.api.__all__`, which are also found here.
All other modules are private and may change in any release.
"""

import importlib
from typing import Any

__version__ = "0.3.0"


def __getattr__(name: str) -> Any:
    """Load the API on first use, so that the command line starts quickly."""
    if name == "__all__" or not name.startswith("_"):
        api = importlib.import_module("motifdask.api")
        if name == "api":
            return api
        if name in ("__all__", "open", *api.__all__):
            return getattr(api, name)
    raise AttributeError(f"module 'motifdask' has no attribute {name!r}")


def __dir__() -> list[str]:
    """List the public names."""
    return ["__version__", "open", *__getattr__("__all__")]
