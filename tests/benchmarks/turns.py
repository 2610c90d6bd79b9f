"""Time a short command fairly beside a long one, on a machine whose speed drifts."""

import numpy as np

TURNS = 6


def in_turns(ours, theirs, items):
    """Call `theirs` on each item, and `ours` before each sixth of them. Gives our mean time, and their results."""
    times, results = [], []
    for part in np.array_split(np.arange(len(items)), TURNS):
        times.append(ours())
        results += [theirs(items[k]) for k in part]
    return np.mean(times, 0), results
