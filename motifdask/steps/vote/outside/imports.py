"""Results that the user already has, as finders of a vote."""

import hashlib
from collections.abc import Iterator, Sequence
from typing import cast

from motifdask.core.errors import InputError
from motifdask.core.limits import MAX_MOTIF_FILE_BYTES
from motifdask.files.text import read_text
from motifdask.formats.finders import parse_results
from motifdask.formats.finders.placing import Placed, Placer
from motifdask.formats.finders.reported import Reported
from motifdask.methods.finders.base import Problem, Proposal
from motifdask.steps.dataset import Dataset


def read_import(location: str, dataset: Dataset) -> list[tuple[Reported, list[Placed]]]:
    """Read a file of results, and check each site against `dataset`. Raises InputError."""
    motifs = parse_results(read_text(location, limit=MAX_MOTIF_FILE_BYTES), location, dataset.source.name)
    if not any(motif.sites or motif.matrix is not None for motif in motifs):
        raise InputError(f"{location}: there is no site and no matrix in it for the dataset {dataset.source.name!r}")
    placer = Placer(dataset.sequences, dataset.records.headers)
    return [(motif, [placer.place(site) for site in motif.sites]) for motif in motifs]


def imports_digest(locations: Sequence[str], dataset: Dataset) -> str:
    """Check the files of results, and sum up what they say. Without any, the digest is empty."""
    said = [
        (motif.name, motif.score, sites, None if motif.matrix is None else motif.matrix.tolist())
        for location in locations
        for motif, sites in read_import(location, dataset)
    ]
    return hashlib.sha256(repr(said).encode()).hexdigest()[:32] if said else ""


def imported(location: str, problem: Problem) -> Iterator[Proposal]:
    """Be the finder whose results are in the file at `location`. `problem` is a whole dataset."""
    for motif, sites in read_import(location, cast(Dataset, problem.data)):
        yield proposal_of(problem, motif, sites)


def proposal_of(problem: Problem, motif: Reported, sites: Sequence[Placed]) -> Proposal:
    """Make a proposal of a motif's `sites`. A matrix that comes without any is scanned for them."""
    if not motif.sites and motif.matrix is not None:
        return problem.scan(motif.matrix / motif.matrix.sum(1, keepdims=True), motif.score, motif.name or None)
    return problem.propose(dict.fromkeys(sites), motif.score, motif.name or None)
