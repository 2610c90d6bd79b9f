"""Random streams that depend on the run's seed and the unit of work, never on the worker."""

import zlib

import numpy as np


def generator(seed: int, *unit: str | int) -> np.random.Generator:
    """Give the generator for one `unit`, such as ("gibbs", 3), of a run with this `seed`."""
    return np.random.default_rng([seed, *(zlib.crc32(str(part).encode()) for part in unit)])
