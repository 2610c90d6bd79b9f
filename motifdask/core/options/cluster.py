"""Where a job runs. These settings never change its results."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ClusterSettings:
    """With neither field set, a small job runs in the calling process and a large one on all cores."""

    workers: int | None = None
    scheduler: str | None = None
