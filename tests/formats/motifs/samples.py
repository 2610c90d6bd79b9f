"""Generated matrices, and ways to lay them out."""

import io

import numpy as np
import pytest
from Bio import motifs as biopython

from motifdask.core.errors import InputError
from motifdask.core.motif import Motif
from motifdask.formats.motifs import parse_motifs, write_motifs


def counts(seed, width=7, sites=40):
    rng = np.random.default_rng(seed)
    return np.array([rng.multinomial(sites, shares) for shares in rng.dirichlet([0.4] * 4, width)])


FIRST, SECOND = counts(1), counts(2, 9)
MOTIFS = [Motif("one", FIRST / 40, 40, "AP1"), Motif("two", SECOND / 40, 40)]


def rows(matrix, before="", after="", gap="\t"):
    """Lay out each row between `before` and `after`. In `before`, {n} is its number and {base} its base."""
    lines = (gap.join(f"{value:.8g}" for value in row) for row in matrix)
    return "".join(f"{before.format(n=n + 1, base='ACGT'[n % 4])}{line}{after}\n" for n, line in enumerate(lines))


def read(text, *matrices):
    """Parse `text`, and check that it holds `matrices`."""
    found = parse_motifs(text, "/data/file.txt")
    for motif, matrix in zip(found, matrices, strict=True):
        np.testing.assert_allclose(motif.probabilities, matrix / matrix.sum(1, keepdims=True), atol=1e-5)
    return found


def refused(text, cause):
    with pytest.raises(InputError, match=rf"^/data/file\.txt.*{cause}"):
        parse_motifs(text, "/data/file.txt")


def counts_of(motif):
    """Give the counts of one of Biopython's motifs as (width, 4)."""
    return np.array([motif.counts[base] for base in sorted(motif.alphabet)]).T


def through_biopython(dialect, their_name, motifs=MOTIFS):
    return list(biopython.parse(io.StringIO(write_motifs(motifs, dialect)), their_name))
