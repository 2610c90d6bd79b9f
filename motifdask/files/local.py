"""The local disk behind fsspec's interface. Importing fsspec would add to the start of every command."""

import contextlib
import os
import stat
from typing import Any


class LocalDisk:
    """Does the common operations itself, and leaves the others to fsspec."""

    exists = staticmethod(os.path.exists)
    makedirs = staticmethod(os.makedirs)
    rm_file = staticmethod(os.unlink)

    def __getattr__(self, name: str) -> Any:
        """Give fsspec's method."""
        from fsspec.implementations.local import LocalFileSystem

        return getattr(LocalFileSystem(), name)

    def info(self, path: str) -> dict[str, Any]:
        """Describe a file or folder, following links."""
        found = os.stat(path)
        kind = "directory" if stat.S_ISDIR(found.st_mode) else "file" if stat.S_ISREG(found.st_mode) else "other"
        return {"name": path, "size": found.st_size, "type": kind, "mtime": found.st_mtime, "created": found.st_ctime}

    def ls(self, path: str, detail: bool = False) -> list[Any]:
        """List a folder. A broken link is listed as an empty file."""
        names = [os.path.join(path, name) for name in os.listdir(path)]
        if not detail:
            return names
        found = {name: {"name": name, "size": 0, "type": "file"} for name in names}
        for name in names:
            with contextlib.suppress(OSError):
                found[name] = self.info(name)
        return list(found.values())

    def mkdir(self, path: str, create_parents: bool = True) -> None:
        """Make a folder."""
        (os.makedirs if create_parents else os.mkdir)(path)

    def cat_file(self, path: str) -> bytes:
        """Read a file."""
        with open(path, "rb") as handle:
            return handle.read()

    def pipe_file(self, path: str, data: bytes, mode: str = "overwrite") -> None:
        """Write a file; with the mode "create", only if it is new."""
        with open(path, "xb" if mode == "create" else "wb") as handle:
            handle.write(data)
