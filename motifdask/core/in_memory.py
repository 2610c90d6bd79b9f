"""Input that is no file, and can stand wherever the location of one does."""

import re
from typing import Self

_MARKED = re.compile(r"<\w+ in memory ([0-9a-f]{16})>")


class InMemory(str):
    """A name for messages and manifests, with the bytes that it stands for. They travel with it to workers."""

    data: bytes

    @classmethod
    def of(cls, name: str, data: bytes) -> Self:
        """Give `data` a `name`."""
        held = cls(name)
        held.data = data
        return held


def marked_name(noun: str, digest: str) -> str:
    """Name the value of an option by its content, so that a run can tell whether it is given the same again."""
    return f"<{noun} in memory {digest[:16]}>"


def mark_of(value: object) -> str | None:
    """Give the digest in `value` if it is a `marked_name`, with or without its bytes."""
    match = _MARKED.fullmatch(value) if isinstance(value, str) else None
    return match[1] if match else None
