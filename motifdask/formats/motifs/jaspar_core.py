"""JASPAR CORE, from the database that the package pyjaspar ships."""

import contextlib
import itertools

import numpy as np

from motifdask.core.errors import OptionError
from motifdask.core.matrices import normalised
from motifdask.core.motif import Motif

# pyjaspar's own fetch_motifs asks several questions for each motif, which takes many seconds.
_QUERY = """
    SELECT base_id || '.' || version, name, col, row, val FROM matrix JOIN matrix_data USING (id)
    WHERE (base_id, version) IN (SELECT base_id, MAX(version) FROM matrix WHERE collection = 'CORE' GROUP BY base_id)
    AND (:taxon = 'all' OR id IN (SELECT id FROM matrix_annotation WHERE tag = 'tax_group' AND val = :taxon))
    ORDER BY base_id, col, row
"""


def read_jaspar_core(keyword: str) -> list[Motif]:
    """Give the latest version of each motif in the part that `keyword`, one of `options.JASPAR`, names."""
    try:
        from pyjaspar import jaspardb
    except ImportError:
        raise OptionError(f"{keyword} needs the package pyjaspar: pip install 'motifdask[jaspar]'") from None
    with contextlib.closing(jaspardb().conn) as database:
        cells = database.execute(_QUERY, {"taxon": keyword.partition("-")[2] or "vertebrates"}).fetchall()
    motifs = []
    for (identifier, name), group in itertools.groupby(cells, lambda cell: cell[:2]):
        counts = np.array([cell[-1] for cell in group], float).reshape(-1, 4)
        motifs.append(Motif(identifier, normalised(counts, 1e-12), float(counts.sum(1).mean()), name))
    return motifs
