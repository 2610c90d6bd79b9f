"""Motif objects as the value of an option. They are packed as JSON, which unlike any dialect rounds nothing."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from motifdask.core.errors import InputError
from motifdask.core.in_memory import InMemory, marked_name
from motifdask.core.motif import Motif
from motifdask.files.text import excerpt
from motifdask.formats.motifs.matrix import check_spacers, check_width

_ROUNDING = 0.02
"""How far from 1 a position may sum: enough for shares typed to two decimals, too little for counts."""
_LATER = ("strands", "rna", "cutoffs", "spacers", "learnt_from")


def pack_motifs(by_dataset: Mapping[str, Sequence[Motif]], option: str) -> InMemory:
    """Check the motifs given for `option`, and pack them. Those of no dataset in particular have the key ""."""
    if not any(by_dataset.values()):
        raise InputError(f"{option}: there is no motif in it")
    body = {dataset: [_fields(motif, option) for motif in motifs] for dataset, motifs in by_dataset.items()}
    data = json.dumps(body, default=lambda array: array.tolist()).encode()
    return InMemory.of(marked_name("motifs", hashlib.sha256(data).hexdigest()), data)


def unpack_motifs(packed: InMemory) -> dict[str, list[Motif]]:
    """Undo `pack_motifs`."""
    return {dataset: [_motif(fields) for fields in motifs] for dataset, motifs in json.loads(packed.data).items()}


def _fields(motif: Motif, option: str) -> dict[str, Any]:
    matrix, subject = np.asarray(motif.probabilities, float), f"{option}: the motif {excerpt(str(motif.name))}"
    if matrix.ndim != 2 or matrix.shape[1] != 4:
        raise InputError(f"{subject} needs a row of A, C, G and T for each position, but has the shape {matrix.shape}")
    check_width(len(matrix), str(motif.name), option)
    valid = (matrix >= 0).all(1) & (abs(matrix.sum(1) - 1) <= _ROUNDING)
    if not valid.all():
        raise InputError(f"{subject} has no probabilities at position {valid.argmin() + 1}: they must sum to 1")
    if motif.sites is not None and not 0 <= motif.sites < np.inf:
        raise InputError(f"{subject} cannot have {motif.sites} sites")
    if not np.allclose(matrix.sum(1), 1):
        matrix = matrix / matrix.sum(1, keepdims=True)
    if motif.strands not in (1, 2):
        raise InputError(f"{subject} cannot have {motif.strands!r} strands")
    if motif.cutoffs is not None and not (np.shape(motif.cutoffs) == (2,) and np.isfinite(motif.cutoffs[0])):
        raise InputError(f"{subject} needs two numbers as its cut-offs, not {motif.cutoffs!r}")
    check_spacers(motif, option)
    # The packed text names the motifs in a run, so fields that released runs lack are left out unless they are set.
    given = {name: value for name, value in vars(motif).items() if name not in _LATER or value != getattr(Motif, name)}
    return given | {"name": str(motif.name) or "motif", "probabilities": matrix}


def _motif(fields: dict[str, Any]) -> Motif:
    kinds: dict[str, Any] = {"cutoffs": tuple, "spacers": lambda pairs: tuple(map(tuple, pairs))}
    lists = {name: kinds.get(name, np.array)(value) for name, value in fields.items() if isinstance(value, list)}
    return Motif(**fields | lists)
